"""The horizon of a problem: the one given, or one that is long enough to book every system."""

import math

import numpy as np

from maintopt.inputs.units import SECONDS
from maintopt.problems.booking.slot_grid import SlotGrid
from maintopt.problems.booking.systems import Systems
from maintopt.problems.kind import Lists
from maintopt.wording import count_of, number

_MOST_SLOTS, _MOST_CELLS = 200_000, 60_000_000


def grid_of(systems: Systems, lists: Lists) -> SlotGrid:
    """Return the grid, or refuse one that has too many slots."""
    problem = systems.problem
    horizon = problem.horizon or _long_enough(systems)
    if (slots := horizon / problem.slot) > (most := min(_MOST_SLOTS, _MOST_CELLS // len(systems))) + 0.5:
        size = f"{number(slots)} slots, and {most:,} are the most for {count_of(len(systems), 'system')}"
        message = f"has {size}" if problem.horizon else f"is needed: booking every system would take {size}"
        remedy = f"Give a horizon of at most {number(most * problem.slot)}, or a longer slot."
        raise lists.refusal(("horizon",), message, remedy, problem.horizon)
    return SlotGrid(problem, horizon)


def _long_enough(systems: Systems) -> float:
    """Return when the units would be done if no job came before its own best time, and each packed badly."""
    problem, (earliest, latest), standing = systems.problem, systems.window, systems.standing.start
    wanted = np.clip(np.where(systems.running, systems.ideal[0], 0.0), earliest, np.maximum(latest, earliest))
    wanted = np.maximum(np.where(wanted < np.inf, wanted, 0.0), np.where(standing < np.inf, standing, 0.0))
    work, week = np.ceil(systems.work / problem.slot) * problem.slot, 0.0
    if problem.weekends != "open":
        week = SECONDS["week"] / SECONDS[problem.time_unit or "week"]
        # Jobs that must each fit within a working week can leave half of it unused.
        work = work * 7 / (7 - len(problem.weekend_days)) * (2 if problem.weekends == "closed" else 1)
    order = np.argsort(-wanted)
    end = float((wanted[order] + np.cumsum(work[order]) / problem.units).max() + work.max()) + week
    for start, stop in problem.closed:
        if start < end and stop > 0:
            end += stop - max(start, 0.0) + float(work.max()) + 2 * problem.slot
    return float(f"{(math.ceil(end / problem.slot) + 1) * problem.slot:.12g}")
