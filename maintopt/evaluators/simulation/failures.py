"""Times to failure, drawn from any age."""

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.simulation.chance import Keys, branch, levels
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.two_stage import stages_of

# A life of several stages is drawn again until it passes the age, on these branches of its stream.
_TRIES = range(1000, 1024)


def times_to_failure(lives: Lives, age: Floats, keys: Keys, count: int | Indices) -> Floats:
    """Return how much longer some parts last. The last axis of the ages and the keys runs over the parts."""
    if len(lives.groups) == 1:
        return _left(lives.groups[0][1], age, keys, count)
    left, counts = np.empty(keys.shape), np.broadcast_to(count, keys.shape)
    for own, life in lives.groups:
        left[..., own] = _left(life, age[..., own], keys[..., own], counts[..., own])
    return left


def _left(life: Lifetime, age: Floats, keys: Keys, count: int | Indices) -> Floats:
    if len(stages_of(life)) == 1:
        return _by_inverse(life, age, levels(keys, count))
    # The inverse of a sum's law takes a quadrature at each step of a root, and its stages' take neither.
    part, age, counts = (
        np.broadcast_to(each, keys.shape).ravel() for each in (np.arange(keys.shape[-1]), age, count)
    )
    left, own, key = np.empty(keys.size), np.arange(keys.size), keys.ravel()
    for attempt in _TRIES:
        left[own] = _by_stages(life.take(part[own]), key, counts[own]) - age[own]
        if not len(own := own[left[own] < 0]):
            return left.reshape(keys.shape)
        key = branch(keys.ravel()[own], attempt)
    left[own] = _by_inverse(life.take(part[own]), age[own], levels(key, counts[own]))
    return left.reshape(keys.shape)


def _by_stages(life: Lifetime, keys: Keys, count: Indices) -> Floats:
    """Each stage after the first draws on the branch of its own number."""
    first, *later = stages_of(life)
    total = first.age_at(levels(keys, count))
    for number, stage in enumerate(later, start=1):
        total += stage.age_at(levels(branch(keys, number), count))
    return total


def _by_inverse(life: Lifetime, age: Floats, level: Floats) -> Floats:
    if not age.any():
        return life.age_at(level)
    worn = life.cumulative_hazard(age)
    return np.where(worn < 1e15, (life.age_at(worn + level) - age).clip(min=0.0), 0.0)
