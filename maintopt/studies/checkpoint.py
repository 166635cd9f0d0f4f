"""The finished points of a study, kept in a file so that an interrupted study need not redo them."""

import contextlib
import os
from dataclasses import asdict
from pathlib import Path
from typing import BinaryIO, Self

import orjson

from maintopt.errors import Fault, InputError
from maintopt.problems.subject import Figure
from maintopt.studies.points import Row

_HEADER = b'{"maintopt_checkpoint":1}\n'


class Checkpoint:
    """A line of JSON for each point, under a hash of all that decides it.

    With no path, it lives in the cache. The null device keeps none.
    """

    def __init__(self, path: str | os.PathLike[str] | None, study: str) -> None:
        cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or _home() / ".cache"
        self._is_own = path is None
        self.path = Path(cache, "maintopt", f"study-{study[:32]}.jsonl") if path is None else Path(path)
        self.rows: dict[str, Row] = {}
        self.notes: list[str] = []
        self._stream: BinaryIO | None = None

    def __enter__(self) -> Self:
        try:
            self._open()
        except OSError as error:
            if not self._is_own:
                remedy = "Choose another place."
                raise InputError(
                    [Fault(f"cannot be written ({error.strerror})", remedy, str(self.path))]
                ) from None
        return self

    def __exit__(self, error: object, *_: object) -> None:
        with contextlib.suppress(OSError):
            if self._stream:
                self._stream.close()
            if self._is_own and error is None:
                self.path.unlink()

    def keep(self, key: str, row: Row) -> None:
        """Add a point, and hand it to the operating system at once."""
        if self._stream:
            try:
                self._stream.write(orjson.dumps({"key": key, **asdict(row)}, default=list) + b"\n")
            except OSError as error:
                self._stream = None
                self.notes.append(f"{self.path} could not be kept up to date ({error.strerror}).")

    def _open(self) -> None:
        if self.path == Path(os.devnull):
            return
        self.path.parent.mkdir(parents=True, exist_ok=True)
        is_new = not self.path.exists() or (self.path.is_file() and not self.path.stat().st_size)
        if not is_new:
            self._read()
        self._stream = self.path.open("ab", buffering=0)
        # The new line closes one that an interruption may have cut short.
        self._stream.write(_HEADER if is_new else b"\n")

    def _read(self) -> None:
        with self.path.open("rb") if self.path.is_file() else contextlib.nullcontext() as stream:
            if stream is None or (stream.read(len(_HEADER)) != _HEADER and not self._is_own):
                message = "is not a study's checkpoint, and is not written over"
                raise InputError([Fault(message, "Choose another name.", str(self.path))])
            for line in stream:
                with contextlib.suppress(ValueError, LookupError, TypeError, AttributeError):
                    stored = orjson.loads(line)
                    key, figure = stored.pop("key"), stored.pop("figure")
                    self.rows[key] = Row(**stored, figure=figure and Figure(*figure))


def _home() -> Path:
    try:
        return Path.home()
    except RuntimeError:
        return Path(os.devnull)
