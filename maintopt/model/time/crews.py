"""The crafts: what each job takes of their hours, and what they have."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.inputs.labels import label_key, labels_of
from maintopt.inputs.records import Records
from maintopt.model.time.periods import Periods
from maintopt.model.time.readers import is_by_name
from maintopt.result import Chart, Column, Content, Series, Table
from maintopt.wording import number

ONE_CREW = "crew"
# A solver may fill a capacity to its own tolerance, and the sums here come in another order.
_FULL = 1 + 2e-9
_MOST_CHARTS = 8


class Crews(NamedTuple):
    """By craft: the hours of each item's job, the hours in each period, and the cost of one more.

    The last two are infinite where there is no limit, and no overtime.
    """

    names: list[str]
    hours: Floats
    capacity: Floats
    overtime_cost: Floats
    # Work that gives no hours at all is counted in jobs.
    unit: str = "hours"

    @classmethod
    def of(cls, problem: Any, horizon: Periods, by_craft: Mapping[str, Floats], rows: Indices) -> "Crews":
        """Read a problem's ``capacity`` and ``overtime_cost``. One that names no crafts is for all."""
        asked = {name: hours[rows] for name, hours in by_craft.items()}
        if is_by_name(problem.capacity):
            capacity = {name: horizon.values(each) for name, each in problem.capacity.items()}
        elif problem.capacity is None and any(asked):
            capacity = {name or "other": horizon.values(np.inf) for name in asked}
        else:
            capacity = {ONE_CREW: horizon.values(np.inf if problem.capacity is None else problem.capacity)}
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

    def excess(self, load: Floats) -> Floats:
        """Return the hours of a load, by craft and period, that are beyond the capacity."""
        return np.where(load > self.capacity * _FULL, load - self.capacity, 0.0)

    def overtime(self, load: Floats) -> Floats:
        """Return those of them that can be bought."""
        return np.asarray(self.excess(load) * (self.overtime_cost < np.inf)[:, None])

    def shortfall(self, load: Floats) -> Floats:
        """Return those that cannot."""
        return self.excess(load) - self.overtime(load)

    def overtime_spend(self, load: Floats) -> Floats:
        """Return what the overtime costs, by period."""
        return np.asarray(np.nan_to_num(self.overtime_cost, posinf=0.0) @ self.overtime(load))

    def notes(self) -> list[str]:
        """Return each item's hours in words, such as ``fitter 4 h; electrician 2 h``."""
        own = list(map(tuple, self.hours.T.tolist()))
        told = {
            each: "; ".join(
                f"{name} {number(hours)} h" for name, hours in zip(self.names, each, strict=True) if hours
            )
            for each in set(own)
        }
        return [told[each] for each in own]

    def table(self, horizon: Periods, load: Floats, **further: Floats) -> Table:
        """Return a row for each craft in each period."""
        craft, period = np.indices(load.shape).reshape(2, -1)
        figures = {"hours": load, "capacity": self.capacity, "overtime": self.overtime(load), **further}
        content: Content = [
            (Column("craft", "Craft", style="text", detail=2), np.array(self.names, dtype=object)[craft]),
            *horizon.columns(period, 2),
        ]
        for key, own in figures.items():
            content.append(
                (Column(key, key.replace("_", " ").capitalize(), self.unit, detail=2), own.ravel())
            )
        return Table.of("Load", content)

    def charts(self, horizon: Periods, load: Floats, name: str, before: Floats | None = None) -> list[Chart]:
        """Return the load of each busy craft, against its capacity and any load ``before`` work was moved."""
        hours, found = f"Labour ({self.unit} per {horizon.word})", []
        (label, ticks), edges = horizon.axis(), np.arange(load.shape[1] + 1.0)
        ends = np.repeat(edges, 2)[1:-1].tolist()
        busiest = np.argsort(-load.sum(axis=1) - 1e9 * self.shortfall(load).sum(axis=1), kind="stable")
        for craft in sorted(at for at in busiest[:_MOST_CHARTS].tolist() if load[at].any()):
            series = [Series(name, edges.tolist(), [*load[craft].tolist(), 0.0], "steps")]
            if before is not None:
                # One high peak would flatten all the rest.
                peak, top = before[craft].max(), 2.5 * load[craft].max()
                told = (
                    f"Before (cut off: peak {number(peak, 3)})" if peak > top else "Before: each job when due"
                )
                series.append(
                    Series(told, ends, np.repeat(before[craft].clip(max=top), 2).tolist(), "observed")
                )
            if (limited := np.repeat(self.capacity[craft] < np.inf, 2)).any():
                capacity = np.repeat(self.capacity[craft], 2)
                top = 1.2 * max(load[craft].max(), capacity[limited].max())
                series.append(Series("Capacity", ends, np.minimum(capacity, top).tolist(), "level"))
            found.append(Chart(f"Load: {self.names[craft]}", label, hours, series, leads=True, x_ticks=ticks))
        return found


def craft_columns(records: Records, labour: str) -> dict[str, str]:
    """Return the column of each craft that has one, under the key that gives a job's labour."""
    fields = records.fields.values()
    return {
        field.path[1]: field.key
        for field in fields
        if field.path[:-1] == (labour,) and records.has(field.key)
    }


def hours_by_craft(records: Records, labour: str) -> dict[str, Floats]:
    """Return each row's hours for every craft that has any; under '' for the hours that name none."""
    found = {name: records.numbers(key, 0.0) for name, key in craft_columns(records, labour).items()}
    plain, (names, codes, _) = records.numbers(labour, 0.0), labels_of(records["craft"])
    # A plain number beside hours by craft is their total.
    plain = plain * (sum(found.values()) == 0)
    spelt = {label_key(name): name for name in found}
    for at, name in enumerate(["", *names[:1000]], start=-1):
        name = spelt.get(label_key(name), name)
        found[name] = found.get(name, 0.0) + plain * (codes == at)
    return {name: hours for name, hours in found.items() if hours.any()}


def crafts_named(data: Mapping[str, Any], list_key: str, labour: str) -> list[str]:
    """Return the crafts that a document names, in its capacity or in entries that are written out in it."""
    entries = data[list_key] if isinstance(data.get(list_key), list | tuple) else ()
    labours = [
        each.get(labour) if isinstance(each, Mapping) else getattr(each, labour, None) for each in entries
    ]
    named = (each for each in (data.get("capacity"), *labours) if is_by_name(each))
    return list(dict.fromkeys(str(name) for each in named for name in each or ()))
