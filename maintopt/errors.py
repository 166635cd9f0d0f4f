"""Faults in what a user gave, as plain data."""

from collections.abc import Iterable
from dataclasses import dataclass

from maintopt.wording import count_of, printable, shorten


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, what came, and what to do about it.

    Attributes
    ----------
    message
        What is wrong.
    remedy
        What would mend it.
    file, line, cell
        Where it stands, as far as that is known. Lines count from 1, and a cell reads like ``C7``.
    key
        The dotted path of the key, or the heading of the column.
    item
        The name of the entry that it belongs to.
    value
        What was found there.
    """

    message: str
    remedy: str
    file: str | None = None
    line: int | None = None
    cell: str | None = None
    key: str | None = None
    item: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.line and f"line {self.line}", self.cell and f"cell {self.cell}"]
        subject = [self.item and f"'{shorten(self.item)}'", self.key and shorten(self.key)]
        parts = [", ".join(str(word) for word in words if word) for words in (place, subject)]
        found = "" if self.value is None else f"'{shorten(self.value)}' "
        return printable(": ".join([*filter(None, parts), f"{found}{self.message}. {self.remedy}"]))


class MaintoptError(Exception):
    """The base of every error that maintopt raises on purpose."""


class InputError(MaintoptError, ValueError):
    """The input cannot be used. ``faults`` lists why, and ``unlisted`` counts any beyond that list."""

    def __init__(self, faults: Iterable[Fault], unlisted: int = 0) -> None:
        self.faults = tuple(faults)
        self.unlisted = unlisted
        super().__init__(self.faults, unlisted)

    def __str__(self) -> str:
        lines = [f"{count_of(len(self.faults) + self.unlisted, 'fault')} in the input:"]
        lines += [f"  {fault}" for fault in self.faults]
        if self.unlisted:
            lines.append(f"  ... and {self.unlisted:,} more, which will be listed once these are mended.")
        return "\n".join(lines)


class MapNeeded(InputError):
    """A column or a type of some work orders is unclear. ``draft`` is a map for them, ready to edit."""

    def __init__(self, faults: Iterable[Fault], unlisted: int = 0, draft: str = "") -> None:
        super().__init__(faults, unlisted)
        self.draft = draft


class ServiceError(MaintoptError, RuntimeError):
    """A server did not do what was asked. ``status`` is that of HTTP, and None if no answer came."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class SolverError(MaintoptError, RuntimeError):
    """A solver failed for a reason that is not the problem's."""


class OutOfReach(ArithmeticError):
    """A figure would take more work than is allowed, or cannot be had to the digits that are promised.

    It never reaches a caller: the figure is left out with a warning, or the problem is refused.
    """

    def __str__(self) -> str:
        return super().__str__() or "it is past the limits of the exact methods"
