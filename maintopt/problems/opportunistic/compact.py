"""The compact models beside the coupled one, with their errors."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.opportunities import Compact, Opportunities
from maintopt.evaluators.shared_stops import Counts
from maintopt.problems.opportunistic.formulation import Parts
from maintopt.result import Column, Content, Table
from maintopt.solvers.clock import Clock
from maintopt.wording import percent

_MOST_TO_COMPARE, _HOLDS = 50, 0.01
_COUNTS = ("failures", "opportunities", "scheduled")


class Stands(NamedTuple):
    """The winning ratio's model, its largest error, the tables of all the models, and what to warn of."""

    own: Compact
    error: float
    tables: dict[str, Table]
    warnings: list[str]


def compact_models(parts: Parts, interval: float, exact: Counts, clock: Clock) -> Stands:
    """Return the models of two parts or more."""
    each = Opportunities(parts.group, parts.shapes, interval, parts.problem.horizon, clock.check)
    models = {"winning_ratio": each.by_winning_ratio()}
    if len(parts) <= _MOST_TO_COMPARE and not parts.records.given("degradation_distribution").any():
        models["scale_matched"] = each.scale_matched()
        models |= {
            "balanced": each.balanced(models["scale_matched"]),
            "moment_matched": each.moment_matched(),
        }
    true = np.array([exact.failures, exact.opportunities, np.full(len(parts), exact.scheduled)])
    # A count that is next to nothing beside all the stops has no relative error to speak of.
    known = true > 1e-6 * (exact.failures.sum() + exact.scheduled)
    errors = np.array(
        [np.divide(own.counts - true, true, out=np.zeros_like(true), where=known) for own in models.values()]
    )
    worst = np.abs(errors).max(axis=2)
    summary: Content = [(Column("model", "Model", style="text"), list(models))]
    summary += [
        (Column(f"{key}_error", key.capitalize(), style="percent"), worst[:, at])
        for at, key in enumerate(_COUNTS)
    ]
    note = (
        "Each part alone, against one law for the others' failures: the largest error against the coupled "
        "model."
    )
    if len(models) == 1:
        note += f" The simpler models are only run for up to {_MOST_TO_COMPARE} parts with no degradation."
    tables = {
        "compact_errors": Table.of("Compact models", summary, note),
        "compact": _by_part(parts, models, errors),
    }
    error = float(worst[0].max())
    warning = (
        f"The compact model is off by up to {percent(error, 2)} here: it holds while most cycles end on "
        "schedule, and "
        f"{percent(exact.failures.sum() / max(exact.failures.sum() + exact.scheduled, 1e-300), 2)} of these "
        "stops are failures. The plan and its figures come from the coupled model."
    )
    return Stands(models["winning_ratio"], error, tables, [warning] * (error > _HOLDS))


def _by_part(parts: Parts, models: dict[str, Compact], errors: Floats) -> Table:
    shape, scale, counts = (np.hstack(each) for each in zip(*models.values(), strict=True))
    content: Content = [
        (Column("model", "Model", style="text", detail=2), [name for name in models for _ in parts.names]),
        (Column("name", "Name", style="text", detail=2), parts.names * len(models)),
        (Column("opportunity_shape", "Shape", detail=2), shape),
        (Column("opportunity_scale", "Scale", parts.units.times, detail=2), scale),
    ]
    for at, key in enumerate(_COUNTS):
        content.append((Column(key, key.capitalize(), detail=2), counts[at]))
        content.append((Column(f"{key}_error", "Error", style="percent", detail=2), errors[:, at].ravel()))
    return Table.of("Compact models by part", content)
