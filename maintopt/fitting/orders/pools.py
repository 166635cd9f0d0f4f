"""Which positions share a law, and what they are all called."""

from typing import NamedTuple

import numpy as np

from maintopt.arrays import Indices, combinations
from maintopt.fitting.orders.jobs import Positions
from maintopt.fitting.orders.reading import Orders
from maintopt.fitting.sources import Sources


class Pools(NamedTuple):
    """The series' names, each position's series and name, and a sentence that says what was pooled."""

    names: list[str]
    series: Indices
    items: list[str]
    told: str


def pool(sources: Sources, orders: Orders, positions: Positions, assets: list[str]) -> Pools:
    """Pool as the map asks: else by group if the export has one, and by part if it has those."""
    groups, codes, _ = sources.labels("group")
    of_asset, stated = np.full(len(assets), -1), (codes >= 0) & (orders.assets.codes >= 0)
    of_asset[orders.assets.codes[stated]] = codes[stated]
    labels = {
        "group": ([*groups, "no group"], of_asset[positions.asset]),
        "asset": (assets, positions.asset),
        "part": (positions.parts, positions.part),
        "side": (positions.sides, positions.side),
    }
    has_parts, asked = positions.parts != [""], sources.settings.map.group_by
    usual = ["group"] * sources.has("group") + ["part"] * has_parts or ["asset"]
    keys = usual if asked is None else [key for key in asked.split("_and_") if key in labels]
    keys = [key for key in keys if key != "part" or has_parts]

    def called(own: list[str], position: int) -> str:
        return " ".join(filter(None, (labels[key][0][labels[key][1][position]] for key in own))) or "all"

    first, series = combinations(np.zeros_like(positions.asset), *(labels[key][1] for key in keys))
    sources.check_size(len(first), "laws to fit")
    # In the order of the positions, which is that of their names.
    series = np.argsort(order := np.argsort(first))[series]
    told = f"Each {' and '.join(keys)} has a law of its own" if keys else "One law is fitted to all"
    told += ", from all the assets that have it." if keys == ["part"] else "."
    items = [called(["asset", "side", "part"], at) for at in range(len(series))]
    return Pools([called(keys, at) for at in first[order]], series, items, told)
