"""``fit`` and ``review``: open some tables, tell what they hold, and hand them to the reader of that."""

import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from maintopt.errors import Fault, InputError
from maintopt.fitting.lives import reading as lives
from maintopt.fitting.lives.report import fit_lives
from maintopt.fitting.maps import Settings, read_map
from maintopt.fitting.orders import columns as orders
from maintopt.fitting.orders.recognition import FLAGS
from maintopt.fitting.orders.report import fit_orders
from maintopt.fitting.readings import reading as readings
from maintopt.fitting.readings.report import fit_readings
from maintopt.fitting.repairs import reading as repairs
from maintopt.fitting.repairs.report import fit_repairs
from maintopt.fitting.review.report import review_orders
from maintopt.fitting.roles import Role, Source, open_sources
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import distinct
from maintopt.inputs.overrides import Overrides
from maintopt.inputs.values import squash
from maintopt.result import Result
from maintopt.version import VERSION
from maintopt.wording import listing

_ROLES = {"lives": lives.ROLES, "repairs": repairs.ROLES, "readings": readings.ROLES, "orders": orders.ROLES}
_FITS = {"lives": fit_lives, "repairs": fit_repairs, "readings": fit_readings, "orders": fit_orders}
_OF_ORDERS = (
    *("based_on", "types", "statuses", "parts", "assets", "installed", "observed_from", "observed_until"),
    *("hours_per_day", "after_failure", "group_by", "merge_within"),
)
_NOT_FOR = {
    "lives": (*_OF_ORDERS, "limit", "warm_up"),
    "repairs": (*_OF_ORDERS, "limit", "warm_up"),
    "readings": (*_OF_ORDERS, "distribution", "shape"),
    "orders": ("limit", "warm_up"),
}


def fit_tables(
    tables: Sequence[Any],
    map_source: str | os.PathLike[str] | Mapping[str, Any] | None,
    overrides: Overrides,
    skip_bad_rows: bool,
    progress: Callable[[str, float], None],
) -> Result:
    """Read some tables under a map, and fit what they hold."""
    started = time.monotonic()
    if not tables:
        raise InputError(
            [Fault("is needed", "Name a file of lives, readings or work orders.", key="A table")]
        )
    progress("Reading the records", 0.0)
    settings = read_map(map_source, overrides)
    data = _stated(settings)
    roles = _ROLES[data] if data else [role for each in _ROLES.values() for role in each]
    sources = Sources(open_sources(tables, settings, roles), settings, skip_bad_rows)
    data = data or _shown(sources.each[0])
    if idle := [key for key in _NOT_FOR[data] if settings.gives(key) and getattr(settings.map, key)]:
        sources.notes.append(f"The rows are read as {data}, so {listing(idle, 12)} had no effect.")
    progress("Fitting", 0.4)
    result = _FITS[data](sources)
    return _completed(result, {"data": data, "method": "maximum likelihood"}, sources, started)


def review_tables(
    tables: Sequence[Any],
    map_source: str | os.PathLike[str] | Mapping[str, Any] | None,
    overrides: Overrides,
    skip_bad_rows: bool,
    progress: Callable[[str, float], None],
) -> Result:
    """Read some exports of work orders under a map, and review them."""
    started = time.monotonic()
    if not tables:
        raise InputError([Fault("is needed", "Name a file of work orders.", key="An export")])
    progress("Reading the orders", 0.0)
    settings = read_map(map_source, overrides)
    if settings.map.data not in (None, "orders"):
        fault = settings.fault(("data",), "cannot be reviewed", "Use maintopt fit for it.", settings.map.data)
        raise InputError([fault])
    sources = Sources(open_sources(tables, settings, orders.ROLES), settings, skip_bad_rows)
    return _completed(review_orders(sources, progress), {}, sources, started)


def _completed(result: Result, summary: dict[str, str], sources: Sources, started: float) -> Result:
    """Return a result with what the reading adds: warnings, skipped rows and provenance."""
    provenance = {"version": VERSION, "backend": "scipy", "seed": None, **result.provenance}
    files = [sources.settings.document.path, *(file for each in sources.each for file in each.sheet.files)]
    return replace(
        result,
        summary={
            **summary,
            **result.summary,
            "time_unit": sources.time_unit,
        },
        content={**result.content, **sources.tables},
        warnings=[*sources.warnings(), *result.warnings],
        provenance=provenance | {"seconds": round(time.monotonic() - started, 4)},
        sources=[str(Path(file).resolve()) for file in files if file],
    )


def _stated(settings: Settings) -> str | None:
    """Return what the map says the rows are, in so many words or by keys that only one sort has."""
    given = settings.map
    named = {*given.columns, *(key for own in given.files.values() for key in own.columns)}
    if given.data:
        return given.data
    if given.based_on or given.types or any(own.every_row for own in given.files.values()):
        return "orders"
    if given.limit is not None or named & {"reading", "limit"}:
        return "readings"
    if named & {"asset", "date", "type", "description", "pm_number"}:
        return "orders"
    return "repairs" if given.columns.get("unit") else None


def _shown(source: Source) -> str:
    """Return what a table's own headings and words show it to be."""

    def offers(roles: Sequence[Role], key: str) -> bool:
        return source.offers(next(role for role in roles if role.key == key))

    if source.find("reading"):
        return "readings"
    ended = any(map(source.find, ("event", "failed", "censored"))) and offers(lives.ROLES, "time")
    typed = offers(orders.ROLES, "type") or any(map(source.find, FLAGS))
    timed = ended or "time" in source.own.columns or (source.find("time") and not typed)
    if not timed and offers(orders.ROLES, "date"):
        return "orders"
    events = source.own.columns.get("event") or ("event", "status", "type")
    words = {
        squash(str(cell)) for each in events for at in source.find(each) for cell in _distinct(source, at)
    }
    return (
        "repairs" if words & {"repair", "repaired"} or ("end" in words and source.find("unit")) else "lives"
    )


def _distinct(source: Source, column: int) -> list[Any]:
    return distinct(source.sheet.columns[column])[0]
