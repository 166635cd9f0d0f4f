"""The time that a chain spends in each state before it leaves, by taking out one state after another.

As in the GTH algorithm nothing is ever subtracted, so rates may lie any
number of decades apart. A sparse LU would lose a digit for each.
"""

import numpy as np
from scipy import sparse

from maintopt.arrays import Floats, Indices
from maintopt.errors import OutOfReach

_ALWAYS_DENSE, _MOST_DENSE = 300, 4500
_MOST_ENTRIES, _MOST_WORK = 8_000_000, 400_000_000


def without_loops(rates: sparse.csr_array) -> sparse.csr_array:
    """Return rates without those from a state to itself, which change nothing."""
    rows = np.repeat(np.arange(rates.shape[0]), np.diff(rates.indptr))
    data = np.where(rows == rates.indices, 0.0, rates.data)
    kept = sparse.csr_array((data, rates.indices.copy(), rates.indptr.copy()), shape=rates.shape)
    kept.eliminate_zeros()
    return kept


class Elimination:
    """``rates`` lead between states, and ``exits`` out of them all. It may raise ``OutOfReach``."""

    def __init__(self, rates: sparse.csr_array, exits: Floats) -> None:
        self._rounds: list[tuple[Indices, Indices, Floats, sparse.csr_array, sparse.csr_array]] = []
        rates, work, random = without_loops(rates), 0, np.random.default_rng(0)
        while (count := len(exits)) > _ALWAYS_DENSE:
            if count <= _MOST_DENSE and rates.nnz > count**2 / 30:
                break
            fill = np.diff(rates.indptr) * np.bincount(rates.indices, minlength=count)
            gone = _apart(rates, fill + random.random(count))
            if (work := work + rates.nnz) > _MOST_WORK or rates.nnz + fill[gone].sum() > _MOST_ENTRIES:
                if count > _MOST_DENSE:
                    raise OutOfReach
                break
            kept = np.setdiff1d(np.arange(count), gone, assume_unique=True)
            staying, onward = rates[kept], rates[gone][:, kept]
            inward, stay = staying[:, gone], 1 / (onward.sum(axis=1) + exits[gone])
            onward = sparse.csr_array(sparse.diags_array(stay) @ onward)
            self._rounds.append((gone, kept, stay, inward, onward))
            rates = without_loops(sparse.csr_array(staying[:, kept] + inward @ onward))
            exits = exits[kept] + inward @ (exits[gone] * stay)
        self._last = dense_times(rates.toarray(), exits)

    def times(self, start: Floats) -> Floats:
        """Return the mean time in each state, from the weights with which the chain starts in them."""
        entered = []
        for gone, kept, _, _, onward in self._rounds:
            entered.append(start[gone])
            start = start[kept] + start[gone] @ onward
        found: Floats = start @ self._last
        for gone, kept, stay, inward, _ in reversed(self._rounds):
            whole = np.empty(len(gone) + len(kept))
            whole[kept], whole[gone] = found, (entered.pop() + found @ inward) * stay
            found = whole
        return found


def _apart(rates: sparse.csr_array, cost: Floats) -> Indices:
    """Return states that have no rate between them, and are cheaper to take out than their neighbours."""
    rows, beaten = np.repeat(np.arange(len(cost)), np.diff(rates.indptr)), np.zeros(len(cost), dtype=bool)
    beaten[np.where(cost[rows] > cost[rates.indices], rows, rates.indices)] = True
    return np.flatnonzero(~beaten)


def dense_times(rates: Floats, exits: Floats) -> Floats:
    """Return the mean time in each state from each, by halves, in place of the rates."""
    if (half := len(exits) // 2) == 0:
        rates[:] = 1 / exits
        return rates
    out, back = rates[:half, half:], rates[half:, :half]
    first = dense_times(rates[:half, :half], exits[:half] + out.sum(axis=1))
    leaving, entering = first @ out, back @ first
    rates[half:, half:] += back @ leaving
    second = dense_times(rates[half:, half:], exits[half:] + entering @ exits[:half])
    out[:], back[:] = leaving @ second, second @ entering
    first += out @ entering
    return rates
