"""Parts that are inspected, played out: each inspection, each spell failed unseen, and each renewal."""

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, spans
from maintopt.evaluators.simulation.chance import Times, branch, levels, streams
from maintopt.evaluators.simulation.parts import Parts, Stops
from maintopt.evaluators.simulation.stops import MOST_STOPS, TooManyStops


@dataclass(frozen=True, eq=False)
class Inspected:
    """The lives of ``parts`` end in a defect, or if ``hidden`` in a failure. ``members`` are their places.

    With a ``queue``, tests keep to the multiples of their interval whatever stops come between, and each
    starts that much later: once the parts before it have had theirs.
    """

    members: Indices
    parts: Parts
    hidden: Mask
    delay: Times
    duration: Floats
    queue: Floats | None

    def stops(self, seed: int, runs: Indices, until: float, finish: bool, timed: bool) -> Stops:
        """Play each part from an inspection that it passed today, as ``stops_apart`` does the others."""
        keys, found, room = streams(seed, runs, self.parts.keys).ravel(), [], MOST_STOPS
        lane, now, count = np.arange(len(keys)), np.zeros(len(keys)), 0
        while len(lane):
            part = lane % len(self.parts)
            own, hidden = self.parts.take(part), self.hidden[part]
            age = own.age * (count == 0)
            onset = own.life_left(age, levels(keys[lane], count))
            fails = onset + np.where(hidden, 0.0, self.delay.take(part).draw(branch(keys[lane], 1), count))
            tests = np.floor(onset / own.interval) + 1
            seen = tests * own.interval
            failed, worked = fails < seen, np.minimum(fails, seen)
            tests -= failed & ~hidden
            # How far the stops put the part's own clock back.
            moves = timed & ~(hidden & (self.queue is not None))
            pause, length = self.duration[part] * moves, own.duration(failed, keys[lane], count)
            end = now + np.where(hidden & timed, seen, worked) + tests * pause
            wait = 0.0 if self.queue is None else hidden * (self.queue[part] + self.duration[part])
            cycle = Stops(lane, end + wait, end + wait + length, failed, worked, age == 0)
            found.append(cycle._replace(tests=0 * tests, aside=np.zeros(len(lane), dtype=bool)))
            unseen = now + worked + (tests - 1) * pause
            dormant = _aside(cycle, unseen, seen - worked, 0 * tests).take(np.flatnonzero(hidden))
            singly = np.minimum(tests, np.floor(np.maximum(until - now, 0.0) / (own.interval + pause)) + 1)
            if (room := room - singly.sum() - 3 * len(lane)) < 0:
                raise TooManyStops
            found += [dormant, *self._tests(cycle, now, tests, singly.astype(np.intp), pause, end, until)]
            now, count = end + length * moves, count + 1
            going = (now < until) | ((age > 0) & finish)
            lane, now = lane[going], now[going]
        return Stops.joined(found)

    def _tests(
        self,
        cycle: Stops,
        now: Floats,
        tests: Floats,
        singly: Indices,
        pause: Floats,
        end: Floats,
        until: float,
    ) -> list[Stops]:
        """Return the inspections: one by one up to the horizon, and those after it as one stop."""
        part, which = cycle.lane % len(self.parts), np.repeat(np.arange(len(now)), singly)
        turn, own = spans(0 * singly, singly), part[which]
        start = np.minimum(
            now[which] + (turn + 1) * self.parts.interval[own] + turn * pause[which], end[which]
        )
        start += 0.0 if self.queue is None else self.queue[own] * self.hidden[own]
        rest = _aside(
            cycle, np.maximum(now, 2 * until), (tests - singly) * self.duration[part], tests - singly
        )
        each = _aside(cycle.take(which), start, self.duration[own], np.ones(len(own)))
        return [each, rest.take(np.flatnonzero(tests > singly))]


def _aside(cycle: Stops, start: Floats, length: Floats, tests: Floats) -> Stops:
    aside = np.ones(len(start), dtype=bool)
    return Stops(cycle.lane, start, start + length, ~aside, 0 * start, cycle.fresh, None, tests, aside)
