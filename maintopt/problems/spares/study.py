"""Stocks as a subject of study."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation.chance import keys_of
from maintopt.evaluators.simulation.outputs import Stores
from maintopt.problems import subject
from maintopt.problems.sampled import Sampled
from maintopt.problems.spares.formulation import Store
from maintopt.problems.spares.plan import priced
from maintopt.problems.spares.schema import SparesProblem
from maintopt.problems.subject import CURRENT, Figure, Variant, decisions
from maintopt.result import Result, Table

_ENOUGH = Figure.chance("sufficiency", "Chance that no stock runs out")


class Subject(subject.Subject[SparesProblem]):
    """See ``problems.subject``."""

    rules: ClassVar = {"mean_demand": "The mean demand, rounded up"}

    @cached_property
    def _store(self) -> Store:
        return Store.of(self.problem, self.lists)

    @property
    def objective(self) -> Figure:
        return Figure("stock", "Stock", "spares")

    def beside(self) -> list[Figure]:
        return [_ENOUGH, Figure("cost", "Value", self.units.costs)]

    def baselines(self) -> list[Variant]:
        known = not np.isnan(self._store.column("current_stock")).any()
        rules = [Variant(name, rule) for rule, name in self.rules.items()]
        return [*rules, *[Variant("Today's stock", CURRENT)] * known, Variant("The least stock")]

    def by_rule(self, rule: str) -> Result:
        demands = self._store.demands
        # A mean that is whole but for rounding must not gain a spare.
        return priced(self._store, np.ceil(demands.mean / (1 - demands.dud) * (1 - 1e-12)))

    def uncertain(self) -> list[str]:
        own = self.given("components", "failure_rate", "failures_per_year", "lead_time")
        return own + ["lead_time"] * bool(self.problem.lead_time)

    def price(self, items: Table) -> Result:
        return priced(self._store, np.array(decisions(items, "stock", self._store.names), dtype=float))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> Sampled:
        assert result is not None
        if horizon:
            raise InputError([Fault("is the lead_time in this kind", "Set that key.", key="horizon")])
        store, (mean, uses, dud) = self._store, self._store.demands
        stock = np.array(result.content["items"].values("stock"))
        stores = Stores(
            keys_of(store.names), stock, np.where(np.isnan(uses), mean, np.nan), uses, mean / uses, dud
        )
        return Sampled(stores, [_ENOUGH], ["sufficiency"], store.names, result.story.assumptions)
