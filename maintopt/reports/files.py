"""Writes reports to files: each whole or not at all, and never over an input."""

import importlib
import os
import re
import secrets
import shutil
from collections.abc import Sequence
from functools import partial
from pathlib import Path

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
_IMPORT_SHEET = re.compile(r"\.(maximo|sap|odoo)(?:-pm)?(-orders)?\.(csv|xlsx)$")


def check_targets(paths: Sequence[str | os.PathLike[str]], inputs: Sequence[str]) -> None:
    """Refuse the paths that no report can be written to."""
    faults = []
    for path in map(Path, paths):
        try:
            if path.suffix.lower() not in _WRITERS:
                remedy = f"End it in {listing(list(_WRITERS), joint='or')}."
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
    check_targets(paths, result.sources)
    faults = []
    for path in map(Path, paths):
        try:
            _write(result, path)
        except OSError as error:
            faults.append(_unwritable(path, error))
        except InputError as error:
            faults += [Fault(each.message, each.remedy, str(path)) for each in error.faults]
    if faults:
        raise InputError(faults)


def _unwritable(path: Path, error: OSError) -> Fault:
    remedy = "Close it in any other program, or choose another place."
    return Fault(f"cannot be written ({error.strerror or error})", remedy, str(path))


def _write(result: Result, path: Path) -> None:
    module, name = _WRITERS[path.suffix.lower()]
    writer = getattr(importlib.import_module(f"maintopt.reports.{module}"), name)
    if (system := _IMPORT_SHEET.search(path.name.lower())) is not None:
        from maintopt.reports.imports import write_import_sheet

        writer = partial(
            write_import_sheet, system=system[1], orders=bool(system[2]), as_workbook=system[3] == "xlsx"
        )
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".maintopt-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            writer(result, stream)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
