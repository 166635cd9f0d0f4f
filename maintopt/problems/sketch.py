"""Lays a structure out as boxes and wires, for the reports to draw."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from maintopt.evaluators.structures.blocks import Block, Network, Vote, mentions
from maintopt.result import Chart, Series
from maintopt.wording import count_of, printable, shorten

# Gives a part's name, and a remark to stand under it.
Label: TypeAlias = Callable[[int], tuple[str, str]]

_MOST_BOXES = 120
_MOST_ROWS = 14
_WIDEST = 76.0
_BOX_HEIGHT, _GAP, _LETTER = 2.5, 1.2, 0.47


@dataclass
class _Piece:
    """Marks in a rectangle, which is entered on the left and left on the right at the height ``port``."""

    width: float
    height: float
    port: float
    marks: list[Series] = field(default_factory=list)

    def add(self, other: "_Piece", left: float, top: float) -> None:
        for each in other.marks:
            self.marks.append(replace(each, x=[float(x) + left for x in each.x], y=[y + top for y in each.y]))

    def wire(self, *points: tuple[float, float], label: str = "", arrow: bool = False) -> None:
        xs, ys = zip(*points, strict=True)
        self.marks.append(Series(label, list(xs), list(ys), "arrow" if arrow else "wire"))


def sketch(structure: Block, label: Label, marked: Collection[int], key: str) -> Chart:
    """Return the chart of a structure. ``key`` says what the boxes show."""
    boxes = _Layout(label, set(marked))
    in_series = isinstance(structure, Vote) and structure.needed is None
    pieces = boxes.members(structure, _MOST_BOXES) if isinstance(structure, Vote) and in_series else None
    whole = _wrapped(pieces or [boxes.piece(structure, _MOST_BOXES)])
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

    def piece(self, block: Block, room: int) -> _Piece:
        """Return a block in at most so many boxes."""
        if isinstance(block, int):
            return _box(*self.label(block), block in self.marked)
        if (size := _size(block)) > room and (room < 3 or isinstance(block, Network)):
            sort = "network" if isinstance(block, Network) else "block"
            return self._summary(f"a {sort} of", [block])
        if isinstance(block, Network):
            return self._network(block, room - size)
        pieces = self.members(block, room)
        if block.needed is None:
            return _row(pieces)
        return _stack(pieces, f"{block.needed:,} needed" if block.needed > 1 or len(pieces) == 1 else "")

    def members(self, block: Vote, room: int) -> list[_Piece]:
        sizes, most = (
            [_size(each) for each in block.members],
            room if block.needed is None else min(room, _MOST_ROWS),
        )
        shown = len(sizes) if len(sizes) <= most else most - 1
        share = min((room - (shown < len(sizes))) / sum(sizes[:shown]), 1.0)
        pieces = [
            self.piece(each, max(int(size * share), 1))
            for each, size in zip(block.members[:shown], sizes, strict=False)
        ]
        rest = block.members[shown:]
        return [*pieces, self._summary(f"{len(rest):,} more, with", rest)] if rest else pieces

    def _summary(self, opening: str, blocks: Sequence[Block]) -> _Piece:
        parts = {part for block in blocks for part in mentions(block)}
        return _box(opening, count_of(len(parts), "part"), not parts.isdisjoint(self.marked))

    def _network(self, network: Network, spare: int) -> _Piece:
        """Set the nodes in columns by their distance from the source, and each edge's block between two."""
        distance = network.distances()
        distance[network.sink] = max(
            distance[network.sink], *(each + 1 for node, each in distance.items() if node != network.sink)
        )
        edges = [edge for edge in network.edges if edge.start in distance and edge.end in distance]
        spots: dict[str | int, tuple[int, _Piece]] = {}
        for node, steps in distance.items():
            dot = _Piece(0.0, 1.6, 0.8, [Series(shorten(printable(node), 14), [0.0], [0.8], "wire")])
            spots[node] = 2 * steps, self.piece(network.parts[node], 1) if node in network.parts else dot
        for number, (start, end, block) in enumerate(edges):
            if block is not None:
                spots[number] = distance[start] + distance[end], self.piece(block, _size(block) + spare)
        around: dict[str | int, list[str | int]] = {key: [] for key in spots}
        links: list[tuple[str | int, str | int]] = []
        for number, (start, end, block) in enumerate(edges):
            links += [(start, end)] if block is None else [(start, number), (number, end)]
        for start_key, end_key in links:
            around[start_key].append(end_key)
            around[end_key].append(start_key)
        whole, places = _columns(spots, around)
        for start_key, end_key in links:
            whole.wire(*_link(places[start_key], places[end_key]), arrow=network.directed)
        whole.port = places[network.source][2]
        whole.wire((0, whole.port), (places[network.source][0], whole.port))
        _, right, level = places[network.sink]
        whole.wire((right, level), (whole.width, level), (whole.width, whole.port))
        return whole


def _size(block: Block) -> int:
    return sum(1 for _ in mentions(block))


