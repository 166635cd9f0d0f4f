"""Faults that lie between the cells of a row, between the rows, or in the structure."""

import numpy as np

from maintopt.inputs.records import Records
from maintopt.problems.inner_lives import InnerLife
from maintopt.problems.joints import check_joints
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life import has_law
from maintopt.problems.structure import read_layout
from maintopt.problems.system.beliefs import check_evidence
from maintopt.problems.system.causes import causes_of, check_causes
from maintopt.problems.system.schema import SystemProblem
from maintopt.problems.unit import (
    check_units,
    counts_of,
    lives_of,
    require_mission_time,
    states_availability,
    states_reliability,
)
from maintopt.wording import listing

_UNUSED = dict.fromkeys(["failurerate", "lambda"], "give an exponential life, whose mean is 1 over that rate")
_UNUSED |= dict.fromkeys(
    ["redundancy", "k", "required", "needed", "voting"], "say in the structure how many must work"
)
_UNUSED["unavailability"] = "give availability, which is 1 less that"
_UNUSED |= dict.fromkeys(["mdt", "downtime", "meandowntime"], "head it repair_duration")


def check(problem: SystemProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the rows that contradict themselves, or that leave the system with no figure at all."""
    records = lists["components"]
    check_units(records, np.ones(len(records), dtype=bool))
    counts, believed = counts_of(records), check_evidence(lists)
    lawful, stated = has_law(records), states_reliability(records) | believed
    if verb == "lifetime":
        key = ("life",) if records.sheet.inline else "distribution"
        records.reject(~lawful, key, "is needed for the diagram to be a lifetime", "Give this part a life.")
    elif not states_availability(records).all():
        if stated.any() or not states_availability(records).any():
            records.reject(~stated, "reliability", "is missing", "Give a reliability, or a life.")
        else:
            records.reject(~states_availability(records), "availability", "is missing", "Fill it in.")
    if verb != "lifetime" and stated.all() and lawful.any() and not lawful.all():
        require_mission_time(lists, "some parts have a life, and others a reliability")
    if len(records) and records.has("name"):
        shocks = check_causes(lists)
        layout = read_layout(lists, "components", np.arange(len(records)), counts, excused=shocks)
        if layout and problem and all(each.sound.all() for each in lists.values()) and not lists.faults:
            check_joints(
                lists, layout, counts, lives_of(records, np.arange(len(records))) if layout.joints else None
            )
            causes_of(lists, layout)
    if verb == "lifetime" and not (records.blank("repair_duration") & records.blank("availability")).all():
        records.notes.append(
            f"{records.sheet.name}: a life ends at the first failure, so its repair times are not used."
        )
    _note_inner_names(records)
    records.notes += records.unused_columns(_UNUSED)


def _note_inner_names(records: Records) -> None:
    """A name inside a diagram that is a life looks like the outer part of that name, and is not."""
    lives = {life for life in records["diagram"][records.given("diagram")] if isinstance(life, InnerLife)}
    inside = {name for life in lives for name in life.names}
    if shared := [name for name in records["name"] if name in inside]:
        records.notes.append(
            f"{listing(shared)}: also named inside a diagram that is a life, where it is another part. "
            "If it is one part, write that diagram into this structure."
        )
