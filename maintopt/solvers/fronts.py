"""The options that no other beats in every measure."""

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks

_BLOCK = 256


def undominated(values: Floats, most: float = np.inf) -> Indices:
    """Return the columns that no other is at most in every row; of equal ones, the first.

    The search stops once more than ``most`` are found.
    """
    order = np.lexsort(values[::-1])
    kept = order[:0]
    # In this order a column can only be beaten by an earlier one, and the first row needs no comparing.
    for block in (order[own] for own in chunks(len(order), _BLOCK)):
        # Most are beaten by one of the latest that were kept, which leaves few to compare with the rest.
        for rivals in (kept[-_BLOCK:], kept[-4 * _BLOCK : -_BLOCK], kept[: -4 * _BLOCK]):
            block = block[~_at_most(values[1:, rivals], values[1:, block]).any(axis=0)]
        beaten = np.triu(_at_most(values[1:, block], values[1:, block]), 1).any(axis=0)
        kept = np.concatenate([kept, block[~beaten]])
        if len(kept) > most:
            break
    return kept


def _at_most(some: Floats, others: Floats) -> Mask:
    found = np.ones((some.shape[1], others.shape[1]), dtype=bool)
    for own, other in zip(some, others, strict=True):
        found &= own[:, None] <= other
    return found
