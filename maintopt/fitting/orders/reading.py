"""An export of work orders, as the failures and renewals that were really done."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.errors import InputError, MapNeeded
from maintopt.fitting.maps import MEANINGS, STATES
from maintopt.fitting.orders.draft import draft_map, unanswered
from maintopt.fitting.orders.fates import Fate, Ledger
from maintopt.fitting.orders.meanings import Lookup, Words, statuses_of, types_of
from maintopt.fitting.orders.repeats import coded, exact_repeats
from maintopt.fitting.roles import Role, Source
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import Labels, label_key, labels_of
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, Flag
from maintopt.wording import listing


class _Booked(Quantity):
    """A cost, whose credits a ledger may write as 12.50- or as (12.50)."""

    def read(self, cell: Any, context: Context) -> float:
        text = cell.strip() if isinstance(cell, str) else ""
        if (text.endswith("-") and not text.endswith((",-", ".-"))) or text[:1] + text[-1:] == "()":
            return -super().read(text.strip("()-"), context)
        return super().read(cell, context)


class _Ticked(Flag):
    """SAP's true is an X."""

    def read(self, cell: Any, context: Context) -> bool:
        return str(cell).strip().lower() == "x" or super().read(cell, context)


_ROUNDED = re.compile(r"[0-9][.,]?[0-9]*[eE]\+[0-9]+")
_COST = _Booked("money", least=-1e18)
ROLES = (
    Role(
        "asset",
        guesses="equipment|asset id|assetnum|asset number|equipment id|equipment number|machine|machine id|"
        "asset name|tag|unit|unit id|vehicle|functional loc|functional location|location|techn platz|"
        "technischer platz",
    ),
    Role("part", guesses="component|comp|part name|object part|objpartcodetext|objectpartcode|subsystem"),
    Role(
        "date",
        guesses="malfunct start|failure date|failed date|actual start|actstart|start date|datetime|timestamp|"
        "basic start date|bas start date|bsc start date|actual finish|completion date|date "
        "completed|completed|completed on|close date|order date|work date|reported date|request "
        "date|created on|created|st\u00f6rungsbeginn|iststart|eckstarttermin|meldungsdatum|datum",
    ),
    Role("fallback_date"),
    Role(
        "type",
        guesses="order type|work type|worktype|wo type|work order type|maintenance type|pm type|job type|"
        "notifictn type|auftragsart|meldungsart|kind|category",
    ),
    Role("status", guesses="system status|order status|wo status|work order status|stage|state"),
    Role(
        "cost",
        _COST,
        "total actual costs|total act costs|actual cost|actual costs|total cost|"
        "total costs|costs|amount|kosten|gesamtkosten ist|actlabcost|actual labor cost",
    ),
    Role("extra_cost", _COST, "actmatcost|actual material cost"),
    Role(
        "duration",
        Quantity("hours", least=-1e18),
        "downtime hours|breakdown dur|breakdown duration|actual duration|ausfalldauer",
    ),
    Role(
        "labour",
        Quantity("hours", least=-1e18),
        "labor|labour hours|labor hours|actual labour hours|actual labor hours|actlabhrs|man hours",
    ),
    Role("order", guesses="work order|wonum|order number|order no|order id|wo|wo number|wo no|auftrag"),
    Role("description", guesses="short text|original shorttext|text|summary|subject|subjects|title|kurztext"),
    Role("group"),
    Role("excluded", _Ticked(), "istask"),
)


@dataclass(frozen=True, eq=False)
class Orders:
    """Every row. The ledger has settled all but the failures and renewals that were done, once each.

    ``done`` marks the dated work of any type, which shows that an asset was there.
    """

    assets: Labels
    day: Floats
    failed: Mask
    done: Mask
    cost: Floats
    hours: Floats
    labour: Floats
    number: Indices
    ledger: Ledger


