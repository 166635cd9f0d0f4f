"""What every verb returns: figures, tables and descriptions of charts, as plain data."""

from __future__ import annotations

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from maintopt.version import FORMAT
from maintopt.wording import as_text, number, percent

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown", "evaluated"]
Scalar: TypeAlias = float | int | str | bool | None
Mark: TypeAlias = Literal[
    "line",
    "level",
    "bars",
    "chosen",
    "other",
    "band",
    "wire",
    "arrow",
    "box",
    "marked_box",
    "span",
    "marked_span",
    "thin_span",
    "staple",
    "shade",
    "steps",
    "points",
    "area",
    "trail",
    "range",
    "dots",
    "observed",
    "faint",
    "name",
]
Cells: TypeAlias = "Sequence[Any] | NDArray[Any]"


@dataclass(frozen=True)
class Column:
    """How to show one column of a table.

    ``detail`` says where it appears: 0 everywhere, 1 on the page and in data files, 2 in data files only.
    ``blank`` is what a missing value means. A ``dated`` column's text is dates, in ISO 8601.
    """

    key: str
    label: str
    unit: str = ""
    style: Literal["text", "number", "percent"] = "number"
    detail: int = 1
    blank: str = ""
    dated: bool = False

    def show(self, value: Any) -> str:
        """Write one value for reading."""
        if value is None:
            return self.blank
        if isinstance(value, bool):
            return "yes" if value else "no"
        if self.style == "text" or isinstance(value, str):
            return as_text(value)
        return percent(value) if self.style == "percent" else number(value)


