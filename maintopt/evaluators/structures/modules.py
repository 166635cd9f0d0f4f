"""Finds the modules of a structure: blocks that share no part with the rest, and so can be solved alone."""

from collections import Counter
from collections.abc import Sequence

from maintopt.evaluators.structures.blocks import Block, Vote, mentions


class Modules:
    """The modules of one structure."""

    def __init__(self, structure: Block) -> None:
        named = Counter(mentions(structure))
        self._repeated = {part: count for part, count in named.items() if count > 1}

    def is_module(self, block: Block) -> bool:
        """Return whether a block holds every mention of its parts."""
        if not self._repeated:
            return True
        own = Counter(part for part in mentions(block) if part in self._repeated)
        return all(count == self._repeated[part] for part, count in own.items())

    def clusters(self, block: Vote) -> Sequence[Block]:
        """Return the members of a series or a parallel, with those that share parts put together."""
        if not self._repeated:
            return block.members
        leader = list(range(len(block.members)))

        def root(place: int) -> int:
            while leader[place] != place:
                leader[place] = leader[leader[place]]
                place = leader[place]
            return place

        first: dict[int, int] = {}
        for place, member in enumerate(block.members):
            for part in mentions(member):
                leader[root(place)] = root(first.setdefault(part, place))
        together: dict[int, list[Block]] = {}
        for place, member in enumerate(block.members):
            together.setdefault(root(place), []).append(member)
        return [each[0] if len(each) == 1 else Vote(block.needed, tuple(each)) for each in together.values()]


def is_series(block: Vote) -> bool:
    """Return whether a vote needs all of its members."""
    return block.needed in (None, len(block.members))


def flattened(block: Vote) -> Vote:
    """Return a series with the series inside it dissolved, or likewise a parallel."""
    needed = None if is_series(block) else 1
    members: list[Block] = []
    pending = list(block.members[::-1])
    while pending:
        member = pending.pop()
        # A vote of one member is a series and a parallel at once, so only the outermost block can say which.
        if isinstance(member, Vote) and (is_series(member) if needed is None else member.needed == 1):
            pending += member.members[::-1]
        else:
            members.append(member)
    return Vote(needed, tuple(members))
