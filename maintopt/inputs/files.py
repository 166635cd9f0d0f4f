"""Files as bytes and as text, whatever encoding they were saved in."""

import codecs
import contextlib
import stat
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from maintopt.errors import Fault, InputError
from maintopt.wording import listing, nearest

MEGABYTE = 2**20
# The rest are counted.
MOST_FAULTS = 1000

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def refuse(file: str | Path | None, message: str, remedy: str, line: int | None = None) -> NoReturn:
    """Raise a fault that concerns a whole file."""
    raise InputError([Fault(message, remedy, file=None if file is None else str(file), line=line)]) from None


@dataclass
class Bundle:
    """Files by the paths that they were read under, so that the same reading can be done with no disk."""

    files: dict[str, bytes] = field(default_factory=dict)
    # What was asked for in vain while it was sealed, even where the reader then went on.
    lacked: list[Fault] = field(default_factory=list)
    read: set[str] = field(default_factory=set)

    @contextlib.contextmanager
    def used(self, sealed: bool) -> Iterator[None]:
        """Read through this bundle. Unless it is ``sealed``, what it lacks is added from the disk.

        Within a sealed bundle there is no disk: this one takes that one's files, and is sealed too.
        """
        if (outer := _bundle.get()) and outer[1]:
            self.files, sealed = outer[0].files | self.files, True
            self.lacked, self.read = outer[0].lacked, outer[0].read
        token = _bundle.set((self, sealed))
        try:
            yield
        finally:
            _bundle.reset(token)


_bundle: ContextVar[tuple[Bundle, bool] | None] = ContextVar("bundle", default=None)


def exists(path: Path) -> bool:
    """Return whether there is a file to read."""
    bundle, sealed = _bundle.get() or (Bundle(), False)
    return str(path) in bundle.files if sealed else path.exists()


def beside(folder: Path, name: str) -> Path:
    """Return the path that a file names, which may have been written with Windows's separators."""
    return folder / (name if "\\" not in name or exists(folder / name) else name.replace("\\", "/"))


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    """Return a file's content, refusing one that is missing, empty or too large."""
    bundle, sealed = _bundle.get() or (Bundle(), False)
    if str(path) not in bundle.files:
        if sealed:
            came = f"What came: {listing(list(bundle.files))}. " * bool(bundle.files)
            remedy = f"{came}Send it along under this very name, or give its content inline."
            bundle.lacked.append(
                Fault("is not among the files that came with the problem", remedy, str(path))
            )
            raise InputError(bundle.lacked[-1:])
        bundle.files[str(path)] = _from_disk(path, most_megabytes)
    bundle.read.add(str(path))
    if not (content := bundle.files[str(path)]) or content.isspace():
        refuse(path, "is empty", "Check that it was saved.")
    return content


def _from_disk(path: Path, most_megabytes: int) -> bytes:
    remedy = "Split it." if path.suffix.lower() == ".csv" else "Split it, or keep a long list in a CSV file."
    too_large = f"is larger than the limit of {most_megabytes} MB", remedy
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            refuse(path, "is a folder", "Name a file in it.")
        if status.st_size > most_megabytes * MEGABYTE:
            refuse(path, *too_large)
        with path.open("rb") as stream:
            content = stream.read(status.st_size + 1 if status.st_size else most_megabytes * MEGABYTE + 1)
    except FileNotFoundError:
        siblings = {each.name.lower(): each.name for each in path.parent.glob("*.*")}
        match = nearest(path.name, siblings, cutoff=0.8)
        refuse(path, "does not exist", f"Did you mean '{siblings[match]}'?" if match else "Check the path.")
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        refuse(path, f"cannot be read ({reason})", "Check the path and its permissions.")
    if len(content) > most_megabytes * MEGABYTE:
        refuse(path, *too_large)
    return content


def decode(content: bytes, path: Path, encoding: str | None = None) -> tuple[str, list[str]]:
    """Return the text, and a note if its encoding had to be assumed.

    Detection by statistics misreads short files too often. So: the byte-order mark, then the stated
    encoding, then strict UTF-8, then Windows-1252.
    """
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content)
    notes = []
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        refuse(path, f"cannot be read as '{known}', which is no known encoding", "Try utf-8 or cp1252.")
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        text, which = _as_windows_text(content)
        if known or "\ufffd" in text:
            remedy = "Save it as UTF-8. A table may give its 'encoding' instead."
            refuse(path, f"is not {known or 'UTF-8 or Windows-1252'} text", remedy, line)
        notes.append(
            f"{path} is not UTF-8 (see line {line}), so {which} read as Windows-1252. "
            "If names look wrong, save it as UTF-8. A table may give its 'encoding' instead."
        )
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        refuse(path, "is not a text file", "Save it as CSV, xlsx, YAML, JSON or TOML.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notes


def _as_windows_text(content: bytes) -> tuple[str, str]:
    """Decode as Windows-1252: all of it, or only the stray bytes of what is otherwise UTF-8."""
    mixed = content.decode("utf-8", errors="surrogateescape")
    strays = len(mixed) - len(mixed.translate(dict.fromkeys(_STRAY_BYTES)))
    if len(content) - len(mixed) > 2 * strays:
        return mixed.translate(_STRAY_BYTES), "its stray bytes were"
    return content.decode("cp1252", errors="replace"), "it was"


def _unmarked_utf16(content: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a zero in every other byte."""
    head = content[:400]
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros.count(0) > len(head) / 4:
            return name
    return None
