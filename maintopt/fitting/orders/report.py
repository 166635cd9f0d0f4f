"""The result of fitting a history of work orders."""

import numpy as np

from maintopt.fitting import verdicts
from maintopt.fitting.charts import count_charts, life_charts
from maintopt.fitting.laws import METHOD, doubts, wear_lines
from maintopt.fitting.orders.fates import LOSSES, REASONS, Fate, Ledger
from maintopt.fitting.orders.lives import estimate_lives
from maintopt.fitting.orders.parts import NamedParts, find_parts
from maintopt.fitting.orders.reading import Orders, read_orders
from maintopt.fitting.orders.spells import Spells
from maintopt.fitting.orders.tables import law_table, life_table, part_table, row_tables
from maintopt.fitting.orders.windows import find_windows
from maintopt.fitting.repairs.process import MINIMAL, TESTS
from maintopt.fitting.sources import Sources, fingerprint
from maintopt.inputs.stamps import date_of
from maintopt.result import Highlight, Result, Story, Table
from maintopt.wording import count_of, listing

_RENEWED = "Every failure and every planned renewal leaves the part as good as new."
_COSTS = (
    "A job's cost is the sum of its orders, less any credits. It holds only what was booked: add lost "
    "production to failure_cost, or give downtime_cost in the plan."
)


def fit_orders(sources: Sources) -> Result:
    """Turn the orders into lives, fit those, and write the parts table."""
    asked, orders = sources.settings.map, read_orders(sources)
    windows = find_windows(sources, orders)
    # A map that pools whole assets, or has them repaired, is not about their parts.
    whole = asked.group_by in ("asset", "all") or asked.after_failure == "repaired"
    parts = find_parts(sources, orders, in_text=not whole)
    if (lives := estimate_lives(sources, orders, windows, parts)) is None:
        remedy = (
            "Check the map's types, statuses and parts against the export. For orders that renew "
            "nothing, use maintopt review."
        )
        sources.refuse("has no failure or renewal that can be used", remedy)
    spells, pools, comparison, process = lives.spells, lives.pools, lives.comparison, lives.process
    names, times, jobs = pools.names, sources.times, spells.jobs
    if process:
        charts, cautions = count_charts(comparison, process.counts, names, times), process.cautions(names)
    else:
        charts, cautions = life_charts(comparison, names, times), []
    items = part_table(sources, spells, pools, comparison, process)
    content = {"laws": law_table(sources, spells, pools, comparison, process)}
    content |= row_tables(orders) | {"items": items}
    content["lives"] = life_table(sources, spells, pools)
    content |= {"mean_count": process.count_table(names, times)} if process else {}
    verdict, advice = map(comparison.of_chosen, comparison.judged)
    counts = orders.ledger.counts() | {"parts": len(items), "groups": len(names)}
    counts |= {"failures": int(jobs.failed.sum()), "renewals": int((~jobs.failed).sum())}
    counts["groups_fitted"] = int(np.count_nonzero(verdict == verdicts.FITTED))
    until = date_of(spells.windows.until.max())
    story = Story(
        asked.title or "Parts, from work orders",
        _headline(items, counts["rows"]),
        [
            f"Fitted by maximum likelihood. {pools.told}",
            *_first_lives(spells),
            *wear_lines(comparison, names),
        ],
        _highlights(counts, until),
        charts,
        [*([MINIMAL, TESTS] if process else [_RENEWED]), METHOD, _COSTS, "Dates count in whole days."],
    )
    warnings = [
        *_guesses(orders, parts),
        *_losses(orders.ledger),
        *_unseen_parts(spells),
        *_cost_notes(orders, spells, items),
    ]
    warnings += [*doubts(names, verdict, advice), *cautions]
    summary = counts | {"observed_until": until}
    hashed = fingerprint(
        sources.settings, jobs.position, jobs.first_day, jobs.failed, jobs.cost, jobs.hours, spells.end
    )
    return Result(
        "fit", "evaluated", summary, story, content, warnings=warnings, provenance={"problem_hash": hashed}
    )


def _headline(items: Table, rows: int) -> str:
    if not len(items):
        return "Every asset is retired, so there are laws but no parts to plan for."
    good = int(np.count_nonzero(np.asarray(items.cells["fit_verdict"]) == verdicts.FITTED))
    if not good and verdicts.NO_LIFE in list(items.cells["fit_verdict"]):
        return (
            f"{count_of(rows, 'order')} give no life to plan on, since too few of them renew a named "
            "part. Use maintopt review for what they do show."
        )
    share = "none" if not good else f"{good:,}" if good < len(items) else "each" if good > 1 else ""
    law = f"{share} with a law to plan on".strip()
    return (
        f"{count_of(rows, 'order')} give{'s' * (rows == 1)} a table of {count_of(len(items), 'part')}, {law}."
    )


