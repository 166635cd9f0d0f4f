"""What takes one integral however large the fleet is: pairs, and failures that all overlap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.coincidence.panels import Panels
from maintopt.lifetimes.survivors import Survivors

# The last terms of a series overstate its error, as a rule a thousandfold.
TOLERANCE = 1e-8
_LEVELS = np.array([1e-12, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.3, 0.7, 1.5, 3, 6, 10, 15, 21, 28])[:, None]
_MOST_KINKS = 64
_MOST_VALUES = 20_000_000


@dataclass(frozen=True, eq=False)
class Overlaps:
    """A fleet on some panels. Arrays have a row for each node and a column for each system."""

    fleet: Survivors
    duration: Floats
    panels: Panels

    @cached_property
    def survival(self) -> Floats:
        """The chance of not having failed yet."""
        return self.fleet.sf(self.panels.nodes[:, None])

    @cached_property
    def density(self) -> Floats:
        """The density of failure."""
        return np.where(self.survival > 0, self.fleet.hazard(self.panels.nodes[:, None]), 0.0) * self.survival

    @cached_property
    def in_service(self) -> Floats:
        """The chance of having failed less than a service time ago."""
        before = np.maximum(self.panels.nodes[:, None] - self.duration, 0.0)
        return np.maximum(self.fleet.sf(before) - self.survival, 0.0)

    def pairs(self) -> Floats:
        """Return the chance that the system of each column fails within the service time of each row's."""
        found: Floats = (self.in_service.T * self.panels.weights) @ self.density
        np.fill_diagonal(found, 0.0)
        return found.clip(max=1.0)

    def all_overlapping(self, most: int) -> Floats:
        """Return, for each k up to some, the expected count of sets of k whose service times all overlap."""
        # Sums over sets: of the chance that all are in service, and of one failing while the others are.
        busy, joined = np.zeros((2, most + 1, len(self.panels)))
        busy[0] = 1.0
        for serving, failing in zip(self.in_service.T, self.density.T, strict=True):
            joined[1:] += joined[:-1] * serving + busy[:-1] * failing
            busy[1:] += busy[:-1] * serving
        found: Floats = joined @ self.panels.weights
        return found

    def doubt(self) -> Floats:
        """Return how poorly each panel resolves the densities, and the services beside them."""
        crowding = self.in_service * self.density.mean(axis=1, keepdims=True)
        # A narrow life can lie between a panel's last node and its end, where only its mass shows it.
        mass = -np.diff(self.fleet.sf(self.panels.edges[:, None]), axis=0)
        missed = 30 * np.abs(self.panels.totals @ self.density - mass).max(axis=1)
        found: Floats = np.max([self.panels.doubt(self.density), self.panels.doubt(crowding), missed], axis=0)
        return found


def overlaps_of(fleet: Survivors, duration: Floats) -> Overlaps | None:
    """Return a fleet on panels that resolve it, unless that takes too many."""
    panels = Panels(_first_edges(fleet, duration))
    while len(panels) * len(fleet) <= _MOST_VALUES:
        overlaps = Overlaps(fleet, duration, panels)
        if not np.isfinite(doubt := overlaps.doubt()).all():
            return None
        if len(finer := panels.split(doubt > TOLERANCE)) == len(panels):
            return overlaps
        panels = finer
    return None


def _first_edges(fleet: Survivors, duration: Floats) -> Floats:
    """Return edges between which no life, or end of a service, passes more than three of its landmarks."""
    marks = fleet.time_at(_LEVELS)
    runs = [marks, np.where(_LEVELS < 1e-4, 0.0, marks + duration)]
    kinks = np.unique(duration)
    # Services that follow each other leave gentler kinks, at the sums of their durations.
    for _ in range(min(len(fleet), 4) - 1):
        if (
            len(kinks) > _MOST_KINKS
            or len(sums := np.union1d(kinks, kinks[:, None] + np.unique(duration))) > 24
        ):
            break
        kinks = sums
    kinks = kinks if len(kinks) <= _MOST_KINKS else np.quantile(kinks, np.linspace(0, 1, _MOST_KINKS))
    table = np.vstack([np.hstack(runs), np.full((3, 2 * len(fleet)), np.inf)])
    ends, columns = table[len(_LEVELS) - 1], np.arange(table.shape[1])
    edges = [0.0]
    while (ahead := ends > edges[-1]).any():
        passed = (table <= edges[-1]).sum(axis=0)
        edges.append(np.minimum(table[passed + 2, columns], ends.max())[ahead].min())
    return np.union1d(edges, kinks)
