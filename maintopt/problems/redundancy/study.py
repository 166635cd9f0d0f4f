"""A redundancy design as a subject of study, and played out."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation.chance import Listed, Times, keys_of
from maintopt.evaluators.simulation.diagrams import ColdSpares, Spared
from maintopt.problems import subject
from maintopt.problems.redundancy.appraisal import Appraisal, Layout
from maintopt.problems.redundancy.current import current_layout
from maintopt.problems.redundancy.plan import priced
from maintopt.problems.redundancy.schema import RedundancyProblem
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.subject import (
    CURRENT,
    Figure,
    Frontier,
    Play,
    Played,
    Told,
    Variant,
    decisions,
    estimate_columns,
)
from maintopt.problems.unit import typed_loss
from maintopt.result import Column, Content, Result, Table


class Subject(subject.Subject[RedundancyProblem]):
    """See ``problems.subject``."""

    @cached_property
    def _subsystems(self) -> Subsystems:
        return Subsystems.of(self.problem, self.lists)

    def _figures(self) -> list[Figure]:
        """Return the figure of each measure: the chance, and then each resource."""
        subsystems = self._subsystems
        uses = [
            Figure(f"uses_{name}", name.capitalize(), subsystems.unit_of(measure))
            for measure, name in enumerate(subsystems.resources, start=1)
        ]
        return [Figure.chance(subsystems.measure, subsystems.measure.capitalize()), *uses]

    @property
    def objective(self) -> Figure:
        return self._figures()[self._subsystems.objective]

    def beside(self) -> list[Figure]:
        return [each for each in self._figures() if each != self.objective][:3]

    def baselines(self) -> list[Variant]:
        subsystems = self._subsystems
        fewest = zip(range(len(subsystems)), subsystems.fewest.tolist(), strict=True)
        alike = len(set(subsystems.fewest.tolist())) == 1
        bare = (
            {"subsystems.*.max_units": int(subsystems.fewest[0])}
            if alike
            else {f"subsystems.{at}.max_units": each for at, each in fewest}
        )
        unswitched = dict.fromkeys(["switch_reliability", "subsystems.*.switch_reliability"])
        # Today's design would only be found to break the lower max_units.
        found = [
            Variant("Fewest units", overrides={**bare, "subsystems.*.units": None, "subsystems.*.mix": None})
        ]
        found += [Variant("Current design", CURRENT)] * (current_layout(subsystems) is not None)
        found += [Variant("No mixing", overrides={"subsystems.*.mixing": False})] * bool(
            subsystems.may_mix.any()
        )
        found += [Variant("All active", overrides={"subsystems.*.standby": "active", **unswitched})] * bool(
            subsystems.cold.any()
        )
        return [*found, Variant("Optimum")]

    def uncertain(self) -> list[str]:
        limits = [f"limits.{name}" for name in self.problem.limits if name in self._subsystems.resources]
        return limits + ["mission_time"] * bool(self.problem.mission_time)

    def frontier(self) -> Frontier | None:
        subsystems, figures = self._subsystems, self._figures()
        names = [name.lower() for name in subsystems.resources]
        if not names:
            return None
        measure = subsystems.objective or 1 + (names.index("cost") if "cost" in names else 0)
        resource, limit = subsystems.resources[measure - 1], f"limits.{subsystems.measure}"
        free = {f"limits.{name}": None for name in self.problem.limits if name.lower() == resource.lower()}
        cheapest, surest = (
            free | {"objective": resource, limit: 1e-12},
            free | {"objective": subsystems.measure, limit: None},
        )
        return Frontier(figures[measure], figures[0], limit, cheapest, surest)

    def price(self, items: Table) -> Result:
        return priced(Appraisal(subsystems := self._subsystems, _layout_of(subsystems, items)))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> "DesignPlay":
        assert result is not None
        if horizon:
            raise InputError([Fault("is the mission_time in this kind", "Set that key.", key="horizon")])
        return DesignPlay(self._subsystems, result.content["items"])


def _layout_of(subsystems: Subsystems, items: Table) -> Layout:
    counts, keys = (
        np.zeros(len(subsystems.rows), dtype=np.intp),
        ("mix", "units", f"unit_{subsystems.measure}"),
    )
    mixes, units, chances = (decisions(items, key, subsystems.names) for key in keys)
    for types, mix, count in zip(subsystems.members, mixes, units, strict=True):
        places = {subsystems.choices[each]: each for each in types}
        for name, held in (mix or {subsystems.choices[types[0]]: count}).items():
            counts[places[name]] = held
    return Layout(counts, np.where(subsystems.designed, typed_loss(np.array(chances, dtype=float)), np.nan))


class DesignPlay(Play):
    """Active units are drawn as states, and cold ones as lives."""

    def __init__(self, subsystems: Subsystems, items: Table) -> None:
        self._subsystems, self._items, word = subsystems, items, subsystems.measure
        layout, types, cold = _layout_of(subsystems, items), [], []
        for number, (members, order) in enumerate(
            zip(subsystems.members, items.values("order"), strict=True)
        ):
            places = {subsystems.choices[each]: each for each in members}
            own = (
                np.array([places[name] for name in order])
                if order
                else np.repeat(members, layout.counts[members])
            )
            types.append(own)
            if subsystems.cold[number]:
                laws = [
                    (at, subsystems.lives[int(each)].take(0 * at))
                    for each in np.unique(own)
                    for at in [np.flatnonzero(own == each)]
                ]
                cold.append(
                    ColdSpares(number, Times(np.zeros(len(own)), laws), float(subsystems.switch[number]))
                )
        loss = np.where(
            subsystems.designed[subsystems.owner], layout.unit_loss[subsystems.owner], subsystems.unit_loss
        )
        counts, time = np.array([len(each) for each in types]), subsystems.problem.mission_time
        keys = keys_of(subsystems.names)
        outputs = subsystems.outputs if (demand := subsystems.problem.demand) else []
        drawn = outputs and Listed(
            [each.levels for each in outputs], [each.chances[:, 0] for each in outputs]
        )
        self.experiment = Spared(
            subsystems.structure,
            keys,
            counts,
            subsystems.required,
            loss[np.concatenate(types)],
            cold,
            time or 0.0,
            (drawn.take(np.concatenate(types)), demand) if drawn and demand else None,
        )
        self.figures, self.watched, self.counted, self.horizon = (
            [Figure.chance(word, word.capitalize())],
            [word],
            [word, "each"],
            time,
        )

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        return {
            self._subsystems.measure: sums["system"] / sums["runs"],
            "each": sums["each"] / sums["runs"][:, None],
        }

    def tell(self, played: Played) -> Told:
        word, figure, items = self._subsystems.measure, self.figures[0], self._items
        content: Content = [
            (Column("name", "Name", style="text", detail=0), self._subsystems.names),
            (Column("units", "Units", detail=0), items.values("units")),
            (Column("mix", "Mix", style="text"), items.values("mix")),
            *estimate_columns(figure, played.estimates["each"], word),
            (figure.column(f"formula_{word}", "By the formula", 0), items.values(word)),
        ]
        headline = f"By simulation, the design's {word} is {figure.tell(played[word])}."
        assumptions = [
            "Units fail independently. Each that runs is drawn at its own chance, and cold spares by "
            "their lives."
        ]
        return Told(headline, {"items": Table.of("Design", content)}, assumptions=assumptions)