Content: TypeAlias = "list[tuple[Column, Cells]]"


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. A number that is not finite stands for a missing one.

    Where only some rows can be shown, they are those with the largest ``rank_by``. With ``order_by``, the
    rows are shown in its order, and those are the first.
    """

    title: str
    columns: tuple[Column, ...]
    cells: Mapping[str, Cells]
    note: str = ""
    rank_by: str | None = None
    order_by: str | None = None

    @classmethod
    def of(
        cls, title: str, content: Sequence[tuple[Column, Cells]], note: str = "", rank_by: str | None = None
    ) -> Table:
        """Make a table from each column and its cells."""
        cells = {column.key: values for column, values in content}
        return cls(title, tuple(column for column, _ in content), cells, note, rank_by)

    def with_cells(self, **cells: Cells) -> Table:
        """Return the table with other cells in some of its columns."""
        return replace(self, cells={**self.cells, **cells})

    def with_column(self, column: Column, cells: Cells) -> Table:
        """Return the table with one more column."""
        return replace(self, columns=(*self.columns, column), cells={**self.cells, column.key: cells})

    def __len__(self) -> int:
        return len(self.cells[self.columns[0].key])

    def values(self, key: str, rows: slice | Sequence[int] = slice(None)) -> list[Any]:
        """Return cells of one column as plain Python values, with None for the missing."""
        cells = self.cells[key]
        chosen: Any = cells[rows] if isinstance(rows, slice) else [cells[row] for row in rows]
        listed = chosen.tolist() if hasattr(chosen, "tolist") else chosen
        return [plain(value) for value in listed]

    def records(self) -> list[dict[str, Any]]:
        """Return a mapping for each row."""
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in zip(*map(self.values, keys), strict=True)]

    def to_frame(self) -> pd.DataFrame:
        """Return the table as a DataFrame, with NaN for missing numbers."""
        import pandas as pd

        frame = pd.DataFrame({column.key: self.cells[column.key] for column in self.columns})
        numbers = [column.key for column in self.columns if column.style != "text"]
        frame[numbers] = frame[numbers].astype(float).replace([math.inf, -math.inf], math.nan)
        return frame


@dataclass(frozen=True)
class Series:
    """One set of marks in a chart. In a bar chart, ``x`` holds the bars' names; in a band, its ends.

    Wires, arrows and boxes make a diagram, in units of about a line of text and with y downwards. A box has
    two corners, and its label inside it. Spans, staples and shades come as pairs of points: their two ends.
    A name is one point, with its label beside it.
    """

    label: str
    x: Sequence[float | str]
    y: Sequence[float]
    mark: Mark = "line"


@dataclass(frozen=True)
class Chart:
    """A chart to draw. Charts of one ``group`` are drawn small and side by side, under that heading.

    One that ``leads`` stands before the tables. ``rows`` names the whole values of y, from the top down, and
    ``x_ticks`` and ``y_ticks`` the values that are to be labelled.
    """

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    group: str = ""
    y_scale: Literal["linear", "log"] = "linear"
    leads: bool = False
    rows: Sequence[str] = ()
    x_ticks: Sequence[tuple[float, str]] = ()
    y_ticks: Sequence[tuple[float, str]] = ()
    x_scale: Literal["linear", "log"] = "linear"


@dataclass(frozen=True)
class Highlight:
    """A figure to lead with."""

    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Story:
    """What a report tells, in order: the decision, the figures behind it, and what it assumes."""

    title: str
    headline: str
    lead: Sequence[str] = ()
    highlights: Sequence[Highlight] = ()
    charts: Sequence[Chart] = ()
    assumptions: Sequence[str] = ()


@dataclass(frozen=True)
class Attachment:
    """A YAML file that comes with a result, such as a problem to solve next.

    ``lists`` are its further keys, each with the name of the result's table that it holds.
    """

    text: str
    lists: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer to a problem.

    Attributes
    ----------
    kind
        The problem's kind.
    status
        ``optimal`` (within the gap asked for), ``feasible``, ``infeasible``, ``unknown`` or ``evaluated``.
    objective, bound, gap
        The plan's value, a value that no plan can beat, and their relative distance; None where unknown.
    summary
        Named figures.
    warnings
        What the user should know.
    provenance
        The version, backend, seed, seconds taken and a hash of the problem.
    """

    kind: str
    status: Status
    summary: Mapping[str, Scalar]
    story: Story
    content: Mapping[str, Table]
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    warnings: Sequence[str] = ()
    provenance: Mapping[str, Scalar] = field(default_factory=dict)
    # The files that the problem came from, so that no report is written over one. They are not stored.
    sources: Sequence[str] = ()
    # By the end of the file name that asks for each, such as yaml.
    attachments: Mapping[str, Attachment] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("objective", "bound", "gap"):
            object.__setattr__(self, name, plain(getattr(self, name)))
        object.__setattr__(self, "summary", {key: plain(value) for key, value in self.summary.items()})

    @cached_property
    def items(self) -> pd.DataFrame:
        """A row for each entry of the problem's list, in its order."""
        return self.content["items"].to_frame()

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The further tables, by name."""
        return {name: table.to_frame() for name, table in self.content.items() if name != "items"}

    def to_dict(self) -> dict[str, Any]:
        """Return the result as the plain data that its JSON holds."""
        tables = {name: table.records() for name, table in self.content.items()}
        return self.outline() | {"items": tables.pop("items"), "tables": tables}

    def outline(self) -> dict[str, Any]:
        """Return all of ``to_dict`` but the rows of the tables."""
        layouts = {
            name: {
                "title": table.title,
                "note": table.note,
                "rank_by": table.rank_by,
                "order_by": table.order_by,
            }
            | {"columns": [asdict(column) for column in table.columns]}
            for name, table in self.content.items()
        }
        attached = {name: asdict(each) for name, each in self.attachments.items()}
        return {
            "format": FORMAT,
            **{name: getattr(self, name) for name in ("kind", "status", "objective", "bound", "gap")},
            "summary": dict(self.summary),
            "warnings": list(self.warnings),
            "provenance": dict(self.provenance),
            "report": _listed(asdict(self.story))
            | {"layouts": layouts}
            | ({"attachments": attached} if attached else {}),
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Result:
        """Rebuild a result from what ``to_dict`` gave, or from its JSON once parsed."""
        if stored.get("format") != FORMAT:
            raise ValueError(f"This version reads results of format {FORMAT}, not {stored.get('format')}.")
        story = dict(stored["report"])
        attached = {name: Attachment(**each) for name, each in story.pop("attachments", {}).items()}
        rows = {"items": stored["items"], **stored["tables"]}
        content = {}
        for name, layout in story.pop("layouts").items():
            columns = [Column(**column) for column in layout["columns"]]
            cells = [(column, [row[column.key] for row in rows[name]]) for column in columns]
            table = Table.of(layout["title"], cells, layout["note"], layout["rank_by"])
            content[name] = replace(table, order_by=layout.get("order_by"))
        story["highlights"] = [Highlight(**highlight) for highlight in story["highlights"]]
        story["charts"] = [
            Chart(**chart | {"series": [Series(**series) for series in chart["series"]]})
            for chart in story["charts"]
        ]
        kept = ("kind", "status", "summary", "objective", "bound", "gap", "warnings", "provenance")
        return cls(
            story=Story(**story),
            content=content,
            attachments=attached,
            **{name: stored[name] for name in kept},
        )

    def __repr__(self) -> str:
        return f"<Result {self.kind}, {self.status}: {self.story.headline}>"

    def _repr_html_(self) -> str:
        lines = [*self.story.lead, *(f"Warning: {warning}" for warning in self.warnings)]
        lines[:0] = [f"{each.label}: {each.value} {each.remark}" for each in self.story.highlights]
        table = self.content["items"]
        columns = [column for column in table.columns if column.detail == 0]
        head = "".join(f"<th>{html.escape(f'{column.label} {column.unit}')}</th>" for column in columns)
        shown = [map(column.show, table.values(column.key, slice(20))) for column in columns]
        rows = ["".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in zip(*shown, strict=True)]
        more = f"<p>The first 20 of {len(table):,} rows; <code>.items</code> has them all.</p>"
        return (
            f"<h4>{html.escape(self.story.headline)}</h4>"
            f"<ul>{''.join(f'<li>{html.escape(line)}</li>' for line in lines)}</ul>"
            f"<table>{''.join(f'<tr>{row}</tr>' for row in [head, *rows])}</table>"
            f"{more if len(table) > 20 else ''}"
        )


def plain(value: Any) -> Any:
    """Return a Python scalar in place of a NumPy one, and None in place of a number that is not finite."""
    if type(value) is not float and hasattr(value, "item"):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _listed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _listed(entry) for key, entry in value.items()}
    return [_listed(entry) for entry in value] if isinstance(value, list | tuple) else plain(value)
