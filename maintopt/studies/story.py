"""What the report of a study says."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from maintopt.problems.figures import proof_highlight
from maintopt.problems.subject import CURRENT
from maintopt.result import Highlight, Story
from maintopt.studies.amounts import amount, excess
from maintopt.studies.charts import charts
from maintopt.studies.findings import Change, Findings, quoted
from maintopt.studies.sweeps import number_in, shown_value
from maintopt.wording import count_of, listing, number, percent, shorten, with_unit

_MOST_CHANGES = 4


def story(findings: Findings) -> Story:
    """Each part of a study has a first sentence, and the first of all leads."""
    outline = findings.outline
    lines = [
        *_of_scenarios(findings),
        *_of_robustness(findings),
        *_of_tornado(findings),
        *_of_frontier(findings),
    ]
    if lines and any(row.summary.get("long_run") for row in findings.rows):
        lines.append(
            "These are long-run rates, which today's ages do not enter. Give simulate.horizon for that."
        )
    headline, *lead = lines or ["No point has a result."]
    plant = outline.loaded.problem.title
    title = outline.study.title or (f"{plant}: a comparison" if plant else "A comparison")
    assumptions = ["A winner is the best of the rows that keep the problem's limits."]
    if outline.subject.caveat and len(outline.scenarios) > len(outline.study.scenarios):
        assumptions.append(outline.subject.caveat)
    assumptions *= len(findings.grid) > 1
    return Story(title, headline, lead, _highlights(findings), charts(findings), assumptions)


def _highlights(findings: Findings) -> list[Highlight]:
    figure, found = findings.figure, []
    if (best := findings.best) is not None:
        found.append(Highlight("Best", shorten(findings.points[best].name)))
        found.append(Highlight(figure.label, figure.tell(findings.value[best]), "of the best"))
    elif (own := findings.of_part("sensitivity")) and np.isfinite(findings.value[own[0]]):
        found.append(Highlight(figure.label, figure.tell(findings.value[own[0]]), "as given"))
    lacking = [f"{count:,} {status}" for status, count in findings.lacking.items() if count]
    found.append(Highlight("Points", f"{len(findings.rows):,}", listing(lacking) or "each has a result"))
    if gaps := [row.gap for row in findings.rows if row.gap is not None]:
        proof = proof_highlight(max(gaps), "plan", settled=True)
        found.append(replace(proof, remark="proven, at each solved point"))
    if runs := findings.runs:
        found.append(Highlight("Runs", f"{runs.runs:,}", f"for each point; seed {runs.seed}"))
    return found


def _of_scenarios(findings: Findings) -> list[str]:
    figure, value = findings.figure, findings.value
    if not len(findings.grid) or np.isnan(value[findings.grid]).all():
        return []
    if findings.axis:
        return _of_sweep(findings)
    if len(findings.grid) == 1:
        return [f"{figure.label} is {figure.tell(value[0])}."]
    if (winner := int(findings.winners[0])) < 0:
        return ["None of the choices keeps the limits."]
    level, its = findings.level_with(0), f"{figure.label.lower()} is {figure.tell(value[winner])}"
    names = findings.listed([winner, *level])
    tie = f"The runs cannot tell {names} apart" if findings.runs else f"{names} tie as the best"
    others = [
        row for row in findings.grid[:, 0].tolist() if row not in (winner, *level) and np.isfinite(value[row])
    ]
    others.sort(key=findings.badness.__getitem__)
    notable = (
        row for row in others if findings.points[row].plan == CURRENT or not findings.rows[row].keeps_limits
    )
    told = [_against(findings, row, winner) for row in dict.fromkeys([*others[:1], *notable])]
    return [f"{tie}: the {its}." if level else f"{names} is best: its {its}.", *told[:4]]


def _against(findings: Findings, row: int, winner: int) -> str:
    figure, (gap, margin) = findings.figure, findings.difference(row, winner)
    same = abs(gap) <= 1e-9 * findings.size[row]
    misses = "" if findings.rows[row].keeps_limits else ", and misses a limit"
    return (
        f"{findings.words_for(row)} comes to {'the same' if same else excess(figure, gap, margin)}{misses}."
    )


def _of_sweep(findings: Findings) -> list[str]:
    width = findings.grid.shape[1]
    changes = [
        _of_change(findings, each) for each in findings.changes[:_MOST_CHANGES] if len(findings.lines) == 1
    ]
    if len(findings.grid) == 1:
        return [*_of_range(findings), *changes]
    wins = Counter(findings.name_at(place) for place in range(width))
    level = sum(bool(findings.level_with(place)) for place in range(width))
    ties = (
        "the runs cannot tell the winner from another choice"
        if findings.runs
        else "the winner ties with another choice"
    )
    remark = [
        f"At {'every point' if level == width else count_of(level, 'point')} of the sweep, {ties}."
    ] * bool(level)
    if not (named := [name for name in wins if name]):
        return ["No choice keeps the limits."]
    if len(wins) == 1:
        claim = "is never beaten in" if level else "is best at every point of"
        return [f"{quoted(named[0])} {claim} the sweep.", *remark]
    counts = [f"{quoted(name)} at {count_of(count, 'point')}" for name, count in wins.most_common()]
    first, *rest = changes if len(changes) == 1 else [_of_winners(findings, named), *changes]
    return [first, f"The winner is {listing(counts, width=200)}.", *rest, *remark]


def _of_winners(findings: Findings, named: list[str]) -> str:
    if len(named) == 1:
        return f"{quoted(named[0])} is never beaten where any choice keeps the limits."
    along = any(findings.name_at(each.before) and findings.name_at(each.after) for each in findings.changes)
    keys = [findings.axis] if along and findings.axis else list(findings.outline.sweep)
    return f"The best choice depends on {listing(keys, joint='or')}."


def _of_range(findings: Findings) -> list[str]:
    figure, value = findings.figure, findings.value
    low, high = (int(each(value[findings.grid[0]])) for each in (np.nanargmin, np.nanargmax))
    if np.isfinite(value[findings.grid[0]]).sum() > 1 and findings.is_unclear(high, low):
        return [
            f"The sweep makes no difference that shows: {figure.label.lower()} stays at "
            f"{figure.tell(value[low])}."
        ]
    return [
        f"Over the sweep, {figure.label.lower()} runs from {figure.tell(value[low], unit=False)} to "
        f"{figure.tell(value[high])}.",
        f"It is least at {findings.words_for(low)}, and greatest at {findings.words_for(high)}.",
    ]


def _of_change(findings: Findings, change: Change) -> str:
    low, high = (findings.points[each].swept[change.key] for each in (change.before, change.after))
    unit = findings.outline.unit_of(change.key)
    first, last, digits = number_in(low), number_in(high), 3
    if first and last and first[0] != last[0]:
        # Enough to tell the ends apart, as those of an availability differ only behind their nines.
        digits = max(3, 2 + math.ceil(math.log10(max(abs(first[0]), abs(last[0])) / abs(last[0] - first[0]))))
    ends = [
        number(each, digits + 1) if type(each) in (int, float) else shown_value(each) for each in (low, high)
    ]
    where = f"where {change.key} is between {ends[0]} and {with_unit(ends[1], unit)}"
    if first and math.isfinite(change.crossing):
        where += ", at about " + first[1].replace(
            "{}", number(float(f"{change.crossing:.{digits}g}"), digits)
        )
    before, after = (findings.name_at(each) for each in (change.before, change.after))
    if before and after:
        return f"{quoted(after)} takes over from {quoted(before)} {where}."
    return f"Plans that keep the limits {'cease' if before else 'begin'} to exist {where}."


def _of_robustness(findings: Findings) -> list[str]:
    rows, figure = findings.rows, findings.figure
    priced = [at for at, row in enumerate(rows) if row.fixed_objective is not None]
    kept = [at for at in priced if rows[at].fixed_within_limits and math.isfinite(findings.regret(at))]
    missed = [at for at in priced if not rows[at].fixed_within_limits]
    whose = "Where it keeps the limits, the fixed plan" if missed else "Keeping the plan as it is"
    lines = []
    if kept:
        worst = max(kept, key=findings.regret)
        lost, size = max(findings.regret(worst), 0.0), abs(findings.value[worst])
        share = f" ({percent(lost / size, 2)})" if figure.style != "percent" and size else ""
        lines.append(
            f"{whose} loses at most {amount(figure, lost)}{share} against planning anew, at "
            f"{findings.words_for(worst)}."
            if lost
            else f"{whose} loses nothing against planning anew."
        )
    if missed:
        points = f"{count_of(len(missed), 'point')}: {findings.listed(missed, 3)}"
        lines.append(f"The fixed plan misses a limit at {points}.")
    return lines


def _of_tornado(findings: Findings) -> list[str]:
    figure, value, change = findings.figure, findings.value, percent(findings.outline.change)
    whole = [each for each in findings.swings if np.isfinite(value[[each.low, each.high]]).all()]
    lost = [row for row in findings.of_part("sensitivity") if findings.rows[row].status == "infeasible"]
    among = " of those that leave a plan" if lost else ""
    lines = [
        f"{each.key} matters most{among}: with it {change} lower the {figure.label.lower()} is "
        f"{figure.tell(value[each.low])}, and with it {change} higher {figure.tell(value[each.high])}."
        for each in whole[:1]
    ]
    if whole and all(findings.is_unclear(each.low, each.high) for each in whole):
        lines = [
            f"Moving {listing([each.key for each in whole])} by {change} makes no difference that shows."
        ]
    return lines + [f"No plan keeps the limits with {findings.listed(lost)}."] * bool(lost)


def _of_frontier(findings: Findings) -> list[str]:
    frontier = findings.outline.subject.frontier() if findings.outline.study.frontier else None
    solved = [
        findings.rows[at].summary
        for at in findings.of_part("frontier")
        if findings.rows[at].objective is not None
    ]
    if not (frontier and solved):
        return []
    (low, cheap), (high, dear) = (
        (frontier.chance.tell(each[frontier.chance.key]), frontier.cost.tell(each[frontier.cost.key]))
        for each in (solved[0], solved[-1])
    )
    more = f"Raising that to {high} takes {dear}." if high != low else "Spending more does not raise it."
    return [f"The cheapest plan takes {cheap}, and its {frontier.chance.label.lower()} is {low}. {more}"]
