"""Why each part that had a choice of policies got the one that it did."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from maintopt.arrays import Floats, groups_of
from maintopt.problems.component import BEST, POLICY_NAMES
from maintopt.problems.intervals.appraisal import Appraisal
from maintopt.problems.intervals.formulation import margins, objective_measure
from maintopt.problems.intervals.menu import build_menu
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR, Parts
from maintopt.problems.subject import Figure
from maintopt.result import Column, Content, Table
from maintopt.solvers.clock import Clock
from maintopt.solvers.menu import Menu, weigh
from maintopt.solvers.pricing import Pricer
from maintopt.wording import percent

_NEVER = "run to failure"
_WORDS = ("renewal by age", "block renewal", "minimal repair", "inspection", "testing")
_NOTE = (
    "Each policy at its own best. 'Dearer by' counts what it uses of any limit that binds, at that "
    "limit's price."
)


def weigh_policies(
    stated: Parts, plan: Appraisal, prices: Mapping[int, float], reasons: Any
) -> tuple[Table, Any]:
    """Return a row for each policy that a part could take, and the reasons with the choice before them."""
    owner, each = stated.candidates()
    menu, weights = _curves(stated, plan, prices)
    position = Pricer(menu, Clock()).best_plan(weights).position
    interval = each.intervals_at(position)
    is_chosen = (each.policy == plan.parts.policy[owner]) & (plan.interval[owner] < np.inf)
    interval = np.where(is_chosen, plan.interval[owner], interval)
    # Run to failure gets a row of its own, and a policy whose best is no task at all gets none.
    idle = np.flatnonzero((np.diff(owner, prepend=-1) > 0) & (each.longest == np.inf) & ~each.needs_a_task)
    items = np.append(np.flatnonzero(interval < np.inf), idle)
    interval = np.append(interval[interval < np.inf], np.full(len(idle), np.inf))
    kept = np.flatnonzero(stated.stated_policy[owner[items]] == BEST)
    kept = kept[np.argsort(owner[items[kept]], kind="stable")]
    items, interval, part = items[kept], interval[kept], owner[items[kept]]
    value = weigh(weights, menu.curves.read(items, interval).value)
    chosen = np.where(interval < np.inf, is_chosen[items], plan.interval[part] == np.inf)
    own = np.bincount(part, value * chosen, len(stated))[part]
    dearer = np.divide(value - own, own, out=np.full(len(own), np.nan), where=own > 0)
    words = np.where(interval < np.inf, np.array(_WORDS, dtype=object)[each.policy[items]], _NEVER)
    reasons = reasons.copy()
    for at, rows in groups_of(part):
        verdict = _verdict(plan, at, words[rows], dearer[rows], chosen[rows])
        is_plain = reasons[at].startswith(("Its own", "Best "))
        reasons[at] = verdict if is_plain else f"{verdict}. {reasons[at]}"
    units, figures = plan.units, each.price(interval, items)
    names = np.where(
        interval < np.inf, np.array(POLICY_NAMES, dtype=object)[each.policy[items]], "run_to_failure"
    )
    content: Content = [
        (Column("name", "Name", style="text"), [stated.names[at] for at in part]),
        (Column("policy", "Policy", style="text"), names),
        (Column("interval", "Interval", units.times), interval),
        *Figure.rate("", "Cost", units, units.costs).columns("cost_rate", figures.rate[COST]),
        (Column("availability", "Availability", style="percent"), 1 / (1 + figures.rate[DOWNTIME])),
        (Column("dearer_by", "Dearer by", style="percent"), np.where(chosen, np.nan, dearer)),
        (Column("chosen", "Chosen", style="text"), chosen.tolist()),
    ]
    return Table.of("Policies that were weighed", content, _NOTE), reasons


def _curves(stated: Parts, plan: Appraisal, prices: Mapping[int, float]) -> tuple[Menu, Floats]:
    """Return the options of every policy with the rest of the plan held, and each measure's weight."""
    owner, each = stated.candidates()
    charge, stakes = margins(plan.parts, plan.interval)
    weights = np.array([{objective_measure(stated.problem): 1.0, **prices}.get(at, 0.0) for at in range(3)])
    # Where only availability counts, cost still tells apart the policies that are never down.
    weights[COST] = weights[COST] or 1e-12 * plan.totals[DOWNTIME] / (plan.totals[COST] or 1.0) or 1.0
    stakes = None if stakes is None else stakes[owner]
    return build_menu(each, [COST, DOWNTIME, LABOUR], True, charge, stakes)[0], weights


def _verdict(plan: Appraisal, part: int, words: Any, dearer: Floats, chosen: Any) -> str:
    parts = plan.parts
    if parts.hidden[part]:
        return "Its failures are hidden, so it is tested"
    if chosen.all() or not chosen.any():
        if parts.has_delay[part] and parts.records.given("max_failure_probability")[parts.rows[part]]:
            return "Its max_failure_probability asks for renewal, so inspection was not weighed"
        lacks = not (parts.has_delay[part] and parts.records.given("inspection_cost")[parts.rows[part]])
        return "It has no delay and inspection_cost to inspect by" if lacks else "No other task does better"
    rival = int(np.where(chosen, np.inf, np.nan_to_num(dearer, nan=1e300)).argmin())
    own, other = words[chosen][0].capitalize(), words[rival]
    if dearer[rival] < 0:
        return f"{own} fits the limits better than {other}"
    return f"{own} beats {other}" + (
        f", which is {percent(dearer[rival], 2)} dearer" if dearer[rival] > 0 else ""
    )
