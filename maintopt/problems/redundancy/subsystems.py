"""The subsystems of a problem as arrays. Each has one row or more: its types of unit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, groups_of
from maintopt.errors import Fault
from maintopt.evaluators.capacities import Output
from maintopt.evaluators.spares import Bought
from maintopt.evaluators.structures.blocks import Block
from maintopt.evaluators.structures.chances import chances
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.inputs.records import Records
from maintopt.inputs.values import squash
from maintopt.lifetimes import Lifetime
from maintopt.problems.kind import Lists
from maintopt.problems.outputs import steady_outputs
from maintopt.problems.redundancy.schema import DESIGN_RESOURCES, MEASURES, RULES, RedundancyProblem, is_label
from maintopt.problems.rows import Rows
from maintopt.problems.structure import diagram_of, read_structure
from maintopt.problems.unit import life_of_each, mission_losses, steady_losses, typed_loss

# A subsystem's own keys, which in a table any one of its rows may give.
OWN_KEYS = (*RULES, "required", "mix")


def owners_of(records: Records, rows: Indices) -> Indices:
    """Return the subsystem of each of some rows, counted in the order in which they first appear."""
    first: dict[object, int] = {}
    names = zip(records["name"][rows], rows, strict=True)
    return np.array(
        [first.setdefault(row if name is None else name, len(first)) for name, row in names], np.intp
    )


def designed_rows(records: Records) -> Mask:
    """Return the rows that give any key of a design, rightly or not."""
    given: Mask = np.logical_or.reduce(
        [~records.blank(key) for key in records.fields if key.startswith("design_")]
    )
    return given


def design_column(records: Records, name: str) -> str:
    """Return the column of a design's key. In a table, its plain heading is first taken for another."""
    plain = "shape" if name == "beta" else use_columns(records).get(name)
    return plain if plain and not records.has(f"design_{name}") else f"design_{name}"


def use_columns(records: Records) -> dict[str, str]:
    """Return the column of each resource, by its squashed name."""
    return {squash(field.path[1]): key for key, field in records.fields.items() if field.path[0] == "uses"}


def measure_of(problem: RedundancyProblem) -> str:
    """Return whether the problem is about reliability or availability."""
    return MEASURES[MEASURES[1] in map(squash, (problem.objective, *stated_limits(problem)))]


def stated_limits(problem: RedundancyProblem) -> dict[str, float]:
    """Return the limits that are not left empty."""
    return {name: limit for name, limit in problem.limits.items() if limit is not None}


