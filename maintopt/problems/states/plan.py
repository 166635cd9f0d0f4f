"""``evaluate``: from a state model to its result."""

from maintopt.problems.kind import Lists
from maintopt.problems.states import story
from maintopt.problems.states.appraisal import Appraisal
from maintopt.problems.states.schema import StatesProblem
from maintopt.problems.states.tables import item_table, time_table
from maintopt.result import Result, Scalar, Story


def evaluate(problem: StatesProblem, lists: Lists) -> Result:
    """Work out every figure that the model has."""
    appraisal = Appraisal(problem, lists)
    figures, content = appraisal.figures, {"items": item_table(appraisal)}
    if span := story.span_of(appraisal) or max(problem.times or [0.0]):
        content["over_time"] = time_table(appraisal, span)
    told = Story(
        problem.title or "State model",
        story.headline(appraisal),
        story.lead(appraisal),
        story.highlights(appraisal),
        story.charts(appraisal),
        story.assumptions(appraisal),
    )
    summary: dict[str, Scalar] = {
        **figures,
        "model": "markov" if appraisal.process.is_markov else "semi_markov",
        "states": len(appraisal.model),
        "transitions": len(lists["transitions"]),
        "time_unit": problem.time_unit,
    }
    objective = figures[story.main_figure(appraisal)]
    return Result(
        "states", "evaluated", summary, told, content, objective, warnings=story.cautions(appraisal)
    )
