"""A table of readings, as runs that each start from new."""

import datetime
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations, run_starts
from maintopt.errors import Fault, InputError
from maintopt.fitting.roles import AS_IT_IS, Role
from maintopt.fitting.sources import Sources
from maintopt.inputs.dates import DATE
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.units import SECONDS
from maintopt.inputs.values import Context, is_blank, tidy
from maintopt.wording import count_of, number

# A first reading so many times later than all the readings span is dated by a clock.
_LATEST_START = 20
_LEVEL = Quantity(least=-1e18)
ROLES = (
    Role(
        "time",
        Quantity("time"),
        "timestamp|datetime|date|current time|age|hours|days|operating hours|running hours|cycles|km|elapsed",
    ),
    Role("reading", _LEVEL, "value|level|measurement|wear|degradation"),
    Role("limit", _LEVEL, hints="threshold"),
    Role("unit", hints="asset|machine|equipment|system|id|host|server|name"),
    Role("run", hints="cycle|boot|session"),
    Role("group"),
)


@dataclass(frozen=True, eq=False)
class Readings:
    """Readings past the warm-up, in order of series, unit, run and time. Time counts from each run's start.

    ``series`` and ``limit`` run over the units, and ``unit`` over the runs.
    """

    names: list[str]
    units: list[str]
    series: Indices
    limit: Floats
    unit: Indices
    run: Indices
    time: Floats
    level: Floats
    warm_up: float

    @cached_property
    def first(self) -> Indices:
        """Each run's first reading."""
        return run_starts(self.run)

    @cached_property
    def last(self) -> Indices:
        """Each run's last."""
        return np.append(self.first[1:] - 1, len(self.run) - 1)

    def runs_of(self, series: int) -> slice:
        """Return the runs of a series."""
        return slice(*np.searchsorted(self._run_series, [series, series + 1]))

    def rows_of(self, series: int) -> slice:
        """Return its readings."""
        runs = self.runs_of(series)
        return slice(self.first[runs.start], self.last[runs.stop - 1] + 1)

    @cached_property
    def _run_series(self) -> Indices:
        return self.series[self.unit]


def read_readings(sources: Sources) -> Readings:
    """Read the tables, with all their faults."""
    _assign(sources)
    time, dated = _read_times(sources)
    level, stated = sources["reading"], sources.settings.map.limit
    (groups, group), (units, named), (_, run) = map(sources.series, ("group", "unit", "run"))
    if (gaps := sources.blank("reading")).any():
        sources.notes.append(f"Left out {count_of(int(gaps.sum()), 'row')} with no reading.")
        sources.set_aside(gaps)
    sources.reject(np.isnan(time) & sources.sound, "time", "is missing", "Fill it in.")
    first, unit = combinations(group, named)
    limit = _limits(sources, unit) if stated is None else np.full(len(first), stated)
    warm_up = _warm_up(sources)
    sources.settle()
    rows = np.flatnonzero(sources.sound)
    starts, run = combinations(unit[rows], run[rows])
    order = np.lexsort((time[rows], run))
    owner, rows, run = unit[rows[starts]], rows[order], run[order]
    origin = time[rows[run_starts(run)]] if len(rows) else time[:0]
    on_one_clock = _is_one_clock(origin, time[rows][np.diff(run, append=-1) != 0], owner)
    age = time[rows] - origin[run] * (dated or on_one_clock or _is_no_age(sources, origin, time[rows]))
    kept = _past_warm_up(sources, age, warm_up)
    run, age, level = _averaged(sources, run[kept], age[kept], level[rows[kept]])
    runs, run = np.unique(run, return_inverse=True)
    # A unit's last run is the one that goes on, and runs may be named in any order.
    runs_order = np.lexsort((origin[runs], owner[runs])) if dated or on_one_clock else np.arange(len(runs))
    order = np.argsort(run := np.argsort(runs_order)[run], kind="stable")
    own, owner = np.unique(owner[runs[runs_order]], return_inverse=True)
    used, series = np.unique(group[first[own]], return_inverse=True)
    sources.check_size(len(own), "units")
    keys = [(groups, group, "group"), (units, named, "unit")]
    names = [
        ": ".join(words[codes[row]] for words, codes, key in keys if sources.has(key)) or groups[0]
        for row in first[own]
    ]
    return Readings(
        [groups[at] for at in used],
        names,
        series,
        limit[own],
        owner,
        run[order],
        age[order],
        level[order],
        warm_up,
    )


