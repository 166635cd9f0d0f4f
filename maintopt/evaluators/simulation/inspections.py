"""Parts that are inspected, played out: each inspection, each spell failed unseen, and each renewal."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from maintopt.arrays import Floats, Indices, Mask, spans
from maintopt.evaluators.simulation.chance import Times, branch, streams
from maintopt.evaluators.simulation.parts import Parts, Stops
from maintopt.evaluators.simulation.stops import MOST_STOPS, TooManyStops
from maintopt.lifetimes.two_stage import stages_of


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
    discount: float

    @cached_property
    def _delay_stage(self) -> Indices:
        """The delay's number among a life's stages, so that a plan without inspections draws the same one."""
        stages = self.parts.lives.gather(lambda life, own: np.full(len(own), len(stages_of(life))))
        return stages.astype(np.intp)

    def stops(self, seed: int, runs: Indices, until: float, finish: bool, timed: bool) -> Stops:
        """Play each part from an inspection that it passed today, as ``stops_apart`` does the others."""
        keys, found, room = streams(seed, runs, self.parts.keys).ravel(), [], MOST_STOPS
        lane, now, count = np.arange(len(keys)), np.zeros(len(keys)), 0
        while len(lane):
            part = lane % len(self.parts)
            own, hidden = self.parts.take(part), self.hidden[part]
            age = own.age * (count == 0)
            onset = own.life_left(age, keys[lane], count)
            delay = self.delay.take(part).draw(branch(keys[lane], self._delay_stage[part]), count)
            fails = onset + np.where(hidden, 0.0, delay)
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
            cycle = cycle._replace(tests=0 * tests, aside=np.zeros(len(lane), dtype=bool))
            if self.discount:
                worth = self._worth(np.where(hidden, seen, worked), 0 * worked)
                cycle = cycle._replace(worth=worth, worth_up=worked * self._worth(0 * worked, worked))
            found.append(cycle)
            unseen = now + worked + (tests - 1) * pause
            dormant = _aside(
                cycle, unseen, seen - worked, 0 * tests, self._worth(worked, seen - worked)
            ).take(np.flatnonzero(hidden))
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
        each = _aside(
            cycle.take(which),
            start,
            self.duration[own],
            np.ones(len(own)),
            self._worth((turn + 1) * self.parts.interval[own], 0 * start),
        )
        step = self.parts.interval[part]
        worth = self._worth((singly + 1) * step, (tests - singly) * step) / self._worth(0 * step, step)
        rest = _aside(
            cycle, np.maximum(now, 2 * until), (tests - singly) * self.duration[part], tests - singly, worth
        )
        return [each, rest.take(np.flatnonzero(tests > singly))]

    def _worth(self, start: Floats, length: Floats) -> Floats:
        """Return the mean discount over some spans, which count from when their cycles began."""
        return np.asarray(np.exp(-self.discount * start) * special.exprel(-self.discount * length))


def _aside(cycle: Stops, start: Floats, length: Floats, tests: Floats, worth: Floats) -> Stops:
    aside, none = np.ones(len(start), dtype=bool), np.zeros(len(start))
    stops = Stops(cycle.lane, start, start + length, ~aside, none, cycle.fresh, None, tests, aside)
    return stops if cycle.worth is None else stops._replace(worth=worth, worth_up=none)
