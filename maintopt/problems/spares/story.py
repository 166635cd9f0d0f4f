"""What the report says."""

import math

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.spares.formulation import Store
from maintopt.result import Highlight
from maintopt.wording import count_of, listing, percent


def words_of(store: Store, stock: Floats, missed: np.ndarray, planned: bool) -> tuple[str, list[str]]:
    """Return the headline, and the lines under it."""
    held, today = count_of(int(stock.sum()), "spare"), store.column("current_stock")
    if not planned:
        names = listing([store.names[part] for part in np.flatnonzero(missed)])
        return f"Today's stock is {held}." + f" It misses the target for {names}." * bool(names), []
    lead = [
        f"{words}: {listing([store.names[part] for part in np.flatnonzero(which)])}."
        for words, which in (("Too few today", today < stock), ("More than needed today", today > stock))
        if which.any()
    ]
    return f"Hold {held}" + f" of {count_of(int(np.count_nonzero(stock)), 'part')}" * (
        len(store) > 1
    ) + ".", lead


def highlights_of(store: Store, stock: Floats, risk: Floats) -> list[Highlight]:
    """Return the figures to lead with."""
    found = [
        Highlight("Every stock is enough", percent(float(np.prod(1 - risk))), "the chance that none runs out")
    ]
    if len(store) > 1:
        found.append(
            Highlight("The weakest stock", percent(1 - risk.max()), listing([store.names[risk.argmax()]]))
        )
    if not math.isnan(cost := float(stock @ store.column("unit_cost"))):
        found.append(Highlight("Value of the stock", store.units.money(cost)))
    return found


def assumptions_of(store: Store) -> list[str]:
    """Return what the figures rest on."""
    by_rate = np.isnan(store.demands.uses)
    at_random = [
        "Failures come at random, at their long-run rate, and each spare that is used is ordered again at "
        "once. A stock is enough if it covers the failures of one lead time.",
        "Spares for PM are not counted: their dates are known, so they can be ordered ahead.",
    ]
    return at_random * bool(by_rate.any()) + [
        "Each use fails independently, and a mission has no resupply."
    ] * (not by_rate.all())
