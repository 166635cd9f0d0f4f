"""Dempster's rule, and what masses on sets of answers say of each set (Rakowsky 2007)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from maintopt.evaluators.structures.logic import TooLarge

Masses: TypeAlias = Mapping[frozenset[str], float]

MOST_SETS = 1000


def combine(sources: Iterable[Masses]) -> tuple[Masses, float]:
    """Return the masses of independent sources together, and their conflict. At 1 there are no masses."""
    first, *others = sources
    joined, agreement = first, 1.0
    for source in others:
        met = defaultdict[frozenset[str], float](float)
        for own, mass in joined.items():
            for other, weight in source.items():
                if (common := own & other) and mass * weight > 0:
                    met[common] += mass * weight
            if len(met) > MOST_SETS:
                raise TooLarge
        total = sum(met.values())
        joined, agreement = {answers: mass / total for answers, mass in met.items()}, agreement * total
    return joined, max(1 - agreement, 0.0)


def belief(masses: Masses, answers: frozenset[str]) -> float:
    """Return the mass that can only lie among some answers."""
    return sum(mass for each, mass in masses.items() if each <= answers)


def plausibility(masses: Masses, answers: frozenset[str]) -> float:
    """Return the mass that could lie among them."""
    return sum(mass for each, mass in masses.items() if each & answers)


def commonality(masses: Masses, answers: frozenset[str]) -> float:
    """Return the mass that could lie on any one of them."""
    return sum(mass for each, mass in masses.items() if each >= answers)
