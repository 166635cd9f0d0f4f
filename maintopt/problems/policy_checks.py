"""What each policy needs of its part's row."""

import contextlib

import numpy as np

from maintopt.arrays import Indices, Mask
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.records import Records
from maintopt.inputs.values import Context
from maintopt.problems.component import (
    BEST,
    BLOCK,
    FAILURE_FINDING,
    MINIMAL_REPAIR,
    ON_CONDITION,
    POLICY,
    POLICY_NAMES,
)
from maintopt.problems.fitted import does_not_age, needs_no_pm
from maintopt.problems.kind import Lists
from maintopt.problems.life import has_law
from maintopt.wording import listing, nearest


def stated_policies(records: Records, usual: str | None) -> Indices:
    """Return each row's place in ``POLICY_NAMES``, where ``usual`` is the problem's policy."""
    return records.codes("policy", POLICY_NAMES, POLICY_NAMES.index(usual or "age"))


def _delayed(records: Records) -> Mask:
    return ~records.blank("delay") | has_law(records, "delay_")


def hidden_parts(records: Records, usual: str | None) -> Mask:
    """Return the rows whose failures are hidden. Tests with no PM and no delay can mean nothing else."""
    policy = stated_policies(records, usual)
    implied = records.given("inspection_cost") & records.blank("pm_cost") & ~_delayed(records)
    said = np.where(records.given("hidden"), records["hidden"].astype(bool), implied)
    return np.asarray((policy == FAILURE_FINDING) | ((policy == BEST) & said))


def check_policies(lists: Lists) -> None:
    """Reject the rows that lack what their policy needs, or that give what it cannot take."""
    records, usual = lists["components"], None
    with contextlib.suppress(Unreadable):
        usual = POLICY.read(lists.document.data.get("policy") or "age", Context())
    policy, hidden = stated_policies(records, usual), hidden_parts(records, usual)
    today = records.codes("current_policy", POLICY_NAMES)
    watched = (policy == ON_CONDITION) | (today == ON_CONDITION)
    unpriced = needs_no_pm(records) & records.blank("pm_cost")
    waived = unpriced & ~hidden & ~watched & ((policy != MINIMAL_REPAIR) | does_not_age(records))
    # A fit's table has been told already which costs it lacks.
    untold = records.given("inspection_cost") | (records.beside("fit_verdict") is None) | unpriced
    _need(records, ~hidden & untold & ~waived, "pm_cost", "")
    _rule_out_pm(records, waived)
    _need(records, hidden, "inspection_cost", "failure_finding needs the cost of one test")
    _need(records, watched, "inspection_cost", "on_condition needs the cost of one inspection")
    _need(
        records,
        watched & ~_delayed(records),
        "delay",
        "on_condition needs the P-F interval, as a time or a law",
    )
    _check_clashes(records, policy, today, hidden)


def _rule_out_pm(records: Records, rows: Mask) -> None:
    """A PM that costs all that a failure does is never chosen, and so adds to no total."""
    if not rows.any():
        return
    for own, other in (
        ("pm_cost", "failure_cost"),
        ("pm_duration", "repair_duration"),
        ("pm_labour", "repair_labour"),
    ):
        if (
            filled := rows
            & records.given(other)
            & records.blank(own)
            & (own != "pm_duration" or records.blank("pm_duration_distribution"))
        ).any():
            records.fill(own, filled, records[other][filled])
    if (ageing := rows & ~does_not_age(records)).any():
        records.notes.append(
            f"{listing(list(map(str, records['name'][ageing])))}: run to failure, since it has no "
            "pm_cost and its records do not prove wear. Give one to weigh a PM."
        )


def _check_clashes(records: Records, policy: Indices, today: Indices, hidden: Mask) -> None:
    delayed, staged = _delayed(records), records.given("degradation_distribution")

    def under(code: int) -> Mask:
        return np.asarray((policy == code) | (today == code))

    said = records.given("hidden")
    cases = [
        (
            (hidden | (policy == ON_CONDITION)) & records.given("max_failure_probability"),
            "max_failure_probability",
            "caps the risk between renewals, and an inspection does not renew the part",
            "Give max_interval or limits.availability in its place.",
        ),
        (
            under(MINIMAL_REPAIR) & (staged | delayed),
            "policy",
            "cannot take a life in two stages, since a repair would have to know the stage",
            "Use age or block, or one law for the whole life.",
        ),
        (
            under(BLOCK) & records.given("delay"),
            "delay",
            "is fixed, which block cannot take",
            "Give it as a law, or use age.",
        ),
        (delayed & staged, "delay", "is a second stage, and so is the degradation", "Keep one of the two."),
        (
            delayed & hidden,
            "delay",
            "is given for a failure that is hidden",
            "Leave it out, or use on_condition.",
        ),
        (
            said & (records["hidden"].astype(bool) != hidden),
            "hidden",
            "does not fit the policy: only failure_finding is for failures that are hidden",
            "Change one of the two, or use the policy best.",
        ),
        (
            (today >= 0) & ((today == FAILURE_FINDING) != hidden),
            "current_policy",
            "and the policy differ in whether failures are hidden",
            "Use failure_finding for both or for neither.",
        ),
    ]
    for rows, key, message, remedy in cases:
        records.reject(rows, key, message, remedy)


def _need(records: Records, rows: Mask, key: str, why: str) -> None:
    reason = f": {why}" * bool(why)
    if rows.any() and rows.all() and not (records.has(key) or records.sheet.inline):
        typed = nearest(key, (heading.lower() for heading in records.carried_headings), cutoff=0.75)
        remedy = f"Did you mean '{key}' by '{typed}'?" if typed else f"Add one headed '{key}'."
        records.reject_table(key, f"has no column{reason}", remedy)
    else:
        remedy = "Fill it in." if records.has(key) else f"Add a column headed '{key}'."
        records.reject(rows & records.blank(key), key, f"is missing{reason}", remedy)
