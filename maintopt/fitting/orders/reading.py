"""An export of work orders, as the work that was really done."""

import re
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations
from maintopt.errors import InputError, MapNeeded
from maintopt.fitting.maps import STATES
from maintopt.fitting.orders.columns import ROLES, assign_roles
from maintopt.fitting.orders.descriptions import Descriptions, words_in
from maintopt.fitting.orders.draft import draft_map, unanswered
from maintopt.fitting.orders.fates import Fate, Ledger
from maintopt.fitting.orders.meanings import Lookup, Types, Words, statuses_of, types_of
from maintopt.fitting.orders.repeats import exact_repeats, order_numbers
from maintopt.fitting.sources import Sources
from maintopt.inputs.labels import Labels, distinct, label_key
from maintopt.wording import listing

_BEFORE_A_NUMBER = re.compile(r"(?<=[^\W\d]) (?=[0-9])")


@dataclass(frozen=True, eq=False)
class Orders:
    """Every row. The ledger has settled all but the orders that were done and count, once each.

    ``done`` marks the dated work of any type, which shows that an asset was there. ``moment`` is the ``day``
    with its time.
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
    moment: Floats
    types: Types
    statuses: Words
    texts: Descriptions
    due: Floats


def read_orders(sources: Sources, all_planned: bool = False) -> Orders:
    """Read the tables, with all their faults. With ``all_planned``, work that renews nothing counts too."""
    assign_roles(sources)
    ledger, whole = Ledger(sources), np.ones(len(sources), dtype=bool)
    whole[
        [
            start + flaw.row
            for each, start in zip(sources.each, sources.starts, strict=False)
            for flaw in each.sheet.flaws
        ]
    ] = False
    assets = _assets(sources)
    of_assets = words_in([*assets.names, *sources.labels("asset_name", told=False).names])
    texts = Descriptions([each.cells("description") for each in sources.each], of_assets)
    types, statuses = types_of(sources, whole, texts), statuses_of(sources, whole)
    counted = types.unplanned | (types.planned if all_planned else types.mean("renewal", "planned"))
    asked = unanswered(sources, types, statuses)
    try:
        sources.read(ROLES, ())
        moment = _sort_out(sources, ledger, whole, ~counted & (types.code >= 0), statuses)
        due = sources.dates("due") if all_planned and sources.has("due") else np.full(len(sources), np.nan)
        sources.faults += asked
        sources.settle()
    except InputError as error:
        if not (asked or any({"asset", "date"} - set(each.columns) for each in sources.each)):
            raise
        faults = dict.fromkeys([*asked, *error.faults])
        raise MapNeeded(faults, error.unlisted, draft_map(sources, types, statuses)) from None
    parts = (sources["cost"], sources["extra_cost"])
    cost = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    ledger.settle(~sources.sound, Fate.BAD)
    ledger.settle(assets.codes < 0, Fate.NO_ASSET)
    ledger.settle(np.isnan(moment), Fate.NO_DATE)
    done = (ledger.fate == Fate.NEITHER) | ledger.open
    if all_planned:
        ledger.fate[ledger.fate == Fate.NEITHER] = Fate.OTHER
    done &= (assets.codes >= 0) & ~np.isnan(moment)
    hours, labour = sources["duration"], sources["labour"]
    understood = [assets.codes, moment, types.code, cost, hours, labour]
    ledger.fate[exact_repeats(sources, np.flatnonzero(done), understood)] = Fate.REPEAT
    _note_types(sources, types)
    booked = (cost, hours, labour, order_numbers(sources))
    return Orders(
        assets, np.floor(moment), types.unplanned, done, *booked, ledger, moment, types, statuses, texts, due
    )


def _assets(sources: Sources) -> Labels:
    """Return the assets. 'Pump3' is 'Pump 3', and a number that two sites use is two assets."""
    names, codes, _ = sources.labels("asset")
    first, same = combinations(distinct([_BEFORE_A_NUMBER.sub("", label_key(name)) for name in names])[1])
    joined = [
        (name, names[first[at]])
        for name, at in zip(names, same.tolist(), strict=True)
        if name != names[first[at]]
    ]
    assets = Labels([names[at] for at in first.tolist()], np.append(same, -1)[codes], joined)
    sources.notes += assets.notes("the asset")
    sites, site, _ = sources.labels("site", told=False)
    known = np.flatnonzero((assets.codes >= 0) & (site >= 0))
    pairs = known[combinations(assets.codes[known], site[known])[0]]
    if not (shared := np.bincount(assets.codes[pairs], minlength=len(assets.names)) > 1).any():
        return assets
    sources.notes.append(
        f"{listing([assets.names[at] for at in np.flatnonzero(shared)])}: at several sites, and taken "
        "to be another asset at each. If the assets moved, give --column site= to use no sites."
    )
    own = np.flatnonzero(assets.codes >= 0)
    site = np.where(shared[assets.codes], site, -1)
    first, assets.codes[own] = combinations(assets.codes[own], site[own])
    places = [f" at {sites[site[row]]}" if site[row] >= 0 else "" for row in own[first].tolist()]
    plain = [names[codes[row]] for row in own[first].tolist()]
    return Labels([name + place for name, place in zip(plain, places, strict=True)], assets.codes, [])


def _sort_out(sources: Sources, ledger: Ledger, whole: Mask, neither: Mask, statuses: Words) -> Floats:
    """Settle the orders that count for nothing, whose faults then do not matter, and return every date."""
    ledger.settle(~whole, Fate.BAD)
    ledger.settle(statuses.code == STATES.index("cancelled"), Fate.CANCELLED)
    ledger.settle(statuses.code == STATES.index("open"), Fate.OPEN)
    ledger.settle(sources["excluded"].astype(bool), Fate.EXCLUDED)
    ledger.settle(neither, Fate.NEITHER)
    sources.set_aside(whole & ~ledger.open)
    moment = sources.dates("date")
    if sources.has("fallback_date"):
        moment = np.where(np.isnan(moment), sources.dates("fallback_date", rows=np.isnan(moment)), moment)
    # To the second, so that one moment is the same number however it was written.
    return np.round(moment * 86_400) / 86_400


def _note_types(sources: Sources, types: Types) -> None:
    given = Lookup(sources.settings.document.data.get("types") or {})
    unmapped = [at for at, name in enumerate(types.names) if types.counts[at] and not given.all_of(name)]
    if found := [at for at in unmapped if types.grounds[at]]:
        told = listing(
            [f"{types.names[at][:40]} as {types.meanings[at]} ({types.grounds[at]})" for at in found],
            12,
            width=200,
        )
        sources.notes.append(
            f"The order types are read so: {told}. If one is wrong, give --set types.TYPE=planned, "
            "unplanned or other."
        )
    if used := [at for at in unmapped if not types.grounds[at]]:
        told = listing([f"{types.names[at]} as {types.meanings[at]}" for at in used], 12)
        sources.notes.append(f"The built-in map reads {told}. Check that your site uses them so.")
    present = set(
        map(label_key, (name for name, count in zip(types.names, types.counts, strict=True) if count))
    )
    absent = [
        name
        for name in given
        if name not in present and "*" not in name and given[name] not in ("neither", "other")
    ]
    if absent:
        sources.notes.append(f"No order has the type {listing(absent, joint='or')}.")
