"""Faults that lie between the cells of a row, between the two lists, or between a row and the problem."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.inputs.records import Records
from maintopt.lifetimes.two_stage import TwoStage
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life import check_laws, check_time_to_failure, has_law, is_discrete
from maintopt.problems.rejuvenation.schema import RejuvenationProblem
from maintopt.problems.rejuvenation.services import Services, counts_steps, owners_of_runs, steps_needed

_MOST_STEPS = 30_000_000
_MOST_CONVOLVED_STEPS = 1_000_000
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
        records.reject(
            records.given(key) & lawful, key, "is given beside a law for it", "Keep one of the two."
        )
        check_laws(records, lawful, f"{key}_")
    for key in ("replicas", "max_concurrent"):
        records.reject(records[key] % 1 > 0, key, "is not a whole number", "Round it.")
    if problem is None:
        return
    _check_objective(problem, records, observed)
    _check_time(problem, lists)
    if records.numbers("replicas", 0.0).sum() > _MOST_REPLICAS:
        records.reject_table("replicas", f"add up to more than {_MOST_REPLICAS:,}", "Split the problem.")
    if not records.faults and records.sound.any() and counts_steps(problem, records):
        _check_size(Services(problem, lists, np.flatnonzero(records.sound), aperiodic=False))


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
    for key in ("recovery_cost_rate", "rejuvenation_cost_rate"):
        if problem.objective != "availability" or problem.limits.cost_rate is not None:
            records.reject(records.blank(key), key, "is missing", "Give the cost per time of that stop.")
        if problem.objective == "cost_effectiveness":
            message = "would let cost-effectiveness grow without limit"
            records.reject(records[key] == 0, key, message, "Give a cost above 0, or use the objective cost.")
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
    if problem.objective == "discounted_cost":
        records.reject_table("objective", "discounted_cost needs discrete time", "Set time: discrete.")


def _check_size(services: Services) -> None:
    """In discrete time every step is tabulated, until hardly any run is left."""
    steps = [(steps_needed(law).sum(), isinstance(law, TwoStage)) for _, law in services.laws]
    total, convolved = sum(count for count, _ in steps), sum(count for count, slow in steps if slow)
    for count, most in ((total, _MOST_STEPS), (convolved, _MOST_CONVOLVED_STEPS)):
        if count > most:
            message = f"would need {count:,.0f} steps for these lives, and the limit is {most:,}"
            services.records.reject_table("time", message, "Use a longer time_unit, or continuous time.")
            return
