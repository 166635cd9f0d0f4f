"""Turns rough plans into good ones: by moving one or two items at a time, and by sliding along stretches."""

import warnings

import numpy as np

from maintopt.arrays import Floats, Indices, least_in_runs, run_starts, spans
from maintopt.solvers.coupled.goal import Goal, Pick, log_chances

_SAMPLES = 24
_MOVES, _CHECKED = 300, 48
_MOST_SLIDING = 150


class Improver:
    """Offers plans to a goal."""

    def __init__(self, goal: Goal) -> None:
        self._goal, options = goal, goal.options
        counts = np.where(options.high > options.low, _SAMPLES, 1)
        self._option = np.repeat(np.arange(len(counts)), counts)
        share = spans(0 * counts, counts) / (_SAMPLES - 1)
        self._at = options.low[self._option] + share * (options.high - options.low)[self._option]
        self._owner, self._value = options.owner[self._option], options.read(self._option, self._at).value
        self._prices = np.ones(len(self._value) - 1)
        self._tried: set[bytes] = set()
        self._calls = 0

    def start(self, given: Pick | None) -> None:
        """Offer a plan that is given, or else the one that looks likeliest to keep the limits."""
        goal = self._goal
        limited = np.isfinite(goal.capacity) & (np.arange(len(goal.capacity)) > 0)
        lean = (self._value / goal.scale[:, None])[limited].sum(axis=0) + 1e-9 * self._value[0]
        picked = least_in_runs(lean, run_starts(self._owner), self._owner)
        self._improve(given or Pick(self._option[picked], self._at[picked]))

    def consider(self, option: Indices, at: Floats, prices: Floats) -> None:
        """Offer some plans, which are columns. Now and then, improve the most promising."""
        goal, before = self._goal, self._goal.value
        totals = goal.offer(option, at)
        self._calls += 1
        if goal.best and goal.value < before:
            self._improve(goal.best)
        if self._calls <= 16 or self._calls % 8 == 0:
            promise = np.argsort(goal.values(totals) + (prices.sum(axis=1) + 1) * goal.excess(totals))
            for plan in promise[:50]:
                if (key := option[:, plan].tobytes() + np.rint(at[:, plan] / 2).tobytes()) not in self._tried:
                    self._tried.add(key)
                    self._prices = prices[plan]
                    self._improve(Pick(option[:, plan], at[:, plan]))
                    return

    def _improve(self, pick: Pick) -> None:
        self._slide(pick)
        while (better := self._exchange(pick)) is not None:
            pick = better
        self._slide(pick)

    def _exchange(self, pick: Pick) -> Pick | None:
        """Return a plan that differs in one or two items, and passes the limits by less or else is better."""
        goal = self._goal
        goal.clock.check()
        totals = goal.offer(pick.option[:, None], pick.at[:, None])
        own = goal.options.read(*pick).value
        failed, working = np.exp(log_chances(own[0]))
        _, working_share, failed_share = goal.coupling.failure_and_shares(working[:, None], failed[:, None])
        # The risk is linear in each item's chance, so one move's effect is exact.
        swing = (failed_share[:, 0] / failed - working_share[:, 0] / working)[self._owner]
        changes = self._value - own[:, self._owner]
        changes[0] = np.log1p(
            (swing * (np.exp(log_chances(self._value[0])[0]) - failed[self._owner])).clip(min=-0.999)
        )
        priced = changes[0] + (self._prices / goal.scale[1:]) @ changes[1:]
        single = self._merit(totals + changes)
        moves = np.union1d(_least(priced, _MOVES), _least(single, _MOVES // 10))
        paired = self._merit((totals + changes[:, moves])[:, :, None] + changes[:, None, moves])
        paired[self._owner[moves, None] >= self._owner[moves]] = np.inf
        np.fill_diagonal(paired, single[moves])
        chosen = moves[np.array(np.divmod(_least(paired.ravel(), _CHECKED), len(moves)))]
        option, at = (np.repeat(each[:, None], chosen.shape[1], axis=1) for each in pick)
        for move in chosen:
            places = self._owner[move], np.arange(len(move))
            option[places], at[places] = self._option[move], self._at[move]
        merits = self._merit(goal.offer(option, at))
        best = merits.argmin()
        return Pick(option[:, best], at[:, best]) if merits[best] < self._merit(totals)[0] - 1e-9 else None

    def _merit(self, totals: Floats) -> Floats:
        """Return a number by which any plan within the limits comes before any that is not."""
        excess = self._goal.excess(totals)
        return np.where(excess > 0, 1e3 * (1 + excess), self._goal.values(totals))

    def _slide(self, pick: Pick) -> None:
        """Find the best parameters near those of a plan, with its options as they are."""
        goal, options = self._goal, self._goal.options
        free = np.flatnonzero(options.high[pick.option] > options.low[pick.option])
        if not 0 < len(free) <= _MOST_SLIDING:
            return
        from scipy import optimize

        at, known = pick.at.copy(), dict[bytes, tuple[Floats, Floats]]()
        low, high = options.low[pick.option[free]], options.high[pick.option[free]]

        def measures(parameters: Floats) -> tuple[Floats, Floats]:
            """Return the logarithms of the totals, and their derivatives."""
            if (key := parameters.tobytes()) not in known:
                goal.clock.check()
                at[free] = np.clip(parameters, low, high)
                value, rise, fall = options.read(pick.option, at)
                failed, working = np.exp(log_chances(value[0]))
                risk, working_share, failed_share = goal.coupling.failure_and_shares(
                    working[:, None], failed[:, None]
                )
                totals = np.append(risk, value[1:].sum(axis=1)).clip(min=1e-300)
                slopes = (rise - fall) / np.append(1.0, totals[1:])[:, None]
                slopes[0] *= failed_share[:, 0] * working / failed - working_share[:, 0]
                # SLSQP misreads a gradient that is not contiguous.
                known[key] = np.log(totals), np.ascontiguousarray(slopes[:, free])
            return known[key]

        with np.errstate(divide="ignore"):
            limits = np.append(goal.capacity[0], np.log(goal.capacity[1:]))
        logs, slopes = measures(pick.at[free])
        if (logs > limits)[~slopes.any(axis=1)].any():
            return
        rows = np.flatnonzero(np.isfinite(limits) & slopes.any(axis=1))
        # SLSQP keeps a limit only to within its tolerance, so it aims a hair inside.
        room = optimize.NonlinearConstraint(
            lambda parameters: measures(parameters)[0][rows],
            -np.inf,
            limits[rows] - 1e-11,
            lambda parameters: measures(parameters)[1][rows],
        )
        with warnings.catch_warnings(action="ignore"):
            found = optimize.minimize(
                lambda parameters: measures(parameters)[0][goal.objective],
                pick.at[free],
                jac=lambda parameters: measures(parameters)[1][goal.objective],
                method="SLSQP",
                bounds=optimize.Bounds(low, high),
                constraints=[room] * bool(len(rows)),
                options={"ftol": 1e-12, "maxiter": 100},
            )
        at[free] = np.clip(found.x, low, high)
        goal.offer(pick.option[:, None], at[:, None])


def _least(values: Floats, count: int) -> Indices:
    return np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))
