"""The standard frequency that a task is meant to have now, from the gaps between its orders.

A gap is a whole multiple of the interval, with noise: 0 for an order that came twice, 2 or more after skips.
The frequency is the hidden state of a Markov chain that seldom changes, and some of its states stand for work
that comes at random. The forward algorithm (Rabiner, Proc. IEEE 77, 1989) gives its law after the last gap.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, chunks, offsets

YEAR = 365.25
MONTH = YEAR / 12
# The standard intervals in days, each with how often plants use it.
_STANDARD = {
    **dict(zip([1, 2, 3.5, 7, 14, 21, 42], [4, 0.3, 0.5, 12, 6, 0.7, 1], strict=True)),
    **{
        MONTH * months: weight
        for months, weight in zip(
            [1, 2, 3, 4, 6, 12, 18, 24, 36, 48, 60], [20, 4, 16, 2, 12, 16, 0.5, 3, 1, 0.4, 1], strict=True
        )
    },
}
_INTERVALS = np.array(list(_STANDARD), dtype=float)
_RHYTHMS = len(_INTERVALS)
# These are too near a standard interval to tell by single gaps, so they are told by the mean step.
_IN_WEEKS = {MONTH: 28.0, 2 * MONTH: 56.0, 3 * MONTH: 84.0}
_RANDOM_MEANS = np.geomspace(2, 1200, 10)
_DAYS_BETWEEN_CHANGES, _MOST_GAPS, _LONGEST_GAP = 6 * YEAR, 30, 4000
_RANDOM_SHARE = 0.25
# A rhythm is reported if it is this likely, and one gap alone must be this near, with a PM number or peers.
_LIKELY, _SINGLE_MISS = 0.5, 0.15
# With neither, a few gaps must make one frequency this likely.
_SURE = 0.8


class _Discipline(NamedTuple):
    """How well a task keeps to its dates, and how usual that is.

    The spread of a gap and its mean delay are shares of the interval. A delay builds up where each job is
    counted from the one before. ``multiples`` are the chances that a gap is 0, 1, 2, 3 or 4 intervals, and
    the rest are of any length.
    """

    weight: float
    spread: float
    delay: float = 0.0
    multiples: tuple[float, ...] = (0.05, 0.76, 0.115, 0.03, 0.01)
    #: How soon a doubled order comes on average, as a share of the interval.
    extra: float = 0.04


_DISCIPLINES = (
    _Discipline(0.22, 0.025),
    _Discipline(0.28, 0.09),
    _Discipline(0.18, 0.2),
    _Discipline(0.14, 0.02, 0.07),
    _Discipline(0.1, 0.04, 0.17),
    # Ragged records, with extra jobs between the regular ones.
    _Discipline(0.08, 0.28, multiples=(0.2, 0.52, 0.1, 0.04, 0.015), extra=0.35),
)


class Frequencies(NamedTuple):
    """For each series: its interval in days or NaN, the chance that it is right, and counts of its recent
    jobs.
    """

    interval: Floats
    confidence: Floats
    due: Floats
    done: Floats
    on_time: Floats


def allowance(interval: Floats) -> Floats:
    """Return the days that a job may be late and still be on time: a tenth of its interval, or 2."""
    return np.asarray(np.maximum(np.ceil(0.1 * interval), 2.0))


def estimate_frequencies(series: Indices, day: Floats, peer: Indices, scheduled: Mask) -> Frequencies:
    """Estimate each series' frequency from its distinct days, which are in order of series and day.

    Series with the same ``peer`` are one task on several assets. A ``scheduled`` one is known to recur.
    """
    size = len(peer)
    counts = np.bincount(series, minlength=size)
    last = offsets(counts)[1:] - 1
    within = np.flatnonzero(np.diff(series) == 0) + 1
    within = within[last[series[within]] - within < _MOST_GAPS]
    owner, gaps = series[within], day[within] - day[within - 1]
    lengths = np.bincount(owner, minlength=size)
    belief, leader = _filter(gaps, lengths)
    belief = _with_peers(belief, lengths, peer)
    belief[scheduled, _RHYTHMS:] *= 0.1
    belief /= belief.sum(axis=1, keepdims=True)
    best = belief[:, :_RHYTHMS].argmax(axis=1)
    interval, confidence = _INTERVALS[best], belief[np.arange(size), best]

    # The gaps under the present frequency are those since another was last the likely one.
    changed = np.full(size, -1)
    other = np.flatnonzero((leader >= 0) & (leader != best[owner]))
    np.maximum.at(changed, owner[other], other)
    current = np.arange(len(gaps)) > changed[owner]
    interval = _in_weeks(interval, owner[current], gaps[current])
    multiple = np.rint(gaps / interval[owner] - 0.1)
    near = np.abs(gaps / interval[owner] - 1) <= _SINGLE_MISS
    backed = scheduled | (np.bincount(peer, lengths > 0)[peer] > 2)
    enough = (lengths > 1) | (backed & (np.bincount(owner, near, size) > 0))
    enough &= backed | (lengths > 3) | (confidence >= _SURE)
    rhythmic = enough & (belief[:, :_RHYTHMS].sum(axis=1) >= _LIKELY)
    current &= day[last[owner]] - day[within] <= np.maximum(2 * YEAR, 3 * interval[owner])
    timely = (multiple == 1) & (gaps <= (interval + allowance(interval))[owner])
    counted = (np.bincount(owner, each * current, size) for each in (multiple, multiple > 0, timely))
    return Frequencies(*(np.where(rhythmic, each, np.nan) for each in (interval, confidence, *counted)))


@cache
def _prior() -> Floats:
    rhythms = np.array(list(_STANDARD.values())) * (1 - _RANDOM_SHARE) / sum(_STANDARD.values())
    return np.append(rhythms, np.full(len(_RANDOM_MEANS), _RANDOM_SHARE / len(_RANDOM_MEANS)))


@cache
def _likelihoods() -> Any:
    """Return the chance of each whole gap, by discipline and by state."""
    from scipy.special import expit

    gap, interval = np.arange(_LONGEST_GAP + 1.0)[:, None], _INTERVALS
    table, stray = [], 1 / (np.maximum(gap, 1) * np.log(_LONGEST_GAP))
    # A frequent task may pause for a season.
    pause = np.where(interval < 2.5 * MONTH, ((gap > 4 * MONTH) & (gap < 11 * MONTH)) / (7 * MONTH), stray)
    steps = np.arange(8) + 0.5
    random = (1 - np.exp(-1 / _RANDOM_MEANS)) * np.exp(-(gap - 1) / _RANDOM_MEANS)
    for _, spread, delay, multiples, extra in _DISCIPLINES:
        twice = np.exp((1 - gap) / (soon := 1 + extra * interval)) / soon
        # Weekends and whole days move even the promptest job. A logistic law has the tails that records have.
        scale = np.hypot(spread * interval, np.minimum(0.12 * interval + 0.1, 1.2)) * np.sqrt(3) / np.pi
        delays = -delay * np.log(1 - steps / len(steps)) if delay else np.zeros(1)
        chance = multiples[0] * twice + (1 - sum(multiples)) * (stray + pause) / 2
        for multiple, weight in enumerate(multiples[1:], start=1):
            for late in delays:
                miss = gap - interval * (multiple + late)
                within = expit((miss + 0.5) / scale) - expit((miss - 0.5) / scale)
                chance = chance + weight / len(delays) * within
        table.append(np.hstack([chance, 0.85 * random + 0.15 * stray]))
    return np.stack(table, axis=1).astype(np.float32)


def _filter(gaps: Floats, lengths: Indices) -> tuple[Any, Indices]:
    """Return each series' belief by discipline and state, and after each gap the likely frequency or -1."""
    table, prior = _likelihoods(), _prior().astype(np.float32)
    start = np.outer([each.weight for each in _DISCIPLINES], prior).astype(np.float32)
    beliefs, leader = np.empty((len(lengths), *start.shape), np.float32), np.full(len(gaps), -1)
    whole, firsts = np.minimum(gaps, _LONGEST_GAP).astype(np.intp), offsets(lengths)[:-1]
    changes = -np.expm1(-gaps / _DAYS_BETWEEN_CHANGES).astype(np.float32)
    order = np.argsort(-lengths, kind="stable")
    for own in (order[rows] for rows in chunks(len(order), 1024)):
        belief = np.tile(start, (len(own), 1, 1))
        for step in range(lengths[own[0]]):
            at = firsts[own[lengths[own] > step]] + step
            going = belief[: len(at)]
            if step:
                change = changes[at - 1, None]
                moved = (going @ np.ones_like(prior)) * (change / (1 - change + 1e-6))
                going += moved[:, :, None] * prior
            going *= table[whole[at]]
            states = np.einsum("sdf->sf", going)
            total = states.sum(axis=1)
            going /= total[:, None, None]
            best = states[:, :_RHYTHMS].argmax(axis=1)
            leader[at] = np.where(states[np.arange(len(at)), best] > _SURE * total, best, -1)
        beliefs[own] = belief
    return beliefs, leader


