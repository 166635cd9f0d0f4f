"""The stops of a plant over time: with a crew for every part, with one line that stops, or with few crews."""

import numpy as np

from maintopt.arrays import Floats, Indices, offsets
from maintopt.evaluators.simulation.chance import levels, streams
from maintopt.evaluators.simulation.parts import Parts, Stops

MOST_STOPS = 20_000_000
_LANES_AT_ONCE = 16_384


class TooManyStops(Exception):
    """Some runs have far more stops than was foreseen, and than memory should hold."""


def stops_apart(
    parts: Parts, seed: int, runs: Indices, until: float, finish: bool, timed: bool = True
) -> Stops:
    """Play each part alone. With ``finish``, each goes on to the end of a cycle that began as new.

    Unless they are ``timed``, stops take no time on the parts' clocks.
    """
    keys, room = streams(seed, runs, parts.keys).ravel(), MOST_STOPS
    found: list[tuple[np.ndarray, ...]] = []
    width = max(_LANES_AT_ONCE // len(runs), 1)
    blocks = (own[at : at + width] for own, _ in parts.lives.groups for at in range(0, len(own), width))
    for members in blocks:
        lane = (np.arange(len(runs))[:, None] * len(parts) + members).ravel()
        own, key = parts.take(members).take(np.tile(np.arange(len(members)), len(runs))), keys[lane]
        now, age, clock, count = np.zeros(len(lane)), own.age, own.age, 0
        fresh, going = own.age == 0, np.ones(len(lane), dtype=bool)
        while len(lane):
            life, due = own.life_left(age, levels(key, count)), own.interval - clock
            failed, worked = life < due, np.minimum(life, due).clip(min=0.0)
            start = now + worked
            end = start + own.duration(failed, key, count)
            found.append((going, lane, start, end, failed, *((worked, fresh) if finish else ())))
            now, count = end if timed else start, count + 1
            if own.renews:
                age = clock = np.zeros(len(lane))
            else:
                age, clock = own.after(failed, worked, age, clock, count == 1)
            as_new = (age == 0) & (clock == 0)
            going = going & ((now < until) | ~(as_new & fresh) if finish else now < until)
            fresh, left = fresh | as_new, int(np.count_nonzero(going))
            if (room := room - left - 2) < 0:
                raise TooManyStops
            # Lanes that are done go on idly until there are enough of them to be worth dropping.
            if left < 0.75 * len(lane):
                kept = np.flatnonzero(going)
                own, lane, key, going, fresh = own.take(kept), lane[kept], key[kept], going[kept], fresh[kept]
                now, age, clock = now[kept], age[kept], clock[kept]
    return _joined(found, *("worked", "fresh") * finish)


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
    began, count, free = (
        np.zeros(keys.shape),
        np.zeros(keys.shape, dtype=np.intp),
        np.zeros((len(runs), crews)),
    )
    fails = parts.life_left(age, levels(keys, 0))
    calls: Floats = np.minimum(fails, (parts.interval - clock).clip(min=0.0))
    found: list[tuple[np.ndarray, ...]] = []
    while (going := (call := calls[(at := (each, calls.argmin(axis=1)))]) < until).any():
        own, crew = parts.take(at[1]), (each, free.argmin(axis=1))
        # A stop that takes no time needs no crew.
        is_brief = own.duration(fails[at] <= call, keys[at], count[at]) == 0
        served = np.where(is_brief, call, np.maximum(call, free[crew]))
        failed, start = fails[at] <= served, np.minimum(fails[at], served)
        end = served + own.duration(failed, keys[at], count[at])
        free[crew] = np.where(is_brief, free[crew], end)
        worked = start - began[at]
        found.append((going, each * len(parts) + at[1], start, end, failed, served - start))
        if len(found) * (len(runs) + 2) > MOST_STOPS:
            raise TooManyStops
        age[at], clock[at] = own.after(failed, worked, age[at], clock[at], count[at] == 0)
        count[at] += 1
        began[at], fails[at] = end, end + own.life_left(age[at], levels(keys[at], count[at]))
        calls[at] = np.minimum(fails[at], end + (own.interval - clock[at]).clip(min=0.0))
    return _joined(found, "wait")


def _joined(found: list[tuple[np.ndarray, ...]], *more: str) -> Stops:
    """Return the stops of some steps. Each has the lanes that were still going, and then its columns."""
    if not found:
        return Stops(
            np.empty(0, dtype=np.intp), np.empty(0), np.empty(0), np.empty(0, dtype=bool), wait=np.empty(0)
        )
    real, *columns = map(np.concatenate, zip(*found, strict=True))
    return Stops(**dict(zip((*Stops._fields[:4], *more), columns, strict=True))).take(np.flatnonzero(real))
