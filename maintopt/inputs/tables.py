"""Makes a sheet of whatever holds a list: a file, a DataFrame, or entries in a document."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import pydantic
from pydantic import BaseModel

from maintopt.arrays import Mask
from maintopt.inputs.delimited import read_delimited
from maintopt.inputs.documents import Document, read_document
from maintopt.inputs.files import beside, decode, read_bytes, refuse
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.models import Model, key_of, shown
from maintopt.inputs.phrases import MISPLACED_KEY, UNKNOWN_KEY
from maintopt.inputs.sheet import HEADER_ROW, MOST_COLUMNS, MOST_ROWS, Flaw, Sheet
from maintopt.inputs.values import Text, Word
from maintopt.inputs.yaml_text import KeyPath
from maintopt.wording import suggestion

if TYPE_CHECKING:
    import pandas as pd

# From a row and a key's path in it, to the path of that key within the list.
Locator: TypeAlias = Callable[[int, KeyPath], KeyPath]

_MOST_MEGABYTES = 512
# A zip archive (xlsx, ods), and a compound file (xls).
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class TableFile(Model):
    """A table's path, with what is needed to read it where the file itself does not show that."""

    path: Annotated[str, Text()] = pydantic.Field(description="Relative to the problem file.")
    sheet: Annotated[str | None, Text()] = pydantic.Field(None, description="The sheet of a workbook.")
    encoding: Annotated[str | None, Text()] = pydantic.Field(None, description="Such as cp1250.")
    decimal: Annotated[str | None, Word((".", ","), {"point": ".", "comma": ","})] = pydantic.Field(
        None, description="The decimal mark."
    )


def read_table(table: TableFile, folder: Path, vocabulary: Vocabulary) -> Sheet:
    """Read a table by what the file holds, since exports often carry the wrong suffix."""
    path = beside(folder, table.path)
    if path.suffix.lower() == ".json":
        return replace(sheet_of_result(read_document(path).data, str(path)), files=[str(path)])
    content = read_bytes(path, _MOST_MEGABYTES)
    notes: list[str] = []
    if content.startswith(_WORKBOOK_STARTS):
        from maintopt.inputs.workbook import read_workbook

        sheet = read_workbook(content, str(path), vocabulary, table.sheet)
    else:
        text, notes = decode(content, path, table.encoding)
        if text.lstrip()[:5].lower() in ("<html", "<?xml", "<!doc", "<tabl", "mime-"):
            refuse(
                path, "is a web page and not a table", "Open it in a spreadsheet, and save it as xlsx or CSV."
            )
        sheet = read_delimited(text, str(path), vocabulary)
    return replace(sheet, notes=[*notes, *sheet.notes], mark=table.decimal, files=[str(path)])


def sheet_of_result(stored: Any, name: str) -> Sheet:
    """Take the items of a stored result as a table."""
    items = stored.get("items") if isinstance(stored, Mapping) else None
    if not (isinstance(items, list) and all(isinstance(item, Mapping) for item in items)):
        refuse(
            Path(name),
            "is neither a table nor a stored result",
            "Name a table, or what '-o FILE.json' wrote.",
        )
    keys = list(dict.fromkeys(key for item in items for key in item))[:MOST_COLUMNS]
    columns = [[item.get(key) for item in items] for key in keys]
    return Sheet(list(map(str, keys)), columns, len(items), partial(_place_in_result, name), name, mark=".")


def _place_in_result(name: str, row: int, column: int | None) -> dict[str, Any]:
    return {"file": name if row == HEADER_ROW else f"{name}, item {row}"}


def frame_of(
    columns: Mapping[str, Any], rows: Mask, notes: Sequence[str], files: Sequence[str]
) -> pd.DataFrame:
    """Return some rows as a DataFrame that remembers where they came from, and what was said of them."""
    import pandas as pd

    frame = pd.DataFrame(dict(columns))[rows].reset_index(drop=True)
    frame.attrs["maintopt"] = {"notes": list(notes), "files": list(files)}
    return frame


