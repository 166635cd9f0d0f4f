"""The results that have no design, and why."""

from dataclasses import replace

import numpy as np

from maintopt.problems.figures import out_of_time
from maintopt.problems.redundancy.appraisal import Appraisal, with_rounding
from maintopt.problems.redundancy.formulation import Formulation
from maintopt.problems.redundancy.options import build_catalogue, smallest_uses
from maintopt.problems.redundancy.story import title_of
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.redundancy.trade_off import weighed_measures
from maintopt.problems.settings import Settings
from maintopt.result import Column, Content, Result, Scalar, Story, Table
from maintopt.solvers.clock import OutOfTime
from maintopt.wording import chance, listing, number

_SECONDS = 5.0


def below_smallest(subsystems: Subsystems) -> Result | None:
    """Return the result of a problem with a budget that even the smallest design passes."""
    needs = smallest_uses(subsystems).sum(axis=1)
    short = np.flatnonzero(needs > with_rounding(subsystems.limits)[1:])
    if not len(short):
        return None
    lines = [
        f"limits.{subsystems.resources[each]} is {number(subsystems.limits[each + 1], 10)}, "
        f"and the smallest design needs {_rounded_up(needs[each])}."
        for each in short
    ]
    return _result(
        subsystems, f"No design fits: {' '.join(lines)}", ["Raise that limit, or lower some min_units."], {}
    )


def without_plan(subsystems: Subsystems, formulation: Formulation | None, settings: Settings) -> Result:
    """Explain a search that found no design. There is no formulation where it proved nothing."""
    if formulation is None:
        return out_of_time("redundancy", title_of(subsystems), _items(subsystems))
    settings = replace(
        settings, clock=settings.clock.quiet().within(min(max(settings.clock.remaining, 0), _SECONDS))
    )
    word, limits = subsystems.measure, np.append(np.inf, subsystems.limits[1:])
    layout = formulation.solve(0, limits, settings).layout if subsystems.target else None
    if layout and subsystems.target:
        best = Appraisal(subsystems, layout).chances
        headline = (
            f"No design reaches limits.{word} of {chance(subsystems.target, 1 - subsystems.target)}: "
            f"the best found within the other limits and max_units gives {chance(*best)}."
        )
        return _result(
            subsystems,
            headline,
            ["Lower the target, raise a limit, or allow more units."],
            {f"best_{word}": best[0]},
        )
    limited = np.flatnonzero(np.isfinite(limits))
    lines, figures = [], dict[str, Scalar]()
    for measure in limited.tolist():
        others = np.where(np.arange(len(limits)) == measure, np.inf, limits)
        try:
            catalogue = build_catalogue(subsystems, others, weighed_measures(subsystems), settings.clock)
        except OutOfTime:
            break
        if layout := Formulation(catalogue, settings.clock).solve(measure, others, settings).layout:
            name, need = subsystems.resources[measure - 1], Appraisal(subsystems, layout).totals[measure]
            figures[f"best_uses_{name}_within_other_limits"] = need
            lines.append(
                f"With the other limits kept, the smallest design needs a {name} of {_rounded_up(need)}."
            )
    names = listing([f"limits.{subsystems.resources[each - 1]}" for each in limited])
    return _result(
        subsystems, f"No design keeps {names} together, though each could be kept alone.", lines, figures
    )


def _rounded_up(need: float) -> str:
    """Write a need so that it will do as a limit."""
    text = number(need, 6)
    return text if float(text.replace(",", "")) >= need * (1 - 1e-13) else number(need * (1 + 1e-5), 6)


def _items(subsystems: Subsystems) -> Table:
    content: Content = [
        (Column("name", "Name", style="text", detail=0), subsystems.names),
        (Column("min_units", "Fewest units", detail=0), subsystems.fewest),
    ]
    for measure, (name, uses) in enumerate(
        zip(subsystems.resources, smallest_uses(subsystems), strict=True), start=1
    ):
        content.append(
            (Column(f"least_{name}", f"Least {name}", subsystems.unit_of(measure), detail=0), uses)
        )
    return Table.of("The smallest designs", content, "Each resource is taken alone.")


def _result(subsystems: Subsystems, headline: str, lines: list[str], figures: dict[str, Scalar]) -> Result:
    needs = zip(subsystems.resources, smallest_uses(subsystems).sum(axis=1), strict=True)
    summary = {f"best_uses_{name}": need for name, need in needs} | figures
    told = Story(title_of(subsystems), headline, lines)
    return Result(
        "redundancy", "infeasible", summary, told, {"items": _items(subsystems)}, warnings=[headline]
    )
