"""The result where there is no plan: what is within reach, and which parts stand in the way."""

import math
from dataclasses import dataclass, replace

import numpy as np

from maintopt.arrays import Floats
from maintopt.model.time.units import Units
from maintopt.problems.figures import carried_columns, out_of_time
from maintopt.problems.intervals.formulation import capacities
from maintopt.problems.intervals.limits import NOUNS, tell
from maintopt.problems.intervals.parts import COST, DOWNTIME, LIMITS, Parts
from maintopt.problems.intervals.reasons import bounds_reached
from maintopt.problems.intervals.searches import search_of
from maintopt.problems.intervals.tables import name_columns, title_of
from maintopt.problems.settings import Settings
from maintopt.result import Cells, Chart, Column, Highlight, Result, Scalar, Series, Story, Table
from maintopt.wording import listing, percent

_SPENT = ("cost", "downtime", "labour")
_BARS = 15


@dataclass(frozen=True)
class _Reach:
    """The least sum behind one limit: alone, and while the other limits are kept (None if they cannot be)."""

    measure: int
    room: float
    alone: float | None
    beside_others: float | None
    plan: tuple[Parts, Floats] | None

    @property
    def out_of_reach(self) -> bool:
        return self.alone is not None and self.alone > self.room


def without_plan(parts: Parts, settings: Settings, bound: float) -> Result:
    """Return the result of a search that proved there is no plan, or ran out of time without one."""
    units = parts.units
    if bound < math.inf:
        return out_of_time(
            "intervals",
            title_of(parts),
            Table.of("Parts", carried_columns(parts.records, parts.rows, name_columns(parts))),
        )
    settings = replace(settings, gap=min(settings.gap, 1e-6), clock=settings.clock.quiet())
    reaches = [_reach(parts, measure, settings) for measure in capacities(parts)]
    summary: dict[str, Scalar] = {}
    for reach in reaches:
        for suffix, total in (("", reach.alone), ("_within_other_limits", reach.beside_others)):
            best = None if total is None else parts.stated(reach.measure, total)
            if not suffix or len(reaches) > 1:
                summary[f"best_{LIMITS[reach.measure]}{suffix}"] = best
    missed = [reach for reach in reaches if reach.out_of_reach]
    blamed = min(missed or reaches, key=lambda reach: (reach.plan is None, reach.measure != DOWNTIME))
    items, lead, charts = _obstacles(parts, blamed, units)
    nouns = [NOUNS[reach.measure] for reach in missed or reaches]
    together = not missed and len(nouns) > 1
    limits = f"{listing(nouns)} limits together" if together else f"{listing(nouns, joint='or')} limit"
    stated = {reach.measure: getattr(parts.problem.limits, LIMITS[reach.measure]) for reach in reaches}
    highlights = [
        Highlight(
            f"Best {NOUNS[reach.measure]} within reach",
            tell(units, reach.measure, parts.stated(reach.measure, reach.alone)),
            f"the limit is {tell(units, reach.measure, stated[reach.measure])}",
        )
        for reach in reaches
        if reach.alone is not None
    ]
    trades = [
        f"While the other limits are kept, the best {NOUNS[reach.measure]} is "
        f"{tell(units, reach.measure, parts.stated(reach.measure, reach.beside_others))}."
        for reach in reaches
        if reach.beside_others is not None and reach.beside_others > (reach.alone or 0.0) * (1 + 1e-6)
    ]
    story = Story(title_of(parts), f"No plan can keep the {limits}.", [*trades, *lead], highlights, charts)
    return Result("intervals", "infeasible", summary, story, {"items": items})


