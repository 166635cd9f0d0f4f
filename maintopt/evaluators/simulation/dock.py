"""A fleet and its maintenance units over time, under any way of booking.

Each life is drawn once, as the age at which it ends, and is used up at the rate of the mode in force. Drawing
a time of failure and derating afterwards would be the paradox that Rakowsky warns of.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.simulation.chance import Keys, levels, streams
from maintopt.evaluators.simulation.opening import Opening
from maintopt.evaluators.simulation.tallies import Tally
from maintopt.lifetimes.survivors import Survivors

_SUMS = ("services", "failures", "up", "down", "wait", "conflicts", "derated", "derating_cost", "moves")


class Orders(NamedTuple):
    """For each system: when it is to go in, infinite for not yet, and how it runs until then."""

    start: Floats
    ageing_rate: Floats
    cost_rate: Floats


class Situation(NamedTuple):
    """What a way of booking may know. It may not know when anything will fail.

    ``taken`` gives the start and end of each job under way or about to be, and ``since`` when each system
    last came back; 0 if it has not been in.
    """

    now: float
    age: Floats
    running: Mask
    since: Floats
    taken: list[tuple[float, float]]
    booked: Floats


class Way(Protocol):
    """A way of booking. It is asked again after every failure and every job, and at each ``step``."""

    @property
    def step(self) -> float: ...

    @property
    def work(self) -> float: ...

    def orders(self, situation: Situation) -> Orders: ...


@dataclass(frozen=True, eq=False)
class Dock:
    """``under_way`` is the work left on jobs in progress.

    A ``failed`` system's repair waits until ``held``.
    """

    keys: Keys
    fleet: Survivors
    service: Floats
    repair: Floats
    under_way: Floats
    failed: Mask
    held: Floats
    booked: Floats
    units: int
    opening: Opening
    way: Way
    horizon: float
    work: float

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        played = [_Run(self, keys).play() for keys in streams(seed, runs, self.keys)]
        return Tally.of(runs, {name: np.array([each[name] for each in played]) for name in _SUMS})


class _Run:
    def __init__(self, dock: Dock, keys: Keys) -> None:
        self._dock, self._keys, self._now, count = dock, keys, 0.0, len(keys)
        self._sums = {name: np.zeros(count) for name in _SUMS}
        self._age, self._lives, self._since = dock.fleet.age.copy(), np.zeros(count, np.intp), np.zeros(count)
        self._fatal_age = self._age + dock.fleet.time_at(levels(keys, 0))
        self._back = np.array(
            [dock.opening.end_of(0.0, each) if each else math.inf for each in dock.under_way]
        )
        self._line: list[int] = np.flatnonzero(dock.failed).tolist()
        self._running = ~dock.failed & (dock.under_way == 0)
        self._orders = Orders(dock.booked.copy(), np.ones(count), np.zeros(count))

    def play(self) -> dict[str, Floats]:
        dock, review = self._dock, 0.0
        while self._now < dock.horizon:
            self._start_repairs()
            if self._now >= review:
                review = (math.floor(self._now / dock.way.step + 1e-9) + 1) * dock.way.step
                self._plan()
            chance = self._start_services()
            fails = np.where(self._running, (self._fatal_age - self._age) / self._orders.ageing_rate, np.inf)
            first, last = int(fails.argmin()), int(self._back.argmin())
            failure = self._now + max(fails[first], 0.0)
            self._pass_to(min(failure, self._back[last], chance, review, dock.horizon))
            if self._now == self._back[last]:
                self._come_back(last)
                review = self._now
            elif self._now == failure:
                self._fail(first)
                review = self._now
        return self._sums

    def _pass_to(self, time: float) -> None:
        passed, sums, running, self._now = time - self._now, self._sums, self._running, time
        run = running * passed
        self._age += run * self._orders.ageing_rate
        sums["up"] += run
        sums["down"] += passed - run
        sums["wait"][self._line] += passed
        sums["derated"] += run * (self._orders.ageing_rate != 1)
        sums["derating_cost"] += run * self._orders.cost_rate

    def _free_units(self) -> int:
        return self._dock.units - int(np.count_nonzero(self._back < np.inf))

    def _fail(self, system: int) -> None:
        self._sums["failures"][system] += 1
        self._sums["conflicts"][system] += self._free_units() <= len(self._line)
        self._running[system], self._orders.start[system] = False, np.inf
        self._line.append(system)

    def _come_back(self, system: int) -> None:
        self._lives[system] += 1
        self._running[system], self._back[system], self._since[system] = True, np.inf, self._now
        fatal = self._dock.fleet.lives.at(
            lambda life, level: life.age_at(level), levels(self._keys, self._lives)
        )
        self._age[system], self._fatal_age[system] = 0.0, fatal[system]

    def _repair_starts(self) -> list[tuple[float, float, int]]:
        """Return when each failed system will go in and come back: in turn, on the first unit to be free."""
        dock, found = self._dock, []
        free = [
            *self._back[self._back < np.inf].tolist(),
            *[self._now] * min(self._free_units(), len(self._line)),
        ]
        ready = [(max(self._now, dock.held[each] * (self._lives[each] == 0)), each) for each in self._line]
        for time, system in sorted(ready, key=lambda each: each[0]):
            unit = free.index(min(free))
            start = dock.opening.first_start(max(time, free[unit]), dock.repair[system])
            free[unit] = dock.opening.end_of(start, dock.repair[system])
            found.append((start, free[unit], system))
        return found

    def _start_repairs(self) -> None:
        for start, end, system in self._repair_starts() if self._line else ():
            if start <= self._now:
                self._line.remove(system)
                self._back[system] = end

    def _plan(self) -> None:
        taken = [(self._now, end) for end in self._back[self._back < np.inf].tolist()]
        taken += [(start, end) for start, end, _ in self._repair_starts()]
        before = self._orders.start
        self._orders = self._dock.way.orders(
            Situation(self._now, self._age, self._running, self._since, taken, before)
        )
        kept = np.isclose(self._orders.start, before, rtol=0, atol=self._dock.opening.near)
        self._sums["moves"] += self._running & (before < np.inf) & ~kept

    def _start_services(self) -> float:
        """Take in those whose time has come, unless they would hold up a repair.

        Return the next such time.
        """
        dock, start, now = self._dock, self._orders.start, self._now
        repairs = [each for each, *_ in self._repair_starts()] if self._line else []
        chances = [each for each in repairs if each > now]
        due = self._running & (start <= now + dock.opening.near)
        for system in sorted(np.flatnonzero(due).tolist(), key=start.__getitem__):
            opens = dock.opening.first_start(now, dock.service[system])
            end = dock.opening.end_of(opens, dock.service[system])
            if opens > now:
                chances.append(opens)
            elif self._free_units() > sum(each < end - dock.opening.near for each in repairs):
                self._sums["services"][system] += 1
                self._running[system], self._back[system], start[system] = False, end, np.inf
        return min([*chances, float(start[self._running & ~due].min(initial=np.inf))])
