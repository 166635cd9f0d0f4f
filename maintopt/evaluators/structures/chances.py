"""Between a loss, -ln R, and the chances that it stands for; and the loss of like units that vote."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintopt.arrays import Floats

# Below this a chance starts to lose digits, so its logarithm is worked out directly.
UNDERFLOW = 1e-280
_TAIL_TERMS = np.arange(1000)[:, None]


def chances(loss: ArrayLike) -> tuple[Floats, Floats]:
    """Return the chances of working and of having failed."""
    lasting = -np.asarray(loss, dtype=float)
    return np.exp(lasting), -np.expm1(lasting)


def loss_of(working: Floats, failed: Floats) -> Floats:
    """Return the loss, from whichever of the two chances holds it more exactly."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(failed < 0.5, -np.log1p(-failed), -np.log(working)) + 0.0


def log_failure(loss: Floats) -> Floats:
    """Return ln(1 - R)."""
    return -loss_of(*chances(loss)[::-1])


def vote_loss(needed: ArrayLike, count: ArrayLike, loss: ArrayLike) -> Floats:
    """Return the loss of so many like units, of which some are needed."""
    least, units, losses = np.broadcast_arrays(needed, count, loss)
    working, failed = chances(losses)
    spare = units - least
    up, down = np.array(
        [special.betainc(least, spare + 1, working), special.betainc(spare + 1, least, failed)]
    )
    with np.errstate(over="ignore"):
        found = np.where(spare == 0, units * losses, loss_of(up, down))
    if (rare := (up < UNDERFLOW) & (spare > 0) & (losses < np.inf)).any():
        # So far out, the terms of the binomial tail fall fast.
        ratios = (spare[rare] - _TAIL_TERMS).clip(min=0) / (least[rare] + 1 + _TAIL_TERMS)
        tail = np.cumprod(ratios * working[rare] / failed[rare], axis=0).sum(axis=0)
        found[rare] = -log_binomial(least[rare], units[rare], losses[rare]) - np.log1p(tail)
    return found


def log_binomial(working: ArrayLike, count: ArrayLike, loss: Floats) -> Floats:
    """Return the logarithm of the chance that exactly so many of some like units work."""
    up, down = np.asarray(working), np.asarray(count) - np.asarray(working)
    ways = -np.log1p(up + down) - special.betaln(up + 1, down + 1)
    with np.errstate(invalid="ignore", over="ignore"):
        found: Floats = (
            ways - np.where(up > 0, up * loss, 0.0) + np.where(down > 0, down * log_failure(loss), 0.0)
        )
    return found
