"""The assets of a programme: those of its own list, or else those that its tasks name."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Indices
from maintopt.inputs.labels import label_key
from maintopt.inputs.records import Records
from maintopt.problems.kind import Lists

# In place of an asset: a row that names a class, one that names nothing, and one whose asset is not listed.
OF_A_CLASS, UNNAMED, UNLISTED = -1, -2, -3


class Asset(NamedTuple):
    """One asset. Its ``label`` tells it from any other of the same name."""

    label: str
    name: str
    equipment: str = ""
    site: str = ""
    location: str = ""
    class_key: str = ""
    visit_cost: float = 0.0
    usage_per_day: str | None = None
    in_service: bool = True
    is_sound: bool = True

    @property
    def key(self) -> tuple[str, str]:
        """What it is known by."""
        return label_key(self.site), label_key(self.equipment or self.name)


@dataclass(frozen=True, eq=False)
class Assets:
    """The assets, sorted by site and number, and the asset of each row of tasks."""

    each: list[Asset]
    of_row: Indices

    @classmethod
    def of(cls, lists: Lists) -> "Assets":
        """Read them."""
        if "assets" not in lists:
            return cls(*_named_by(lists["tasks"]))
        listed = sorted(_listed(lists["assets"]), key=lambda asset: asset.key)
        return cls(listed, places_among(listed, lists["tasks"]))

    def by_class(self) -> dict[str, list[int]]:
        """Return the assets of each class."""
        found = defaultdict(list)
        for at, asset in enumerate(self.each):
            found[asset.class_key].append(at)
        return dict(found)


def texts(records: Records, key: str) -> list[str]:
    """Return a column of text, with '' for its blanks."""
    return [cell or "" for cell in records[key].tolist()] if key in records.fields else [""] * len(records)


def places_among(assets: list[Asset], records: Records) -> Indices:
    """Return the listed asset that each row names, by its name or its number."""
    places = {label_key(each.equipment): at for at, each in enumerate(assets) if each.equipment}
    places |= {label_key(each.name): at for at, each in enumerate(assets)}
    columns = (texts(records, key) for key in ("asset", "equipment", "location", "class"))
    found = [
        places.get(label_key(name), UNLISTED)
        if (name := asset or number or (not of_class and location))
        else OF_A_CLASS
        if of_class
        else UNNAMED
        for asset, number, location, of_class in zip(*columns, strict=True)
    ]
    return np.array(found, dtype=np.intp)


def _listed(records: Records) -> list[Asset]:
    columns: list[Any] = [
        *(texts(records, key) for key in ("name", "name", "equipment", "site", "location")),
        map(label_key, texts(records, "class")),
        records.numbers("visit_cost", 0.0).tolist(),
        records["usage_per_day"],
        [each is not False for each in records["in_service"]],
        records.sound.tolist(),
    ]
    return [asset for asset in map(Asset._make, zip(*columns, strict=True)) if asset.name]


def _named_by(records: Records) -> tuple[list[Asset], Indices]:
    rows = list(
        zip(*(texts(records, key) for key in ("asset", "equipment", "site", "location")), strict=True)
    )
    numbers: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for name, number, site, _ in set(rows):
        numbers[label_key(site), label_key(name)] |= {number} - {""}
    found: dict[tuple[str, ...], Asset] = {}
    for name, number, site, location in sorted(set(rows)):
        # A row may leave out the number that the asset's other rows give.
        others = numbers[label_key(site), label_key(name)] if name else set()
        known = number or (min(others) if len(others) == 1 else "")
        if shown := name or number or location:
            found[name, number, site, location] = Asset(shown, shown, known, site, location)
    distinct = {asset.key: asset for asset in found.values()}
    assets = [distinct[key] for key in sorted(distinct)]
    places, sharing = (
        {asset.key: at for at, asset in enumerate(assets)},
        Counter(each.name for each in assets),
    )
    for at, asset in enumerate(assets):
        if sharing[asset.name] > 1 and (
            apart := " ".join(each for each in (asset.site, asset.equipment) if each not in ("", asset.name))
        ):
            assets[at] = asset._replace(
                label=f"{asset.name} ({apart})", equipment=asset.equipment or asset.name
            )
    of_row = {row: places[asset.key] for row, asset in found.items()}
    return assets, np.array([of_row.get(row, UNNAMED) for row in rows], dtype=np.intp)
