"""A structure with common causes, rewritten over inputs that fail independently."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, offsets, spans
from maintopt.evaluators.structures.blocks import Block, Vote, in_lines, mentions, spread
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.tabulated import Curve, tabulate

_MOST_COPIES = 100_000


class Cause(NamedTuple):
    """Fails some parts at once: when its ``source`` fails, or with the share ``beta`` of their hazard."""

    parts: Sequence[int]
    source: int | None
    beta: float


class Assembly:
    """An input has a ``share`` of its ``owner``'s hazard, and stands for ``counts`` units.

    Its ``name`` is its owner's number, or for a beta factor a later one. Where the units of a part
    are written out, ``copy`` counts them from 1. Building one may raise ``TooLarge``.
    """

    def __init__(
        self, structure: Block, counts: Indices, causes: Sequence[Cause] = (), apart: Collection[int] = ()
    ) -> None:
        self.causes = causes
        shared = [cause for cause in causes if cause.source is None]
        named = np.zeros(len(counts), dtype=bool)
        named[[*mentions(structure), *(cause.source for cause in causes if cause.source is not None)]] = True
        written = np.zeros(len(counts), dtype=bool)
        written[[*apart, *(part for cause in causes for part in cause.parts)]] = True
        written[list(in_lines(structure) if counts.max() > 1 else ())] = True
        if counts[written := written & (counts > 1)].sum() > _MOST_COPIES:
            raise TooLarge
        widths, left = np.where(written, counts, 1) * named, np.ones(len(counts))
        for cause in shared:
            left[list(cause.parts)] -= cause.beta
        own, extra = np.repeat(np.arange(len(counts)), widths), np.arange(len(shared))
        self.owner = np.append(own, [cause.parts[0] for cause in shared]).astype(np.intp)
        self.name = np.append(own, len(counts) + extra)
        self.share = np.append(left[own], [cause.beta for cause in shared])
        self.counts = np.append(np.where(written, 1, counts)[own], 1 + 0 * extra)
        self.copy = np.append(spans(written.astype(np.intp), widths), 0 * extra)
        self._first = np.append(np.where(named, offsets(widths)[:-1], -1), len(own) + extra)
        plain = named.all() and not written.any() and not causes
        self.structure = structure if plain else self._rewritten(structure, widths.tolist(), len(own))

    def _rewritten(self, structure: Block, widths: Sequence[int], shared: int) -> Block:
        first, shocks = self._first.tolist(), defaultdict[int, list[int]](list)
        for cause in self.causes:
            for part in cause.parts:
                shocks[part].append(shared if cause.source is None else first[cause.source])
            shared += cause.source is None

        def units(part: int) -> list[Block]:
            inputs = range(first[part], first[part] + widths[part])
            return [Vote(None, (*shocks[part], each)) if shocks[part] else each for each in inputs]

        return spread(structure, units)

    def inputs(self, losses: Floats) -> Floats:
        """Return the inputs' losses, or rates, from the parts'."""
        return np.asarray((losses[self.owner].T * self.share).T)

    def by_name(self, figures: Floats) -> Floats:
        """Return a figure of each name's first input; NaN for one that has none."""
        return np.where(self._first >= 0, figures[self._first], np.nan)

    def loss_over(self, diagram: Diagram, lives: Lives, times: Floats) -> Floats:
        """Return the loss of its diagram at some times."""
        used = lives.take(self.owner)

        def losses_at(some: Floats) -> Floats:
            losses = np.empty((len(self.owner), len(some)))
            for own, life in used.groups:
                losses[own] = (life.cumulative_hazard(some[:, None]) * self.share[own]).T
            return losses

        return diagram.loss_over(times, losses_at)

    def curve(self, diagram: Diagram, lives: Lives) -> Curve:
        """Return the survival curve of its diagram."""
        final = diagram.final_hazard(
            lives.take(self.owner).gather(lambda life, _: life.final_hazard) * self.share
        )
        return tabulate(lambda times: self.loss_over(diagram, lives, times), final, lives.tolerance)
