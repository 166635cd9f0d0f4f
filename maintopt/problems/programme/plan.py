"""``solve`` and ``evaluate``: from the tasks to a result whose every figure the evaluation has checked."""

from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.errors import SolverError
from maintopt.problems.kind import Lists
from maintopt.problems.programme import infeasibility
from maintopt.problems.programme.evaluation import Plan
from maintopt.problems.programme.formulation.jobs import Cycles, Work
from maintopt.problems.programme.formulation.options import Formulation, load_of_tasks, undated_load
from maintopt.problems.programme.formulation.phases import FreePhases
from maintopt.problems.programme.formulation.tasks import Tasks
from maintopt.problems.programme.report.result import result_of
from maintopt.problems.programme.schema.keys import ProgrammeProblem
from maintopt.problems.settings import Settings
from maintopt.result import Result
from maintopt.solvers.levelling.search import Schedule, Search

# What the search leaves for checking the plan and making its tables.
_SECONDS_PER_JOB = 5e-6
# The most jobs, over all the phases of all assets, that a MILP is built from.
_MOST_JOBS_OF_ALL_PHASES = 300_000


def solve(problem: ProgrammeProblem, lists: Lists, settings: Settings) -> Result:
    """Choose the phases that are free, and then each job's period."""
    tasks, clock = Tasks.of(problem, lists), settings.clock
    cycles, reserve = (
        Cycles.of(tasks),
        _SECONDS_PER_JOB * float(np.sum(tasks.horizon.edges[-1] / tasks.interval)),
    )
    search = Search(
        settings.backend, settings.gap, clock.within(max(clock.remaining - reserve, clock.remaining / 2))
    )
    clock.report("Spreading the cycles", 0.1)
    free = FreePhases(cycles)
    phases = free.choose(clock.within(max(0.4 * search.clock.remaining, 0.5)))
    clock.report("Dating the jobs", 0.4)
    plan, schedule = _dates(cycles.work(phases), search)
    if plan.skipped.any() and not problem.skip_forbidden:
        return replace(infeasibility.no_open_period(plan), provenance={"backend": settings.backend.used})
    lacking = 0.0 if free.assets else schedule.least_shortfall
    if plan.shortfall.any() and free.assets and not (lacking := infeasibility.least_shortfall(cycles)):
        plan, schedule, lacking = _with_other_phases(free, plan, schedule, search)
    clock.report("Checking the plan", 0.8)
    if not plan.keeps_rules():
        raise SolverError("The solver's plan did not pass the evaluators' check, so it is not reported.")
    before = Plan.as_due(cycles.work(np.zeros_like(phases)) if free.assets else plan.work)
    if plan.shortfall.any():
        result = infeasibility.work_does_not_fit(plan, before, lacking)
    else:
        least_peak = _least_peak(plan) if free.assets else schedule.least_peak
        level = (plan.load.max(axis=1) <= least_peak * (1 + settings.gap) + 1e-9).all()
        # Other phases might need fewer moves, or be more level.
        proven = schedule.proven and (
            not free.assets or (level and not plan.shift.any() and not tasks.crews.overtime(plan.load).any())
        )
        result = result_of(plan, before, np.minimum(least_peak, plan.load.max(axis=1)), bool(proven))
    return replace(result, provenance={"backend": settings.backend.used})


def evaluate(problem: ProgrammeProblem, lists: Lists) -> Result:
    """Report the load with each job done when it is due, and the free cycles all starting at once."""
    tasks = Tasks.of(problem, lists)
    return result_of(Plan.as_due(Cycles.of(tasks).work(np.zeros(len(tasks.assets.each)))))


