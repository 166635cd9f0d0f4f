"""A unit of a diagram as problems give it: its chance of lasting a mission, and its availability."""

from typing import Annotated

import numpy as np
from pydantic import Field

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.structures.chances import loss_of
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.records import Records
from maintopt.inputs.values import Headings
from maintopt.lifetimes.lives import Lives
from maintopt.problems.kind import Lists
from maintopt.problems.life import Life, check_laws, continuous, has_law, is_discrete, laws_of

_CHANCE = Quantity("share", most=1)


class Unit(Model):
    """The keys that say how well a unit works."""

    reliability: Annotated[float | str | None, _CHANCE] = Field(
        None, description="Its chance of lasting the mission."
    )
    unreliability: Annotated[float | str | None, _CHANCE, Headings(("failure probability",))] = Field(
        None, description="In place of reliability: 1 less that."
    )
    life: Life | None = Field(None, description="In place of reliability.")
    repair_duration: Annotated[float | str | None, Quantity("time"), Headings(("repair time", "mttr"))] = (
        Field(None, description="The mean downtime of one failure, which with a life gives an availability.")
    )
    availability: Annotated[float | str | None, _CHANCE] = Field(
        None, description="In place of a life and a repair_duration."
    )


def check_units(records: Records, rows: Mask) -> None:
    """Reject those of some rows whose keys contradict each other, or make no law."""
    lawful = rows & has_law(records)
    if lawful.any():
        check_laws(records, lawful)
    message = "counts whole steps, and a diagram is in continuous time"
    records.reject(rows & is_discrete(records, "distribution"), "distribution", message, "Use the gamma law.")
    for key, beside, other in (
        ("reliability", lawful, "a life"),
        ("unreliability", lawful, "a life"),
        ("unreliability", records.given("reliability"), "reliability"),
        ("availability", records.given("repair_duration"), "repair_duration"),
    ):
        records.reject(
            rows & beside & records.given(key), key, f"is given beside {other}", "Keep one of the two."
        )
    lifeless = rows & ~lawful & records.given("repair_duration") & records.blank("availability")
    records.reject(
        lifeless, "repair_duration", "gives no availability without a life", "Give a life, or availability."
    )


def states_reliability(records: Records) -> Mask:
    """Return the rows that say how likely they are to last, rightly or not."""
    return has_law(records) | ~records.blank("reliability") | ~records.blank("unreliability")


def states_availability(records: Records) -> Mask:
    """Return the rows that say what share of the time they work, rightly or not."""
    return ~records.blank("availability") | ~records.blank("repair_duration")


def require_mission_time(lists: Lists, reason: str) -> None:
    """Record a fault if the problem has no mission time."""
    if lists.document.data.get("mission_time") is None:
        lists.reject(("mission_time",), f"is needed: {reason}", "Give how long the system must run.")


def lives_of(records: Records, rows: Indices) -> Lives:
    """Return the lives of those of some sound rows that have one."""
    return Lives(continuous(laws_of(records, rows)) if has_law(records).any() else [])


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
    for own, life in lives_of(records, rows).groups:
        losses[own] = np.where(np.isnan(repair[own]), losses[own], np.log1p(repair[own] / life.mean))
    return losses


def typed_loss(working: Floats) -> Floats:
    """Return -ln R for the decimal that was typed: in floats, 1 - 0.999999999999 is not 1e-12."""
    rounded = np.round(1 - working, 15)
    return loss_of(working, np.where(1 - rounded == working, rounded, 1 - working))
