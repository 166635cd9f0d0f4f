"""The stops of a plant over time: with a crew for every part, with one line that stops, or with few crews."""

from collections.abc import Iterator

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, offsets
from maintopt.evaluators.simulation.chance import streams
from maintopt.evaluators.simulation.parts import Parts, Stops

MOST_STOPS = 20_000_000
_LANES_AT_ONCE = 16_384


class TooManyStops(Exception):
    """Some runs have far more stops than was foreseen, and than memory should hold."""


class _Log:
    """Stops, noted step by step. A few large arrays cost far fewer page faults than many small ones."""

    def __init__(self, lanes: int, **more: type) -> None:
        sorts = {"lane": np.intp, "start": float, "end": float, "failed": bool, **more}
        self._columns: dict[str, np.ndarray] = {
            name: np.empty(min(32 * lanes, MOST_STOPS), sort) for name, sort in sorts.items()
        }
        self._used = self._steps = 0

    def note(self, real: Mask, *columns: np.ndarray) -> None:
        """Add the stops of some lanes, or raise ``TooManyStops``."""
        kept = np.flatnonzero(real)
        rows = slice(self._used, self._used + len(kept))
        self._used, self._steps = rows.stop, self._steps + 1
        if self._used + 2 * self._steps > MOST_STOPS:
            raise TooManyStops
        for (name, held), column in zip(self._columns.items(), columns, strict=True):
            if rows.stop > len(held):
                self._columns[name] = np.empty(min(4 * rows.stop, MOST_STOPS), held.dtype)
                self._columns[name][: rows.start] = held[: rows.start]
            # In any other mode NumPy writes to a buffer first.
            column.take(kept, out=self._columns[name][rows], mode="clip")

    def stops(self) -> Stops:
        return Stops(**{name: held[: self._used] for name, held in self._columns.items()})


def stops_apart(
    parts: Parts, seed: int, runs: Indices, until: float, finish: bool, timed: bool = True
) -> Stops:
    """Play each part alone. With ``finish``, each goes on to the end of a cycle that began as new.

    Unless they are ``timed``, stops take no time on the parts' clocks.
    """
    keys = streams(seed, runs, parts.keys).ravel()
    log = _Log(len(keys), worked=float, fresh=bool) if finish else _Log(len(keys))
    for members in _blocks(parts, max(_LANES_AT_ONCE // len(runs), 1)):
        lane = (np.arange(len(runs))[:, None] * len(parts) + members).ravel()
        own, key = parts.take(members).take(np.tile(np.arange(len(members)), len(runs))), keys[lane]
        now, age, clock, count = np.zeros(len(lane)), own.age, own.age, 0
        fresh, going = own.age == 0, np.ones(len(lane), dtype=bool)
        while len(lane):
            failed, worked = own.next_stop(age, clock, key, count)
            start = now + worked
            end = start + own.duration(failed, key, count)
            now, count = end if timed else start, count + 1
            if own.renews:
                age = clock = np.zeros(len(lane))
            else:
                age, clock = own.after(failed, worked, age, clock, count == 1)
            if finish:
                log.note(going, lane, start, end, failed, worked, fresh)
                as_new = (age == 0) & (clock == 0)
                going, fresh = going & ((now < until) | ~(as_new & fresh)), fresh | as_new
            else:
                log.note(going & (start < until), lane, start, end, failed)
                going = going & (now < until)
            # Lanes that are done go on idly until there are enough of them to be worth dropping.
            if np.count_nonzero(going) < 0.75 * len(lane):
                kept = np.flatnonzero(going)
                own, lane, key, going, fresh = own.take(kept), lane[kept], key[kept], going[kept], fresh[kept]
                now, age, clock = now[kept], age[kept], clock[kept]
    return log.stops()


def _blocks(parts: Parts, width: int) -> Iterator[Indices]:
    """Yield parts of one family that stop about as often as each other, so that their lanes end together."""
    for members, life in parts.lives.groups:
        ordered = members[np.argsort(np.minimum(parts.interval[members], life.mean), kind="stable")]
        yield from (ordered[some] for some in chunks(len(ordered), width))


def in_line(stops: Stops, count: int) -> Stops:
    """Nothing ages while any of so many parts is down, so each untimed stop is put off by all before it."""
    run = stops.lane // count
    order = np.lexsort((stops.start, run))
    stops = stops.take(order)
    down = np.cumsum(stops.end - stops.start) - (stops.end - stops.start)
    down -= down[offsets(np.bincount(run))[run[order]]]
    return stops._replace(start=stops.start + down, end=stops.end + down)


def stops_with_crews(parts: Parts, crews: int, seed: int, runs: Indices, until: float) -> Stops:
    """Crews take the calls in their order. A part runs on while its PM waits, and may fail meanwhile."""
    keys, each = streams(seed, runs, parts.keys), np.arange(len(runs))
    age, clock = (np.tile(parts.age, (len(runs), 1)) for _ in range(2))
    began = np.zeros(keys.shape)
    count = np.zeros(keys.shape, dtype=np.intp)
    free = np.zeros((len(runs), crews))
    fails = parts.life_left(age, keys, 0)
    calls: Floats = np.minimum(fails, (parts.interval - clock).clip(min=0.0))
    log = _Log(keys.size, wait=float)
    while (going := (call := calls[(at := (each, calls.argmin(axis=1)))]) < until).any():
        own, crew = parts.take(at[1]), (each, free.argmin(axis=1))
        # A stop that takes no time needs no crew.
        is_brief = own.duration(fails[at] <= call, keys[at], count[at]) == 0
        served = np.where(is_brief, call, np.maximum(call, free[crew]))
        failed, start = fails[at] <= served, np.minimum(fails[at], served)
        end = served + own.duration(failed, keys[at], count[at])
        free[crew] = np.where(is_brief, free[crew], end)
        worked = start - began[at]
        log.note(going, each * len(parts) + at[1], start, end, failed, served - start)
        age[at], clock[at] = own.after(failed, worked, age[at], clock[at], count[at] == 0)
        count[at] += 1
        began[at], fails[at] = end, end + own.life_left(age[at], keys[at], count[at])
        calls[at] = np.minimum(fails[at], end + (own.interval - clock[at]).clip(min=0.0))
    return log.stops()