def _reach(parts: Parts, measure: int, settings: Settings) -> _Reach:
    limits = capacities(parts)
    room = limits.pop(measure)

    def least(within: dict[int, float]) -> tuple[float | None, tuple[Parts, Floats] | None]:
        outcome = search_of(parts, measure, within).solve(settings)
        if outcome.interval is None or outcome.bound < outcome.value * (1 - 1e-3 - settings.gap):
            return None, None
        planned = parts.under_policies(outcome.policy)
        return float(planned.totals(planned.price(outcome.interval))[measure]), (planned, outcome.interval)

    alone, interval = least({})
    beside_others, traded = least(limits) if limits and settings.clock.remaining > 0 else (None, interval)
    reachable = alone is not None and alone <= room
    return _Reach(measure, room, alone, beside_others, traded if reachable else interval)


def _obstacles(parts: Parts, reach: _Reach, units: Units) -> tuple[Table, list[str], list[Chart]]:
    """Rank the parts by what they use of a limit in the plan that comes closest to it."""
    if reach.plan is None:
        return Table.of("Parts", carried_columns(parts.records, parts.rows, name_columns(parts))), [], []
    measure, spent = reach.measure, _SPENT[reach.measure]
    parts, closest = reach.plan
    figures = parts.price(closest)
    shares = parts.shares(figures)
    loss, used = float(shares[DOWNTIME].sum()), shares[measure]
    if measure == COST and loss:
        used = used + parts.lost_output(loss) * shares[DOWNTIME] / loss
    share = used / max(used.sum(), 1e-300)
    ranked = np.argsort(-used, kind="stable")
    count = min(int(np.searchsorted(np.cumsum(used[ranked]), used.sum() - reach.room)) + 1, len(parts))
    blocking = np.isin(np.arange(len(parts)), ranked[:count])
    held = bounds_reached(parts, closest)
    # Where PM adds nothing to this measure, the closest plan renews all the time, which no interval states.
    ever_shorter = (
        (parts.per_pm[measure] == 0) & (parts.shortest == 0) & ~parts.listed & (parts.hazard_peak > 0)
    )
    ever_shorter &= (parts.per_failure[measure] > 0) & ~parts.inspected
    interval = np.where(ever_shorter | (closest < 1e-9 * parts.fleet.mean_life), 0.0, closest)
    label = units.rate(units.costs if measure == COST else units.times if measure == DOWNTIME else "hours")
    content: list[tuple[Column, Cells]] = [
        *name_columns(parts),
        (
            Column("closest_interval", "Closest interval", units.times, detail=0, blank="run to failure"),
            interval,
        ),
        (
            Column("least_use", f"Least {spent}", label, detail=0),
            (used if measure == COST else figures.rate[measure]) * units.factor,
        ),
        (Column("share", "Share", style="percent", detail=0), share),
        (Column("blocking", "In the way", style="text", detail=0), blocking.tolist()),
        (Column("held_by", "Held by", style="text", detail=0), held),
    ]
    named = [f"{parts.names[part][:40]} ({percent(share[part], 2)})" for part in ranked[:count]]
    lead = [
        f"In the way, by share of the {spent} that is left at best: {listing(named)}. "
        + (
            "Improve or spare them, or loosen the limit."
            if parts.by_calendar
            else f"Without {'that part' if count == 1 else 'those parts'}, the limit would be within reach: "
            "improve or spare them, or loosen the limit."
        )
    ]
    if (interval == 0).any():
        lead.append(
            "An interval of 0 means that the best is only approached, by doing the task ever more often."
        )
    if bounded := [f"{parts.names[part][:30]} ({held[part]})" for part in ranked if held[part]]:
        lead.append(f"Bounds that hold parts back: {listing(bounded)}.")
    bars = Series(
        spent, [parts.names[part] for part in ranked[:_BARS]], (100 * share[ranked[:_BARS]]).tolist(), "bars"
    )
    chart = Chart(f"Where the {spent} comes from, at best", f"Share of the {spent} (%)", "", [bars])
    note = f"This is no plan to follow: it is what comes closest to the {NOUNS[measure]} limit."
    return (
        Table.of("Parts at their best", carried_columns(parts.records, parts.rows, content), note, "share"),
        lead,
        [chart],
    )