def _assign(sources: Sources) -> None:
    for source in sources.each:
        source.assign(ROLES, ["time", "reading"])
    if sources.settings.map.limit is None and not sources.has("limit"):
        remedy = (
            "Give the level that counts as a failure with --limit, or its column with --column limit=HEADING."
        )
        sources.faults.append(Fault("is needed", remedy, key="limit"))


def _is_one_clock(starts: Floats, ends: Floats, owner: Indices) -> bool:
    """Return whether the runs of each unit follow each other in time, and so do not each start again at 0."""
    order = np.lexsort((starts, owner))
    same = np.diff(owner[order]) == 0
    return bool(same.any() and (starts[order][1:] >= ends[order][:-1])[same].all())


def _is_no_age(sources: Sources, starts: Floats, time: Floats) -> bool:
    """Return whether numbers that start far from 0 must be a clock's, and say how they were taken."""
    if not starts.any():
        return False
    clock = bool(starts.min() > _LATEST_START * np.ptp(time))
    sources.notes.append(
        f"The readings start at {number(starts.min())}, too late for an age, so lives count from each first "
        "reading."
        if clock
        else "The times are taken as ages from new, and the trend as having held before the first readings."
    )
    return clock


def _read_times(sources: Sources) -> tuple[Floats, bool]:
    """Read the tables, and return their times and whether those were dates."""
    cell = next((cell for cell in sources.each[0].cells("time") if not is_blank(cell)), None)
    if not (isinstance(cell, datetime.date) or (isinstance(cell, str) and DATE.fullmatch(tidy(cell)))):
        sources.read(ROLES, ())
        return sources["time"], False
    sources.read([ROLES[0]._replace(reader=AS_IT_IS), *ROLES[1:]], ())
    sources.time_unit = sources.time_unit or "hour"
    return sources.dates("time", local=False) * (SECONDS["day"] / SECONDS[sources.time_unit]), True


def _limits(sources: Sources, unit: Indices) -> Floats:
    given, limit = sources["limit"], np.full(unit.max(initial=0) + 1, np.nan)
    rows = np.flatnonzero(~np.isnan(given))[::-1]
    limit[unit[rows]] = given[rows]
    sources.reject(
        np.isnan(limit[unit]) & sources.blank("limit"),
        "limit",
        "is missing",
        "Give it in one row of the unit.",
    )
    differs = np.abs(given - limit[unit]) > 1e-3 * np.abs(given)
    sources.reject(differs, "limit", "is not this unit's first limit", "Give one for all, with --limit.")
    return limit


def _warm_up(sources: Sources) -> float:
    given = sources.settings.map.warm_up
    try:
        return 0.0 if given is None else Quantity("time").read(given, Context(sources.time_unit))
    except Unreadable as error:
        sources.faults.append(sources.settings.fault(("warm_up",), error.message, error.remedy, given))
        return 0.0


def _past_warm_up(sources: Sources, age: Floats, warm_up: float) -> Mask:
    if not len(age):
        sources.refuse("has no readings", "Add some.")
    if not (kept := age >= warm_up * (1 - 1e-9)).any():
        remedy = f"The longest run lasts {number(age.max())} {sources.times}: give less."
        given = sources.settings.map.warm_up
        raise InputError([sources.settings.fault(("warm_up",), "leaves no readings", remedy, given)])
    return kept


def _averaged(sources: Sources, run: Indices, age: Floats, level: Floats) -> tuple[Indices, Floats, Floats]:
    """Return one reading for each moment of each run."""
    starts = np.flatnonzero((np.diff(run, prepend=-1) != 0) | (np.diff(age, prepend=-1) != 0))
    if len(starts) < len(run):
        sources.notes.append(
            f"Averaged {count_of(len(run) - len(starts), 'reading')} with another at the same time. If they "
            "are of different units, name those with --column unit=HEADING."
        )
    return run[starts], age[starts], np.add.reduceat(level, starts) / np.diff(starts, append=len(run))