def _box(name: str, remark: str, marked: bool) -> _Piece:
    lines = [shorten(printable(name), 26), *([shorten(printable(remark), 34)] if remark else [])]
    width = max(len(lines[0]) * _LETTER, len(lines[-1]) * _LETTER * 0.85, 2.5) + 1.2
    box = Series("\n".join(lines), [0.0, width], [0.0, _BOX_HEIGHT], "marked_box" if marked else "box")
    return _Piece(width, _BOX_HEIGHT, _BOX_HEIGHT / 2, [box])


def _row(pieces: Sequence[_Piece]) -> _Piece:
    port = max(each.port for each in pieces)
    row = _Piece(-_GAP, max(port + each.height - each.port for each in pieces), port)
    for each in pieces:
        if row.width > 0:
            row.wire((row.width, port), (row.width + _GAP, port))
        row.add(each, row.width + _GAP, port - each.port)
        row.width += _GAP + each.width
    return row


def _stack(pieces: Sequence[_Piece], label: str) -> _Piece:
    inner, levels = max(each.width for each in pieces), []
    stack = _Piece(inner + 2 * _GAP, -0.6, 0.0)
    for each in pieces:
        left, top = _GAP + (inner - each.width) / 2, stack.height + 0.6
        levels.append(level := top + each.port)
        stack.add(each, left, top)
        stack.wire((0, level), (left, level))
        stack.wire((left + each.width, level), (stack.width, level))
        stack.height = top + each.height
    stack.port = (levels[0] + levels[-1]) / 2
    for side in (0.0, stack.width):
        stack.wire((side, levels[0]), (side, levels[-1]))
    if label:
        length = len(label) * _LETTER + 0.6
        stack.wire((stack.width, stack.port), (stack.width + length, stack.port))
        stack.wire((stack.width + length / 2, stack.port), label=label)
        stack.width += length
    return stack


def _wrapped(pieces: Sequence[_Piece]) -> _Piece:
    """Return a series between two ends, in as many rows as the page's width needs."""
    rows: list[list[_Piece]] = [[]]
    for each in pieces:
        if rows[-1] and sum(other.width + _GAP for other in rows[-1]) + each.width > _WIDEST:
            rows.append([])
        rows[-1].append(each)
    whole, end = _Piece(0.0, 0.0, 0.0), None
    for row in map(_row, rows):
        top = whole.height + 1.6 * bool(end)
        level, back = top + row.port, top - 0.8
        whole.wire(*([end, (end[0], back), (0, back)] if end else []), (0, level))
        whole.wire((0, level), (_GAP, level))
        whole.add(row, _GAP, top)
        whole.wire((_GAP + row.width, level), end := (2 * _GAP + row.width, level))
        whole.height = top + row.height
    whole.wire(end or (0, 0))
    return whole


def _columns(
    spots: dict[str | int, tuple[int, _Piece]], around: dict[str | int, list[str | int]]
) -> tuple[_Piece, dict[str | int, tuple[float, float, float]]]:
    """Place pieces in their columns, each near its neighbours. Return each one's left, right and port too."""
    columns: dict[int, list[str | int]] = {}
    for key, (column, _) in sorted(spots.items(), key=lambda each: each[1][0]):
        columns.setdefault(column, []).append(key)
    height = max(sum(spots[key][1].height + 1.6 for key in keys) for keys in columns.values())
    whole, places = _Piece(_GAP, height, 0.0), dict[str | int, tuple[float, float, float]]()
    for keys in columns.values():
        level = {key: _mean([places[other][2] for other in around[key] if other in places]) for key in keys}
        # A block between two nodes of this column goes between them.
        level |= {
            key: _mean([level.get(each) or 0 for each in around[key]]) for key in keys if level[key] is None
        }
        width = max(spots[key][1].width for key in keys)
        gap, top = (height - sum(spots[key][1].height for key in keys)) / len(keys), 0.0
        for key in sorted(keys, key=lambda each: level[each] or 0):
            piece = spots[key][1]
            left = whole.width + (width - piece.width) / 2
            whole.add(piece, left, top + gap / 2)
            places[key] = left, left + piece.width, top + gap / 2 + piece.port
            top += gap + piece.height
        whole.width += width + 2.4
    whole.width -= _GAP
    return whole, places


def _mean(values: Sequence[float]) -> float | None:
    return sum(values) / len(values) if values else None


def _link(start: tuple[float, float, float], end: tuple[float, float, float]) -> list[tuple[float, float]]:
    """Return a wire between two places: side to side, or upright within one column."""
    if start[1] < end[0] or end[1] < start[0]:
        forward = start[1] < end[0]
        return [(start[1 if forward else 0], start[2]), (end[0 if forward else 1], end[2])]
    middle, way = (start[0] + start[1]) / 2, _BOX_HEIGHT / 2 * (1 if end[2] > start[2] else -1)
    return [(middle, start[2] + way * (start[1] > start[0])), (middle, end[2] - way * (end[1] > end[0]))]
