"""The blocks of a diagram, as plain data. A number stands for the part in that place of a list."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

Block: TypeAlias = "int | Vote | Line | Network"


@dataclass(frozen=True, eq=False)
class Vote:
    """Works while ``needed`` of its members do. None needs them all, which is a series."""

    needed: int | None
    members: tuple[Block, ...]
    # What a drawing says where the members join, in place of how many are needed.
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Line:
    """Members in a row, or a ring. It fails once ``short`` of its windows of neighbours miss the demand."""

    members: tuple[Block, ...]
    capacities: tuple[float, ...]
    window: int
    demand: float
    short: int
    circular: bool

    def windows(self, count: int) -> list[list[int]]:
        """Return the places in each window, among so many units."""
        starts = range(count if self.circular else count - self.window + 1)
        return [sorted((start + step) % count for step in range(self.window)) for start in starts]


class Joint(NamedTuple):
    """Members whose lives hang on each other's. In a structure it has a number after those of the parts.

    Spares wait in ``standby``, at a ``dormancy`` of their usual ageing; else the members share a load.
    """

    members: tuple[Block, ...]
    needed: int
    standby: bool
    switch: float
    dormancy: float
    exponent: float


class Edge(NamedTuple):
    """A link between two nodes, which holds while its block works, or always if it has none."""

    start: str
    end: str
    block: "Block | None"


@dataclass(frozen=True, eq=False)
class Network:
    """Works while the source reaches the sink. ``parts`` gives the nodes that can fail themselves."""

    source: str
    sink: str
    directed: bool
    edges: tuple[Edge, ...]
    parts: dict[str, Block]

    def distances(self, backwards: bool = False) -> dict[str, int]:
        """Return the count of edges from the source to each node that it reaches, nearest first."""
        onward: dict[str, list[str]] = {}
        for start, end, _ in self.edges:
            if not (self.directed and backwards):
                onward.setdefault(start, []).append(end)
            if backwards or not self.directed:
                onward.setdefault(end, []).append(start)
        queue = [self.sink if backwards else self.source]
        distance = {queue[0]: 0}
        for node in queue:
            for other in onward.get(node, ()):
                if other not in distance:
                    distance[other] = distance[node] + 1
                    queue.append(other)
        return distance


def members_of(block: Vote | Line | Network) -> list[Block]:
    """Return the blocks directly inside one; a network's in order from its source."""
    if not isinstance(block, Network):
        return list(block.members)
    rank = {node: place for place, node in enumerate(block.distances())}
    placed = [((rank.get(node, 0), -1), part) for node, part in block.parts.items()]
    for start, end, inner in block.edges:
        if inner is not None:
            near, far = sorted((rank.get(start, 0), rank.get(end, 0)))
            placed.append(((near, far), inner))
    return [inner for _, inner in sorted(placed, key=lambda each: each[0])]


def mentions(block: Block) -> Iterator[int]:
    """Yield each part, as often as it is named."""
    pending = [block]
    while pending:
        if isinstance(block := pending.pop(), int):
            yield block
        else:
            pending += members_of(block)[::-1]


def with_members(block: Vote | Line | Network, change: Callable[[Block], Block]) -> Vote | Line | Network:
    """Return a block with each of its members changed."""
    if not isinstance(block, Network):
        return replace(block, members=tuple(map(change, block.members)))
    edges = tuple(
        edge if edge.block is None else edge._replace(block=change(edge.block)) for edge in block.edges
    )
    return replace(block, edges=edges, parts={node: change(part) for node, part in block.parts.items()})


def spread(block: Block, units: Callable[[int], list[Block]]) -> Block:
    """Return a block with some others in place of each part: one, unless the part stands in a list."""
    if isinstance(block, int):
        return units(block)[0]
    if isinstance(block, Network):
        return with_members(block, lambda inner: spread(inner, units))
    groups = [units(each) if isinstance(each, int) else [spread(each, units)] for each in block.members]
    members = tuple(each for group in groups for each in group)
    if isinstance(block, Vote):
        return replace(block, members=members)
    capacities = tuple(each for each, group in zip(block.capacities, groups, strict=True) for _ in group)
    return replace(block, members=members, capacities=capacities)


def in_lines(block: Block) -> set[int]:
    """Return the parts that stand directly in a line, where the place of each unit matters."""
    found, pending = set[int](), [block]
    while pending:
        if not isinstance(block := pending.pop(), int):
            pending += members_of(block)
            found.update(
                each for each in members_of(block) if isinstance(block, Line) and isinstance(each, int)
            )
    return found
