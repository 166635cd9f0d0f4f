"""The YAML files that come with a result, such as the programme that a review found."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from maintopt.errors import Fault, InputError
from maintopt.reports.data import is_formula
from maintopt.result import Attachment, Result, Table


def attachment_for(result: Result, name: str) -> Attachment:
    """Return the one that a file's name asks for."""
    key = "map.yaml" if Path(name).stem.lower().rpartition(".")[2] == "map" else "yaml"
    if key not in result.attachments:
        remedy = "Only maintopt review writes YAML. For the whole result, end the name in .json."
        raise InputError([Fault("is no report of this result", remedy)])
    return result.attachments[key]


def tables_beside(result: Result, path: Path) -> dict[str, tuple[Path, Table]]:
    """Return the lists that go in files of their own.

    A list with a cell that a spreadsheet would run stays in the YAML, since guarding it would change a name.
    """
    tables = {key: result.content[name] for key, name in attachment_for(result, path.name).lists.items()}
    return {
        key: (path.with_name(f"{path.stem}-{key}.csv"), table)
        for key, table in tables.items()
        if len(table) and not any(is_formula(cell) for cells in table.cells.values() for cell in cells)
    }


def write_attachment(result: Result, name: str, stream: BinaryIO, beside: Mapping[str, str]) -> None:
    """Write the YAML. ``beside`` names the files that hold some of its lists, and the others are inline."""
    attachment = attachment_for(result, name)
    lines = []
    for key, table in attachment.lists.items():
        if key in beside:
            lines.append(f"{key}: {json.dumps(beside[key], ensure_ascii=False)}")
        elif entries := result.content[table].records():
            given = ({field: cell for field, cell in each.items() if cell is not None} for each in entries)
            lines += [f"{key}:", *(f"  - {json.dumps(each, ensure_ascii=False)}" for each in given)]
        else:
            lines.append(f"{key}: []")
    stream.write((attachment.text + "".join(f"{line}\n" for line in lines)).encode(errors="replace"))
