"""What the report of a calendar says."""

from collections.abc import Mapping

import numpy as np

from maintopt.problems.calendar.appraisal import Appraisal, Breach
from maintopt.problems.calendar.parts import Parts
from maintopt.result import Highlight
from maintopt.wording import count_of, listing, number, percent, shorten

OWN, TODAY = "own_intervals", "current"
_RIVALS = {OWN: "giving each part its own interval", TODAY: "today's calendar"}
_BROKEN = {
    "forbidden": "has PM where that is forbidden",
    "fixed": "misses a fixed PM",
    "max_interval": "passes its longest interval",
    "min_interval": "has PM before its shortest interval",
    "exclusive": "have PM together",
}
_MOST_LINES = 6


def headline(plan: Appraisal, rivals: Mapping[str, Appraisal], planned: bool) -> str:
    """Return the work, its cost, and what it saves or breaks."""
    parts, word = plan.parts, plan.parts.horizon.word
    busy, spend = int(plan.stops.any(axis=0).sum()), parts.units.money(plan.expected_spend)
    work = f"{count_of(int(plan.stops.sum()), 'PM')} in {busy:,} of {count_of(len(parts.horizon), word)}"
    work = work if busy else f"no PM in {count_of(len(parts.horizon), word)}"
    if not planned:
        verdict = (
            f"breaks a rule in {count_of(len(plan.breaches), 'place')}"
            if plan.breaches
            else "keeps every rule"
        )
        return f"This calendar has {work}, for an expected spend of {spend}, and {verdict}."
    text = f"Do {work}, for an expected spend of {spend}."
    if _saves(plan, rivals[OWN]):
        text += f" Counting the wear left at the end, that {_against(plan, rivals[OWN], OWN)}."
    return text


def _saves(plan: Appraisal, other: Appraisal) -> bool:
    """Whether the saving is worth a place in the headline."""
    return other.objective - plan.objective > 1e-6 * abs(plan.objective)


def _against(plan: Appraisal, other: Appraisal, key: str) -> str:
    saving = other.objective - plan.objective
    if abs(saving) <= 1e-9 * abs(other.objective):
        return f"costs the same as {_RIVALS[key]}"
    amount = plan.parts.units.money(abs(saving))
    amount += f" ({percent(abs(saving) / other.objective, 2)})" if other.objective > 0 else ""
    return f"saves {amount} on {_RIVALS[key]}" if saving > 0 else f"costs {amount} more than {_RIVALS[key]}"


def highlights(plan: Appraisal, rivals: Mapping[str, Appraisal]) -> list[Highlight]:
    """Return the main figures."""
    units, own = plan.parts.units, rivals[OWN]
    found = [
        Highlight(
            "Expected spend",
            units.money(plan.expected_spend),
            f"{units.money(plan.objective)} with the end charge",
        ),
        Highlight("Set-ups", f"{plan.opened.sum():,}", f"{own.opened.sum():,} at own intervals"),
        Highlight(
            "Expected failures",
            number(plan.failures.sum(), 3),
            f"{number(own.failures.sum(), 3)} at own intervals",
        ),
    ]
    if plan.overtime.any():
        found.append(
            Highlight(
                "Overtime", f"{number(plan.overtime.sum())} hours", units.money(plan.spend["overtime"].sum())
            )
        )
    return found


def lead(plan: Appraisal, rivals: Mapping[str, Appraisal], planned: bool) -> list[str]:
    """Return the rules that are broken, and how the other calendars compare."""
    lines = broken(plan)
    for key, other in rivals.items():
        told = planned and key == OWN and _saves(plan, other)
        rules = listing(list(dict.fromkeys(each.rule for each in other.breaches)))
        unfit = f"would break a rule in {count_of(len(other.breaches), 'place')} ({rules})"
        if not told:
            lines.append(f"It {_against(plan, other, key)}" + f", which {unfit}" * bool(other.breaches) + ".")
        elif other.breaches:
            lines.append(f"Those intervals {unfit}.")
    return [*lines, _spend_alone(plan, rivals)]


def _spend_alone(plan: Appraisal, rivals: Mapping[str, Appraisal]) -> str:
    """A budget is set by the spend, which may well rise where the whole cost falls."""
    money = plan.parts.units.money
    others = listing([f"{money(each.expected_spend)} for {_RIVALS[key]}" for key, each in rivals.items()])
    return (
        "These comparisons include the end charge, for the wear left at the end. "
        f"The spend alone is {money(plan.expected_spend)}, against {others}."
    )


def broken(plan: Appraisal) -> list[str]:
    """Say which craft lacks how many hours in which periods, and which other rules are broken."""
    horizon, found = plan.parts.horizon, dict[tuple[str, str], list[Breach]]()
    for each in sorted(plan.breaches, key=lambda each: each.rule != "capacity"):
        found.setdefault((each.rule, each.name), []).append(each)
    lines = []
    for (rule, name), own in list(found.items())[:_MOST_LINES]:
        if rule == "capacity":
            when = listing([f"{number(each.hours)} in {horizon.tell([each.period])}" for each in own])
            total = f"{number(sum(each.hours for each in own))} hours: " * (len(own) > 1)
            lines.append(
                f"The {shorten(name)} lacks "
                f"{total}{when if total else when.replace(' in ', ' hours in ', 1)}."
            )
        else:
            lines.append(
                f"{shorten(name, 200)} {_BROKEN[rule]}, in {horizon.tell(each.period for each in own)}."
            )
    return lines + ["The table of broken rules lists the rest."] * (len(found) > _MOST_LINES)


def assumptions(parts: Parts) -> list[str]:
    """Return what the figures rest on."""
    word, renews = parts.horizon.word, parts.stretches.renews
    found = [
        f"A PM comes at the start of its {word}, and leaves the part as good as new. Lives and costs are "
        "taken as exact.",
        "Each part is also charged for the age at which it ends, so that the last periods are not starved "
        "of PM. That end charge is no spend, but every saving and the proof include it.",
        "The capacity is for PM alone: leave out of it the hours that repairs will take.",
    ]
    found += ["Under age and block, a failure renews the part and moves none of its dates."] * bool(
        renews.any()
    )
    found += ["Under minimal_repair, a failure leaves the part as old as it was."] * (not renews.all())
    months = parts.in_months("max_interval").any() or parts.in_months("min_interval").any()
    found += ["A bound of whole months counts the calendar's own months, and not 730 hours each."] * bool(
        months
    )
    part_time = bool((np.abs(parts.pace - 1) > 1e-9).any())
    return found + ["Lives, ages and longest intervals count use, at each part's usage_per_day."] * part_time
