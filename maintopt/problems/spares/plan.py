"""``solve`` and ``evaluate``: from the parts to their stocks, and to the result."""

import math

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.figures import carried_columns, checked_bound, with_proof
from maintopt.problems.kind import Lists
from maintopt.problems.settings import Settings
from maintopt.problems.spares.formulation import Store
from maintopt.problems.spares.schema import SparesProblem
from maintopt.result import Chart, Column, Content, Highlight, Result, Scalar, Series, Story, Table
from maintopt.wording import count_of, listing, percent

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
    headline, lead = _words(store, stock, missed, planned)
    told = Story(
        store.problem.title or "Spares",
        headline,
        lead,
        _highlights(store, stock, risk),
        [Chart("The largest stocks", "Stock (spares)", "", [bars])],
        _assumptions(store),
    )
    return Result(
        "spares",
        "evaluated",
        summary,
        told,
        {"items": _item_table(store, stock, risk, planned)},
        float(stock.sum()),
    )


def _words(store: Store, stock: Floats, missed: np.ndarray, planned: bool) -> tuple[str, list[str]]:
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


def _highlights(store: Store, stock: Floats, risk: Floats) -> list[Highlight]:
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


def _assumptions(store: Store) -> list[str]:
    by_rate = np.isnan(store.demands.uses)
    at_random = [
        "Failures come at random, at their long-run rate, and each spare that is used is ordered again at "
        "once. "
        "A stock is enough if it covers the failures of one lead time.",
        "Spares for PM are not counted: their dates are known, so they can be ordered ahead.",
    ]
    return at_random * bool(by_rate.any()) + [
        "Each use fails independently, and a mission has no resupply."
    ] * (not by_rate.all())


def _item_table(store: Store, stock: Floats, risk: Floats, planned: bool) -> Table:
    demands, today = store.demands, store.column("current_stock")
    served = np.where(stock > 0, 1 - demands.risk(np.maximum(stock - 1, 0)), 0.0)
    detail = 0 if planned else 2
    content: Content = [
        (Column("name", "Name", style="text", detail=0), store.names),
        (Column("stock", "Stock", "spares", detail=0), stock.astype(np.intp)),
        (Column("sufficiency", "Is enough", style="percent", detail=0), 1 - risk),
        (Column("target", "Target", style="percent", detail=0), store.setting("target")),
        (Column("mean_demand", "Mean demand", "spares", detail=0), demands.mean / (1 - demands.dud)),
        (
            Column("fill_rate", "Served at once", style="percent"),
            np.where(np.isnan(demands.uses) & (demands.dud == 0) & (demands.mean > 0), served, np.nan),
        ),
        (Column("cost", "Value", store.units.costs), stock * store.column("unit_cost")),
        (Column("current_stock", "Today", "spares", detail=detail), today),
        (
            Column("current_sufficiency", "Today's is enough", style="percent", detail=detail),
            np.where(np.isnan(today), np.nan, 1 - demands.risk(np.nan_to_num(today))),
        ),
    ]
    note = "Served at once is the share of the failures that find a spare on the shelf."
    return Table.of("Stocks", carried_columns(store.records, store.rows, content), note, "stock")
