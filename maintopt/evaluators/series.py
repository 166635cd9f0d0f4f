"""The availability of parts in series, as a sum over the parts."""

import math
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats


@dataclass(frozen=True)
class SeriesSystem:
    """A line that stops when any part does.

    Each part's downtime per unit of operating time, u, becomes a *loss* that adds up over the parts:
    ln(1 + u) where parts age independently, and u itself where nothing ages while the line is down.
    """

    suspended: bool

    def loss(self, downtime_rate: Floats) -> Floats:
        """Return each part's loss."""
        return downtime_rate if self.suspended else np.log1p(downtime_rate)

    def loss_slope(self, downtime_rate: Floats) -> Floats:
        """Return the derivative of the loss."""
        return np.ones_like(downtime_rate) if self.suspended else 1 / (1 + downtime_rate)

    def availability(self, loss: float) -> float:
        """Return the line's availability at a total loss."""
        return 1 / (1 + loss) if self.suspended else math.exp(-loss)

    def unavailability(self, loss: float) -> float:
        """Return 1 less the availability, without cancellation."""
        return -math.expm1(-(math.log1p(loss) if self.suspended else loss))

    def allowed_loss(self, availability: float) -> float:
        """Return the total loss at which the line has this availability."""
        return (1 - availability) / availability if self.suspended else -math.log(availability)
