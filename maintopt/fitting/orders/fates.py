"""What became of each row of a history, and the tables that account for them all."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any

import numpy as np

from maintopt.arrays import Indices, Mask
from maintopt.fitting.laws import named, worded
from maintopt.fitting.sources import Sources
from maintopt.result import Content, Table


class Fate(IntEnum):
    """In the order in which they are listed."""

    FAILURE = 0
    RENEWAL = auto()
    UNPLANNED = auto()
    PLANNED = auto()
    REPEAT = auto()
    SAME_ORDER = auto()
    SAME_JOB = auto()
    NEITHER = auto()
    OTHER = auto()
    NO_RENEWAL = auto()
    CANCELLED = auto()
    OPEN = auto()
    EXCLUDED = auto()
    FUTURE = auto()
    LATE = auto()
    EARLY = auto()
    NO_ASSET = auto()
    NO_DATE = auto()
    NO_PART = auto()
    BAD = auto()
    NO_ROW = auto()


REASONS = {
    Fate.FAILURE: "a failure",
    Fate.RENEWAL: "a planned renewal",
    Fate.UNPLANNED: "an unplanned order",
    Fate.PLANNED: "a planned order",
    Fate.REPEAT: "it repeats another row exactly",
    Fate.SAME_ORDER: "another row has its order number",
    Fate.SAME_JOB: "it is one job with another order on that part and day",
    Fate.NEITHER: "its type means neither failure nor renewal",
    Fate.OTHER: "its type is neither planned nor unplanned maintenance",
    Fate.NO_RENEWAL: "its text does not say that a part was made new",
    Fate.CANCELLED: "it was cancelled",
    Fate.OPEN: "it is not done yet",
    Fate.EXCLUDED: "it is flagged as a task, or as archived",
    Fate.FUTURE: "it is dated in the future",
    Fate.LATE: "it is dated after the end of observation, or of its asset",
    Fate.EARLY: "it is dated before its asset was installed",
    Fate.NO_ASSET: "it names no asset",
    Fate.NO_DATE: "it has no date",
    Fate.NO_PART: "it names no known part",
    Fate.BAD: "it has a fault, and was skipped",
    Fate.NO_ROW: "it is a title, a total or the headings again",
}
# Orders that did happen, and so leave a hole in the history.
LOSSES = (Fate.NO_ASSET, Fate.NO_DATE, Fate.NO_PART, Fate.FUTURE, Fate.LATE, Fate.EARLY)
_OUTCOMES = np.array(
    ["used" if at <= Fate.PLANNED else "merged" if at <= Fate.SAME_JOB else "dropped" for at in Fate],
    dtype=object,
)
_REASONS = np.array([REASONS[fate] for fate in Fate], dtype=object)
_UNDECIDED = -1


class Ledger:
    """Each row's fate. The first that a row is given stands."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self.fate = np.full(len(sources), _UNDECIDED, dtype=np.int8)

    @property
    def open(self) -> Mask:
        """The rows that are still in play."""
        undecided: Mask = self.fate == _UNDECIDED
        return undecided

    def copy(self) -> "Ledger":
        """Return a ledger whose rows can be settled apart from these."""
        other = Ledger(self._sources)
        other.fate = self.fate.copy()
        return other

    def settle(self, rows: Mask | Indices, fate: Fate) -> None:
        """Give a fate to those of some rows that have none."""
        self.fate[rows] = np.where(self.fate[rows] == _UNDECIDED, fate, self.fate[rows])

    def counts(self) -> dict[str, int]:
        """Return how many rows there are, and how many were used, merged and dropped."""
        counts = np.bincount(self.fate, minlength=len(Fate))
        own = {f"rows_{word}": int(counts[word == _OUTCOMES].sum()) for word in ("used", "merged", "dropped")}
        return {"rows": len(self.fate), **own}

    def tables(self, details: Sequence[tuple[str, Any]]) -> dict[str, Table]:
        """Return the count of each fate, and every line with its own. ``details`` are columns by row."""
        sheets = [source.sheet for source in self._sources.each]
        others = [(number, line) for number, sheet in enumerate(sheets) for line, _ in sheet.left_out]
        file = np.append(self._sources.file, np.array([number for number, _ in others], dtype=np.intp))
        lines = [np.asarray(sheet.lines or range(len(sheet))) for sheet in sheets]
        line = np.concatenate([*lines, [line for _, line in others]]).astype(np.intp)
        fate, order = np.append(self.fate, np.full(len(others), Fate.NO_ROW)), np.lexsort((line, file))
        counts = np.bincount(fate, minlength=len(Fate))
        summary: Content = [
            (worded("outcome", 0), _OUTCOMES[counts > 0]),
            (named("rows", detail=0), counts[counts > 0]),
            (worded("reason", 0), _REASONS[counts > 0]),
        ]
        each: Content = [
            (worded("file", 2), np.array([sheet.name for sheet in sheets], dtype=object)[file[order]]),
            (named("line", detail=2), line[order]),
            (worded("outcome", 2), _OUTCOMES[fate[order]]),
            (worded("reason", 2), _REASONS[fate[order]]),
            *((worded(key, 2), np.append(cells, [None] * len(others))[order]) for key, cells in details),
        ]
        note = "The xlsx and JSON reports list every line with its outcome."
        return {
            "accounting": Table.of("What became of the rows", summary, note),
            "rows": Table.of("Every row", each),
        }
