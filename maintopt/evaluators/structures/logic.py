"""Binary decision diagrams (Bryant 1986) of when a block has failed, and their minimal cut sets (Rauzy 1993).

A function is the number of a node. A node asks whether the input at its level has failed, and goes on to
``low`` if not and to ``high`` if so. Nothing recurses, since a diagram is as deep as it has inputs.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

NEVER, ALWAYS = 0, 1


class TooLarge(Exception):
    """The work on a diagram has passed what it was allowed."""


@dataclass
class Allowance:
    """The steps of work that are left. The default takes a few seconds, and a few hundred megabytes."""

    steps: int = 1_000_000

    def spend(self, steps: int) -> None:
        """Take some steps, or raise ``TooLarge``."""
        self.steps -= steps
        if self.steps < 0:
            raise TooLarge


class Logic:
    """A store of nodes. Children are always numbered before their parents."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.nodes: list[tuple[int, int, int]] = [(sys.maxsize, NEVER, NEVER), (sys.maxsize, ALWAYS, ALWAYS)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: dict[str, dict[tuple[int, int], int]] = {}

    def node(self, level: int, low: int, high: int) -> int:
        """Return the function that asks about one input."""
        return low if low == high else self._stored(level, low, high)

    def either(self, first: int, second: int) -> int:
        """Return the function that holds where one of two does."""
        return self._combine("either", first, second, _either, self.node)

    def both(self, first: int, second: int) -> int:
        """Return the function that holds where two do."""
        return self._combine("both", first, second, _both, self.node)

    def at_least(self, count: int, functions: Sequence[int]) -> int:
        """Return the function that holds where so many of some functions do."""
        # reached[c] is that c of the later functions hold. The deepest go first, so each adds to the top.
        reached = [ALWAYS] + [NEVER] * count
        for done, function in enumerate(sorted(functions, key=lambda each: -self.nodes[each][0]), start=1):
            level, low, high = self.nodes[function]
            for held in range(min(done, count), max(count - len(functions) + done, 1) - 1, -1):
                without, within = reached[held], reached[held - 1]
                if (low, high) == (NEVER, ALWAYS) and level < min(
                    self.nodes[without][0], self.nodes[within][0]
                ):
                    reached[held] = self.node(level, without, within)
                else:
                    reached[held] = self.either(without, self.both(function, within))
        return reached[count]

    def below(self, roots: Iterable[int]) -> list[int]:
        """Return the nodes that some functions use, but for the two ends, children first."""
        seen = set(roots)
        pending = list(seen)
        while pending:
            for child in self.nodes[pending.pop()][1:]:
                if child not in seen:
                    seen.add(child)
                    pending.append(child)
        return sorted(seen - {NEVER, ALWAYS})

    def minimal_sets(self, root: int) -> int:
        """Return the least sets of failures that make a function hold.

        Each way from the answer down to ``ALWAYS`` is one set: the inputs at which it went high.
        """
        least = {NEVER: NEVER, ALWAYS: ALWAYS}
        for number in self.below([root]):
            level, low, high = self.nodes[number]
            needing = self._combine("without", least[high], least[low], _without, self._family, of_sets=True)
            least[number] = self._family(level, least[low], needing)
        return least[root]

    def completing(self, root: int, used: Sequence[int], level: int) -> int:
        """Return the function that holds where the rest of some minimal set with this input has failed."""

        def widened(at: int, low: int, high: int) -> int:
            return self.node(at, low, self.either(low, high))

        found: dict[int, int] = {}
        self.allowance.spend(len(used) // 8)
        for number in used:
            at, low, high = self.nodes[number]
            if at == level:
                found[number] = self._combine("decisive", high, low, _decisive, widened)
            elif at < level:
                found[number] = widened(at, found.get(low, NEVER), found.get(high, NEVER))
        return found.get(root, NEVER)

    def _family(self, level: int, low: int, high: int) -> int:
        return low if high == NEVER else self._stored(level, low, high)

    def _stored(self, level: int, low: int, high: int) -> int:
        self.allowance.spend(1)
        number = self._numbers.setdefault((level, low, high), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append((level, low, high))
        return number

    def _combine(
        self,
        name: str,
        first: int,
        second: int,
        settled: Callable[[int, int], int | None],
        join: Callable[[int, int, int], int],
        of_sets: bool = False,
    ) -> int:
        """Walk two functions together. A family of sets that skips an input has no set with that input."""
        known, nodes = self._known.setdefault(name, {}), self.nodes
        pending, results = [(first, second, -1)], list[int]()
        symmetric = settled in (_either, _both)
        while pending:
            one, other, level = pending.pop()
            if symmetric and one > other:
                one, other = other, one
            if level >= 0:
                high, low = results.pop(), results.pop()
                known[one, other] = result = join(level, low, high)
                results.append(result)
                if result == low:
                    self.allowance.spend(1)
            elif (found := settled(one, other)) is not None or (found := known.get((one, other))) is not None:
                results.append(found)
            else:
                (level, one_low, one_high), (at, other_low, other_high) = nodes[one], nodes[other]
                if at < level:
                    level, one_low, one_high = at, one, NEVER if of_sets else one
                elif at > level:
                    other_low, other_high = other, NEVER if of_sets else other
                pending += [(one, other, level), (one_high, other_high, -1), (one_low, other_low, -1)]
        return results[0]


def _either(one: int, other: int) -> int | None:
    if one in (other, ALWAYS) or other == NEVER:
        return one
    return other if one == NEVER or other == ALWAYS else None


def _both(one: int, other: int) -> int | None:
    if one in (other, NEVER) or other == ALWAYS:
        return one
    return other if one == ALWAYS or other == NEVER else None


def _without(one: int, other: int) -> int | None:
    return NEVER if one in (other, NEVER) else one if other == NEVER else None


def _decisive(one: int, other: int) -> int | None:
    """Settle where, with some failures taken back, the first function holds and the second does not."""
    return NEVER if other == ALWAYS else _without(one, other)