@dataclass(frozen=True, eq=False)
class Subsystems(Rows[RedundancyProblem]):
    """Its length, its names and its settings are by subsystem; ``rows`` and its columns are by type."""

    lists: Lists

    @classmethod
    def of(cls, problem: RedundancyProblem, lists: Lists) -> "Subsystems":
        """Return the subsystems that have sound rows."""
        return cls(problem, lists["subsystems"], np.flatnonzero(lists["subsystems"].sound), lists)

    def __len__(self) -> int:
        return len(self.members)

    @cached_property
    def owner(self) -> Indices:
        """The subsystem of each type."""
        return owners_of(self.records, self.rows)

    @cached_property
    def members(self) -> list[Indices]:
        """The types of each subsystem."""
        return [types for _, types in groups_of(self.owner)]

    @cached_property
    def first(self) -> Indices:
        """The first type of each subsystem."""
        return np.array([types[0] for types in self.members])

    @cached_property
    def names(self) -> list[str]:
        return list(self.records["name"][self.rows[self.first]])

    @cached_property
    def choices(self) -> list[str | None]:
        """The name of each type, if it has one."""
        return list(self.records["choice"][self.rows])

    @cached_property
    def whole(self) -> Mask:
        """Which subsystems have no bad row."""
        faulty = set(np.delete(self.records["name"], self.rows))
        return np.array([name not in faulty for name in self.names])

    def setting(self, key: str, default: Any) -> Any:
        """Return each subsystem's value of a key, or else the problem's, or else a default."""
        shared = getattr(self.problem, key) if key in RULES else None
        found = np.full(len(self), default if shared is None else shared, dtype=self.records[key].dtype)
        # A row that is skipped may be the one that gives the subsystem's own keys.
        place = {name: number for number, name in enumerate(self.names)}
        for row in np.flatnonzero(self.records.given(key)):
            if (name := self.records["name"][row]) in place:
                found[place[name]] = self.records[key][row]
        return found

    @cached_property
    def required(self) -> Indices:
        """How many units of each subsystem must work."""
        return np.asarray(self.setting("required", 1), dtype=np.intp)

    @cached_property
    def fewest(self) -> Indices:
        """Each subsystem's least count of units. One that is set for all gives way to what is required."""
        return np.maximum(np.asarray(self.setting("min_units", 1), dtype=np.intp), self.required)

    @cached_property
    def most(self) -> Floats:
        """Each subsystem's greatest count of units; infinity if it states none."""
        return np.asarray(self.setting("max_units", np.inf), dtype=np.float64)

    @cached_property
    def cold(self) -> Mask:
        """Which subsystems keep their spares cold."""
        return np.asarray(self.setting("standby", "active") == "cold", dtype=np.bool_)

    @cached_property
    def switch(self) -> Floats:
        """The chance that each subsystem's switching works."""
        return np.asarray(self.setting("switch_reliability", 1.0), dtype=np.float64)

    @cached_property
    def may_mix(self) -> Mask:
        """Which subsystems have several types, and are allowed to mix them."""
        return np.asarray(self.setting("mixing", True), dtype=np.bool_) & (np.bincount(self.owner) > 1)

    @cached_property
    def mixes(self) -> Mask:
        """Which of those have a model for it: unlike cold spares have one only where a single unit runs."""
        return self.may_mix & ~(self.cold & (self.required > 1))

    @cached_property
    def designed(self) -> Mask:
        """Which subsystems choose their units' reliability."""
        return designed_rows(self.records)[self.rows[self.first]]

    @cached_property
    def bought(self) -> Bought:
        """The coefficients of the designs; 0 for other subsystems."""
        columns = (self.column(design_column(self.records, name), 0.0)[self.first] for name in Bought._fields)
        return Bought(*(np.where(self.designed, each, 0.0) for each in columns))

    @cached_property
    def reliability_range(self) -> Floats:
        """The least and the greatest reliability of each design's unit, in two rows."""
        ends = (("min_reliability", 0.5), ("max_reliability", 0.999999))
        own = np.array([self.column(f"design_{key}")[self.first] for key, _ in ends])
        return np.where(np.isnan(own), [self.setting(key, default) for key, default in ends], own)

    @cached_property
    def measure(self) -> str:
        """``reliability`` or ``availability``."""
        return measure_of(self.problem)

    @cached_property
    def unit_loss(self) -> Floats:
        """-ln of each type's reliability, or of its availability."""
        listed, found = ~self.designed[self.owner], np.full(len(self.rows), np.nan)
        if self.measure == "availability":
            found[listed] = steady_losses(self.records, self.rows[listed])
        else:
            found[listed] = mission_losses(
                self.records, self.rows[listed], self.problem.mission_time or np.nan
            )
        return found

    @cached_property
    def outputs(self) -> list[Output]:
        """What one unit of each type yields. Without a capacity, it meets the demand alone."""
        capacity = self.column("capacity", self.problem.demand or np.nan)
        if self.measure == "availability":
            return steady_outputs(self.records, self.rows, self.unit_loss, capacity)
        odds = np.array(chances(self.unit_loss)[::-1])
        return [Output(np.array([0.0, each]), odds[:, at, None]) for at, each in enumerate(capacity)]

    @cached_property
    def lives(self) -> dict[int, Lifetime]:
        """The life of each type that may stand cold."""
        types = np.flatnonzero(self.cold[self.owner])
        return {int(types[at]): life for at, life in life_of_each(self.records, self.rows[types]).items()}

    @cached_property
    def resources(self) -> list[str]:
        """The resources that any unit uses, or that the problem names."""
        named = [*stated_limits(self.problem), self.problem.objective, self.problem.trade_off or ""]
        built_in = {*map(squash, named), *(DESIGN_RESOURCES if self.designed.any() else ())}
        columns = use_columns(self.records).items()
        return [
            self.records.fields[key].path[1]
            for name, key in columns
            if name in built_in or self.records.given(key).any()
        ]

    def place_of(self, resource: str) -> int:
        """Return a resource's measure: its place counted from 1, since the loss is measure 0."""
        return 1 + [squash(each) for each in self.resources].index(squash(resource))

    @cached_property
    def design_measures(self) -> Indices:
        """The measures of cost, volume and weight, where there are designs."""
        return np.array([self.place_of(name) for name in DESIGN_RESOURCES])

    def design_uses(self, which: Indices, units: Indices, unit_loss: Floats) -> Floats:
        """Return those three for some designs, with so many units of such a loss."""
        return self.bought.take(which).uses(units, (self.problem.mission_time or np.nan) / unit_loss)

    def with_designs(self, uses: Floats, units: Indices, unit_loss: Floats) -> Floats:
        """Return the subsystems' uses by resource: some that are given, with each design's filled in."""
        if len(own := np.flatnonzero(self.designed)):
            uses[self.design_measures[:, None] - 1, own] = self.design_uses(own, units[own], unit_loss[own])
        return uses

    def unit_of(self, measure: int) -> str:
        """Return the label of a resource's amounts: the currency, or what its column's heading gives."""
        name = squash(self.resources[measure - 1])
        unit = self.records.unit_of(use_columns(self.records)[name])
        return (unit if is_label(unit) else self.units.costs if unit or name == "cost" else None) or ""

    @cached_property
    def uses(self) -> Floats:
        """What one unit of each type uses, by resource, besides what a design's formulas give."""
        columns, designed = use_columns(self.records), self.designed[self.owner]
        uses = [
            np.where(designed & (name in DESIGN_RESOURCES), 0.0, self.column(columns[name], 0.0))
            for name in map(squash, self.resources)
        ]
        return np.reshape(uses, (len(uses), len(self.rows)))

    @cached_property
    def objective(self) -> int:
        """The measure to have least of."""
        return 0 if squash(self.problem.objective) in MEASURES else self.place_of(self.problem.objective)

    @cached_property
    def target(self) -> float | None:
        """The least reliability or availability, if there is one."""
        return next(
            (limit for name, limit in stated_limits(self.problem).items() if squash(name) in MEASURES), None
        )

    @cached_property
    def limits(self) -> Floats:
        """The most of each measure; infinity where there is no limit."""
        limits = np.full(1 + len(self.resources), np.inf)
        for name, limit in stated_limits(self.problem).items():
            if squash(name) in MEASURES:
                limits[0] = typed_loss(np.array(limit))
            else:
                limits[self.place_of(name)] = limit
        return limits

    @cached_property
    def structure(self) -> Block:
        """The blocks, over the subsystems' places."""
        block = read_structure(
            self.lists, "subsystems", self.rows[self.first], np.ones(len(self), dtype=np.intp)
        )
        assert block is not None
        return block

    @cached_property
    def diagram(self) -> Diagram:
        """The evaluator of the structure."""
        return diagram_of(self.lists, self.structure, np.ones(len(self), dtype=np.intp))

    @cached_property
    def in_series(self) -> bool:
        """Whether the failure of any one subsystem stops the system, however the structure says that."""
        return bool(self.diagram.single_points.all())

    def reject(self, which: Mask, key: str, message: str, remedy: str) -> None:
        """Record a fault in one key of some subsystems. None of their rows is sound then."""
        for number in np.flatnonzero(which).tolist():
            self.records.reject(np.array([self._row_with(number, key)]), key, message, remedy)
            self.records.sound[self.rows[self.members[number]]] = False

    def fault(self, number: int, key: str, message: str, remedy: str) -> Fault:
        """Return a fault in one key of a subsystem."""
        return Fault(
            message, remedy, item=self.names[number], **self.records.place(self._row_with(number, key), key)
        )

    def _row_with(self, number: int, key: str) -> int:
        rows = self.rows[self.members[number]]
        return int(rows[np.argmax([each is not None and each == each for each in self.records[key][rows]])])
