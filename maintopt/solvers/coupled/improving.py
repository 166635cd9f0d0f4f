"""Turns rough plans into good ones, by moving one or two items at a time."""

import numpy as np

from maintopt.arrays import Floats, Indices, least_in_runs, run_starts, spans
from maintopt.solvers.coupled.goal import Goal, Pick, log_chances
from maintopt.solvers.coupled.sliding import slide
from maintopt.solvers.menu import weigh

_SAMPLES = 24
_MOVES, _CHECKED = 160, 48
_DEARER = np.geomspace(0.2, 5, 13)
# A penalty so high that any plan within the limits comes before any that is not.
_STRICT = 1e12


class Improver:
    """Offers plans to a goal. It weighs each stretch at a few points, and slides between them at the end."""

    def __init__(self, goal: Goal) -> None:
        self._goal, options = goal, goal.options
        counts = np.where(options.high > options.low, _SAMPLES, 1)
        self._option = np.repeat(np.arange(len(counts)), counts)
        share = spans(0 * counts, counts) / (_SAMPLES - 1)
        self._at = options.low[self._option] + share * (options.high - options.low)[self._option]
        self._owner, self._value = options.owner[self._option], options.read(self._option, self._at).value
        self._failed = np.exp(log_chances(self._value[0])[0])
        self._prices = np.ones(len(self._value) - 1) * np.isfinite(goal.capacity[1:])
        self._tried: set[bytes] = set()

    def start(self) -> None:
        """Offer a first plan, from a point at which every item is alike."""
        self.respond(np.tile(np.log([0.05, 0.95]), (self._owner[-1] + 1, 1)), self._prices + 1e-3)

    def respond(self, tangent: Floats, prices: Floats) -> None:
        """Give each item its best option at some prices, with the others' log chances held; then improve."""
        goal, self._prices = self._goal, prices
        risky = self._swing(*np.exp(tangent.T)) * self._failed
        charged, starts = weigh(prices / goal.scale[1:], self._value[1:]), run_starts(self._owner)
        picked = np.array([least_in_runs(risky + each * charged, starts, self._owner) for each in _DEARER]).T
        picked = picked[:, self._merit(goal.offer(self._option[picked], self._at[picked]), False).argmin()]
        self.improve(Pick(self._option[picked], self._at[picked]))

    def improve(self, pick: Pick) -> None:
        """Descend from a plan: first with a price on passing the limits, and then strictly within them."""
        if (key := pick.option.tobytes() + np.rint(pick.at).tobytes()) in self._tried:
            return
        self._tried.add(key)
        for strict in (False, True):
            while (better := self._exchange(pick, strict)) is not None:
                pick = better
            slide(self._goal, pick)

    def _swing(self, failed: Floats, working: Floats) -> Floats:
        """Return, for each sample, the share of the risk that its item's chance of not holding adds."""
        _, working_share, failed_share = self._goal.coupling.loss_and_shares(
            working[:, None], failed[:, None]
        )
        swing: Floats = (failed_share[:, 0] / failed - working_share[:, 0] / working).clip(min=0)
        return swing[self._owner]

    def _exchange(self, pick: Pick, strict: bool) -> Pick | None:
        """Return a plan of better merit that differs in one or two items."""
        goal = self._goal
        goal.clock.check()
        totals, own = goal.offer(pick.option[:, None], pick.at[:, None]), goal.options.read(*pick).value
        failed, working = np.exp(log_chances(own[0]))
        changes = self._value - own[:, self._owner]
        # A small risk is linear in each item's chance.
        changes[0] = np.log1p(
            (self._swing(failed, working) * (self._failed - failed[self._owner])).clip(min=-0.999)
        )
        priced = weigh(np.append(1.0, self._prices) / goal.scale, changes)
        single = self._merit(totals + changes, strict)
        priced[~changes[1:].any(axis=0)] = np.inf
        moves = np.union1d(_least(priced, _MOVES), _least(single, _MOVES // 10))
        paired = self._merit((totals + changes[:, moves])[:, :, None] + changes[:, None, moves], strict)
        paired[self._owner[moves, None] >= self._owner[moves]] = np.inf
        np.fill_diagonal(paired, single[moves])
        chosen = moves[np.array(np.divmod(_least(paired.ravel(), _CHECKED), len(moves)))]
        option = np.tile(pick.option[:, None], chosen.shape[1])
        at = np.tile(pick.at[:, None], chosen.shape[1])
        for move in chosen:
            places = self._owner[move], np.arange(len(move))
            option[places], at[places] = self._option[move], self._at[move]
        merits = self._merit(goal.offer(option, at), strict)
        best, now = merits.argmin(), self._merit(totals, strict)[0]
        return Pick(option[:, best], at[:, best]) if merits[best] < now - 1e-9 * (1 + abs(now)) else None

    def _merit(self, totals: Floats, strict: bool) -> Floats:
        """Return the objective with a penalty of about twice what a share of any limit is worth."""
        goal = self._goal
        worth = (1 + self._prices.sum()) / (
            self._prices[goal.objective - 1].clip(min=1e-3) if goal.objective else 1
        )
        merit: Floats = goal.values(totals) + (_STRICT if strict else 1.5 * worth) * goal.excess(totals)
        return merit


def _least(values: Floats, count: int) -> Indices:
    return np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))
