"""Faults that lie between the cells of a row, between a subsystem's rows, or with the problem."""

import unicodedata

import numpy as np

from maintopt.arrays import Indices, Mask
from maintopt.inputs.records import Records
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life import has_law
from maintopt.problems.redundancy.current import check_current
from maintopt.problems.redundancy.demand import check_demand
from maintopt.problems.redundancy.resources import check_resources
from maintopt.problems.redundancy.schema import RedundancyProblem
from maintopt.problems.redundancy.subsystems import (
    OWN_KEYS,
    Subsystems,
    design_column,
    designed_rows,
    measure_of,
    owners_of,
    use_columns,
)
from maintopt.problems.rows import require_whole
from maintopt.problems.structure import read_structure
from maintopt.problems.unit import check_units, require_mission_time, states_availability, states_reliability
from maintopt.wording import listing

_MOST_SUBSYSTEMS = 20_000
_MOST_CHOICES = 200


def check(problem: RedundancyProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the rows that contradict themselves, each other or the problem."""
    records = lists["subsystems"]
    if not (len(records) and records.has("name")):
        return
    owner = owners_of(records, np.arange(len(records)))
    if owner.max() >= _MOST_SUBSYSTEMS or np.bincount(owner).max() > _MOST_CHOICES:
        message = (
            f"has more than {_MOST_SUBSYSTEMS:,} subsystems, or one with more than {_MOST_CHOICES} choices"
        )
        records.reject_table(None, message, "Split it.")
        return
    designed = designed_rows(records)
    check_units(records, ~designed)
    _check_designs(records, designed)
    _check_rows_agree(records, owner, designed)
    first = np.unique(owner, return_index=True)[1]
    read_structure(lists, "subsystems", first, np.ones(len(first), dtype=np.intp))
    if problem is None:
        return
    _check_measure(problem, lists, designed)
    check_resources(problem, lists, verb)
    check_demand(problem, lists, designed)
    for key in ("min_units", "max_units"):
        if (getattr(problem, key) or 0) % 1:
            lists.reject((key,), "is not a whole number", "Round it.", getattr(problem, key))
    if records.sound.any():
        subsystems = Subsystems.of(problem, lists)
        _check_rules(subsystems, verb)
        check_current(subsystems, verb)
    _note_names(records)


def _check_designs(records: Records, rows: Mask) -> None:
    columns = {name: design_column(records, name) for name in ("alpha", "beta", "volume", "weight")}
    for name in ("alpha", "beta"):
        records.reject(
            rows & records.blank(columns[name]), columns[name], "is missing", "A design needs alpha and beta."
        )
    uses = use_columns(records)
    for key in (
        *(uses[name] for name in ("cost", "volume", "weight") if name in uses),
        "reliability",
        "unreliability",
        "distribution",
        "scale",
        "shape",
        "mean",
        "availability",
        "repair_duration",
    ):
        if key not in columns.values():
            message = "is given beside a design, whose formulas decide it"
            records.reject(rows & records.given(key), key, message, "Keep one of the two.")
    # A result gives a catalogue's unit reliability too, and may be fed back.
    echoed = np.isclose(records["unit_reliability"], records["reliability"], rtol=1e-12, atol=0)
    for key in ("unit_reliability", "min_reliability", "max_reliability"):
        stray = ~rows & records.given(key) & ~(echoed & (key == "unit_reliability"))
        records.reject(
            stray, key, "is only for a subsystem with a design", "Remove it: a type has its reliability."
        )


def _check_rows_agree(records: Records, owner: Indices, designed: Mask) -> None:
    names, several = records["name"], np.bincount(owner)[owner] > 1
    unnamed = several & records.blank("choice")
    if unnamed.any():
        message = "is missing, and this subsystem has several choices or entries"
        remedy = "Name each choice; or if these are different subsystems, give each its own name."
        records.reject(unnamed, "choice", message, remedy)
    pairs = [None if None in pair else pair for pair in zip(names, records["choice"], strict=True)]
    records.reject_repeats(pairs, "choice")
    records.reject(
        several & designed, "design_alpha", "stands beside other choices", "Give a design or choices."
    )
    require_whole(records, "required", "min_units", "max_units", "units")
    spoilt = np.zeros(owner.max() + 1, dtype=bool)
    for key in OWN_KEYS:
        fraction = records[key] % 1 > 0 if key in ("required", "min_units", "max_units") else False
        spoilt[owner[(~records.given(key) & ~records.blank(key)) | fraction]] = True
        stated: dict[int, object] = {}
        rows = np.flatnonzero(records.given(key) & several)
        differs = [
            row for row in rows if stated.setdefault(owner[row], records[key][row]) != records[key][row]
        ]
        message = "differs from an earlier row's, and is the whole subsystem's"
        spoilt[owner[differs]] = True
        records.reject(
            np.array(differs, dtype=np.intp), key, message, "Give it once, or the same in every row."
        )
    # With one of its own keys in doubt, no row of a subsystem can stand.
    records.sound[spoilt[owner]] = False


def _note_names(records: Records) -> None:
    """Warn of names that are nearly one, and of subsystems that skipping bad rows would take out."""
    names, spelt = [name for name in dict.fromkeys(records["name"]) if name], dict[str, str]()
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".,;:")
        if (first := spelt.setdefault(plain, name)) != name:
            records.notes.append(
                f"'{first}' and '{name}' are taken as two subsystems. If they are one, spell it one way."
            )
    left = set(records["name"][records.sound])
    if gone := [name for name in names if name not in left]:
        records.notes.append(f"{listing(gone)}: left out altogether, so the system looks better than it is.")


def _check_measure(problem: RedundancyProblem, lists: Lists, designed: Mask) -> None:
    records = lists["subsystems"]
    if measure_of(problem) == "availability":
        remedy = "Give it with a life, or else give availability."
        records.reject(~designed & ~states_availability(records), "repair_duration", "is missing", remedy)
        remedy = "Give choices, or ask for reliability."
        records.reject(designed, "design_alpha", "belongs to a design, which has no availability", remedy)
        return
    remedy = "Give a reliability or a life, in each of the choices if there are several; or give a design."
    records.reject(~designed & ~states_reliability(records), "reliability", "is missing", remedy)
    if (designed & records.sound).any() or (
        has_law(records) & (records.sound | records.given("distribution"))
    ).any():
        require_mission_time(lists, "the reliability of a life, and the cost of a design, depend on it")


def _check_rules(subsystems: Subsystems, verb: Verb | None) -> None:
    records, reject = subsystems.records, subsystems.reject
    stated, most = subsystems.setting("min_units", np.nan), subsystems.most
    own_least = np.bincount(subsystems.owner, records.given("min_units")[subsystems.rows]) > 0
    reject(subsystems.required > most, "required", "is above max_units", "Lower it, or allow more units.")
    reject(stated > most, "min_units", "is above max_units", "Swap them, or change one.")
    reject(
        own_least & (stated < subsystems.required),
        "min_units",
        "is below required",
        "Raise it, or leave it out.",
    )
    if verb == "solve":
        reject(
            most == np.inf, "max_units", "is missing", "Give it here, or at the top of the problem for all."
        )
    least, greatest = subsystems.reliability_range
    reject(
        subsystems.designed & (least > greatest), "min_reliability", "is above max_reliability", "Change one."
    )
    for key, used, what in (
        ("switch_reliability", subsystems.cold, "cold standby"),
        ("min_reliability", subsystems.designed, "a design"),
        ("max_reliability", subsystems.designed, "a design"),
    ):
        if getattr(subsystems.problem, key) is not None and not used.any():
            records.notes.append(f"{key} is not used, since no subsystem has {what}.")
    cold, remedy = subsystems.cold, "Use active standby for this subsystem."
    if subsystems.measure == "availability":
        reject(cold, "standby", "is cold, and availability is only worked out for units that all run", remedy)
        return
    reject(cold & subsystems.designed, "standby", "is cold, and a design's units all run", remedy)
    lifeless = (cold & ~subsystems.designed)[subsystems.owner] & ~has_law(records)[subsystems.rows]
    message = "does not say how a cold spare fares once it is switched in"
    records.reject(subsystems.rows[lifeless], "reliability", message, "Give a life in its place.")
    own_switch = np.bincount(subsystems.owner, records.given("switch_reliability")[subsystems.rows]) > 0
    reject(
        own_switch & ~cold,
        "switch_reliability",
        "is only for cold standby",
        "Add 'standby: cold', or remove it.",
    )
