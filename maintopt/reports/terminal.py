"""A summary in plain text, which stays short however large the problem."""

import textwrap
from typing import BinaryIO

from rich.cells import cell_len

from maintopt.reports.view import View, views
from maintopt.result import Result
from maintopt.wording import printable, shorten

_WIDTH = 100
_MOST_ROWS = 25
_ROWS_OF_A_LONG_TABLE = 15


def summarise(result: Result) -> str:
    """Return the decision, the main figures and the main rows."""
    story = result.story
    width = max((len(each.label) for each in story.highlights), default=0)
    figures = [
        f"  {each.label:{width}}  {each.value}{f' ({each.remark})' if each.remark else ''}"
        for each in story.highlights
    ]
    most = _MOST_ROWS if len(result.content["items"]) <= _MOST_ROWS else _ROWS_OF_A_LONG_TABLE
    blocks = [_wrap([story.headline]), figures, _wrap(list(story.lead)), *map(_table, views(result, 0, most))]
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block) + "\n"


def write_summary(result: Result, stream: BinaryIO) -> None:
    """Write the summary, and the warnings that the terminal shows apart."""
    warnings = "".join(f"\nWarning: {printable(warning)}\n" for warning in result.warnings)
    stream.write((summarise(result) + warnings).encode())


def _wrap(sentences: list[str]) -> list[str]:
    # The space in "5 %" must not end a line.
    glued = (printable(sentence).replace(" %", "\0%") for sentence in sentences)
    return [line.replace("\0", " ") for sentence in glued for line in textwrap.wrap(sentence, _WIDTH)]


def _table(view: View) -> list[str]:
    rows = [[column.label for column in view.columns], [column.unit for column in view.columns], *view.rows]
    rows = [
        [shorten(printable(cell), 120 if place else 44) for place, cell in enumerate(row)]
        for row in rows
        if any(row)
    ]
    widths = [max(map(cell_len, cells)) for cells in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        padded = [
            cell + " " * (width - cell_len(cell))
            if column.style == "text"
            else " " * (width - cell_len(cell)) + cell
            for cell, width, column in zip(row, widths, view.columns, strict=True)
        ]
        lines.append("  ".join(padded).rstrip())
    return [*lines, *filter(None, [view.cut])]
