"""Array types, and the few operations on ragged arrays that NumPy lacks."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]


def offsets(counts: Indices) -> Indices:
    """Return where each run starts when runs of these lengths are laid end to end, and then the total."""
    return np.concatenate(([0], np.cumsum(counts))).astype(np.intp)


def spans(starts: Indices, counts: Indices) -> Indices:
    """Return ``range(start, start + count)`` for each pair, laid end to end."""
    laid = offsets(counts)
    return np.arange(laid[-1]) + np.repeat(starts - laid[:-1], counts)


def run_starts(keys: Indices) -> Indices:
    """Return the index at which each run of equal keys starts."""
    return np.flatnonzero(np.diff(keys, prepend=keys[:1] - 1))


def steps_in_runs(keys: Indices, values: Floats) -> Floats:
    """Return each value less the one before it, and 0 for the first in each run of equal keys."""
    return np.where(np.diff(keys, prepend=keys[:1] - 1) == 0, np.diff(values, prepend=0), 0.0)


def least_in_runs(values: Floats, starts: Indices, run: Indices) -> Indices:
    """Return the index of the least value in each run, the last where several tie.

    ``starts`` gives the first index of each run, and ``run`` the run of each value.
    """
    hits = np.flatnonzero(values <= np.minimum.reduceat(values, starts)[run])
    return hits if len(hits) == len(starts) else hits[np.diff(run[hits], append=-1) != 0]


def groups_of(keys: Indices) -> list[tuple[int, Indices]]:
    """Return each distinct key with the indices at which it stands."""
    if len(keys) and keys.min() == keys.max():
        return [(int(keys[0]), np.arange(len(keys)))]
    order = np.argsort(keys, kind="stable")
    starts = run_starts(keys[order])
    return list(zip(keys[order[starts]].tolist(), np.split(order, starts[1:]), strict=False))


def combinations(*keys: Indices) -> tuple[Indices, Indices]:
    """Return the first row of each distinct combination of codes, in their order, and each row's place."""
    joined, size = np.zeros(len(keys[0]), dtype=np.intp), 1
    if not len(joined):
        return joined, joined
    for key in keys:
        if size * (width := int(key.max() - key.min()) + 1) > 2**62:
            joined, size = _distinct_keys(joined, size)[1], len(joined)
        joined, size = joined * width + (key - key.min()), size * width
    return _distinct_keys(joined, size)


def _distinct_keys(keys: Indices, size: int) -> tuple[Indices, Indices]:
    """Where the keys, from 0 up to ``size``, lie close together, a table of them all saves a sort."""
    if size > 4 * len(keys):
        _, first, place = np.unique(keys, return_index=True, return_inverse=True)
        return first, place
    first = np.full(size, len(keys))
    np.minimum.at(first, keys, np.arange(len(keys)))
    return first[used := first < len(keys)], (np.cumsum(used) - 1)[keys]


def repeated(values: NDArray[Any]) -> Mask:
    """Return the values that stand more than once."""
    ranked = np.sort(values)
    return np.isin(values, ranked[1:][ranked[1:] == ranked[:-1]])


def members_among(members: Indices, count: int, chosen: Indices) -> tuple[Indices, Indices]:
    """Return which of some chosen items, out of so many, are members of a group, and their places in it."""
    slot = np.full(count, -1)
    slot[members] = np.arange(len(members))
    own = np.flatnonzero(slot[chosen] >= 0)
    return own, slot[chosen[own]]


def chunks(length: int, size: int = 16_384) -> Iterator[slice]:
    """Cut a range into slices whose temporary arrays stay in the processor's cache."""
    return (slice(start, min(start + size, length)) for start in range(0, length, size))


def of_others(join: np.ufunc, values: Floats) -> Floats:
    """Return for each row the sum, or the product, of all the other rows.

    Taking each back out of the whole would fail on a factor of 0, or a term that is far the largest.
    """
    found = np.full(values.shape, join.identity, dtype=float)
    found[1:] = join.accumulate(values[:-1])
    found[:-1] = join(found[:-1], join.accumulate(values[:0:-1])[::-1])
    return found


def extremes(x: Floats, y: Floats, noise: Floats | float) -> Floats:
    """Return where a sampled curve turns, ignoring steps that are no larger than its noise."""
    steps = np.diff(y)
    moving = np.flatnonzero(np.abs(steps) > noise)
    turned = np.flatnonzero(np.diff(np.sign(steps[moving])))
    top = (moving[turned] + moving[turned + 1] + 1) // 2
    # The vertex of the parabola through each turn and its two neighbours.
    with np.errstate(all="ignore"):
        slopes, middles = steps / np.diff(x), (x[1:] + x[:-1]) / 2
        share = np.nan_to_num(slopes[top - 1] / (slopes[top - 1] - slopes[top]), nan=0.5)
    vertex: Floats = middles[top - 1] + np.clip(share, 0, 1) * (middles[top] - middles[top - 1])
    return vertex


def picked(cells: Sequence[Any], rows: Indices) -> Any:
    """Return some entries of a list, as an array of objects."""
    return np.array(cells, dtype=object)[rows]


def first_that_holds(cases: Sequence[tuple[Mask, str | None]], otherwise: str | None) -> Any:
    """Return, for each item, the words of the first case that holds for it."""
    words = np.array([*(text for _, text in cases), otherwise], dtype=object)
    return words[np.select([holds for holds, _ in cases], range(len(cases)), len(cases))]
