"""A plant, played out: its stops, its downtime, and its spend in each period."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maintopt.arrays import Floats, Indices, chunks, offsets
from maintopt.evaluators.simulation.inspections import Inspected
from maintopt.evaluators.simulation.outages import outages, time_covered
from maintopt.evaluators.simulation.parts import Parts, Stops
from maintopt.evaluators.simulation.stops import in_line, stops_apart, stops_with_crews
from maintopt.evaluators.simulation.tallies import Sketch, Tally
from maintopt.evaluators.structures.blocks import Block

_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Plant:
    """``costs`` has rows for a PM, a failure, a time down and an inspection. ``outage_cost`` is for the
    system's own time down, and ``discount`` a rate.

    With ``long_run`` the parts' sums are over whole cycles that began as new, which by Wald's identity have
    no bias from the start or the horizon. Else they are over the horizon. The spend always is.
    """

    parts: Parts
    costs: Floats
    suspended: bool
    crews: int | None
    horizon: float
    period: float
    periods: int
    long_run: bool
    stops: float
    inspected: Inspected | None
    structure: "Block | None"
    outage_cost: float
    discount: float

    @property
    def work(self) -> float:
        """About how much one run takes, from about how many ``stops`` it has."""
        each = 5 + len(self.parts) / 100 if self.crews else 1
        return self.stops * (each + (2 + len(self.parts) / 5) * (self.structure is not None)) + 20

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some runs."""
        stops, count = self._stops(seed, runs), len(self.parts)
        # A PM that falls on the end of a period belongs to the next, whatever rounding makes of its time.
        within = stops.where(stops.start < self.horizon * (1 - _ROUNDING))
        within = within._replace(end=np.minimum(within.end, self.horizon))
        run, line_down = within.lane // count, np.zeros(len(runs))
        spend = self._spend(run, within.start, self._cost(within), len(runs))
        if self.structure is not None or self.outage_cost:
            own, start, length = outages(self.structure, count, within.lane, within.start, within.end)
            line_down = np.bincount(own, length, len(runs)).astype(float)
            spend += self._spend(own, start, self.outage_cost * length, len(runs))
        elif not self.long_run:
            line_down = time_covered(run, within.start, within.end, len(runs), self.horizon)
        if self.long_run:
            assert stops.fresh is not None
            sums = self._over_cycles(stops.where(stops.fresh), len(runs))
        else:
            sums = self._over_horizon(within, line_down)
        return Tally.of(runs, sums | {"line_down": line_down, "spend": spend}, Sketch.of(spend))

    def _stops(self, seed: int, runs: Indices) -> Stops:
        count, found = len(self.parts), []
        others = np.setdiff1d(np.arange(count), self.inspected.members if self.inspected else [])
        if len(others):
            renewed = self.parts.take(others) if self.inspected else self.parts
            if self.crews:
                found.append((others, stops_with_crews(renewed, self.crews, seed, runs, self.horizon)))
            else:
                found.append(
                    (
                        others,
                        stops_apart(renewed, seed, runs, self.horizon, self.long_run, not self.suspended),
                    )
                )
        if self.discount and self.long_run:
            found = [(own, _discounted(stops, self.discount)) for own, stops in found]
        if self.inspected is None:
            stops = found[0][1]
        else:
            found.append(
                (
                    self.inspected.members,
                    self.inspected.stops(seed, runs, self.horizon, self.long_run, not self.suspended),
                )
            )
            stops = Stops.joined(
                [
                    each._replace(lane=each.lane // len(own) * count + own[each.lane % len(own)])
                    for own, each in found
                ]
            )
        return in_line(stops, count) if self.suspended else stops

    def _over_cycles(self, stops: Stops, runs: int) -> dict[str, Floats]:
        assert stops.worked is not None
        amounts = {"down": stops.end - stops.start, "up": stops.worked}
        if stops.worth is not None and stops.worth_up is not None:
            amounts |= {"worth": self._cost(stops) * stops.worth, "worth_up": stops.worth_up}
        return self._by_part(stops, runs, amounts)

    def _over_horizon(self, stops: Stops, line_down: Floats) -> dict[str, Floats]:
        amounts = {"down": stops.end - stops.start}
        amounts |= {} if stops.wait is None else {"wait": np.minimum(stops.wait, amounts["down"])}
        if self.discount:
            amounts["worth"] = self._cost(stops) * np.exp(-self.discount * stops.start)
        sums = self._by_part(stops, len(line_down), amounts)
        sums["up"] = self.horizon - (
            line_down[:, None] + 0 * sums["down"] if self.suspended else sums["down"]
        )
        return sums | (
            {"worth_up": sums["up"] * special.exprel(-self.discount * self.horizon)}
            if "worth" in sums
            else {}
        )

    def _by_part(self, stops: Stops, runs: int, amounts: dict[str, Floats]) -> dict[str, Floats]:
        lanes, real = runs * len(self.parts), None if stops.aside is None else ~stops.aside
        counts = np.bincount(2 * stops.lane + stops.failed, real, 2 * lanes).astype(float)
        sums = {"pms": counts[::2], "failures": counts[1::2]}
        amounts |= {} if stops.tests is None else {"tests": stops.tests}
        sums |= {name: np.bincount(stops.lane, each, lanes).astype(float) for name, each in amounts.items()}
        return {name: each.reshape(runs, -1) for name, each in sums.items()}

    def _cost(self, stops: Stops) -> Floats:
        part = stops.lane % len(self.parts)
        cost = self.costs.take(part + stops.failed * len(self.parts))
        if stops.aside is not None and stops.tests is not None:
            cost = np.where(stops.aside, self.costs[3][part] * stops.tests, cost)
        return np.asarray(
            cost + self.costs[2][part] * (stops.end - stops.start) if self.costs[2].any() else cost
        )

    def _spend(self, run: Indices, start: Floats, cost: Floats, runs: int) -> Floats:
        """Return each run's spend in each period, and last in all. A stop is paid for when it begins."""
        width, spend = self.periods + 1, np.zeros((runs, self.periods + 1))
        for some in chunks(len(run)):
            period = np.minimum((start[some] * ((1 + _ROUNDING) / self.period)).astype(np.intp), self.periods)
            np.add.at(spend.ravel(), run[some] * width + period, cost[some])
        spend[:, -1] = spend.sum(axis=1)
        return spend


def _discounted(stops: Stops, rate: float) -> Stops:
    """Any weight that is known as a cycle begins leaves the ratio of the sums as it is."""
    assert stops.worked is not None
    order = np.argsort(stops.lane, kind="stable")
    total, begun = np.cumsum(stops.worked[order]) - stops.worked[order], np.empty(len(order))
    begun[order] = np.exp(
        -rate * np.maximum(total - total[offsets(np.bincount(stops.lane))[stops.lane[order]]], 0.0)
    )
    span = rate * stops.worked
    return stops._replace(worth=begun * np.exp(-span), worth_up=begun * stops.worked * special.exprel(-span))
