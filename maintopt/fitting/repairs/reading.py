"""A table of repairs, and of the ages at which watching ended, as the histories of some units."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations
from maintopt.fitting.lives.reading import COUNT, ENTRY, GROUP, TIME, ending, read_counts
from maintopt.fitting.roles import Role
from maintopt.fitting.sources import Sources
from maintopt.fitting.statistics.recurrence import Histories
from maintopt.wording import listing

_MOST_REPAIRS = 5_000_000
_EVENT = ending("failed", "running", repair="failed", repaired="failed", end_of_observation="running")
ROLES = (
    TIME,
    Role("event", _EVENT, "failed|failure|status|state|type"),
    Role("unit", guesses="system|asset|machine|equipment|id|serial|serial number|unit id|engine|vehicle"),
    ENTRY,
    COUNT,
    GROUP,
)


class Repairs(NamedTuple):
    """The names of the series and of the units, and their histories."""

    names: list[str]
    units: list[str]
    histories: Histories


def read_repairs(sources: Sources) -> Repairs:
    """Read the tables, with all their faults."""
    sources.read(ROLES, ["time"])
    time, event, count = sources["time"], sources["event"], read_counts(sources)
    (groups, group), (units, named) = sources.series("group"), sources.series("unit")
    first, unit = combinations(group, named)
    ends = event == "running"
    sources.reject(sources.blank("time"), "time", "is missing", "Give the unit's age.")
    sources.reject(
        sources.within("event") & sources.blank("event"), "event", "is missing", "Give repair or end."
    )
    sources.reject(event == "left", "event", "has no meaning for a repair", "Give repair or end.")
    entry, end = _largest(unit, sources.numbers("entry", 0.0)), _largest(unit, np.where(ends, time, np.nan))
    remedy = "Give each unit one end" + (
        "." if sources.has("unit") else ", and name the units with --column unit=."
    )
    sources.reject(ends & (time < end[unit]), "time", "is a second end of this unit's history", remedy)
    sources.reject(
        ends & (count != 1), "count", "is given for the end of a history", "Give each unit its own row."
    )
    sources.reject(
        time > end[unit], "time", "is after the end of this unit's history", "Give ages since new."
    )
    sources.reject(time < entry[unit], "time", "is before this unit's entry", "Give ages since new.")
    sources.reject(~ends & (time == 0), "time", "is a repair at age 0", "Leave it out, or give the true age.")
    sources.settle()
    if count[sources.sound & ~ends].sum() > _MOST_REPAIRS:
        sources.refuse(f"has more than {_MOST_REPAIRS:,} repairs", "Split it.")
    rows = np.flatnonzero(sources.sound)
    kept, unit = np.unique(unit[rows], return_inverse=True)
    time, ends, count, first = time[rows], ends[rows], count[rows], first[kept]
    used, series = np.unique(group[first], return_inverse=True)
    sources.check_size(len(used), "groups")
    names = [
        units[at] if sources.has("unit") else groups[own]
        for at, own in zip(named[first], group[first], strict=True)
    ]
    stopped = np.bincount(unit, ends) == 0
    repairs = np.repeat(np.flatnonzero(~ends), count[~ends].astype(np.intp))
    repairs = repairs[np.argsort(unit[repairs], kind="stable")]
    _note_doubts(sources, names, stopped, unit[repairs], time[repairs])
    repairs = repairs[np.lexsort((time[repairs], unit[repairs]))]
    histories = Histories(
        len(used), series, entry[kept], _largest(unit, time), stopped, unit[repairs], time[repairs]
    )
    return Repairs([groups[at] for at in used], names, histories)


def _largest(unit: Indices, values: Floats) -> Floats:
    found = np.full(unit.max(initial=0) + 1, np.nan)
    np.fmax.at(found, unit, values)
    return found


def _note_doubts(sources: Sources, names: list[str], stopped: Mask, unit: Indices, time: Floats) -> None:
    if stopped.any():
        sources.notes.append(
            f"{listing([names[at] for at in np.flatnonzero(stopped)])}: no row marks the end, so watching is "
            "taken to have ended at the last repair. If it went on, add a row with that age and the event "
            "'end'."
        )
    steps = np.diff(time)[np.diff(unit) == 0]
    if (steps < 0).any() and (steps > 0).any():
        sources.notes.append(
            "Some units' times are out of order, and were sorted. They must be ages since new: if they are "
            "times between repairs, add them up first."
        )
