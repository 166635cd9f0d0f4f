"""The laws that the renewals in some orders give, and whether those orders are the ends of lives at all."""

import re
from dataclasses import dataclass, replace

import numpy as np

from maintopt.fitting.orders.fates import Fate
from maintopt.fitting.orders.jobs import gather_jobs
from maintopt.fitting.orders.parts import NamedParts, says_renewed
from maintopt.fitting.orders.pools import Pools, pool
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.orders.spells import FEWEST_DAYS, Spells
from maintopt.fitting.orders.vocabulary import REPAIRING, ROUTINE, SYMPTOMS
from maintopt.fitting.orders.windows import Windows
from maintopt.fitting.repairs.process import Process
from maintopt.fitting.sources import Sources
from maintopt.fitting.statistics.comparison import FEWEST_FAILURES, Comparison
from maintopt.fitting.verdicts import NO_DATA, NO_LIFE

_CROWDED = (
    f"Failures come under {FEWEST_DAYS} days apart, too close to time by whole days. If they are repairs of "
    "different parts, name the parts in the map, or give after_failure: repaired."
)
_INSTEAD = "Neither PM nor running to failure follows from them: maintopt review says what does."
_WHOLE_ASSET = (
    f"The orders name no part and come in clusters, as small repairs to a machine that goes on do. {_INSTEAD}"
)
_LESSER_WORK = f"Most of these orders tell of an inspection or a repair, and not of a new part. {_INSTEAD}"
_SYSTEM = f"The name is that of a whole system, whose failures are those of many parts. {_INSTEAD}"
_TOO_FEW = f"Under {FEWEST_FAILURES} lives, each known only from what a text says, are too few to plan on."
_BROAD = re.compile(r"\b(systems?|circuits?|general|other|misc|miscellaneous|unknown)$", re.IGNORECASE)
SEVERAL = (
    "The renewals come in clusters, as they do where an asset has several parts of one name, or some "
    f"assets fail far more often than others. {_INSTEAD}"
)


@dataclass(frozen=True, eq=False)
class Lives:
    """The spells between renewals, which of them share a law, and the laws."""

    spells: Spells
    pools: Pools
    comparison: Comparison
    process: Process | None


def estimate_lives(sources: Sources, orders: Orders, windows: Windows, parts: NamedParts) -> Lives | None:
    """Fit a law to each series, if any order made anything new."""
    asked = sources.settings.map
    windows = replace(windows, until=np.minimum(windows.until, windows.end))
    orders.ledger.settle(orders.day > windows.end, Fate.LATE)
    if (gathered := gather_jobs(sources, orders, windows, parts)) is None:
        return None
    positions, jobs = gathered
    spells, pools = Spells(positions, jobs, windows), pool(sources, orders, positions, windows.names)
    size = len(pools.names)
    if asked.after_failure == "repaired":
        process = Process.of(spells.histories(pools.series), sources.settings)
        return Lives(spells, pools, process.comparison, process)
    seen, crowded = spells.lives(pools.series)
    comparison = Comparison.of(seen, asked.distribution or ["weibull"], asked.shape)
    clustered, series = comparison.weibull.spread.high < 1, pools.series[jobs.position]
    wears, lesser = comparison.weibull.spread.low > 1, np.zeros(size, dtype=bool)
    named = np.array([bool(_BROAD.search(name)) for name in positions.parts])[positions.part]
    broad = (np.bincount(pools.series, ~named, size) == 0) & (parts.source != "map")
    if orders.texts.understood:
        say = orders.texts.say
        slight = (say(REPAIRING | ROUTINE | SYMPTOMS) & ~says_renewed(orders))[jobs.row]
        most = 2 * np.bincount(series, slight, size) > np.bincount(series, minlength=size)
        # Where the failures do show wear, something was made new whatever the texts call it.
        lesser = most & ~wears & (parts.source != "text")
    inferred = orders.texts.understood and (parts.source == "text" or not orders.types.mean("failure").any())
    no_lives = [
        (lesser, NO_LIFE, _LESSER_WORK),
        (broad & ~wears, NO_LIFE, _SYSTEM),
        (
            (clustered | (crowded & orders.texts.understood)) & (parts.source == "none"),
            NO_LIFE,
            _WHOLE_ASSET,
        ),
        (clustered & (parts.source == "text"), NO_LIFE, SEVERAL),
        (inferred & (seen.failures < FEWEST_FAILURES), NO_DATA, _TOO_FEW),
    ]
    return Lives(spells, pools, replace(comparison, unfit=[(crowded, _CROWDED)], no_lives=no_lives), None)
