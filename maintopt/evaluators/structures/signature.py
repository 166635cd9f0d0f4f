"""The signature: at which of its units' failures a structure fails, if they are all alike."""

import math
from fractions import Fraction
from itertools import pairwise

from maintopt.arrays import Indices
from maintopt.evaluators.structures.assembly import Assembly
from maintopt.evaluators.structures.blocks import Block
from maintopt.evaluators.structures.compiling import compile_failure
from maintopt.evaluators.structures.logic import ALWAYS, NEVER, Allowance, TooLarge

MOST_UNITS = 200
_MOST_BITS = 2e9


def signature(structure: Block, counts: Indices) -> tuple[list[float], list[float]]:
    """Return the chances of failing at the first, second, ... failure, and of outlasting it.

    The working states are counted exactly, by their failed units, as the digits of one long number.
    """
    written = Assembly(structure, counts, apart=range(len(counts))).structure
    logic, root, order = compile_failure(written, Allowance())
    units, used = len(order), logic.below([root])
    if len(used) * units**2 > _MOST_BITS:
        raise TooLarge
    free = [(1 + (1 << units)) ** skipped for skipped in range(units + 1)]
    ways = {NEVER: 1, ALWAYS: 0}

    def from_level(level: int, node: int) -> int:
        return int(ways[node] * free[min(logic.nodes[node][0], units) - level])

    for node in used:
        level, low, high = logic.nodes[node]
        ways[node] = from_level(level + 1, low) + (from_level(level + 1, high) << units)
    total = from_level(0, root)
    lasting = [
        Fraction((total >> failed * units) % (1 << units), math.comb(units, failed))
        for failed in range(units + 1)
    ]
    return [float(before - after) for before, after in pairwise(lasting)], [
        float(each) for each in lasting[1:]
    ]
