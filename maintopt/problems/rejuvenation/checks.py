"""Faults that lie between the cells of a row, between the two lists, or between a row and the problem."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.inputs.records import Records
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life import has_law, is_discrete
from maintopt.problems.life_checks import check_duration, check_time_to_failure
from maintopt.problems.rejuvenation.schema import RejuvenationProblem
from maintopt.problems.rejuvenation.services import Services, counts_steps, owners_of_runs
from maintopt.problems.rows import require_whole

_UNUSED = {
    "mttr": "the time to recover is 'recovery_duration'",
    "maxunavailable": "the most replicas restarting at once is 'max_concurrent'",
    **dict.fromkeys(["policy", "objective"], "that key is the whole problem's"),
}
_MOST_REPLICAS = 1_000_000
_FRACTION = ("is not a whole number, and time is discrete", "Round it, or use a smaller time_unit.")


def check(problem: RejuvenationProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the rows that contradict themselves or the problem."""
    records = lists["services"]
    observed = _check_runs(lists)
    _check_lives(records, observed)
    for stop in ("recovery", "rejuvenation"):
        key, lawful = f"{stop}_duration", has_law(records, f"{stop}_duration_")
        records.reject(records.blank(key) & ~lawful, key, "is missing", "Give a time above 0, or a law.")
        check_duration(records, key)
    require_whole(records, "replicas", "max_concurrent")
    if problem is None:
        return
    _check_objective(problem, records, observed)
    _check_time(problem, lists)
    if records.numbers("replicas", 0.0).sum() > _MOST_REPLICAS:
        records.reject_table("replicas", f"add up to more than {_MOST_REPLICAS:,}", "Split the problem.")
    if not records.faults and records.sound.any():
        services = Services.of(problem, lists)
        if services.in_steps and (excess := services.too_many_steps()):
            message = f"would need {excess[0]:,.0f} steps for these lives, and the limit is {excess[1]:,}"
            records.reject_table("time", message, "Use a longer time_unit, or continuous time.")
    records.notes += records.unused_columns(_UNUSED)


def _check_runs(lists: Lists) -> Mask:
    """Check the observed runs, and return which services have any."""
    services, runs = lists["services"], lists.get("failure_times")
    if runs is None:
        return np.zeros(len(services), dtype=bool)
    owners, unnamed = owners_of_runs(lists), runs.blank("service")
    runs.reject((owners < 0) & unnamed, "service", "is missing", "Name the service whose run this is.")
    remedy = "Give that name to a service, or correct it here."
    runs.reject((owners < 0) & ~unnamed, "service", "is not the name of a service", remedy)
    both = runs.given("event") & runs.given("censored")
    clash = both & ((runs.codes("event", ["censored"]) < 0) != (runs.codes("censored", ["yes"]) < 0))
    runs.reject(clash, "censored", "contradicts the event", "Keep one of the two columns.")
    require_whole(runs, "count")
    said = runs.given("event") | runs.given("censored")
    if not runs.sheet.inline and runs.given("event").any():
        runs.reject(runs.blank("event") & ~said, "event", "is missing", "Give 1 for a failure, or 0.")
    if runs.carried_headings and not said.any():
        runs.notes.append(
            f"{runs.sheet.name} has no 'event' column, so every run was taken to end in a failure. "
            "If another column tells planned restarts apart, rename it."
        )
    observed = np.bincount(owners[owners >= 0], minlength=len(services)) > 0
    lasted = np.bincount(owners[(owners >= 0) & (runs["time"] > 0) & runs.sound], minlength=len(services)) > 0
    if runs.sound.all() or len(services) > 1:
        services.reject(
            observed & ~lasted, (), "has no sound failure_times above 0", "Give some runs that lasted."
        )
    return observed


def _check_lives(records: Records, observed: Mask) -> None:
    lawful = has_law(records)
    remedy = "Give a life, or failure_times."
    records.reject(
        ~lawful & ~observed, ("life",) if records.sheet.inline else "distribution", "is missing", remedy
    )
    if (lawful & ~observed).any():
        check_time_to_failure(records, lawful & ~observed)
    for prefix in ("", "degradation_"):
        key = f"{prefix}distribution"
        stated = has_law(records, prefix) & ~records.defaulted.get(key, np.False_)
        records.reject(stated & observed, key, "is given beside failure_times", "Keep the law or the data.")


def _check_objective(problem: RejuvenationProblem, records: Records, observed: Mask) -> None:
    for stop in ("recovery", "rejuvenation"):
        key, fixed = f"{stop}_cost_rate", f"{stop}_cost"
        if problem.objective != "availability" or problem.limits.cost_rate is not None:
            remedy = "Give the cost per time of that stop, or its fixed cost."
            records.reject(records.blank(key) & records.blank(fixed), key, "is missing", remedy)
        if problem.objective == "cost_effectiveness":
            message = "would let cost-effectiveness grow without limit"
            free = np.fmax(records[key], records[fixed]) == 0
            records.reject(free, key, message, "Give a cost above 0, or use the objective cost.")
    if problem.objective == "discounted_cost":
        remedy = "Give the worth of a cost one step later, such as 0.97."
        records.reject(records.blank("discount_factor"), "discount_factor", "is missing", remedy)
    if problem.policy == "aperiodic":
        unseen = observed | ~has_law(records, "degradation_")
        message = "is needed: the aperiodic clock starts when it ends"
        records.reject(
            unseen, "degradation_distribution", message, "Give its law, or use the periodic policy."
        )
        message = "cannot be kept by restarts that follow each replica's own degradation"
        records.reject(records.given("max_concurrent"), "max_concurrent", message, "Use the periodic policy.")


def _check_time(problem: RejuvenationProblem, lists: Lists) -> None:
    records = lists["services"]
    if counts_steps(problem, records):
        for table, key in ((records, "trigger"), (lists.get("failure_times"), "time")):
            if table is not None:
                times = np.nan_to_num(table[key], posinf=0.0)
                table.reject(np.abs(times - np.rint(times)) > 1e-12 * times, key, *_FRACTION)
                table.round(key)
        return
    for key in ("distribution", "degradation_distribution"):
        records.reject(is_discrete(records, key), key, "counts whole steps", "Set time: discrete.")
    if records.given("discount_factor").any():
        records.notes.append("discount_factor is not used, since time is continuous.")
    if problem.objective == "discounted_cost":
        records.reject_table("objective", "discounted_cost needs discrete time", "Set time: discrete.")
