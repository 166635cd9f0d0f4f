"""A unit of a diagram as problems give it: its chance of lasting a mission, and its availability."""

from typing import Annotated, TypeAlias

import numpy as np
from pydantic import Field

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.structures.chances import loss_of
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.records import Records
from maintopt.inputs.values import Headings
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.lives import Lives
from maintopt.problems.fields import CHANCE, TIME, Typed
from maintopt.problems.inner_lives import InnerLife
from maintopt.problems.kind import Lists
from maintopt.problems.life import Life, continuous, has_law, laws_of
from maintopt.problems.life_checks import check_laws, require_continuous

# Chances that should add up to 1 may miss it by this.
SUM_TOLERANCE = 1e-6
_COUNTS = Headings(
    (
        "quantity",
        "qty",
        "number of units",
        "no of units",
        "unit count",
        "qty installed",
        "quantity installed",
    ),
    hints=("units", "n", "number", "installed"),
)

Count: TypeAlias = Annotated[
    Typed,
    Quantity(least=1, most=1e6),
    _COUNTS,
    Field(description="The name stands for so many like units; 1 if left out."),
]


class Repaired(Model):
    """The keys that say what share of the time a unit works."""

    life: Life | None = None
    repair_duration: Annotated[Typed, TIME, Headings(("repair time", "mttr"))] = Field(
        None, description="The mean downtime of one failure, which with a life gives an availability."
    )
    availability: Annotated[Typed, CHANCE] = Field(
        None, description="In place of a life and a repair_duration."
    )


class Unit(Repaired):
    """The keys that say how well a unit works."""

    reliability: Annotated[Typed, CHANCE] = Field(
        None, description="In place of a life: its chance of lasting the mission."
    )
    unreliability: Annotated[Typed, CHANCE, Headings(("failure probability",))] = Field(
        None, description="In place of reliability: 1 less that."
    )


def check_repairs(records: Records, rows: Mask) -> None:
    """Reject those of some rows whose life is no law, or gives no availability with their repair time."""
    if (lawful := rows & has_law(records)).any():
        check_laws(records, lawful)
    require_continuous(records, rows)
    repaired = rows & records.given("repair_duration")
    remedy = "Keep one of the two."
    records.reject(
        repaired & records.given("availability"), "availability", "is given beside repair_duration", remedy
    )
    lifeless = repaired & ~lawful & records.blank("availability")
    records.reject(
        lifeless, "repair_duration", "gives no availability without a life", "Give a life, or availability."
    )


def check_units(records: Records, rows: Mask) -> None:
    """Reject those of some rows whose keys contradict each other, or make no law."""
    check_repairs(records, rows)
    lawful = has_law(records)
    for key, beside, other in (
        ("reliability", lawful, "a life"),
        ("unreliability", lawful, "a life"),
        ("unreliability", records.given("reliability"), "reliability"),
    ):
        records.reject(
            rows & beside & records.given(key), key, f"is given beside {other}", "Keep one of the two."
        )


def counts_of(records: Records) -> Indices:
    """Return how many units each row stands for, and reject the counts that are not whole."""
    records.reject(records.sound & (records["count"] % 1 > 0), "count", "is not a whole number", "Round it.")
    return records.numbers("count", 1.0).astype(np.intp)


def states_reliability(records: Records) -> Mask:
    """Return the rows that say how likely they are to last, rightly or not."""
    return has_law(records) | ~records.blank("reliability") | ~records.blank("unreliability")


def states_availability(records: Records) -> Mask:
    """Return the rows that say what share of the time they work, rightly or not."""
    repaired = [
        bool(life.states and life.states.process.failure_rates[0]) for life in _models(records).values()
    ]
    found = ~records.blank("availability") | ~records.blank("repair_duration")
    found[list(_models(records))] |= np.array(repaired, dtype=bool)
    return found


def _models(records: Records) -> dict[int, InnerLife]:
    """Return the rows that leave their repairs to the state model which is their life."""
    rows = records.given("state_model") & records.blank("availability") & records.blank("repair_duration")
    lives = {row: records["state_model"][row] for row in np.flatnonzero(rows).tolist()}
    return {row: life for row, life in lives.items() if isinstance(life, InnerLife)}


def own_states(records: Records, rows: Indices) -> dict[int, InnerLife]:
    """Return those of some rows, by their places among them."""
    models = _models(records)
    return {place: models[row] for place, row in enumerate(rows.tolist() if models else ()) if row in models}


def require_mission_time(lists: Lists, reason: str) -> None:
    """Record a fault if the problem has no mission time."""
    if lists.document.data.get("mission_time") is None:
        lists.reject(("mission_time",), f"is needed: {reason}", "Give how long the system must run.")


def lives_of(records: Records, rows: Indices) -> Lives:
    """Return the lives of those of some sound rows that have one."""
    return Lives(continuous(laws_of(records, rows)) if has_law(records).any() else [])


def life_of_each(records: Records, rows: Indices) -> dict[int, Lifetime]:
    """Return the life of each of some sound rows that has one, by its place among them."""
    groups = lives_of(records, rows).groups
    return {int(at): life.take(np.array([slot])) for own, life in groups for slot, at in enumerate(own)}


def mission_losses(records: Records, rows: Indices, time: float) -> Floats:
    """Return each unit's -ln R at a time; NaN where it gives no reliability."""
    failed = records["unreliability"][rows]
    losses = np.where(np.isnan(failed), typed_loss(records["reliability"][rows]), loss_of(1 - failed, failed))
    for own, life in lives_of(records, rows).groups:
        losses[own] = life.cumulative_hazard(time)
    return losses


def steady_losses(records: Records, rows: Indices) -> Floats:
    """Return each unit's -ln A in the long run; NaN where it gives no availability."""
    losses, repair = typed_loss(records["availability"][rows]), records["repair_duration"][rows]
    if len(repaired := np.flatnonzero(~np.isnan(repair))):
        for own, life in lives_of(records, rows[repaired]).groups:
            losses[repaired[own]] = np.log1p(repair[repaired[own]] / life.mean)
    for place, inner in own_states(records, rows).items():
        if inner.states and (process := inner.states.process).failure_rates[0]:
            losses[place] = loss_of(
                *(process.shares[each].sum() for each in (process.model.up, ~process.model.up))
            )
    return losses


def typed_loss(working: Floats) -> Floats:
    """Return -ln R for the decimal that was typed: in floats, 1 - 0.999999999999 is not 1e-12."""
    rounded = np.round(1 - working, 15)
    return loss_of(working, np.where(1 - rounded == working, rounded, 1 - working))
