"""``evaluate``: from an ageing structure to its result; and that structure as a life."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from maintopt.evaluators.missions import Mission
from maintopt.evaluators.modes import NoExactForm, stage_curve, switching_model
from maintopt.evaluators.states.first_failure import FirstFailure
from maintopt.evaluators.structures.chances import chances
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.ageing import story
from maintopt.problems.ageing.appraisal import level_of
from maintopt.problems.ageing.formulation import Ageing
from maintopt.problems.ageing.schema import AgeingProblem
from maintopt.problems.ageing.tables import Findings, tables_of
from maintopt.problems.kind import Lists
from maintopt.problems.over_time import Attempts
from maintopt.problems.structure import too_large
from maintopt.result import Result, Scalar, Story
from maintopt.wording import percent

_MOST_RISK = 0.2


@contextmanager
def _within_reach(lists: Lists) -> Iterator[None]:
    try:
        yield
    except TooLarge:
        raise too_large(lists) from None
    except NoExactForm as reason:
        message = f"has no exact survival curve: {reason}"
        raise lists.refusal(("components",), message, "Evaluate or simulate it by itself.") from None


def survival(problem: AgeingProblem, lists: Lists) -> Curve:
    """Return the curve of the time until the system falls below its critical level."""
    ageing = Ageing(problem, lists)
    stages = ageing.stages(ageing.critical)
    with _within_reach(lists):
        if ageing.sort == "phase":
            return _repeated(Mission(stages, ageing.durations, ageing.counts), lists)
        if ageing.sort is None:
            return stage_curve(stages[0], ageing.counts)
        life = FirstFailure(switching_model(stages, ageing.counts, ageing.switching.model))
        if life.moments.mean == math.inf:
            raise NoExactForm("it may never fail")
        return life.curve()


def _repeated(mission: Mission, lists: Lists) -> Curve:
    """Within a mission the curve is only smoothed, which will not do if much happens in one."""
    risk = float(chances(mission.loss(mission.durations.sum(keepdims=True)))[1][0])
    if risk > _MOST_RISK:
        raise NoExactForm(
            f"one mission fails with a chance of {percent(risk, 2)}, past {percent(_MOST_RISK)}"
        )
    lists["phases"].notes.append(
        f"{lists['phases'].sheet.name}: as a life, one mission follows another. The curve is exact after "
        "whole missions and smoothed between, so a time on it may be off by up to one mission."
    )
    return mission.repeated_curve()


def evaluate(problem: AgeingProblem, lists: Lists) -> Result:
    """Work out each level."""
    ageing, attempt = Ageing(problem, lists), Attempts()
    with _within_reach(lists):
        findings = Findings(ageing, [level_of(ageing, level, attempt) for level in range(ageing.levels)])
        figures, content = findings.figures, tables_of(findings)
        told = Story(
            problem.title or "Ageing",
            story.headline(findings),
            story.lead(findings),
            story.highlights(findings),
            story.charts(findings),
            story.assumptions(ageing),
        )
    summary: dict[str, Scalar] = {
        **figures,
        "levels": ageing.levels,
        "critical_level": ageing.critical + 1,
        "time_unit": problem.time_unit,
    }
    objective = figures["mttf" if findings.time is None else "reliability"]
    warnings = [*story.cautions(findings), *attempt.warnings]
    return Result("ageing", "evaluated", summary, told, content, objective, warnings=warnings)
