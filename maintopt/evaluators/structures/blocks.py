"""The blocks of a diagram, as plain data. A number stands for the part in that place of a list."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

Block: TypeAlias = "int | Vote | Network"


@dataclass(frozen=True, eq=False)
class Vote:
    """Works while ``needed`` of its members do. None needs them all, which is a series."""

    needed: int | None
    members: tuple[Block, ...]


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


def members_of(block: Vote | Network) -> list[Block]:
    """Return the blocks directly inside one; a network's in order from its source."""
    if isinstance(block, Vote):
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


def with_members(block: Vote | Network, change: Callable[[Block], Block]) -> Vote | Network:
    """Return a block with each of its members changed."""
    if isinstance(block, Vote):
        return Vote(block.needed, tuple(map(change, block.members)))
    edges = tuple(
        edge if edge.block is None else edge._replace(block=change(edge.block)) for edge in block.edges
    )
    return replace(block, edges=edges, parts={node: change(part) for node, part in block.parts.items()})
