"""Subsystems whose units have capacities, which must add up to a demand."""

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.errors import InputError
from maintopt.evaluators.capacities import Output, TooManyLevels
from maintopt.evaluators.structures.chances import loss_of
from maintopt.evaluators.sums import without
from maintopt.problems.kind import Lists
from maintopt.problems.outputs import rewarded_rows
from maintopt.problems.redundancy.schema import RedundancyProblem
from maintopt.problems.redundancy.subsystems import Subsystems, measure_of
from maintopt.solvers.clock import Clock
from maintopt.wording import listing

_MOST_LEVELS = 10_000_000


def check_demand(problem: RedundancyProblem, lists: Lists, designed: Mask) -> None:
    """Reject what has no meaning with a demand, or without one."""
    records = lists["subsystems"]
    if not problem.demand:
        if records.given("capacity").any():
            records.notes.append("capacity is not used, since the problem has no demand.")
        return
    remedy = "Remove it, or the demand."
    records.reject(records["required"] > 1, "required", "is given beside a demand, which decides it", remedy)
    records.reject(designed, "design_alpha", "belongs to a design, which has no capacity", remedy)
    cold = records.codes("standby", ["active", "cold"], default=int(problem.standby == "cold")) == 1
    records.reject(cold, "standby", "is cold, and a demand is only worked out for units that all run", remedy)
    if (rewarded := rewarded_rows(records)).any() and measure_of(problem) != "availability":
        message = "has levels of output, which give an availability at a demand and no reliability"
        records.reject(rewarded, "state_model", message, "Ask for availability.")
    if (unsized := records.blank("capacity") & ~rewarded).all():
        lists.reject(
            ("demand",), "is given, but no unit has a capacity", "Give the units theirs.", problem.demand
        )
    elif unsized.any():
        names = listing(list(dict.fromkeys(filter(None, records["name"][unsized]))))
        records.notes.append(f"{names}: no capacity, so one working unit is taken to meet the demand.")


def demand_losses(
    subsystems: Subsystems, types: Indices, mixes: Indices, clock: Clock | None = None
) -> Floats:
    """Return the loss of each of some mixes of types. Each is built on one with a unit fewer."""
    demand, losses, levels = subsystems.problem.demand or np.inf, np.empty(len(mixes)), 0
    known = {(0,) * len(types): Output(np.zeros(1), np.ones((1, 1)))}
    for number, mix in enumerate(map(tuple, mixes.tolist())):
        if clock:
            clock.check()
        steps, fewer = [], mix
        while fewer not in known:
            steps.append((fewer, place := next(at for at, count in enumerate(fewer) if count)))
            fewer = without(fewer, place)
        try:
            for more, place in reversed(steps):
                total = known[without(more, place)].plus(subsystems.outputs[types[place]])
                # More than the demand is as good as the demand.
                known[more] = Output.of(np.minimum(total.levels, demand), total.chances)
                if (levels := levels + len(known[more].levels)) > _MOST_LEVELS:
                    raise TooManyLevels
        except TooManyLevels:
            message = f"allows mixes with more than {_MOST_LEVELS:,} levels of output in all"
            owner = subsystems.owner[types[0]]
            raise InputError(
                [subsystems.fault(owner, "max_units", message, "Round the capacities.")]
            ) from None
        losses[number] = loss_of(*known[mix].meets(demand))[0]
    return losses
