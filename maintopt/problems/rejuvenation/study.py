"""Restart schedules as a subject of study."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from maintopt.arrays import Floats
from maintopt.problems import subject
from maintopt.problems.rejuvenation.plan import priced
from maintopt.problems.rejuvenation.play import RestartsPlay, figures_of
from maintopt.problems.rejuvenation.schema import RejuvenationProblem
from maintopt.problems.rejuvenation.services import Services
from maintopt.problems.subject import CURRENT, Figure, Frontier, Variant, decisions
from maintopt.result import Result, Table


class Subject(subject.Subject[RejuvenationProblem]):
    """See ``problems.subject``."""

    rules: ClassVar = {"run_to_failure": "Never restart"}

    @cached_property
    def _services(self) -> Services:
        return Services.of(self.problem, self.lists)

    @property
    def objective(self) -> Figure:
        return figures_of(self.units)[self.problem.objective]

    def beside(self) -> list[Figure]:
        figures = figures_of(self.units)
        return [figures[key] for key in ("cost", "availability", "failures") if key != self.problem.objective]

    def baselines(self) -> list[Variant]:
        found = [Variant("Never restart", "run_to_failure")]
        found += [Variant("Current practice", CURRENT)] * bool(self.lists["services"].given("trigger").any())
        # Restarts that follow each replica's own degradation cannot take turns.
        if self._services.staged.any() and not self.lists["services"].given("max_concurrent").any():
            found += [
                Variant(policy.capitalize(), overrides={"policy": policy})
                for policy in ("periodic", "aperiodic")
            ]
        return [*found, Variant("Optimum")]

    def uncertain(self) -> list[str]:
        data, found = self.lists.document.data, []
        stops = [
            (stop, key) for stop in ("recovery", "rejuvenation") for key in ("duration", "cost_rate", "cost")
        ]
        for path in [("life",), ("degradation",), *stops]:
            top = data.get(path[0]) and dict(data[path[0]]).get(path[-1], len(path) == 1)
            own = self.given("services", "_".join(path)) if data.get("services") is not None else []
            found += [".".join(path)] if top else own
        return found

    def frontier(self) -> Frontier | None:
        if len(self._services) > 1:
            return None
        figures = figures_of(self.units)
        cheapest = {"objective": "cost", "limits.availability": None, "limits.cost_rate": None}
        return Frontier(
            figures["cost"],
            figures["availability"],
            "limits.availability",
            cheapest,
            cheapest | {"objective": "availability"},
        )

    def by_rule(self, rule: str) -> Result:
        return priced(services := self._services, np.full(len(services), np.inf))

    def price(self, items: Table) -> Result:
        return priced(self._services, self._triggers(items))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> RestartsPlay:
        assert result is not None
        return RestartsPlay(self._services, self._triggers(result.content["items"]), horizon)

    def _triggers(self, items: Table) -> Floats:
        return np.array(
            [np.inf if each is None else each for each in decisions(items, "trigger", self._services.names)],
            dtype=float,
        )
