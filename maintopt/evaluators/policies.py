"""How often a part has PM and how often it fails, per unit of operating time, under each policy.

The age and block policies follow Barlow and Proschan, Mathematical Theory of Reliability (1965).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.renewal import Renewal
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.lives import Lives

# So many mean lives out, a rate that approaches its limit as 1 / t has reached it for any purpose.
_MANY_LIVES = 1e12


class Rates(NamedTuple):
    """PMs and failures per unit of operating time, and how they change with the interval.

    The slope of ``a * pm + b * failure`` has the sign of ``b * lift - a * (1 + drag)``.
    """

    pm: Floats
    failure: Floats
    lift: Floats
    drag: Floats


class Policy(ABC):
    """One policy, applied to an array of parts."""

    def __init__(self, life: Lifetime) -> None:
        self.life = life

    @abstractmethod
    def rates(self, parts: Indices, interval: Floats) -> Rates:
        """Return the rates of some parts at finite intervals."""

    def unmaintained_rate(self) -> Floats:
        """Return each part's long-run failure rate with no PM at all."""
        return 1 / self.life.mean

    def horizon(self) -> Floats:
        """Return the interval past which nothing is left to search."""
        return _MANY_LIVES * self.life.mean

    def turning_points(self) -> tuple[Indices, Floats]:
        """Return parts, and the intervals at which the return on shortening theirs peaks or bottoms out.

        Between two of these, the slope of any weighted sum of the two rates changes sign at most once.
        """
        return self.life.hazard_turns()


class Age(Policy):
    """Renew at failure, or on reaching the interval as an age."""

    def rates(self, parts: Indices, interval: Floats) -> Rates:
        cumulative, hazard, uptime = self.life.take(parts).outlook(interval)
        failed = -np.expm1(-cumulative)
        lift = np.minimum(hazard * uptime, 1e100) - failed
        return Rates(np.exp(-cumulative) / uptime, failed / uptime, lift, lift)

    def horizon(self) -> Floats:
        return self.life.horizon()


class MinimalRepair(Policy):
    """Renew at every interval; a repair in between leaves the age as it was."""

    def rates(self, parts: Indices, interval: Floats) -> Rates:
        cumulative, hazard = self.life.take(parts).wear(interval)
        lift = interval * hazard - cumulative
        return Rates(1 / interval, cumulative / interval, lift, np.zeros_like(lift))

    def unmaintained_rate(self) -> Floats:
        return self.life.final_hazard

    def horizon(self) -> Floats:
        endless = self.life.final_hazard == np.inf
        return np.where(endless, self.life.age_at(1e20), super().horizon())


class Block(Policy):
    """Renew at every interval, and at each failure in between."""

    def __init__(self, life: Lifetime) -> None:
        super().__init__(life)
        self._renewal = Renewal(life)

    def rates(self, parts: Indices, interval: Floats) -> Rates:
        failures, lift = self._renewal.read(parts, interval)
        return Rates(1 / interval, failures / interval, lift, np.zeros_like(lift))

    def turning_points(self) -> tuple[Indices, Floats]:
        return self._renewal.turning_points()


POLICIES: dict[str, type[Policy]] = {"age": Age, "block": Block, "minimal_repair": MinimalRepair}


class Fleet:
    """Parts under a mix of policies and laws, read as one array. An infinite interval is run to failure."""

    def __init__(self, lives: Lives, policies: Indices) -> None:
        """``policies`` gives each part's place in ``POLICIES``."""
        self._groups: list[tuple[Indices, Policy]] = []
        self._group, self._slot = np.empty((2, len(lives)), dtype=np.intp)
        for parts, life in lives.groups:
            for number, policy in enumerate(POLICIES.values()):
                if len(own := np.flatnonzero(policies[parts] == number)):
                    self._group[parts[own]], self._slot[parts[own]] = len(self._groups), np.arange(len(own))
                    self._groups.append((parts[own], policy(life.take(own))))
        self.mean_life = lives.gather(lambda life, _: life.mean)
        self.unmaintained_rate = self._scatter([policy.unmaintained_rate() for _, policy in self._groups])

    def rates(self, parts: Indices, interval: Floats) -> Rates:
        """Return the rates of some parts at their intervals."""
        rates = np.zeros((len(Rates._fields), len(parts)))
        never = interval == np.inf
        rates[1, never] = self.unmaintained_rate[parts[never]]
        groups = np.where(never, -1, self._group[parts])
        with np.errstate(all="ignore"):
            for number, (_, policy) in enumerate(self._groups):
                own = np.flatnonzero(groups == number)
                if len(own) == len(parts):
                    return policy.rates(self._slot[parts], interval)
                if len(own):
                    found = policy.rates(self._slot[parts[own]], interval[own])
                    for row, values in zip(rates, found, strict=True):
                        row[own] = values
        return Rates(*rates)

    def horizon(self) -> Floats:
        """Return the interval past which nothing is left to search, for every part."""
        return self._scatter([policy.horizon() for _, policy in self._groups])

    def turning_points(self) -> tuple[Indices, Floats]:
        """Return the turning points of every part; see ``Policy.turning_points``."""
        found = [(parts, *policy.turning_points()) for parts, policy in self._groups]
        owners = np.concatenate([parts[slots] for parts, slots, _ in found])
        return owners, np.concatenate([intervals for _, _, intervals in found])

    def _scatter(self, by_group: Sequence[Floats]) -> Floats:
        values = np.empty(len(self._group))
        for (parts, _), own in zip(self._groups, by_group, strict=True):
            values[parts] = own
        return values
