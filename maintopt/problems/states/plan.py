"""``evaluate``: from a state model to its result."""

import math

import numpy as np

from maintopt.problems.figures import carried_columns
from maintopt.problems.kind import Lists
from maintopt.problems.over_time import reliability_columns, table_times
from maintopt.problems.states import story
from maintopt.problems.states.appraisal import Appraisal
from maintopt.problems.states.schema import StatesProblem
from maintopt.result import Column, Content, Result, Scalar, Story, Table


def evaluate(problem: StatesProblem, lists: Lists) -> Result:
    """Work out every figure that the model has."""
    appraisal = Appraisal(problem, lists)
    figures, content = appraisal.figures, {"items": _item_table(appraisal)}
    if span := story.span_of(appraisal) or max(problem.times or [0.0]):
        content["over_time"] = _time_table(appraisal, span)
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


def _item_table(appraisal: Appraisal) -> Table:
    units, count, reward = appraisal.units, len(appraisal.model), appraisal.reward
    at_mission = appraisal.at_mission[3:] if len(appraisal.at_mission) > 3 else np.full(count, math.nan)
    content: Content = [
        (Column("name", "State", style="text", detail=0), appraisal.names),
        (Column("up", "Up", style="text", detail=0), appraisal.model.up.tolist()),
        (Column("probability", "In the long run", style="percent", detail=0), appraisal.shares),
        (Column("point_probability", "At the mission's end", style="percent", detail=0), at_mission),
        (Column("mean_stay", "Mean stay", units.times, detail=0, blank="for good"), appraisal.process.stay),
        (Column("visit_rate", "Visits", units.rate(told=False)), appraisal.visits),
        (Column("reward", "Reward"), np.full(count, math.nan) if reward is None else reward),
    ]
    return Table.of(
        "States", carried_columns(appraisal.records, np.arange(count), content), "", "probability"
    )


def _time_table(appraisal: Appraisal, span: float) -> Table:
    problem, what = appraisal.problem, "the table over time"
    times, detail = table_times(problem, span)
    times = times if problem.times else np.append(times[times < span], span)
    lasting = appraisal.lasting(times, what)
    content = reliability_columns(appraisal.units, times, (lasting[0], lasting[1]), detail)
    if problem.times or problem.mission_time:
        running = appraisal.running(times, what)
        content.append(
            (Column("point_availability", "Availability", style="percent", detail=detail), running[0])
        )
        if appraisal.reward is not None:
            content.append((Column("point_reward", "Reward", detail=detail), running[2]))
    return Table.of("Over time", content)
