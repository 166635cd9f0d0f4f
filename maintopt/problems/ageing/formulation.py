"""From a problem's lists to the stages that the evaluators take, at each level."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices
from maintopt.evaluators.states.model import Clocks, Moves, StateModel
from maintopt.evaluators.states.process import Process
from maintopt.evaluators.structures.stage import Stage
from maintopt.inputs.records import Records
from maintopt.inputs.values import is_blank
from maintopt.lifetimes.lives import Lives
from maintopt.problems.ageing.schema import AgeingProblem
from maintopt.problems.joints import with_joints
from maintopt.problems.kind import Lists
from maintopt.problems.life import has_law
from maintopt.problems.references import Index
from maintopt.problems.structure import Layout, read_layout
from maintopt.problems.transitions import moves_of, possible, start_of
from maintopt.problems.unit import lives_of

_NO_JOINTS = "Under modes or phases, give the block as one part's life: {diagram: PATH}."


def conditions_of(lists: Lists) -> tuple[str | None, Records | None]:
    """Return ``mode`` or ``phase`` with their list, if the problem has either."""
    return next(((key[:-1], lists[key]) for key in ("modes", "phases") if key in lists), (None, None))


def layout_of(lists: Lists, counts: Indices) -> Layout | None:
    """Read the structure of each stage."""
    (sort, stages), shared = conditions_of(lists), (("structure",), lists.document.data.get("structure"))
    given = [
        shared if is_blank(own) else ((f"{sort}s", row, "structure"), own)
        for row, own in enumerate(stages["structure"] if stages else ())
    ]
    return read_layout(
        lists, "components", np.arange(len(counts)), counts, given, _NO_JOINTS if sort else None
    )


@dataclass(frozen=True, eq=False)
class Ageing:
    """A problem whose rows are sound. Levels count from 0 here."""

    problem: AgeingProblem
    lists: Lists

    @cached_property
    def names(self) -> list[str]:
        """Those of the parts."""
        return list(self.lists["components"]["name"])

    @property
    def sort(self) -> str | None:
        """``mode``, ``phase``, or None where the conditions never change."""
        return conditions_of(self.lists)[0]

    @cached_property
    def stage_names(self) -> list[str]:
        """Those of the modes or phases."""
        return list(stages["name"]) if (stages := conditions_of(self.lists)[1]) else [""]

    @cached_property
    def part_counts(self) -> Indices:
        """The units of each part."""
        return self.lists["components"].numbers("count", 1.0).astype(np.intp)

    @cached_property
    def counts(self) -> Indices:
        """Those, and 1 for each joint."""
        return np.append(self.part_counts, [1] * len(self.layout.joints)).astype(np.intp)

    @cached_property
    def layout(self) -> Layout:
        """The structure of each stage."""
        layout = layout_of(self.lists, self.part_counts)
        assert layout is not None
        return layout

    @cached_property
    def levels(self) -> int:
        """How many levels there are above the failed one."""
        return int(self.lists["lives"].numbers("level", 1.0).max()) if "lives" in self.lists else 1

    @property
    def critical(self) -> int:
        """The lowest level that is not a failure."""
        return int(self.problem.critical_level) - 1

    @cached_property
    def sources(self) -> Indices:
        """By level, stage and part: the row of lives that holds, a later one for the part's own, or -1."""
        parts, lives = self.lists["components"], self.lists.get("lives")
        own = np.where(has_law(parts), np.arange(len(parts)) + (len(lives) if lives else 0), -1)
        found = np.tile(own, (self.levels, len(self.stage_names), 1))
        if lives:
            part = Index(self.names, "components").places(lives, "part")
            level = lives.numbers("level", 0).astype(int) - 1
            stage = Index(self.stage_names, "").places(lives, self.sort or "mode")
            for row in np.argsort(1 * (level >= 0) + (stage >= 0), kind="stable").tolist():
                found[
                    (*(each[row] if each[row] >= 0 else slice(None) for each in (level, stage)), part[row])
                ] = row
        return found

    @cached_property
    def _all_lives(self) -> Lives:
        listed = [self.lists[key] for key in ("lives", "components") if key in self.lists]
        firsts = 0, len(listed[0])
        return Lives(
            [
                (own + first, life)
                for records, first in zip(listed, firsts, strict=False)
                for own, life in lives_of(records, np.arange(len(records))).groups
            ]
        )

    def lives(self, level: int, stage: int) -> Lives:
        """Return the lives of the parts that have one."""
        parts = np.flatnonzero(self.sources[level, stage] >= 0)
        taken = self._all_lives.take(self.sources[level, stage, parts])
        return Lives([(parts[own], life) for own, life in taken.groups])

    def stages(self, level: int) -> list[Stage]:
        """Return the stages at one level."""
        records = conditions_of(self.lists)[1]
        loads = records.numbers("load", 1.0).tolist() if records else [1.0]
        return [
            Stage(
                structure,
                with_joints(self.lists, self.layout, self.part_counts, self.lives(level, at))
                if load
                else Lives([]),
                load,
            )
            for at, (structure, load) in enumerate(zip(self.layout.structures, loads, strict=True))
        ]

    @cached_property
    def durations(self) -> Floats:
        """Those of the phases."""
        return np.array(self.lists["phases"]["duration"])

    @cached_property
    def switching(self) -> Process:
        """How the stages follow each other."""
        count = len(self.stage_names)
        first, index = np.eye(1, count)[0], Index(self.stage_names, "modes")
        if "transitions" in self.lists:
            moves = possible(moves_of(self.lists["transitions"], index))
        else:
            steps = np.arange(count - 1)
            clocks = Clocks(self.durations[:-1] if count > 1 else np.empty(0), np.full(count - 1, np.nan))
            moves = replace(Moves.at_rates(steps, steps + 1, clocks.rate), clocks=clocks)
        model = StateModel(np.ones(count, dtype=bool), first, moves, np.zeros(count))
        if isinstance(self.problem.start, dict):
            return Process(replace(model, start=start_of(self.problem.start, index, count, self.lists)))
        return Process(replace(model, start=Process(model).shares) if self.sort == "mode" else model)
