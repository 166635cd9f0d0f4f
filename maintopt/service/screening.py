"""Refuses uploads that would be costly to read, before any worker has them."""

import contextlib
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from anyio.to_thread import run_sync

from maintopt.inputs.documents import DOCUMENT_SUFFIXES, read_document
from maintopt.inputs.files import Bundle
from maintopt.inputs.workbook import check_unpacked
from maintopt.inputs.yaml_text import MOST_DEPTH, refuse_depth

ZIP_MARK = b"PK\x03\x04"
# In bytes: what is too little to be worth a thread, and the most that is parsed outside a worker.
_SMALL, _READ_AT_ONCE = 10_000, 200_000
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


async def screen(files: Mapping[str, bytes], most_workbook_mb: float) -> None:
    """Refuse a workbook that unpacks to too much, and a document that is too deep or plainly broken."""
    if any(len(content) > _SMALL for content in files.values()):
        await run_sync(_screen, files, most_workbook_mb)
    else:
        _screen(files, most_workbook_mb)


def parsed(name: str, content: bytes) -> Any:
    """Return the data of a document."""
    if name.lower().endswith(".json"):
        _check_nesting(name, content)
    with Bundle({name: content}).used(sealed=True):
        return read_document(Path(name)).data


def _screen(files: Mapping[str, bytes], most_workbook_mb: float) -> None:
    """A large document is left for a worker to read, under its caps."""
    for name, content in files.items():
        if content.startswith(ZIP_MARK):
            with contextlib.suppress(zipfile.BadZipFile, NotImplementedError, UnicodeError):
                check_unpacked(zipfile.ZipFile(io.BytesIO(content)), name, most_workbook_mb)
        elif name.lower().endswith(".json"):
            _check_nesting(name, content)
        elif name.lower().endswith(DOCUMENT_SUFFIXES) and len(content) <= _READ_AT_ONCE:
            parsed(name, content)


def _check_nesting(name: str, content: bytes) -> None:
    """Count the brackets outside strings, which is many times quicker than parsing."""
    if content.count(b"[") + content.count(b"{") <= MOST_DEPTH:
        return
    marks = np.frombuffer(
        content.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE), "u1"
    )
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if np.cumsum(steps, dtype=np.int32).max(initial=0) > MOST_DEPTH:
        refuse_depth(name)
