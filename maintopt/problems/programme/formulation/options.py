"""The periods that each job may take, in the form that the levelling solver is given."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, spans
from maintopt.inputs.labels import distinct
from maintopt.problems.programme.formulation.due_dates import DueDates
from maintopt.problems.programme.formulation.jobs import Work
from maintopt.problems.programme.formulation.tasks import Tasks
from maintopt.solvers.levelling.form import Jobs, Links, load_of


@dataclass(frozen=True, eq=False)
class Formulation:
    """The jobs that the solver decides on. ``place`` gives each job's among those, or -1 if it cannot move.

    A job is ``stuck`` if it has no period that its rules allow. It is then left out, with those that it
    includes.
    """

    work: Work
    jobs: Jobs
    place: Indices
    stuck: Mask

    @classmethod
    def of(cls, work: Work, strict: bool = True, every_job: bool = False) -> "Formulation":
        """If ``strict``, a job that includes others keeps to their tolerance too.

        The jobs that cannot move are only a part of the load, unless ``every_job`` is asked for.
        """
        low, high, links = work.windows(strict)
        tasks, crews = work.cycles.tasks, work.cycles.tasks.crews
        seasons, season = distinct(tasks.seasons)
        is_open = np.array([work.cycles.dates.in_season(each) & ~tasks.forbidden for each in seasons or [()]])
        season, stuck = season[work.task], np.zeros(len(low), dtype=bool)
        loose = (high > low) | ~is_open[season, work.due] | every_job
        loose[np.concatenate(links[:2])[np.tile(loose[links.first] | loose[links.second], 2)]] = True
        loose[work.carrier[loose]] = True
        loose = np.isin(work.visit, work.visit[loose]) | loose[work.carrier]
        done = work.carrier == np.arange(len(low))
        fixed = np.flatnonzero(~loose & done)
        other_load = load_of_tasks(tasks, work.task[fixed], work.due[fixed]) + undated_load(tasks)
        while True:
            own = np.flatnonzero(loose & ~stuck)
            at, counts = np.cumsum(loose & ~stuck) - 1, (high - low + 1)[own].clip(min=0)
            job, period = np.repeat(np.arange(len(own)), counts), spans(low[own], counts)
            allowed = is_open[season[own][job], period]
            job, period, linked = (
                job[allowed],
                period[allowed],
                np.isin(links.first, own) & np.isin(links.second, own),
            )
            jobs, place = Jobs(
                job,
                period,
                (np.abs(period - work.due[own][job]) * done[own][job]).astype(float),
                crews.hours.T[work.task[own]] * done[own, None],
                np.unique(work.visit[work.carrier[own]], return_inverse=True)[1],
                Links(at[links.first[linked]], at[links.second[linked]], links.most[linked]),
                other_load,
                crews.capacity,
                crews.overtime_cost,
            ).joined(work.carrier[own])
            if not (lacking := _lacking(jobs, narrowed := jobs.narrowed(), work, own, place)).any():
                break
            stuck[own[lacking[place]]] = True
        places = np.full(len(low), -1)
        places[own] = place
        return cls(work, narrowed, places, stuck)

    def places(self, values: Indices) -> Indices:
        """Return a value for each of the solver's jobs, from one for every job."""
        found = np.zeros(len(self.jobs), dtype=np.intp)
        found[self.place[self.place >= 0]] = values[self.place >= 0]
        return found

    def periods(self, chosen: Indices) -> Indices:
        """Return every job's period, from those that the solver gave."""
        return np.where(self.place >= 0, np.append(chosen, 0)[self.place], self.work.due)


def _lacking(jobs: Jobs, narrowed: Jobs, work: Work, own: Indices, place: Indices) -> Mask:
    """Return the jobs with no option. Where links leave none, blame only those due in a forbidden period."""
    lacking = np.diff(jobs.starts) == 0
    if lacking.any() or not (lacking := np.diff(narrowed.starts) == 0).any():
        return np.asarray(lacking)
    blamed = np.zeros(len(jobs), dtype=bool)
    blamed[
        place[
            work.cycles.tasks.forbidden[work.due[own]]
            & np.isin(work.entry[own], work.entry[own][lacking[place]])
        ]
    ] = True
    return blamed if blamed.any() else lacking


def load_of_tasks(tasks: Tasks, task: Indices, periods: Indices) -> Floats:
    """Return the hours by craft and period of some jobs."""
    return load_of(periods, tasks.crews.hours[:, task].T, len(tasks.horizon))


def undated_load(tasks: Tasks) -> Floats:
    """Return likewise the work that has no dates, spread evenly over the periods that are open to it."""
    lengths, load = np.diff(tasks.horizon.edges), np.zeros(tasks.crews.capacity.shape)
    dates = DueDates(tasks.horizon, 0, False)
    seasons, which = distinct([tasks.seasons[task] for task in np.flatnonzero(tasks.undated_rate)])
    for at, season in enumerate(seasons):
        own = np.flatnonzero(tasks.undated_rate)[which == at]
        spread = lengths * dates.in_season(season) * 12 / (len(season) or 12)
        shape = spread * ~tasks.forbidden
        load += np.outer(
            tasks.crews.hours[:, own] @ tasks.undated_rate[own], shape * spread.sum() / (shape.sum() or 1.0)
        )
    return load
