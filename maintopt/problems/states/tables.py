"""The tables of a state model."""

import math

import numpy as np

from maintopt.problems.figures import carried_columns
from maintopt.problems.over_time import reliability_columns, table_times
from maintopt.problems.states.appraisal import Appraisal
from maintopt.result import Column, Content, Table


def item_table(appraisal: Appraisal) -> Table:
    """Return a row for each state."""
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


def time_table(appraisal: Appraisal, span: float) -> Table:
    """Return the figures at the times that were asked for, or else at round ones."""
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
