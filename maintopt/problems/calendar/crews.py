"""The crafts: what each PM takes of their hours, and what they have."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.inputs.labels import label_key, labels_of
from maintopt.inputs.records import Records
from maintopt.problems.calendar.readers import is_by_name
from maintopt.problems.calendar.schema import CalendarProblem
from maintopt.problems.calendar.timeline import Timeline

ONE_CREW = "crew"


class Crews(NamedTuple):
    """By craft: the hours of each part's PM, the hours in each period, and the cost of one more.

    The last two are infinite where there is no limit, and no overtime.
    """

    names: list[str]
    hours: Floats
    capacity: Floats
    overtime_cost: Floats

    @classmethod
    def of(cls, problem: CalendarProblem, timeline: Timeline, records: Records, rows: Indices) -> "Crews":
        """A capacity that names no crafts is that of all the hours together."""
        asked = {name: hours[rows] for name, hours in hours_by_craft(records).items()}
        if is_by_name(problem.capacity):
            capacity = {name: timeline.values(each) for name, each in problem.capacity.items()}
        elif problem.capacity is None and any(asked):
            capacity = {name or "other": timeline.values(np.inf) for name in asked}
        else:
            capacity = {ONE_CREW: timeline.values(np.inf if problem.capacity is None else problem.capacity)}
        places = {label_key(name): at for at, name in enumerate(capacity)}
        hours = np.zeros((len(capacity), len(rows)))
        for name, own in asked.items():
            hours[places.get(label_key(name or "other"), 0)] += own
        given = problem.overtime_cost
        rates = (
            {label_key(name): rate for name, rate in given.items()}
            if is_by_name(given)
            else dict.fromkeys(places, given)
        )
        overtime = [np.inf if rates.get(name) is None else rates[name] for name in places]
        return cls(list(capacity), hours, np.array(list(capacity.values())), np.array(overtime))


def craft_columns(records: Records) -> dict[str, str]:
    """Return the column of each craft that has one."""
    fields = records.fields.values()
    return {
        field.path[1]: field.key
        for field in fields
        if field.path[:-1] == ("pm_labour",) and records.has(field.key)
    }


def hours_by_craft(records: Records) -> dict[str, Floats]:
    """Return each row's hours for every craft that has any; under '' for the hours that name none."""
    found = {name: records.numbers(key, 0.0) for name, key in craft_columns(records).items()}
    plain, (names, codes, _) = records.numbers("pm_labour", 0.0), labels_of(records["craft"])
    # A plain number beside hours by craft is their total.
    plain = plain * (sum(found.values()) == 0)
    spelt = {label_key(name): name for name in found}
    for at, name in enumerate(["", *names[:1000]], start=-1):
        name = spelt.get(label_key(name), name)
        found[name] = found.get(name, 0.0) + plain * (codes == at)
    return {name: hours for name, hours in found.items() if hours.any()}


def crafts_named(data: Mapping[str, Any]) -> list[str]:
    """Return the crafts that a document names, in its capacity or in parts that are written out in it."""
    entries = data["components"] if isinstance(data.get("components"), list | tuple) else ()
    labours = [
        each.get("pm_labour") if isinstance(each, Mapping) else getattr(each, "pm_labour", None)
        for each in entries
    ]
    return list(
        dict.fromkeys(
            str(name) for each in (data.get("capacity"), *labours) if is_by_name(each) for name in each or ()
        )
    )