def _highlights(counts: dict[str, int], until: str) -> list[Highlight]:
    rest = f"{counts['rows_merged']:,} merged, {counts['rows_dropped']:,} dropped"
    return [
        Highlight("Rows used", f"{counts['rows_used']:,} of {counts['rows']:,}", rest),
        Highlight("Failures", f"{counts['failures']:,}"),
        Highlight("Planned renewals", f"{counts['renewals']:,}"),
        Highlight("Ages as of", until),
    ]


def _guesses(orders: Orders, parts: NamedParts) -> list[str]:
    found = [
        f"The parts were found in the descriptions: {listing(sorted(parts.names), 8)}. maintopt review "
        "lists their spellings. Correct them with rename_parts in the map, or give group_by: asset for "
        "none."
    ] * (parts.source == "text")
    untold = (
        orders.types.mean("planned", "unplanned")
        & ~(orders.texts.given & orders.texts.understood)
        & (orders.ledger.fate <= Fate.RENEWAL)
    )
    return found + [
        f"{count_of(int(untold.sum()), 'order')} with no description that says so are taken to have "
        "made their part new. If those of a type do not, mark it as neither in the map's types."
    ] * bool(untold.any())


def _first_lives(spells: Spells) -> list[str]:
    if not (unknown := int(np.isnan(spells.start).sum())):
        return []
    failures = int(np.count_nonzero(spells.jobs.failed & np.isnan(spells.start[spells.of_job])))
    lives = "1 first life" if unknown == 1 else f"{unknown:,} first lives"
    lost = f", with {count_of(failures, 'failure')}" * bool(failures)
    return [f"Left out for want of a start: {lives}{lost}. Give installed in the map to use those."]


def _losses(ledger: Ledger) -> list[str]:
    counts = np.bincount(ledger.fate, minlength=max(LOSSES) + 1)
    return [
        f"Dropped {count_of(int(counts[fate]), 'failure or renewal order')}, each because {REASONS[fate]}."
        for fate in LOSSES
        if counts[fate]
    ]


def _unseen_parts(spells: Spells) -> list[str]:
    """With first lives in the fit, a part that never needed an order is a long life that is missed."""
    positions, windows = spells.positions, spells.windows
    had = np.bincount(positions.asset, minlength=len(windows.names))
    short = (windows.installed < windows.until) & (had < len(np.unique(positions.part)))
    names = [windows.names[at] for at in np.flatnonzero(short) if not windows.parts[at]]
    return [
        f"{listing(names)}: taken to lack the parts that none of its orders name. If it has them, list them "
        "as its parts under the map's assets: without those long lives, the laws come out too short."
    ] * bool(names)


def _cost_notes(orders: Orders, spells: Spells, items: Table) -> list[str]:
    notes, names = [], np.asarray(items.cells["name"])
    if (lacking := int(np.isnan(spells.jobs.cost).sum())) and not np.isnan(orders.cost).all():
        notes.append(
            f"The mean costs leave out {count_of(lacking, 'job')} of {len(spells.jobs.cost):,}, whose cost "
            "is zero, negative or blank. They still count as failures and renewals."
        )
    pm, failure = (np.isnan(np.asarray(items.cells[key])) for key in ("pm_cost", "failure_cost"))
    # A part that gets no plan needs no costs, and one that does not age needs no PM.
    planned = np.isin(
        np.asarray(items.cells["fit_verdict"]), [verdicts.FITTED, verdicts.THIN, verdicts.UNFIT]
    )
    ages = np.isin(np.asarray(items.cells["wear_out"], dtype=str), [verdicts.SHOWN, verdicts.ASSUMED])
    pm, failure = pm & planned & ages, failure & planned
    cases = {"pm_cost or failure_cost": pm & failure, "pm_cost": pm & ~failure, "failure_cost": failure & ~pm}
    for key, blank in cases.items():
        if blank.any():
            who = "Every part" if blank.all() else listing(list(names[blank]))
            notes.append(
                f"{who}: the history gives no {key}. Fill it in before solving, or give it in the map."
            )
    return notes