def is_frame(value: Any) -> bool:
    """Return whether a value is a DataFrame, without importing pandas to find out."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def sheet_of_frame(frame: pd.DataFrame, vocabulary: Vocabulary) -> Sheet:
    """Take the columns of a DataFrame, and its index if that has a name."""
    labels = frame.index
    if any(name is not None and name not in frame.columns for name in labels.names):
        frame = frame.reset_index()
    headings: list[str] = []
    columns: list[Any] = []
    for heading, series in frame.items():
        is_number = series.dtype.kind in "fiu" and not (series.dtype.kind in "iu" and series.hasnans)
        cells = series.to_numpy() if is_number else series.astype(object).where(series.notna(), None).tolist()
        if not (is_number or vocabulary.match(str(heading))) and any(
            isinstance(cell, Mapping) for cell in cells
        ):
            keys = dict.fromkeys(key for cell in cells if isinstance(cell, Mapping) for key in cell)
            headings += [f"{heading}.{key}" for key in keys]
            columns += [
                [cell.get(key) if isinstance(cell, Mapping) else None for cell in cells] for key in keys
            ]
        else:
            headings.append(str(heading))
            columns.append(cells)
    place, origin = partial(_place_in_frame, labels), frame.attrs.get("maintopt", {})
    return Sheet(headings, columns, len(frame), place, "DataFrame", usual_mark=".", **origin)


def _place_in_frame(labels: Any, row: int, column: int | None) -> dict[str, Any]:
    return {"file": "DataFrame" if row == HEADER_ROW else f"DataFrame row {labels[row]}"}


def sheet_of_entries(
    entries: Any, document: Document, key: str, vocabulary: Vocabulary, locate: Locator | None = None
) -> Sheet:
    """Lay out the entries of a list in columns. Here, unlike in a table, an unknown key is a fault.

    With no ``key``, the one entry is the top of the document. ``locate`` is for entries that stand elsewhere.
    """
    if len(entries) > MOST_ROWS:
        refuse(document.path, f"has more than {MOST_ROWS:,} {key}", "Split it.")
    paths = [field.path for field in vocabulary.fields.values()]
    # Where entries have no names, a plain value stands for an entry's first key.
    is_bare = "name" not in vocabulary.fields
    flaws = []
    if is_bare and (hasattr(entries, "dtype") or set(map(type, entries)) <= {int, float, str}):
        paths, columns = paths[:1], {paths[0]: entries}
    else:
        columns = {path: [None] * len(entries) for path in paths}
        groups = {path[:end] for path in paths for end in range(len(path))}
        # A key that is misspelt in one entry is often so in all.
        stray = cache(partial(_stray_key, vocabulary))
        for row, entry in enumerate(entries):
            for path, value in flatten(entry, (), groups):
                if (path := path or (paths[0] if is_bare else ())) in columns:
                    columns[path][row] = value
                else:
                    flaws.append(stray(path, shown(value) if path in groups else "")._replace(row=row))
    place = partial(_place_in_document, document, key, paths, locate or (lambda row, within: (row, *within)))
    headings = [".".join(path) for path in paths]
    name = str(document.path or key)
    return Sheet(
        headings, list(columns.values()), len(entries), place, name, flaws=flaws, mark=".", inline=True
    )


def _place_in_document(
    document: Document,
    key: str,
    paths: Sequence[KeyPath],
    locate: Locator,
    row: int,
    column: int | KeyPath | None,
) -> dict[str, Any]:
    within = paths[column] if isinstance(column, int) else column or ()
    path: KeyPath = within if not key else (key,) if row == HEADER_ROW else (key, *locate(row, within))
    return document.place(path) | {"key": ".".join(map(str, path))}


def flatten(
    value: Any, path: tuple[str, ...], groups: set[tuple[str, ...]]
) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Yield the values of a nested entry with their paths, going into the mappings that ``groups`` lists."""
    if isinstance(value, BaseModel) and path in groups:
        value = {field.alias or key: getattr(value, key) for key, field in type(value).model_fields.items()}
    if path in groups and isinstance(value, Mapping):
        for key, inner in value.items():
            yield from flatten(inner, (*path, str(key)), groups)
    elif value is not None or path not in groups or not path:
        yield path, value


def _stray_key(vocabulary: Vocabulary, path: tuple[str, ...], value: str) -> Flaw:
    """Return the flaw that such a key is in the first row."""
    paths = [field.path for field in vocabulary.fields.values()]
    if inside := [known[len(path)] for known in paths if known[: len(path)] == path]:
        return Flaw(0, f"is '{value}' and not a set of keys", f"Give keys such as {inside[0]}.", path)
    match = vocabulary.match(key_of(path)) or vocabulary.match(path[-1])
    if match and match.field.path[:-1] != path[:-1]:
        return Flaw(0, MISPLACED_KEY, f"It belongs at '{'.'.join(match.field.path)}'.", path)
    beside = list(
        dict.fromkeys(known[len(path) - 1] for known in paths if known[: len(path) - 1] == path[:-1] != known)
    )
    return Flaw(0, UNKNOWN_KEY, suggestion(match.field.path[-1] if match else path[-1], beside), path)
