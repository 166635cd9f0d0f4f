"""Faults that lie between the cells of a row, or in the structure."""

from collections import Counter

import numpy as np

from maintopt.evaluators.structures.blocks import Block, Vote, mentions
from maintopt.problems.capacity.schema import CapacityProblem
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.outputs import rewarded_rows
from maintopt.problems.structure import read_structure
from maintopt.problems.unit import check_repairs, counts_of
from maintopt.wording import listing

_MOST_UNITS = 4000


def check(problem: CapacityProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject the parts that have no output, and the blocks that do not say how outputs join."""
    records = lists["components"]
    records.indivisible = "the system would yield something else"
    check_repairs(records, np.ones(len(records), dtype=bool))
    counts, modelled = counts_of(records), ~records.blank("state_model")
    records.reject(counts > _MOST_UNITS, "count", f"is past the limit of {_MOST_UNITS:,}", "Group the units.")
    remedy = "Give it beside a life, or else give availability, or a state model as the life."
    unrepaired = records.blank("repair_duration") & records.blank("availability") & ~modelled
    records.reject(unrepaired, "repair_duration", "is missing", remedy)
    unsized = ~rewarded_rows(records) & records.blank("capacity") & (records.sound | ~modelled)
    overruled = unsized & modelled & ~(records.blank("repair_duration") & records.blank("availability"))
    remedy = "Give it; or for the model's own rewards, remove repair_duration and availability."
    records.reject(overruled, "capacity", "is missing", remedy)
    unsized &= ~overruled
    records.reject(unsized, "capacity", "is missing", "Give what one unit yields.")
    if len(records) and records.has("name"):
        block = read_structure(lists, "components", np.arange(len(records)), counts)
        if block is not None and not _adds_up(block):
            message = "has a block that does not say how capacities join"
            lists.reject(
                ("structure",), message, "Use series and parallel: the demand says how many must work."
            )
        elif block is not None and (
            twice := [part for part, times in Counter(mentions(block)).items() if times > 1]
        ):
            message = (
                f"names {listing([records['name'][part] for part in twice])} twice, so a capacity would "
                "count twice"
            )
            lists.reject(("structure",), message, "Put a shared part in series with all that it serves.")


def _adds_up(block: Block) -> bool:
    return isinstance(block, int) or (
        isinstance(block, Vote) and block.needed in (None, 1) and all(map(_adds_up, block.members))
    )
