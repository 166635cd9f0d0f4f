"""For the client: whatever the library's verbs take, as the parts of a form."""

import datetime
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import BaseModel

from maintopt.inputs.files import read_bytes
from maintopt.result import Result
from maintopt.service.models import OF_RECORDS, Verb

Part: TypeAlias = tuple[str, tuple[str | None, bytes]]

_MOST_MEGABYTES = 512


class _Uploads:
    """Files go under their paths from the problem's folder, as the problem names them."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.files = folder, dict[str, bytes]()

    def file(self, path: str | os.PathLike[str]) -> str:
        name = Path(os.path.relpath(path, self.folder)).as_posix()
        self.files[name] = read_bytes(Path(path), _MOST_MEGABYTES)
        return name

    def plain(self, value: Any) -> Any:
        """Return what stands in JSON for a value that it has no form for."""
        if isinstance(value, os.PathLike):
            return self.file(value)
        if isinstance(value, Result):
            return value.to_dict()
        if hasattr(value, "to_csv") and hasattr(value, "columns"):
            name = f"table-{len(self.files) + 1}.csv"
            self.files[name] = value.to_csv(index=any(value.index.names)).encode()
            return name
        if isinstance(value, BaseModel):
            fields = type(value).model_fields
            return {fields[key].alias or key: each for key, each in value if each is not None}
        if isinstance(value, datetime.date):
            return value.isoformat()
        if isinstance(value, Mapping) or hasattr(value, "tolist"):
            return dict(value) if isinstance(value, Mapping) else value.tolist()
        raise TypeError(f"A {type(value).__name__} cannot be sent.")

    def text(self, value: Any) -> bytes:
        return json.dumps(value, default=self.plain).encode()


def parts_of(verb: Verb, problem: Any, given: Mapping[str, Any]) -> list[Part]:
    """Return the problem, the options and the files."""
    options = {key: value for key, value in given.items() if value is not None}
    is_file = isinstance(problem, str | os.PathLike) and verb not in OF_RECORDS
    uploads = _Uploads(Path(problem).parent if is_file else Path())
    files = options.pop("files", ())
    for path in [files] if isinstance(files, str | os.PathLike) else files:
        uploads.file(path)
    options["set"] = options.pop("overrides", {})
    if verb in OF_RECORDS:
        tables = problem if isinstance(problem, list | tuple) else [problem]
        named = options.pop("map", None)
        problem = {"tables": [Path(each) if isinstance(each, str) else each for each in tables]}
        problem["map"] = Path(named) if isinstance(named, str) and Path(named).suffix else named
        options["column"] = options.pop("columns", {})
    if is_file or hasattr(problem, "to_csv"):
        name = uploads.file(problem) if is_file else uploads.plain(problem)
        main = name, uploads.files.pop(name)
    else:
        main = "problem.json", uploads.text(problem)
    parts: list[Part] = [("problem", main), ("options", (None, uploads.text(options)))]
    return parts + [("files", each) for each in uploads.files.items()]
