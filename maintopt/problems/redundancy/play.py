"""A design played out with random units."""

from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.simulation.chance import Listed, Times, keys_of
from maintopt.evaluators.simulation.diagrams import ColdSpares, Spared
from maintopt.problems.redundancy.appraisal import Layout
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.subject import (
    Figure,
    Play,
    Played,
    Told,
    decisions,
    estimate_columns,
)
from maintopt.problems.unit import typed_loss
from maintopt.result import Column, Content, Table


def planned_layout(subsystems: Subsystems, items: Table) -> Layout:
    """Return the design that a result's items give."""
    counts = np.zeros(len(subsystems.rows), dtype=np.intp)
    keys = ("mix", "units", f"unit_{subsystems.measure}")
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
        layout, types, cold = planned_layout(subsystems, items), [], []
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
        self.figures = [Figure.chance(word, word.capitalize())]
        self.watched = [word]
        self.counted = [word, "each"]
        self.horizon = time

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
