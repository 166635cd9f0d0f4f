"""Writes reports to files: each whole or not at all, and never over an input."""

import importlib
import os
import re
import secrets
import shutil
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from maintopt.errors import Fault, InputError
from maintopt.result import Result
from maintopt.wording import listing

# The writers import heavy libraries, so each is named here and imported when it is needed.
_WRITERS = {
    ".html": ("page", "write_page"),
    ".xlsx": ("workbook", "write_workbook"),
    ".csv": ("data", "write_csv"),
    ".json": ("data", "write_json"),
    ".ics": ("events", "write_events"),
    ".txt": ("terminal", "write_summary"),
}
_YAML = (".yaml", ".yml")
_IMPORT_SHEET = re.compile(r"(?:^|\.)(maximo|sap|odoo)(?:-pm)?([-_]orders?)?\.(csv|xlsx)$")
FORMATS = (
    *(suffix[1:] for suffix in _WRITERS),
    *(
        f"{system}{orders}.{suffix}"
        for system in ("maximo", "sap", "odoo")
        for orders in ("", "-orders")
        for suffix in ("csv", "xlsx")
    ),
    "yaml",
    "map.yaml",
)


def formats_of(result: Result) -> list[str]:
    """Return the formats that a result has the content for."""
    events, tasks = result.content.get("events"), result.content.get("tasks")
    dated = events is not None and None not in events.values("start_date", slice(1))
    repeats = dated if tasks is None else not tasks.note
    return [
        each
        for each in FORMATS
        if not each.endswith("yaml")
        and (dated if "-orders" in each else repeats if "." in each else each != "ics" or dated or repeats)
    ] + list(result.attachments)


def write_report(result: Result, name: str, stream: BinaryIO) -> None:
    """Write the report that a file's name asks for."""
    if (system := _IMPORT_SHEET.search(name.lower())) is not None:
        from maintopt.reports.imports import write_import_sheet

        write_import_sheet(result, stream, system[1], bool(system[2]), system[3] == "xlsx")
    elif Path(name).suffix.lower() in _YAML:
        from maintopt.reports.attachments import write_attachment

        write_attachment(result, name, stream, {})
    else:
        module, writer = _WRITERS[Path(name).suffix.lower()]
        getattr(importlib.import_module(f"maintopt.reports.{module}"), writer)(result, stream)


def check_targets(
    paths: Sequence[str | os.PathLike[str]], inputs: Sequence[str], attached: bool = False
) -> None:
    """Refuse the paths that no report can be written to. YAML is for a result with files ``attached``."""
    faults = []
    for path in map(Path, paths):
        try:
            if path.suffix.lower() not in (*_WRITERS, *_YAML * attached):
                remedy = f"End it in {listing([*_WRITERS, *_YAML[:attached]], 9, joint='or')}."
                faults.append(Fault("has no suffix of a report", remedy, str(path)))
            elif path.exists() and not path.is_file():
                faults.append(Fault("is not an ordinary file", "Choose another name.", str(path)))
            elif path.exists() and any(Path(each).exists() and path.samefile(each) for each in inputs):
                faults.append(
                    Fault("is an input, and is not written over", "Choose another name.", str(path))
                )
        except OSError as error:
            faults.append(_unwritable(path, error))
    if faults:
        raise InputError(faults)


def write_reports(result: Result, paths: Sequence[str | os.PathLike[str]]) -> None:
    """Write a report to each path. One that fails does not stop the others."""
    check_targets(paths, result.sources, bool(result.attachments))
    faults = []
    for path in map(Path, paths):
        try:
            if path.suffix.lower() in _YAML:
                _write_with_tables(result, path, paths)
            else:
                _write(path, partial(write_report, result, path.name))
        except OSError as error:
            faults.append(_unwritable(path, error))
        except InputError as error:
            faults += [Fault(each.message, each.remedy, str(path)) for each in error.faults]
    if faults:
        raise InputError(faults)


def _unwritable(path: Path, error: OSError) -> Fault:
    remedy = "Close it in any other program, or choose another place."
    return Fault(f"cannot be written ({error.strerror or error})", remedy, str(path))


def _write_with_tables(result: Result, path: Path, others: Sequence[str | os.PathLike[str]]) -> None:
    """The tables come first, so that the YAML never names one that is not there."""
    from maintopt.reports.attachments import tables_beside, write_attachment
    from maintopt.reports.data import write_table

    beside = tables_beside(result, path)
    taken = {Path(each).resolve() for each in (*result.sources, *others)}
    for own, _ in beside.values():
        if own.resolve() in taken:
            message = f"needs {own.name} for a table, and that is an input or another report"
            raise InputError([Fault(message, "Choose another name.")])
    check_targets([own for own, _ in beside.values()], result.sources)
    for own, table in beside.values():
        _write(own, partial(write_table, table))
    names = {key: own.name for key, (own, _) in beside.items()}
    _write(path, partial(write_attachment, result, path.name, beside=names))


def _write(path: Path, writer: Callable[[BinaryIO], None]) -> None:
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".maintopt-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            writer(stream)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
