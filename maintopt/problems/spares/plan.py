"""``solve`` and ``evaluate``: from the parts to their stocks, and to the result."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.figures import checked_bound, with_proof
from maintopt.problems.kind import Lists
from maintopt.problems.settings import Settings
from maintopt.problems.spares.formulation import Store
from maintopt.problems.spares.schema import SparesProblem
from maintopt.problems.spares.story import assumptions_of, highlights_of, words_of
from maintopt.problems.spares.tables import item_table
from maintopt.result import Chart, Result, Scalar, Series, Story

_MOST_BARS = 20


def solve(problem: SparesProblem, lists: Lists, settings: Settings) -> Result:
    """Choose each part's stock. No part bears on another, and one spare fewer is shown to miss its target."""
    store = Store.of(problem, lists)
    allowed = 1 - store.setting("target")
    stock = store.demands.least(allowed)
    result = priced(store, stock, planned=True)
    too_few = store.demands.risk(np.maximum(stock - 1, 0)) > allowed
    total = checked_bound(
        float(stock.sum()), float((stock * too_few).sum()), bool(result.summary["within_limits"])
    )
    return with_proof(result, "optimal", total, 0.0)


def evaluate(problem: SparesProblem, lists: Lists) -> Result:
    """Price today's stocks."""
    store = Store.of(problem, lists)
    return priced(store, store.column("current_stock"))


def priced(store: Store, stock: Floats, planned: bool = False) -> Result:
    """Return the result of any stocks."""
    risk, today = store.demands.risk(stock), store.column("current_stock")
    missed = risk > (1 - store.setting("target")) * (1 + 1e-12)
    summary: dict[str, Scalar] = {
        "stock": int(stock.sum()),
        "cost": float(stock @ store.column("unit_cost")),
        "sufficiency": float(np.prod(1 - risk)),
        "least_sufficiency": float(1 - risk.max()),
        "current_stock": None if np.isnan(today).any() else int(today.sum()),
        "within_limits": not missed.any(),
        "parts": len(store),
        "time_unit": store.problem.time_unit,
    }
    top = np.argsort(-stock, kind="stable")[:_MOST_BARS]
    bars = Series("Stock", [store.names[part] for part in top], stock[top].tolist(), "bars")
    headline, lead = words_of(store, stock, missed, planned)
    told = Story(
        store.problem.title or "Spares",
        headline,
        lead,
        highlights_of(store, stock, risk),
        [Chart("The largest stocks", "Stock (spares)", "", [bars])],
        assumptions_of(store),
    )
    return Result(
        "spares",
        "evaluated",
        summary,
        told,
        {"items": item_table(store, stock, risk, planned)},
        float(stock.sum()),
    )
