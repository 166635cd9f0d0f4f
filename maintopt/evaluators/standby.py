"""Cold standby: a spare does not age until it is switched in.

Each switching works with one chance, and the subsystem fails with the first that does not (Coit 2001).
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from maintopt.arrays import Floats
from maintopt.evaluators.structures.chances import loss_of
from maintopt.evaluators.sums import Mix, all_over, without
from maintopt.lifetimes import Gamma, Lifetime, Weibull


def like_losses(life: Lifetime, needed: int, most_units: int, switch: float, time: float) -> Floats:
    """Return the loss with each count of like units, from those that are needed up."""
    spares = most_units - needed
    reached = np.minimum.accumulate(_renewals(life, spares + 1, time))
    # The failures in one place, and then in all; the last entry is for more than there are spares.
    own = np.concatenate([life.sf(time).ravel(), -np.diff(reached), reached[-1:]])
    total = own
    for _ in range(needed - 1):
        summed = np.convolve(total, own)
        total = np.append(summed[: spares + 1], summed[spares + 1 :].sum())
    switched = switch ** np.arange(spares + 1)
    beyond = np.cumsum(total[:0:-1])[::-1]
    return loss_of(np.cumsum(total[:-1] * switched), beyond + np.cumsum(total[:-1] * (1 - switched)))


def _renewals(life: Lifetime, most: int, time: float) -> Floats:
    """Return the chances of at least 1, 2, ... failures in one place."""
    if isinstance(life, Gamma) or (isinstance(life, Weibull) and (life.shape == 1).all()):
        return np.asarray(
            special.gammainc(np.arange(1, most + 1) * life.shape, time / life.scale), np.float64
        )
    return all_over([life], [(count,) for count in range(1, most + 1)], time)


class Queues:
    """Unlike units of which one runs at a time, each mix in the order that makes it most reliable.

    Every mix with one unit fewer must come before it.
    """

    def __init__(self, lives: Sequence[Lifetime], mixes: Sequence[Mix], switch: float, time: float) -> None:
        # The chance of failing at a switching up to each mix's end, and the type that is best put last.
        at_switch: dict[Mix, float] = {(0,) * len(lives): 0.0}
        self._last: dict[Mix, int] = {}
        failed = np.empty(len(mixes))
        for number, (mix, over) in enumerate(zip(mixes, all_over(lives, mixes, time), strict=True)):
            types = (place for place, count in enumerate(mix) if count)
            earlier, self._last[mix] = min((at_switch[without(mix, place)], place) for place in types)
            spent = switch ** (sum(mix) - 1) * over
            at_switch[mix], failed[number] = earlier + (1 - switch) * spent, earlier + spent
        self.losses = loss_of((1 - failed).clip(min=0), failed)

    def order(self, mix: Mix) -> list[int]:
        """Return the types of a mix in the order in which to run them."""
        found = []
        while any(mix):
            found.append(self._last[mix])
            mix = without(mix, found[-1])
        return found[::-1]
