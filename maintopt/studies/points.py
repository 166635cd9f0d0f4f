"""One point of a study, worked out wherever it is sent."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from maintopt.errors import InputError, MaintoptError
from maintopt.inputs.files import Bundle
from maintopt.inputs.overrides import Overrides
from maintopt.problems.subject import BEST, Figure
from maintopt.result import Table, plain
from maintopt.solvers.clock import Clock
from maintopt.studies.estimates import summary_of, warnings_of
from maintopt.studies.executors import Workers
from maintopt.studies.request import Planned, Request
from maintopt.studies.runs import play_out
from maintopt.studies.schema import Runs
from maintopt.studies.simulation import play_of
from maintopt.wording import shorten

_MOST_WARNINGS = 5


class Point(NamedTuple):
    """``swept`` has the values of the sweep, and ``place`` their number among its combinations."""

    part: Literal["scenarios", "sensitivity", "frontier"]
    name: str
    plan: str = BEST
    overrides: Overrides = ()
    swept: Mapping[str, Any] = {}
    place: int = 0


class Job(NamedTuple):
    """All that a point needs. ``fixed`` has the items of a plan to price beside its own."""

    request: Request
    bundle: Bundle
    point: Point
    fixed: Table | None = None
    runs: Runs | None = None


@dataclass
class Row:
    """What a point came to, as plain data. ``left_out`` has the objective less each section of any runs."""

    status: str
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    summary: dict[str, Any] = field(default_factory=dict)
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)
    backend: str = "scipy"
    figure: Figure | None = None
    fixed_objective: float | None = None
    fixed_within_limits: bool | None = None
    left_out: list[float] = field(default_factory=list)

    @property
    def value(self) -> float:
        """The objective, or NaN."""
        return math.nan if self.objective is None else self.objective

    @property
    def keeps_limits(self) -> bool:
        """Whether it is a plan that could be chosen."""
        return self.objective is not None and self.summary.get("within_limits") is not False


def work_out(job: Job) -> Row:
    """Return a point's row. Whatever goes wrong is its reason, so that the study goes on."""
    try:
        with job.bundle.used(sealed=True):
            return _row(job, job.request.changed(job.point.overrides))
    except InputError as error:
        more = f" And {len(error.faults) + error.unlisted - 1:,} more." * (len(error.faults) > 1)
        return Row("failed", reason=f"{replace(error.faults[0], file=None, line=None, cell=None)}{more}")
    except Exception as error:
        return Row(
            "failed",
            reason=str(error) if isinstance(error, MaintoptError) else f"{type(error).__name__}: {error}",
        )


def _row(job: Job, request: Request) -> Row:
    is_played = job.runs is not None and job.point.part != "frontier"
    planned = request.planned(job.point.plan, for_runs=is_played)
    row = Row("evaluated", figure=planned.subject.objective)
    if result := planned.result:
        row = Row(
            result.status, result.objective, result.bound, result.gap, dict(result.summary), figure=row.figure
        )
        row.backend = str(result.provenance.get("backend", "scipy"))
        row.warnings = [shorten(each, 400) for each in (*planned.loaded.notes, *result.warnings)]
        row.reason = None if result.objective is not None else result.story.headline
    if job.fixed is not None and job.point.plan == BEST:
        _price_fixed(row, planned, job.fixed)
    if job.runs and is_played and row.status not in ("infeasible", "unknown"):
        _simulate(row, planned, job.runs)
    row.warnings = list(dict.fromkeys(row.warnings))[: _MOST_WARNINGS + len(planned.loaded.notes)]
    return row


def _price_fixed(row: Row, planned: Planned, items: Table) -> None:
    try:
        kept = planned.subject.price(items)
    except (LookupError, InputError):
        row.warnings.append("The fixed plan does not fit this problem's list, so it has no price here.")
        return
    if kept:
        row.fixed_objective = kept.objective
        row.fixed_within_limits = kept.summary.get("within_limits") is not False


def _simulate(row: Row, planned: Planned, runs: Runs) -> None:
    play = play_of(planned, runs.horizon)
    (outcome,), figure = play_out([play], runs, Workers("local", 1), Clock()), play.figures[0]
    told = play.tell(outcome.played)
    row.summary = {key: plain(value) for key, value in summary_of(planned, play, outcome, told).items()}
    row.objective, row.figure, row.bound, row.gap = row.summary[figure.key], figure, None, None
    row.left_out = outcome.left_out[figure.key].tolist()
    row.warnings = [*planned.loaded.notes, *warnings_of(planned, play, told)]
