"""The numbers by which an asset system knows some work, as a table or a result's items carry them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from maintopt.inputs.values import squash
from maintopt.result import Table

# The headings of each reference, best first.
HEADINGS = {
    "equipment": (
        *("assetnum", "equnr", "equipment no", "equipment number", "equipment id", "asset no"),
        *("asset number", "equipment", "asset id", "asset name", "asset"),
    ),
    "location": (
        "functional location",
        "functional loc",
        "tplnr",
        "location",
        "technischer platz",
        "techn platz",
    ),
    "site": ("siteid", "site", "iwerk", "planning plant", "maintplant"),
    "pm_number": ("pm number", "pmnum", "pm no", "warpl", "maintenance plan", "mntplan", "wartungsplan"),
    "job_plan": ("jpnum", "job plan", "plnnr", "task list"),
    "order_type": ("auart", "order type", "work type"),
    "team": (
        "gewrk",
        "work center",
        "work centre",
        "main work center",
        "main workctr",
        "maintenance team",
        "team",
    ),
}

References: TypeAlias = dict[str, list[str]]


def references_in(
    headings: Iterable[str], cells_of: Callable[[str], Sequence[Any]], count: int
) -> References:
    """Return each row's references, with '' for those that it lacks."""
    keys, found = {squash(heading): heading for heading in headings}, {}
    for reference, words in HEADINGS.items():
        key = next((keys[word] for word in map(squash, words) if word in keys), None)
        found[reference] = (
            ["" if cell is None else str(cell) for cell in cells_of(key)] if key else [""] * count
        )
    return found


def references_of(items: Table) -> References:
    """Return the references of a result's items."""
    return references_in(
        (each.key for each in items.columns if each.style == "text"), items.values, len(items)
    )
