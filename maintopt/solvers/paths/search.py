"""The whole search: prices for a bound, plans that follow them, and a MILP for what is left between."""

import itertools
import math
from dataclasses import dataclass, field, replace

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.solvers.backend import Backend
from maintopt.solvers.clock import Clock
from maintopt.solvers.paths.drafts import Draft, Terms
from maintopt.solvers.paths.network import Network
from maintopt.solvers.paths.openings import anneal
from maintopt.solvers.paths.prices import Prices
from maintopt.solvers.paths.proof import solve_core
from maintopt.solvers.search import SMALLEST_GAP

_FIRST_CORE, _MOST_ARCS = 4000, 130_000
_STEPS_OF_PRICES = 150
# Rounds with no gain: before the MILP, and before giving up.
_PATIENCE, _LAST_PATIENCE = 4, 30


@dataclass(eq=False)
class Search:
    """The best stops so far, and a bound on the cost of any. ``price`` is that of the resources."""

    network: Network
    gap: float
    clock: Clock
    stops: Mask | None = None
    value: float = math.inf
    bound: float = -math.inf
    price: Floats | None = None
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    @property
    def slack(self) -> float:
        """How far above the bound the cost may be. A little is left for the evaluators' rounding."""
        return 0.99 * max(self.gap, SMALLEST_GAP) * abs(self.value) if self.value < math.inf else 0.0

    @property
    def done(self) -> bool:
        """Whether there is nothing left to find."""
        return self.bound >= self.value - self.slack

    @property
    def going(self) -> bool:
        """Whether to go on."""
        return not self.done and self.clock.remaining > 0

    def offer(self, stops: Mask) -> None:
        """Keep some stops if they are the best so far."""
        if (value := self.network.cost(stops)) < self.value:
            self.stops, self.value = stops.copy(), value

    def finish(self, stops: Mask, price: Floats, setup: Floats) -> None:
        """Make some stops keep the limits, and then improve them as the prices fade."""
        network, draft = self.network, Draft(self.network, stops)
        true = draft.true_terms()
        stake = np.median(np.abs(draft.own)) + np.median(network.setup) or 1.0
        usual = network.use.sum(axis=1) / np.maximum(np.diff(network.use.indptr), 1)
        least = 1e-4 * stake / np.maximum(usual, 1e-300)[:, None]
        fine = (least + 0.1 * price) * self.random.uniform(0.3, 2, price.shape)
        if draft.repair(Terms(setup, price, fine), self.clock):
            self.offer(draft.stops)
            for share, own in ((0.9, setup), (0.5, network.setup)) if price.any() else ():
                draft.settle(Terms(own, share * price, true.fine - share * price), self.clock)
            draft.settle(true, self.clock)
            self.offer(draft.stops)

    def follow(self, opened: Mask, price: Floats) -> None:
        """Find a plan around some set-ups that are taken as paid for."""
        network, unpaid = self.network, self.network.setup * ~opened
        span = 0.01 * abs(self.value if self.value < math.inf else self.bound)
        prices = Prices(replace(network, setup=np.zeros_like(unpaid)), span, price, unpaid[network.group])
        prices.raise_bound(100 * bool(network.use.nnz), math.inf, self.clock)
        self.finish(prices.sample, prices.best.price, unpaid)

    def improve(self, prices: Prices, patience: int) -> None:
        """Raise the bound and try plans in turn, until so many rounds in a row gain next to nothing."""
        idle, network = 0, self.network
        for turn in itertools.count():
            before = self.value - self.bound
            if turn % 8 == 7:
                prices.stir()
            prices.raise_bound(
                _STEPS_OF_PRICES, self.value - self.slack, self.clock.within(self.clock.remaining / 2)
            )
            self.bound, self.price = max(self.bound, prices.best.value), prices.best.price
            if self.going and network.setup.any():
                self.follow(self._openings(prices, turn), self.price)
            elif self.going:
                self.finish(prices.sample, self.price, network.setup)
            idle = 0 if self.value - self.bound < 0.98 * before else idle + 1
            self.clock.report("Searching", 0.2 + 0.6 * turn / (turn + 10))
            if idle >= patience or not self.going:
                return

    def _openings(self, prices: Prices, turn: int) -> Mask:
        """Anneal the best plan's set-ups, or the mean ones rounded evenly from a random start."""
        network = self.network
        if self.stops is not None and turn > 3 and turn % 3:
            opened, heat = network.members @ self.stops > 0, self.random.uniform(0.01, 0.08)
        else:
            sums = np.cumsum(prices.mean_openings(), axis=1) + self.random.random((len(network.setup), 1))
            opened, heat = np.diff(np.floor(sums), prepend=0) > 0, 0.1
        opened |= network.setup == 0
        heats = np.linspace(heat, 0, min(10 + 10 * turn, 40))
        clock = self.clock.within(self.clock.remaining / 2)
        opened = anneal(network, opened, prices.whole_price(), heats, self.random, clock)
        return np.asarray(opened | (network.setup == 0))

    def prove(self, prices: Prices, backend: Backend, most: int) -> bool:
        """Solve the MILP over ever more of the arcs that the prices favour.

        A plan that uses an arc costs at least the prices' bound plus that arc's detour. So the arcs that are
        left out have a bound too, and one whose detour passes the gap cannot matter. Return whether it
        gave up on a MILP that left arcs out, for want of time.
        """
        network, floor = self.network, prices.best.value
        detour = network.detours(prices.best.toll)
        while self.clock.remaining > 0:
            rounding = 1e-9 * abs(floor)
            limit = self.value - floor + rounding
            near = detour[(detour <= limit) & (detour < np.inf)]
            whole = len(near) <= 2 * most
            cut = limit if whole else float(np.partition(near, most)[most])
            kept = (detour <= max(cut, rounding)) & (detour < np.inf)
            if self.stops is not None:
                kept[network.arcs_of(self.stops)] = True
            if np.count_nonzero(kept) > 2 * _MOST_ARCS:
                return False
            clock = self.clock if whole else self.clock.within(min(self.clock.remaining / 4, 10))
            span = (
                max(self.value - float(network.alone.sum()), self.slack, 1e-9)
                if self.value < math.inf
                else abs(floor) or 1.0
            )
            stops, bound = solve_core(network, kept, self.value, span, self.slack / 2, backend, clock)
            if stops is not None:
                self.offer(stops)
            proven = bound if whole else min(bound, floor + cut)
            # The best so far is among the arcs, so a bound well past it is the solver's error.
            if proven <= self.value + 1e-6 * span:
                self.bound = max(self.bound, min(proven, self.value))
            if whole or self.done or (len(near) > 2 * _MOST_ARCS and most > _FIRST_CORE):
                return False
            if clock.remaining <= 0:
                return len(near) <= 2 * _MOST_ARCS
            most *= 4
        return False

    def start(self) -> None:
        """Take the bound of items that share nothing, and look for any plan at all."""
        network = self.network
        alone = network.respond(np.zeros((len(network), network.steps)))
        self.bound = float(alone.value.sum())
        clock, self.clock = self.clock, self.clock.with_grace()
        self.offer(np.zeros_like(alone.stops))
        self.finish(alone.stops, np.zeros_like(network.capacity), network.setup)
        self.clock = clock

    def close(self, backend: Backend) -> None:
        """Narrow the gap for as long as that gains anything."""
        if not (self.going or backend.picks_options):
            return
        prices = Prices(
            self.network, max(self.value - self.bound if self.value < math.inf else abs(self.bound), 1e-9)
        )
        self.improve(prices, _PATIENCE)
        wanted = self.going or (backend.picks_options and self.network.arcs.size <= _MOST_ARCS)
        hard = wanted and self.prove(prices, backend, _FIRST_CORE)
        # Where even a small MILP is slow, the whole one comes last, since it may use up all the time.
        clock, self.clock = self.clock, self.clock.within(self.clock.remaining / (3 if hard else 1))
        if self.going:
            self.improve(prices, _LAST_PATIENCE)
        self.clock = clock
        if self.going and hard:
            self.prove(prices, backend, _MOST_ARCS)
