"""A block diagram played out: by drawing its units' states, and by drawing their lives."""

from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.simulation.chance import Times, keys_of
from maintopt.evaluators.simulation.diagrams import Blocks
from maintopt.problems.figures import round_times
from maintopt.problems.subject import Figure, Play, Played, Told
from maintopt.problems.system.formulation import System
from maintopt.result import Chart, Column, Content, Result, Scalar, Series, Table

_BARS = 40


class DiagramPlay(Play):
    """A horizon takes the place of the mission time."""

    counted = ("reliability", "reliability_by_states", "reliability_by_lives", "availability")

    def __init__(self, system: System, horizon: float | None) -> None:
        self._system, self._own_mission = system, horizon in (None, system.problem.mission_time)
        self.horizon = time = horizon or system.problem.mission_time
        assembly, lives = system.assembly, None
        losses = {
            "states": system.mission_at(np.nan if time is None else time),
            "availability": system.steady,
        }
        losses = {key: assembly.inputs(each) for key, each in losses.items() if not np.isnan(each).any()}
        if len(system.own_lives) == len(system):
            lives = Times.of(np.zeros(len(system.lives)), system.lives.groups).take(assembly.owner)
        copies = zip(assembly.name.tolist(), assembly.copy.tolist(), strict=True)
        keys = keys_of(system.all_names[name] + f" #{copy}" * bool(copy) for name, copy in copies)
        self.experiment = Blocks(
            assembly.structure, keys, assembly.counts, losses, lives, time, assembly.share
        )
        both = "states" in losses and lives is not None
        self.figures = [
            *[Figure.chance("reliability", "Reliability")] * ("states" in losses),
            *[Figure("mttf", "Mean time to failure", system.units.times, more_is_better=True)] * bool(lives),
            *[Figure.chance("availability", "Availability")] * ("availability" in losses),
            *[
                Figure.chance(f"reliability_by_{each}", f"Reliability, by {each}")
                for each in ("states", "lives")
            ]
            * both,
        ]
        self.objective, self.watched = self.figures[0], [each.key for each in self.figures[:3]]

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        keys = {
            "states": "reliability_by_states",
            "lasted": "reliability_by_lives",
            "life": "mttf",
            "availability": "availability",
        }
        found = {key: sums[name] / sums["runs"] for name, key in keys.items() if name in sums}
        if "states" in sums:
            found["reliability"] = found.get("reliability_by_lives", found["reliability_by_states"])
        return found

    def formulas(self, result: Result) -> Mapping[str, Scalar]:
        key = "belief" if self._system.beliefs.any else "reliability"
        reliability = result.summary[key] if self._own_mission else None
        return {**result.summary, **dict.fromkeys(self.counted[:3], reliability)}

    def tell(self, played: Played) -> Told:
        system, first = self._system, self.objective
        content: Content = [
            (Column("name", "Name", style="text", detail=2), system.names),
            (Column("count", "Units", detail=2), system.counts),
        ]
        tables = {"items": Table.of("Parts", content)}
        charts, summary = [], dict[str, Scalar]()
        if played.sketch:
            summary["threshold_time"] = played.sketch.quantiles(0, np.array([system.problem.threshold]))[0]
            tables["histogram"], chart = self._histogram(played)
            charts.append(chart)
        assumptions = [
            "Parts fail independently. By states, each unit is drawn as working or not at its own chance; "
            "by lives, its life is drawn, and the structure takes the least of a series and the greatest "
            "of a parallel."
        ]
        assumptions += ["Standby and load sharing are drawn from their exact curves."] * bool(
            system.layout.joints
        )
        assumptions += ["Each interval is taken at its low end."] * system.beliefs.any
        replaced = system.problem.mission_time is not None and not self._own_mission
        warnings = ["The horizon takes the place of mission_time."] * replaced
        headline = f"By simulation, the system's {first.label.lower()} is {first.tell(played[first.key])}."
        return Told(
            headline, tables, charts=charts, summary=summary, assumptions=assumptions, warnings=warnings
        )

    def _histogram(self, played: Played) -> tuple[Table, Chart]:
        assert played.sketch is not None
        times, (value, count) = self._system.units.times, played.sketch.bins(0)
        edges = np.append(
            0.0, round_times(max(float(played.sketch.quantiles(0, np.array([0.99]))[0]), 1e-300), _BARS)
        )
        share = np.histogram(value, np.append(edges, np.inf), weights=count)[0] / played.runs
        content: Content = [
            (Column("start", "From", times, detail=2), edges),
            (Column("end", "To", times, detail=2), np.append(edges[1:], np.inf)),
            (Column("share", "Share of the runs", style="percent", detail=2), share),
        ]
        series = [Series("Runs", edges.tolist(), (100 * share).tolist(), "steps")]
        chart = Chart(
            "When the system first fails", f"Time ({times})", "Share of the runs (%)", series, leads=True
        )
        return Table.of("Histogram", content), chart
