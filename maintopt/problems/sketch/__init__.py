"""Lays a structure out as boxes and wires, for the reports to draw."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from maintopt.evaluators.structures.blocks import Block, Line, Network, Vote, mentions
from maintopt.problems.sketch.networks import network_piece
from maintopt.problems.sketch.pieces import Piece, boxed, in_row, in_stack, wrapped
from maintopt.result import Chart
from maintopt.wording import count_of

# Gives a part's name, and a remark to stand under it.
Label: TypeAlias = Callable[[int], tuple[str, str]]

_MOST_BOXES = 120
_MOST_ROWS = 14


def sketch(structure: Block, label: Label, marked: Collection[int], key: str) -> Chart:
    """Return the chart of a structure. ``key`` says what the boxes show."""
    boxes = _Layout(label, set(marked))
    in_series = isinstance(structure, Vote) and structure.needed is None
    pieces = boxes.members(structure, _MOST_BOXES) if isinstance(structure, Vote) and in_series else None
    whole = wrapped(pieces or [boxes.piece(structure, _MOST_BOXES)])
    twice = max(Counter(mentions(structure)).values()) > 1
    marks = [
        replace(each, x=[round(float(x), 2) for x in each.x], y=[round(y, 2) for y in each.y])
        for each in whole.marks
    ]
    return Chart(
        "Block diagram", key + " A name that stands twice is one and the same part." * twice, "", marks
    )


@dataclass(frozen=True)
class _Layout:
    label: Label
    marked: Collection[int]

    def piece(self, block: Block, room: int) -> Piece:
        """Return a block in at most so many boxes."""
        if isinstance(block, int):
            return boxed(*self.label(block), block in self.marked)
        if (size := _size(block)) > room and (room < 3 or isinstance(block, Network)):
            sort = "network" if isinstance(block, Network) else "block"
            return self._summary(f"a {sort} of", [block])
        if isinstance(block, Network):
            return network_piece(block, lambda inner: self.piece(inner, _size(inner) + room - size))
        if isinstance(block, Line):
            consecutive = block.short == 1 and block.demand <= min(block.capacities)
            remark = f"no {block.window} in a row failed" if consecutive else f"windows of {block.window}"
            block = Vote(1, block.members, remark)
        pieces = self.members(block, room)
        if block.needed is None:
            return in_row(pieces)
        needed = f"{block.needed:,} needed" if block.needed > 1 or len(pieces) == 1 else ""
        return in_stack(pieces, block.remark or needed)

    def members(self, block: Vote, room: int) -> list[Piece]:
        sizes = [_size(each) for each in block.members]
        most = room if block.needed is None else min(room, _MOST_ROWS)
        shown = len(sizes) if len(sizes) <= most else most - 1
        share = min((room - (shown < len(sizes))) / sum(sizes[:shown]), 1.0)
        pieces = [
            self.piece(each, max(int(size * share), 1))
            for each, size in zip(block.members[:shown], sizes, strict=False)
        ]
        rest = block.members[shown:]
        return [*pieces, self._summary(f"{len(rest):,} more, with", rest)] if rest else pieces

    def _summary(self, opening: str, blocks: Sequence[Block]) -> Piece:
        parts = {part for block in blocks for part in mentions(block)}
        return boxed(opening, count_of(len(parts), "part"), not parts.isdisjoint(self.marked))


def _size(block: Block) -> int:
    return sum(1 for _ in mentions(block))
