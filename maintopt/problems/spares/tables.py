"""The table of stocks."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems.figures import carried_columns
from maintopt.problems.spares.formulation import Store
from maintopt.result import Column, Content, Table


def item_table(store: Store, stock: Floats, risk: Floats, planned: bool) -> Table:
    """Return a row for each part."""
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
