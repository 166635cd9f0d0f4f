"""What runs leave behind: sums and histograms, whose size does not grow with their number."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from maintopt.arrays import Floats, Indices

# Runs are dealt in turn into so many sections. Leaving one out at a time shows the error of any figure.
SECTIONS = 32
_BIN = 0.002
_BINS = 1 << 20


@dataclass(frozen=True, eq=False)
class Sketch:
    """Some series of values from 0 up, in bins 0.2 % wide.

    A bin keeps its sum, so a lone value stays exact.
    """

    code: Indices
    count: Floats
    total: Floats

    @classmethod
    def of(cls, values: Floats) -> "Sketch":
        """Return the sketch of a row for each run and a column for each series."""
        values = values.clip(0, 1e300)
        code = (np.log(values + 1e-300) / _BIN + _BINS / 2).astype(np.intp) + _BINS * np.arange(
            values.shape[1]
        )
        return cls._merged(code.ravel(), np.ones(code.size), values.ravel())

    @classmethod
    def _merged(cls, code: Indices, count: Floats, total: Floats) -> "Sketch":
        distinct, which = np.unique(code, return_inverse=True)
        return cls(distinct, *(np.bincount(which, each).astype(float) for each in (count, total)))

    def __add__(self, other: "Sketch") -> "Sketch":
        code = np.append(self.code, other.code)
        return self._merged(code, np.append(self.count, other.count), np.append(self.total, other.total))

    def bins(self, series: int) -> tuple[Floats, Floats]:
        """Return the mean value and the count of each bin of a series, in order."""
        own = slice(*np.searchsorted(self.code, [series * _BINS, (series + 1) * _BINS]))
        return self.total[own] / self.count[own], self.count[own]

    def quantiles(self, series: int, shares: Floats) -> Floats:
        """Return the least values that some shares of a series do not pass."""
        value, count = self.bins(series)
        found: Floats = value.take(np.searchsorted(np.cumsum(count), shares * count.sum()), mode="clip")
        return found


@dataclass(eq=False)
class Tally:
    """Named sums, each with a row for each of some ``sections``. ``runs`` is always among them."""

    sections: Indices
    sums: dict[str, Floats]
    sketch: Sketch | None = field(default=None)

    @classmethod
    def of(cls, runs: Indices, by_run: Mapping[str, Floats], sketch: Sketch | None = None) -> "Tally":
        """Return the tally of consecutive runs, from values with a row for each."""
        sums = {}
        for name, values in {"runs": np.ones(len(runs)), **by_run}.items():
            sums[name] = np.array(
                [values[at::SECTIONS].sum(axis=0) for at in range(len(runs[:SECTIONS]))], float
            )
        return cls(runs[:SECTIONS] % SECTIONS, sums, sketch)

    def empty(self) -> "Tally":
        """Return a tally of no runs with a row for every section, to which such tallies can be added."""
        empty = {name: np.zeros((SECTIONS, *each.shape[1:])) for name, each in self.sums.items()}
        return Tally(np.arange(SECTIONS), empty)

    def add(self, other: "Tally") -> None:
        """Add further runs to a tally that has every section."""
        for name, each in other.sums.items():
            self.sums[name][other.sections] += each
        self.sketch = self.sketch + other.sketch if self.sketch and other.sketch else other.sketch


class Experiment(Protocol):
    """A plan in its world, which can be sent to another process."""

    @property
    def work(self) -> float:
        """About how much one run takes, in renewals of a plain part."""

    def play(self, seed: int, runs: Indices) -> Tally:
        """Play some consecutive runs."""
