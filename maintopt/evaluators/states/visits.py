"""How often a chain visits each state: before it leaves, and in the long run."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from maintopt.arrays import Floats, Mask
from maintopt.errors import OutOfReach
from maintopt.evaluators.states.elimination import Elimination, dense_times, without_loops

# A chain that leaves at this rate is as good as one that never does, and keeps every figure finite.
SLIGHT, _FAR_ABOVE_SLIGHT = 1e-150, 1e-50
_SWEPT_FROM = 2000
_FEW_SWEEPS, _SWEEP_WORK = 60, 3e9


class Visits:
    """The visits to each state of a chain with these chances of moving, and of leaving."""

    def __init__(self, jumps: sparse.csr_array, exits: Floats) -> None:
        self._jumps, self._exits = without_loops(jumps), exits
        self._elimination: Elimination | None = None

    def starting(self, start: Floats) -> Floats:
        """Return them for some weights at the start. Sweeps suit dense webs, and elimination stiff ones."""
        if not start.any():
            return 0 * start
        if self._elimination is None:
            if len(start) > _SWEPT_FROM and (found := self._swept(start, _FEW_SWEEPS)) is not None:
                return found
            try:
                self._elimination = Elimination(self._jumps, self._exits)
            except OutOfReach:
                if (found := self._swept(start, int(_SWEEP_WORK / self._jumps.nnz))) is None:
                    raise
                return found
        return self._elimination.times(start)

    def _swept(self, start: Floats, sweeps: int) -> Floats | None:
        """Gauss-Seidel, with what leaves starting again. Only two unlike guesses that meet are believed."""
        from scipy.sparse.linalg import splu

        jumps, exits = self._jumps, self._exits
        ahead = sparse.diags_array(jumps.sum(axis=1) + exits) - sparse.triu(jumps)
        sweep = splu(sparse.csc_array(ahead.T), permc_spec="NATURAL", diag_pivot_thresh=0)
        back, again = sparse.csr_array(sparse.tril(jumps).T), start[:, None] / start.sum()
        guess = np.column_stack([np.ones(len(start)), np.random.default_rng(0).lognormal(0, 3, len(start))])
        for count in range(sweeps):
            swept = sweep.solve(back @ guess + again * (exits @ guess))
            # Keeping some of the last guess stops a cycle from going round for ever.
            guess = swept / swept.sum(axis=0) + guess / guess.sum(axis=0) * (count > 30) / 8
            if (np.abs(guess[:, 0] - guess[:, 1]) <= 1e-11 * guess[:, 0] + 1e-250).all():
                found: Floats = guess[:, 0] * start.sum() / max(exits @ guess[:, 0], 1e-280)
                return found
        return None


def reached(jumps: sparse.csr_array, origins: Mask) -> Mask:
    """Return the states that some others lead to, by any number of moves."""
    distance = csgraph.dijkstra(jumps, indices=np.flatnonzero(origins), unweighted=True, min_only=True)
    return np.asarray(np.isfinite(distance)) if origins.any() else origins


def recurrent(jumps: sparse.csr_array) -> Mask:
    """Return the states that a chain keeps coming back to, once it has been there."""
    _, group = csgraph.connected_components(jumps, connection="strong")
    source, target = (group[each] for each in jumps.nonzero())
    return ~np.isin(group, source[source != target])


def visit_rates(jumps: sparse.csr_array, stay: Floats, start: Floats) -> Floats:
    """Return the visits per time in the long run. ``stay`` is their mean length, and finite."""
    closed = recurrent(jumps)
    lasting, passing = np.flatnonzero(closed), np.flatnonzero(~closed)
    entry, slight = start[lasting], SLIGHT * stay / stay.max()
    if len(passing):
        onward = jumps[passing][:, lasting]
        exits = onward.sum(axis=1) + slight[passing]
        entry = entry + Visits(jumps[passing][:, passing], exits).starting(start[passing]) @ onward
    rates = np.zeros(len(stay))
    rates[lasting] = Visits(jumps[lasting][:, lasting], slight[lasting]).starting(entry / entry.sum())
    return rates / (rates @ stay)


def lasting_shares(rates: Floats, start: Floats) -> Floats | None:
    """Return a small chain's shares of time in the long run, unless any share or rate is all but 0."""
    rates = rates / (rates.max() or 1.0)
    if ((rates > 0) & (rates < _FAR_ABOVE_SLIGHT)).any():
        return None
    times = start @ dense_times(rates, np.full(len(start), SLIGHT))
    return times / times.sum() if times.min() > _FAR_ABOVE_SLIGHT * times.sum() else None
