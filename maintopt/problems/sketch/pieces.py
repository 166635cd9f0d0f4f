"""Boxes, and the rows and stacks that wires make of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from maintopt.result import Series
from maintopt.wording import printable, shorten

_WIDEST = 76.0
BOX_HEIGHT, GAP = 2.5, 1.2
_LETTER = 0.47


@dataclass
class Piece:
    """Marks in a rectangle, which is entered on the left and left on the right at the height ``port``."""

    width: float
    height: float
    port: float
    marks: list[Series] = field(default_factory=list)

    def add(self, other: "Piece", left: float, top: float) -> None:
        """Set another piece into this one."""
        for each in other.marks:
            self.marks.append(replace(each, x=[float(x) + left for x in each.x], y=[y + top for y in each.y]))

    def wire(self, *points: tuple[float, float], label: str = "", arrow: bool = False) -> None:
        """Draw a line through some points, or a dot at one."""
        xs, ys = zip(*points, strict=True)
        self.marks.append(Series(label, list(xs), list(ys), "arrow" if arrow else "wire"))


def boxed(name: str, remark: str, marked: bool) -> Piece:
    """Return one box."""
    lines = [shorten(printable(name), 26), *([shorten(printable(remark), 34)] if remark else [])]
    width = max(len(lines[0]) * _LETTER, len(lines[-1]) * _LETTER * 0.85, 2.5) + 1.2
    box = Series("\n".join(lines), [0.0, width], [0.0, BOX_HEIGHT], "marked_box" if marked else "box")
    return Piece(width, BOX_HEIGHT, BOX_HEIGHT / 2, [box])


def in_row(pieces: Sequence[Piece]) -> Piece:
    """Return pieces one after another."""
    port = max(each.port for each in pieces)
    row = Piece(-GAP, max(port + each.height - each.port for each in pieces), port)
    for each in pieces:
        if row.width > 0:
            row.wire((row.width, port), (row.width + GAP, port))
        row.add(each, row.width + GAP, port - each.port)
        row.width += GAP + each.width
    return row


def in_stack(pieces: Sequence[Piece], label: str) -> Piece:
    """Return pieces side by side, with a label where they join."""
    inner, levels = max(each.width for each in pieces), []
    stack = Piece(inner + 2 * GAP, -0.6, 0.0)
    for each in pieces:
        left, top = GAP + (inner - each.width) / 2, stack.height + 0.6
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


def wrapped(pieces: Sequence[Piece]) -> Piece:
    """Return a series between two ends, in as many rows as the page's width needs."""
    rows: list[list[Piece]] = [[]]
    for each in pieces:
        if rows[-1] and sum(other.width + GAP for other in rows[-1]) + each.width > _WIDEST:
            rows.append([])
        rows[-1].append(each)
    whole, end = Piece(0.0, 0.0, 0.0), None
    for row in map(in_row, rows):
        top = whole.height + 1.6 * bool(end)
        level, back = top + row.port, top - 0.8
        whole.wire(*([end, (end[0], back), (0, back)] if end else []), (0, level))
        whole.wire((0, level), (GAP, level))
        whole.add(row, GAP, top)
        whole.wire((GAP + row.width, level), end := (2 * GAP + row.width, level))
        whole.height = top + row.height
    whole.wire(end or (0, 0))
    return whole