def read_orders(sources: Sources) -> Orders:
    """Read the tables, with all their faults."""
    _assign(sources)
    ledger, whole = Ledger(sources), np.ones(len(sources), dtype=bool)
    whole[
        [
            start + flaw.row
            for each, start in zip(sources.each, sources.starts, strict=False)
            for flaw in each.sheet.flaws
        ]
    ] = False
    types, statuses = types_of(sources, whole), statuses_of(sources, whole)
    asked = unanswered(sources, types, statuses)
    try:
        sources.read(ROLES, ())
        moment = _sort_out(sources, ledger, whole, types, statuses)
        sources.faults += asked
        sources.settle()
    except InputError as error:
        if not asked:
            raise
        faults = dict.fromkeys([*asked, *error.faults])
        raise MapNeeded(faults, error.unlisted, draft_map(sources, types, statuses)) from None
    assets, parts = sources.labels("asset"), (sources["cost"], sources["extra_cost"])
    cost = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    ledger.settle(~sources.sound, Fate.BAD)
    ledger.settle(assets.codes < 0, Fate.NO_ASSET)
    ledger.settle(np.isnan(moment), Fate.NO_DATE)
    done = np.isin(ledger.fate, [Fate.NEITHER]) | ledger.open
    done &= (assets.codes >= 0) & ~np.isnan(moment)
    hours, labour = sources["duration"], sources["labour"]
    understood = [assets.codes, types.code, *map(coded, (moment, cost, hours, labour))]
    ledger.fate[exact_repeats(sources, np.flatnonzero(done), understood)] = Fate.REPEAT
    _note_types(sources, types)
    failed, number = types.code == MEANINGS.index("failure"), _numbers(sources)
    return Orders(assets, np.floor(moment), failed, done, cost, hours, labour, number, ledger)


def _numbers(sources: Sources) -> Indices:
    """Return a code for each order's number, or -1 for none."""
    names, codes, _ = sources.labels("order", told=False)
    if not (lost := [at for at, name in enumerate(names) if "+" in name and _ROUNDED.fullmatch(name)]):
        return codes
    sources.notes.append(
        f"Order numbers such as {names[lost[0]]} have lost digits in a spreadsheet, and are not used."
    )
    return np.where(np.isin(codes, lost), -1, codes)


def _assign(sources: Sources) -> None:
    for source in sources.each:
        source.assign(ROLES, ["asset", "date"])
        _find_downtime(source)
    if sources.has("part"):
        _find_parts(sources)
    if sources.settings.map.parts:
        for source in (each for each in sources.each if not {"part", "description"} & set(each.columns)):
            source.lacks("description")


def _find_downtime(source: Source) -> None:
    """A column of this name may be a flag, as in Maximo, so it is only taken if it has over two values."""
    if "duration" not in source.columns and source.own.columns.get("duration", True):
        for at in source.find("downtime")[:1]:
            if at not in source.columns.values() and len(labels_of(source.sheet.columns[at]).names) > 2:
                source.columns["duration"] = at
                source.guessed.append("duration")


def _find_parts(sources: Sources) -> None:
    """In a file with no column of parts, take one that holds the other files' parts."""
    known = set(map(label_key, sources.labels("part", told=False).names))
    for source in (each for each in sources.each if "part" not in each.columns):
        spare = [at for at in range(len(source.sheet.columns)) if at not in source.columns.values()]
        for at in spare if source.own.columns.get("part", True) else ():
            names = set(map(label_key, labels_of(source.sheet.columns[at]).names))
            if (
                "part" not in source.columns
                and len(names & known) > len(names) / 2
                and not "".join(names).isdecimal()
            ):
                source.columns["part"] = at
                source.guessed.append("part")
        if "part" not in source.columns and not sources.settings.map.parts:
            source.lacks("part")


def _sort_out(sources: Sources, ledger: Ledger, whole: Mask, types: Words, statuses: Words) -> Floats:
    """Settle the orders that count for nothing, whose faults then do not matter, and return every date."""
    ledger.settle(~whole, Fate.BAD)
    ledger.settle(statuses.code == STATES.index("cancelled"), Fate.CANCELLED)
    ledger.settle(statuses.code == STATES.index("open"), Fate.OPEN)
    ledger.settle(sources["excluded"].astype(bool), Fate.EXCLUDED)
    ledger.settle(types.code == MEANINGS.index("neither"), Fate.NEITHER)
    sources.set_aside(whole & ~ledger.open)
    moment = sources.dates("date")
    if sources.has("fallback_date"):
        moment = np.where(np.isnan(moment), sources.dates("fallback_date", rows=np.isnan(moment)), moment)
    return moment


def _note_types(sources: Sources, types: Words) -> None:
    given = Lookup(sources.settings.document.data.get("types") or {})
    used = [at for at, name in enumerate(types.names) if types.counts[at] and not given.all_of(name)]
    if used:
        told = listing([f"{types.names[at]} as {types.meanings[at]}" for at in used], 12)
        sources.notes.append(f"The built-in map reads {told}. Check that your site uses them so.")
    present = set(
        map(label_key, (name for name, count in zip(types.names, types.counts, strict=True) if count))
    )
    absent = [name for name in given if name not in present and "*" not in name and given[name] != "neither"]
    if absent:
        sources.notes.append(f"No order has the type {listing(absent, joint='or')}.")
