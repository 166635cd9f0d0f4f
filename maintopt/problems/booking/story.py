"""What the report of a booking says."""

from collections.abc import Mapping

import numpy as np

from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.charts import charts
from maintopt.problems.booking.slot_grid import NEAR
from maintopt.problems.booking.systems import Systems
from maintopt.result import Highlight, Story
from maintopt.wording import count_of, listing, number, percent, shorten, some_of


def title_of(systems: Systems) -> str:
    """Return the title of the reports."""
    return systems.problem.title or f"Bookings for {systems.problem.fleet or 'the maintenance unit'}"


def story(plan: Appraisal, others: Mapping[str, Appraisal], planned: bool) -> Story:
    """Return the decision, and the figures behind it."""
    assumptions = [
        "Each system is booked for its next stop only, and systems fail independently.",
        "A breakdown is priced with its usual wait, and takes no slot in this plan. Plan again when one "
        "happens.",
        "Past the horizon the unit is taken as free.",
    ]
    headline, highlights = _headline(plan, planned), _highlights(plan, others)
    return Story(title_of(plan.systems), headline, _lead(plan, others), highlights, charts(plan), assumptions)


def load(plan: Appraisal) -> float:
    """Return the share of the units' open time that the jobs hold."""
    grid, own = plan.grid, plan.booked
    first, last = (
        np.searchsorted(grid.open, each[own] / grid.slot - NEAR) for each in (plan.start, plan.end)
    )
    return float((last - first).sum()) / (len(grid.open) * plan.systems.problem.units or np.nan)


def _headline(plan: Appraisal, planned: bool) -> str:
    systems = plan.systems
    figures = f"a spend of {systems.units.money(plan.spend.sum())} and {number(plan.failures, 2)} failures"
    if not planned:
        broken = count_of(len(plan.breaches), "rule")
        return f"This booking {f'breaks {broken}' if plan.breaches else 'can be kept'}. Expect {figures}."
    if not (chosen := plan.booked & ~systems.in_progress).any():
        return f"Book nothing within the horizon. Expect {figures}."
    first = int(np.where(chosen, plan.start, np.inf).argmin())
    whose = f"{shorten(systems.names[first], 40)}{'' if len(systems) == 1 else ' first,'}"
    which = "" if len(systems) == 1 else f"{some_of(int(chosen.sum()), len(systems), 'system')}: "
    return f"Book {which}{whose} for {plan.grid.when(plan.start[first])}. Expect {figures}."


def _highlights(plan: Appraisal, others: Mapping[str, Appraisal]) -> list[Highlight]:
    money, idle = plan.systems.units.money, others["first_fail_first_served"]
    found = [
        Highlight(
            "Expected spend",
            money(plan.spend.sum()),
            f"{money(idle.spend.sum())} if first fail, first served",
        ),
        Highlight(
            "Expected failures",
            number(plan.failures, 3),
            f"{number(idle.failures, 3)} if first fail, first served",
        ),
    ]
    if len(plan.grid.open):
        until = f"of its open time, up to {plan.grid.when(plan.grid.horizon)}"
        found.append(Highlight("Load on the unit", percent(load(plan), 2), until))
    return found


def _lead(plan: Appraisal, others: Mapping[str, Appraisal]) -> list[str]:
    systems, money = plan.systems, plan.systems.units.money

    def against(key: str, words: str) -> str:
        extra = float(others[key].net_cost.sum() - plan.net_cost.sum())
        if abs(extra) < 1e-6 * systems.pm_stop.sum():
            return f"the same as {words}"
        return f"{money(abs(extra))} {'less' if extra > 0 else 'more'} than {words}"

    compared = [
        against("own_best_age", "queueing at each system's own best age"),
        against("expected_failure_time", "booking at the expected failure time"),
        against("first_fail_first_served", "first fail, first served"),
    ]
    lines = [f"In net cost that is {compared[0]}, {compared[1]}, and {compared[2]}."]
    if plan.derated.any():
        names = [systems.names[each] for each in np.flatnonzero(plan.derated)]
        lines.append(f"Run gently until then: {listing(names, 8)}.")
    if standing := int(np.count_nonzero(systems.running & (plan.before < np.inf) & (plan.before >= 0))):
        moved = [systems.names[each] for each in np.flatnonzero(plan.moved)]
        cost = f", at a cost of {money(plan.move_cost.sum())}" * bool(plan.move_cost.any())
        change = f"{len(moved):,} moved{cost}: {listing(moved)}" if moved else "none moved"
        lines.append(f"Of {count_of(standing, 'standing booking')}, {change}.")
    return lines
