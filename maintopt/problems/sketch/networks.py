"""A network in columns: each node by its distance from the source, and each edge's block between two."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import count, pairwise
from statistics import fmean
from typing import NamedTuple

from maintopt.evaluators.structures.blocks import Block, Network
from maintopt.problems.sketch.pieces import BOX_HEIGHT, GAP, Piece
from maintopt.result import Series
from maintopt.wording import printable, shorten

_BETWEEN_ROWS, _BETWEEN_COLUMNS = 1.6, 2.4


class _Place(NamedTuple):
    left: float
    right: float
    level: float


def network_piece(network: Network, piece_of: Callable[[Block], Piece]) -> Piece:
    """Return a network, given the way to draw the blocks in it."""
    distance = _layers(network)
    number = {node: place for place, node in enumerate(distance)}
    spots = [
        (2 * steps, piece_of(network.parts[node]) if node in network.parts else _dot(node))
        for node, steps in distance.items()
    ]
    routes: list[tuple[int, int]] = []
    for start, end, block in (
        edge for edge in network.edges if edge.start in distance and edge.end in distance
    ):
        if block is not None:
            spots.append((distance[start] + distance[end], piece_of(block)))
        routes += pairwise([number[start], *[len(spots) - 1] * (block is not None), number[end]])
    # A wire that crosses a column gets a lane in it, so as not to pass behind a box.
    columns, wires = sorted({column for column, _ in spots}), []
    for first, last in routes:
        low, high = sorted((spots[first][0], spots[last][0]))
        crossed = [column for column in columns if low < column < high][
            :: 1 if spots[first][0] == low else -1
        ]
        wires.append([first, *range(len(spots), len(spots) + len(crossed)), last])
        spots += [(column, Piece(-1.0, 0.0, 0.0)) for column in crossed]
    whole, places = _arranged(spots, wires)
    for wire in wires:
        whole.wire(
            *(point for pair in pairwise(wire) for point in _link(*(places[each] for each in pair))),
            arrow=network.directed,
        )
    source, sink = places[number[network.source]], places[number[network.sink]]
    whole.port = source.level
    whole.wire((0, source.level), (source.left, source.level))
    whole.wire((sink.right, sink.level), (whole.width, sink.level), (whole.width, source.level))
    return whole


def _layers(network: Network) -> dict[str, int]:
    """Return each node's column. Only the two ends of a lone bridge share both an edge and a column."""
    distance = network.distances()
    inner = [node for node in distance if node != network.sink]
    crowd = Counter(distance[node] for node in inner)
    level = [edge[:2] for edge in network.edges if distance.get(edge.start, -1) == distance.get(edge.end)]
    crossings = Counter(distance[start] for start, _ in level)
    place: dict[str, tuple[int, int]] = {}
    for node in inner:
        steps = distance[node]
        taken = {place.get(other) for ends in level if node in ends for other in ends}
        is_bridge = (crowd[steps], crossings[steps]) == (2, 1)
        place[node] = next((steps, more) for more in count() if is_bridge or (steps, more) not in taken)
    columns = sorted(set(place.values()))
    return {node: columns.index(place[node]) for node in inner} | {network.sink: len(columns)}


def _dot(node: str) -> Piece:
    return Piece(0.0, 1.6, 0.8, [Series(shorten(printable(node), 14), [0.0], [0.8], "wire")])


def _arranged(
    spots: Sequence[tuple[int, Piece]], wires: Sequence[Sequence[int]]
) -> tuple[Piece, dict[int, _Place]]:
    """Place pieces in their columns, each near its neighbours. One of negative width is a lane."""
    around: list[list[int]] = [[] for _ in spots]
    for one, other in (pair for wire in wires for pair in pairwise(wire)):
        around[one].append(other)
        around[other].append(one)
    columns: dict[int, list[int]] = {}
    for spot in sorted(range(len(spots)), key=lambda each: spots[each][0]):
        columns.setdefault(spots[spot][0], []).append(spot)
    height = max(sum(spots[spot][1].height + _BETWEEN_ROWS for spot in own) for own in columns.values())
    whole, places = Piece(GAP, height, 0.0), dict[int, _Place]()
    for own in columns.values():
        earlier = {spot: [places[other].level for other in around[spot] if other in places] for spot in own}
        level = {spot: fmean(levels) for spot, levels in earlier.items() if levels}
        # A block between two nodes of this column goes between them.
        level = {
            spot: level.get(spot) or fmean([level.get(other, 0) for other in around[spot] or [spot]])
            for spot in own
        }
        width = max(0.0, *(spots[spot][1].width for spot in own))
        gap, top = (height - sum(spots[spot][1].height for spot in own)) / len(own), 0.0
        for spot in sorted(own, key=level.__getitem__):
            piece = spots[spot][1]
            wide = width if piece.width < 0 else piece.width
            left = whole.width + (width - wide) / 2
            whole.add(piece, left, top + gap / 2)
            places[spot] = _Place(left, left + wide, top + gap / 2 + piece.port)
            top += gap + piece.height
        whole.width += width + _BETWEEN_COLUMNS
    whole.width -= GAP
    return whole, places


def _link(start: _Place, end: _Place) -> list[tuple[float, float]]:
    """Return a wire between two places: side to side, or within one column upright or round the side."""
    if start.right < end.left:
        return [(start.right, start.level), (end.left, end.level)]
    if end.right < start.left:
        return [(start.left, start.level), (end.right, end.level)]
    if abs(end.level - start.level) > 2 * (BOX_HEIGHT + _BETWEEN_ROWS) - 1:
        side = max(start.right, end.right) + GAP
        return [(start.right, start.level), (side, start.level), (side, end.level), (end.right, end.level)]
    middle, way = (start.left + start.right) / 2, BOX_HEIGHT / 2 * (1 if end.level > start.level else -1)
    return [
        (middle, start.level + way * (start.right > start.left)),
        (middle, end.level - way * (end.right > end.left)),
    ]