def _with_peers(belief: Any, lengths: Indices, peer: Indices) -> Floats:
    """Let the plant's discipline, and the same task on other assets, stand in for the general prior."""
    weights, prior, seen = np.array([each.weight for each in _DISCIPLINES]), _prior(), lengths > 0
    shown = belief[lengths > 3, :, :_RHYTHMS].sum(axis=(0, 2))
    plant = (shown + 10 * weights) / (shown.sum() + 10)
    states: Floats = np.einsum("sdf,d->sf", belief, (plant / weights).astype(np.float32)).astype(float)
    states /= states.sum(axis=1, keepdims=True)
    own = states * seen[:, None]
    others = np.stack([np.bincount(peer, each) for each in own.T], axis=1)[peer] - own
    shared = (np.maximum(others, 0) + 2 * prior) / (others.sum(axis=1, keepdims=True) + 2)
    return np.asarray(states * (0.85 * shared / prior + 0.15))


def _in_weeks(interval: Floats, owner: Indices, gaps: Floats) -> Floats:
    """Take 4-weekly for monthly, and the like, where the mean step is clearly the shorter one."""
    size = len(interval)
    multiple = np.rint(gaps / interval[owner])
    with np.errstate(all="ignore"):
        steps = np.bincount(owner, multiple, size)
        mean = np.bincount(owner, gaps, size) / steps
        error = np.sqrt(np.bincount(owner, (gaps - multiple * mean[owner]) ** 2, size)) / steps
    found = interval.copy()
    for months, weeks in _IN_WEEKS.items():
        nearer = np.abs(mean - weeks) < 0.4 * (months - weeks)
        found[(interval == months) & (steps >= 6) & nearer & (months - mean > 1.5 * error)] = weeks
    return found
