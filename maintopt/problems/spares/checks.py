"""Faults that lie between the cells of a row, or between a row and the problem."""

import numpy as np

from maintopt.evaluators.stock import MOST_DEMAND, MOST_DEMAND_WITH_DUDS
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.rows import require_whole
from maintopt.problems.spares.formulation import Store
from maintopt.problems.spares.schema import SparesProblem

_MOST_WITH_DUDS = 10_000
_UNUSED = dict.fromkeys(["mtbf", "mttf", "meanlife"], "give failure_rate, which is 1 over that")


def check(problem: SparesProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the parts whose demand or target is not known."""
    records, data = lists["components"], lists.document.data
    require_whole(records, "count", "uses", "current_stock")
    rated, used = ~records.blank("failure_rate") | ~records.blank("failures_per_year"), ~records.blank("uses")
    remedy = "Give failure_rate or failures_per_year; or for a mission, uses and failure_probability."
    records.explain_blanks(~rated & ~used, "failure_rate", "is missing", remedy)
    records.reject(rated & used, "uses", "is given beside a failure rate", "Keep one of the two.")
    records.reject(used & records.blank("failure_probability"), "failure_probability", "is missing", remedy)
    needed = {"lead_time": rated & ~used, "target": np.full(len(records), verb == "solve")}
    for key in (key for key in needed if data.get(key) is None):
        records.explain_blanks(
            needed[key], key, "is missing", "Give it here, or at the top of the problem for all."
        )
    if verb == "evaluate":
        records.explain_blanks(
            records.blank("current_stock"), "current_stock", "is missing", "Give what is held today."
        )
    if (records["dud_probability"] > 0).sum() > _MOST_WITH_DUDS:
        records.reject_table(
            "dud_probability", f"is given for more than {_MOST_WITH_DUDS:,} parts", "Split the list."
        )
    records.notes += records.unused_columns(_UNUSED)
    if problem is not None and not records.faults:
        _check_demands(Store.of(problem, lists), lists)


def _check_demands(store: Store, lists: Lists) -> None:
    records, yearly = store.records, ~np.isnan(store.column("failures_per_year"))
    if yearly.any() and not store.problem.time_unit:
        lists.reject(("time_unit",), "is needed to use failures_per_year", "Give the unit of lead_time.")
        return
    # A plan gives both rates, and a pm_rate; its failure_rate is in its own unit of time.
    if records.beside("pm_rate") is None:
        differs = np.abs(store.column("failure_rate") - store.rate) > 0.01 * store.rate
        records.reject(
            store.rows[differs], "failure_rate", "is not what failures_per_year gives", "Keep one of the two."
        )
    elif not yearly.all():
        records.notes.append("The plan has no time_unit, so its rates are taken to be in this problem's.")
    demands = store.demands
    for most, rows in ((MOST_DEMAND, demands.dud == 0), (MOST_DEMAND_WITH_DUDS, demands.dud > 0)):
        message = f"would need more than {most:,.0f} spares on average"
        records.reject(store.rows[rows & (demands.mean > most)], "name", message, "Check the units.")