def _dates(work: Work, search: Search, start: Indices | None = None) -> tuple[Plan, Schedule]:
    """A job that includes others leaves their tolerance only where the work would not fit otherwise."""
    tasks, found = work.cycles.tasks, []
    wanted = tasks.problem.level_load
    levelled = (
        np.asarray(np.isinf(tasks.crews.capacity).all(axis=1))
        if wanted is None
        else np.full(len(tasks.crews.names), wanted)
    )
    for strict in (True, False) if start is None else (False,):
        form = Formulation.of(work, strict)
        schedule = search.schedule(form.jobs, levelled, None if start is None else form.places(start))
        found.append((plan := Plan(work, form.periods(schedule.periods), form.stuck), schedule))
        if not (tasks.included_by and (plan.skipped.any() or tasks.crews.excess(plan.load).any())):
            break
    plan, schedule = min(
        found,
        key=lambda each: (
            each[0].skipped.sum(),
            each[0].shortfall.sum(),
            tasks.crews.excess(each[0].load).sum(),
        ),
    )
    return plan, schedule._replace(least_shortfall=found[-1][1].least_shortfall)


def _with_other_phases(
    free: FreePhases, plan: Plan, schedule: Schedule, search: Search
) -> tuple[Plan, Schedule, float]:
    """Choose the phases and the periods together, if the problem is small. Return a bound on the shortfall
    too.
    """
    cycles, tasks = free.cycles, free.cycles.tasks
    anchors = [free.every_phase(own) for _, own in free.assets]
    item = np.repeat(np.arange(len(anchors)), list(map(len, anchors)))
    jobs = np.bincount(tasks.asset, tasks.horizon.edges[-1] / tasks.interval + 1)
    asset = np.array([asset for asset, _ in free.assets])[item]
    if jobs[asset].sum() > _MOST_JOBS_OF_ALL_PHASES:
        return plan, schedule, 0.0
    count, times = len(tasks.assets.each), np.concatenate(anchors)
    of_asset = {each: cycles.dated[tasks.asset[cycles.dated] == each] for each, _ in free.assets}
    others = cycles.dated[~np.isin(tasks.asset[cycles.dated], asset)]
    entries = np.concatenate([others, *(of_asset[each] for each in asset.tolist())])
    phase = np.repeat(
        np.arange(-1, len(asset)), [len(others), *(len(of_asset[each]) for each in asset.tolist())]
    )
    work = Work(
        cycles,
        entries,
        np.where(phase < 0, tasks.asset[entries], count + phase),
        cycles.due(entries, times[phase]),
    )
    form = Formulation.of(work, strict=False, every_job=True)
    stuck = np.bincount(phase[work.entry[form.stuck]] + 1, minlength=len(item) + 1)[1:]
    fewest = np.full(len(anchors), stuck.max())
    np.minimum.at(fewest, item, stuck)
    chosen, periods, lacking = search.phases(
        form.jobs, form.places(phase[work.entry]), item, stuck > fewest[item]
    )
    if chosen is None or periods is None:
        return plan, schedule, lacking
    phases = np.zeros(count)
    phases[asset[chosen]] = times[chosen]
    done = np.flatnonzero(np.isin(phase[work.entry], [-1, *chosen]))
    done = done[np.lexsort((done, np.argsort(tasks.order)[work.task[done]]))]
    other, its_schedule = _dates(cycles.work(phases), search, form.periods(periods)[done])
    return (
        (other, its_schedule, lacking)
        if other.shortfall.sum() < plan.shortfall.sum()
        else (plan, schedule, lacking)
    )


def _least_peak(plan: Plan) -> Floats:
    """Return by craft a peak that the plan's jobs reach in any phases, with its visits kept whole."""
    tasks, work, jobs = plan.tasks, plan.work, plan.jobs
    pinned = jobs[~work.cycles.free[work.task[jobs]] & (tasks.tolerance[work.task[jobs]] == 0)]
    fixed = load_of_tasks(tasks, work.task[pinned], plan.period[pinned]) + undated_load(tasks)
    visit = np.unique(work.visit[jobs] * len(tasks.horizon) + plan.period[jobs], return_inverse=True)[1]
    longest = [np.bincount(visit, hours[work.task[jobs]], 1).max() for hours in tasks.crews.hours]
    mean = plan.load.sum(axis=1) / max(int(np.count_nonzero(~tasks.forbidden)), 1)
    return np.asarray(np.max([mean, fixed.max(axis=1), longest], axis=0))
