"""Which parts wear out, which do not, and which cannot be told."""

from dataclasses import replace

import numpy as np

from maintopt.arrays import first_that_holds
from maintopt.fitting import verdicts
from maintopt.fitting.laws import named, with_ends, worded
from maintopt.fitting.orders.fates import Fate
from maintopt.fitting.orders.lives import SEVERAL, estimate_lives
from maintopt.fitting.orders.parts import NamedParts
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.orders.windows import Windows
from maintopt.fitting.sources import Sources
from maintopt.fitting.statistics.comparison import FEWEST_FAILURES
from maintopt.result import Content, Table

WEARS, NO_WEAR, UNTOLD = "wears out", "does not wear out", "cannot be told"
# With a shape under this, no PM pays unless a failure costs very many times as much.
_SLIGHT_WEAR = 1.35
_NOTE = (
    "Only orders that made a named part new are counted. The shape is the Weibull's, with its 95 % interval: "
    "above 1, failures come more often with age. maintopt fit writes the table of parts to plan on."
)


def life_verdicts(sources: Sources, orders: Orders, windows: Windows, parts: NamedParts) -> Table:
    """Return a row for each part that any order renewed, those that wear out first."""
    ledger = orders.ledger.copy()
    ledger.settle(orders.types.mean("neither"), Fate.NEITHER)
    # What a fit would say of its own steps is no finding of the review.
    quiet = replace(sources, notes=[])
    lives = (
        None
        if parts.source == "none"
        else estimate_lives(quiet, replace(orders, ledger=ledger), windows, parts)
    )
    unit = sources.unit_label
    if lives is None:
        names, verdict, reason = (np.zeros(0, dtype=object) for _ in range(3))
        failures, renewals = np.zeros((2, 0), dtype=np.intp)
        shape, scale, mean = np.zeros((3, 0)), np.zeros(0), np.zeros(0)
    else:
        comparison, jobs = lives.comparison, lives.spells.jobs
        names, series = np.array(lives.pools.names, dtype=object), lives.pools.series[jobs.position]
        failures, renewals = (
            np.bincount(series[each], minlength=len(names)) for each in (jobs.failed, ~jobs.failed)
        )
        judged, advice = map(comparison.of_chosen, comparison.judged)
        shape, few = np.array(comparison.weibull.spread), comparison.seen.failures < FEWEST_FAILURES
        several = (advice == SEVERAL) & ~few
        usable = ((judged == verdicts.FITTED) | several) & (comparison.shape is None)
        wears, steady = usable & (shape[1] > 1), usable & (shape[2] < _SLIGHT_WEAR)
        verdict = first_that_holds([(wears, WEARS), (steady, NO_WEAR)], UNTOLD)
        reasons = [
            (wears, "Failures come more often with age."),
            (
                several,
                "Its renewals come in clusters. If an asset has several, or assets differ, each may "
                "still wear.",
            ),
            (steady, "Failures come no more often with age."),
            (usable, "The lives fit wear and chance alike."),
            (few & (judged != verdicts.NO_LIFE), f"Under {FEWEST_FAILURES} whole lives ended in a failure."),
        ]
        reason = first_that_holds(reasons, None)
        reason = np.where(
            np.equal(reason, np.array(None)),
            [str(each or "").split(". ")[0].rstrip(".") + "." for each in advice],
            reason,
        )
        shape = np.where(usable, shape, np.nan)
        scale, mean = (
            np.where(wears | (steady & ~several), each, np.nan)
            for each in (comparison.weibull.size.value, comparison.weibull.mean)
        )
    order = np.lexsort((-failures, verdict != NO_WEAR, verdict != WEARS))
    content: Content = [
        (worded("name"), names),
        (worded("verdict"), verdict),
        (named("failures"), failures),
        (named("planned_renewals"), renewals),
        *with_ends("shape", list(shape), "", 1, 1),
        (named("scale", unit, 2), scale),
        (named("expected_life", unit), mean),
        (worded("reason"), reason),
    ]
    return Table.of(
        "Lives: which parts wear out",
        [(column, np.asarray(cells)[order]) for column, cells in content],
        _NOTE,
    )
