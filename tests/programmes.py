"""Small programmes in whole weeks, a checker of their plans, and a search of every plan.

None uses maintopt.
"""

import itertools
import math
from collections import Counter, defaultdict

from hypothesis import strategies as st

CRAFTS = ("fitter", "electrician")


def programme(tasks, **keys):
    return {
        "kind": "programme",
        "time_unit": "week",
        "periods": 12,
        "period_length": 1,
        "tasks": tasks,
    } | keys


def task(asset, name, interval, hours=1, **keys):
    labour = hours if isinstance(hours, dict) else {"fitter": hours}
    return {"asset": asset, "name": name, "current_interval": interval, "labour": labour} | keys


@st.composite
def small_programmes(draw, most_tasks=4, free=False):
    tasks = []
    for at in range(draw(st.integers(2, most_tasks))):
        interval = draw(st.sampled_from([3, 4, 5, 6, 8]))
        hours = {draw(st.sampled_from(CRAFTS)): draw(st.integers(1, 4)), "fitter": draw(st.integers(1, 4))}
        own = task(
            f"A{draw(st.integers(0, 2))}",
            f"t{at}",
            interval,
            hours,
            tolerance=draw(st.sampled_from([0, 0.25, 0.34])),
        )
        own |= {} if free else {"last_done": -draw(st.integers(1, interval + 1))}
        own |= {"max_interval": interval + draw(st.integers(0, 1))} if draw(st.integers(0, 3)) == 0 else {}
        tasks.append(own)
    capacity = {craft: draw(st.integers(4, 7)) for craft in CRAFTS}
    return programme(
        tasks, periods=8, capacity=capacity, forbidden=draw(st.lists(st.integers(1, 7), max_size=1))
    )


def due_weeks(own, periods, phase=0):
    interval = own["current_interval"]
    if "last_done" not in own:
        return list(range(phase % interval, periods, interval))
    grid = range(own["last_done"] + interval, periods, interval)
    return sorted({max(week, 0) for week in grid})


def allowed(own, due, weeks, problem):
    """Return whether some weeks will do for a task's jobs."""
    reach, longest = (
        math.floor(own.get("tolerance", 0.1) * own["current_interval"] + 1e-9),
        own.get("max_interval"),
    )
    if len(weeks) != len(due) or any(abs(a - b) > reach for a, b in zip(weeks, due, strict=True)):
        return False
    if set(weeks) & set(problem.get("forbidden", ())) or not all(
        0 <= week < problem["periods"] for week in weeks
    ):
        return False
    if longest and weeks:
        before = own.get("last_done", due[0] - own["current_interval"])
        gaps = itertools.pairwise([max(before, -longest), *weeks, problem["periods"]])
        return all(b - a <= longest for a, b in gaps)
    return True


def measures(problem, dues, plan):
    """Return the hours lacking, the visits split and the weeks moved."""
    load, visits = Counter(), defaultdict(set)
    for own, due, weeks in zip(problem["tasks"], dues, plan, strict=True):
        for first, week in zip(due, weeks, strict=True):
            visits[own["asset"], first].add(week)
            load.update({(craft, week): hours for craft, hours in own["labour"].items()})
    lacking = sum(max(hours - problem["capacity"][craft], 0) for (craft, _), hours in load.items())
    moved = sum(
        abs(a - b) for due, weeks in zip(dues, plan, strict=True) for a, b in zip(due, weeks, strict=True)
    )
    return lacking, sum(len(weeks) - 1 for weeks in visits.values()), moved


def every_plan(problem, dues):
    options = [
        [
            weeks
            for weeks in itertools.product(*(range(week - 2, week + 3) for week in due))
            if allowed(own, due, weeks, problem)
        ]
        for own, due in zip(problem["tasks"], dues, strict=True)
    ]
    return itertools.product(*options)


def weeks_of(result, own):
    events = result.tables["events"]
    return events.period[(events.name == own["asset"]) & (events.task == own["name"])].tolist()
