"""The laws that a fit's data also allows, for the rows whose own law is still the one that was fitted."""

from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, run_starts
from maintopt.fitting import verdicts
from maintopt.fitting.statistics.ranges import FITTED_LAWS, nearest_law
from maintopt.inputs.records import Records
from maintopt.lifetimes.lives import Lives
from maintopt.problems.fitted import fit_column
from maintopt.problems.life import Groups, continuous, law_from, laws_of, parameters_of

EDITED = "the law is no longer the one that was fitted, so the plan has no range from the data."
LATE = "The time limit left no time for the ranges that the data allows."

# A spreadsheet may have rounded the row's own parameters.
_SAME_LAW = 0.02


class Plausible(NamedTuple):
    """Laws in order of ``owner``, their place among some rows. ``edited`` marks the rows that lost theirs."""

    owner: Indices
    family: Any
    size: Floats
    spread: Floats
    edited: Mask

    @classmethod
    def of(cls, records: Records, rows: Indices) -> "Plausible | None":
        """Read the laws of some sound rows; None if none of them came from a fit."""
        if not (cells := fit_column(records, "plausible_laws")[rows]).any():
            return None
        read = {cell: np.array(verdicts.read_laws(cell)).reshape(-1, 2) for cell in set(cells)}
        family = records["distribution"][rows]
        own = np.flatnonzero([each in FITTED_LAWS for each in family])
        owner = np.repeat(own, [len(read[cell]) for cell in cells[own]])
        size, spread = np.concatenate([np.empty((0, 2)), *(read[cell] for cell in cells[own])]).T
        listed = cls(owner, family[owner], size, spread, cells != "").take(~np.isnan(size + spread))._lawful()
        first, same = listed.take(run_starts(listed.owner)), np.zeros(len(rows), dtype=bool)
        ratios = _marks(first.groups()) / _marks(laws_of(records, rows[first.owner]))
        same[first.owner] = (np.abs(ratios - 1) < _SAME_LAW).all(axis=0)
        return listed.take(same[listed.owner])._replace(edited=listed.edited & ~same)

    def take(self, which: Indices | Mask) -> "Plausible":
        """Return some of the laws."""
        return Plausible(
            self.owner[which], self.family[which], self.size[which], self.spread[which], self.edited
        )

    def groups(self) -> Groups:
        """Return the laws by family."""
        return [(own, law_from(name, self.size[own], self.spread[own])) for name, own in self._families()]

    def in_place(self, records: Records, rows: Indices) -> Records:
        """Return the records with these laws, one for each owner, in place of the rows' own."""
        values = {key: records[key].copy() for key in ("scale", "shape", "mean", "mu", "sigma", "sd")}
        for name, own in self._families():
            for key, column in zip(parameters_of(name), (self.size, self.spread), strict=False):
                values[key][rows[self.owner[own]]] = column[own]
        return records.with_values(values)

    def _families(self) -> list[tuple[str, Indices]]:
        return [(name, np.flatnonzero(self.family == name)) for name in dict.fromkeys(self.family)]

    def _lawful(self) -> "Plausible":
        """Where the data sets no bound, the contour runs out past the laws that a problem takes."""
        size, spread = self.size.copy(), self.spread.copy()
        for name, own in self._families():
            size[own], spread[own] = nearest_law(name, size[own], spread[own])
        return self._replace(size=size, spread=spread)


def _marks(groups: Groups) -> Floats:
    """Return two quantiles of each law, which together tell it from any other of its family."""
    if not groups:
        return np.empty((2, 0))
    lives = Lives(continuous(groups))
    return np.array(
        [lives.gather(lambda life, _: life.quantile(0.2)), lives.gather(lambda life, _: life.quantile(0.8))]
    )
