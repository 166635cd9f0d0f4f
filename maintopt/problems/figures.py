"""What the results of all kinds share: the verdict on a proof, and common columns."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from maintopt.arrays import Floats, Indices
from maintopt.errors import SolverError
from maintopt.inputs.records import Records
from maintopt.result import Column, Content, Highlight, Mark, Result, Series, Status, Story, Table
from maintopt.solvers.search import SMALLEST_GAP
from maintopt.wording import percent

_UNPROVEN = "The search ended before the gap that was asked for was proven."


def checked_bound(value: float, bound: float, keeps_limits: bool, error: float = 0.0) -> float:
    """Return a solver's bound, once the evaluators' value for its plan has borne it out."""
    if not (keeps_limits and math.isfinite(value) and bound <= value + 1e-8 * abs(value) + error):
        raise SolverError("The solver's plan did not pass the evaluators' check, so it is not reported.")
    return min(bound, value)


def status_and_gap(value: float, bound: float, wanted: float, scale: float = 0.0) -> tuple[Status, float]:
    """Judge a value to be minimised against its bound: relative to itself, or to a scale if that is more."""
    gap = (value - bound) / size if (size := max(abs(value), scale)) else 0.0
    return "optimal" if gap <= max(wanted, SMALLEST_GAP) else "feasible", gap


def with_proof(
    result: Result,
    status: Status,
    bound: float | None,
    gap: float | None,
    *,
    best: str = "plan",
    exhausted: bool = False,
) -> Result:
    """Add a search's verdict to the result of its plan.

    ``best`` says what the proof is about. More time would not help a search that is ``exhausted``.
    """
    settled = status == "optimal" or exhausted
    return replace(
        result,
        status=status,
        bound=bound,
        gap=gap,
        story=replace(
            result.story, highlights=[*result.story.highlights, proof_highlight(gap, best, settled)]
        ),
        warnings=[*[_UNPROVEN] * (not settled), *result.warnings],
    )


def out_of_time(kind: str, title: str, items: Table) -> Result:
    """Return the result of a search that found no plan, and did not prove that there is none."""
    headline = "No plan was found within the time limit, and none was proven impossible."
    story = Story(title, headline, ["Give it a longer time limit, or loosen a limit."])
    return Result(kind, "unknown", {}, story, {"items": items})


def carried_columns(records: Records, rows: Indices, content: Content) -> Content:
    """Add the input's other columns. The page has room for one; one named like a result's is renamed."""
    taken = {column.key for column, _ in content}
    carried: Content = []
    # A fit's own columns are not the user's, so none of them takes that room.
    has_room = records.beside("fit_verdict") is None
    for heading, cells in records.carried().items():
        key = heading
        while key in taken:
            key = f"input_{key}"
        taken.add(key)
        kept = cells if np.array_equal(rows, np.arange(len(cells))) else [cells[row] for row in rows]
        carried.append((Column(key, key, style="text", detail=1 if has_room and not carried else 2), kept))
    return [*content, *carried]


def paired(label: str, rows: ArrayLike, starts: Floats, ends: Floats, mark: Mark) -> list[Series]:
    """Return the series of some marks that each have two ends on a row, unless none has both."""
    kept = np.isfinite(starts + ends)
    x, y = np.column_stack([starts, ends])[kept].ravel(), np.repeat(np.asarray(rows, dtype=float)[kept], 2)
    return [Series(label, x.tolist(), y.tolist(), mark)] if kept.any() else []


def round_times(span: float, most: int = 20) -> Floats:
    """Return up to so many round times, evenly spaced, that cover a span."""
    decade = 10.0 ** math.floor(math.log10(span / most))
    step = next(each * decade for each in (1, 2, 5, 10, 20) if span / (each * decade) <= most)
    return np.array([float(f"{step * count:.12g}") for count in range(1, math.ceil(span / step) + 1)])


def proof_highlight(gap: float | None, best: str, settled: bool) -> Highlight:
    """Return how far from the best a result is proven to be."""
    label = f"Distance from the best {best}"
    if gap is None:
        return Highlight(label, "not known", "no bound was proven")
    distance = "under 0.0001 %" if gap < 1e-6 else f"at most {percent(_round_up(gap), 2)}"
    remark = "proven" if settled else "proven; more time may narrow it"
    return Highlight(label, distance, remark)


def _round_up(value: float) -> float:
    rounded = float(f"{value:.1e}")
    return rounded if rounded >= value else rounded + 10.0 ** (int(f"{value:.1e}".split("e")[1]) - 1)
