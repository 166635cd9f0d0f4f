"""A calendar as a subject of study."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.problems import subject
from maintopt.problems.calendar.appraisal import Appraisal
from maintopt.problems.calendar.habits import own_intervals, states_a_calendar
from maintopt.problems.calendar.parts import Parts
from maintopt.problems.calendar.plan import priced
from maintopt.problems.calendar.play import CalendarPlay, main_figures
from maintopt.problems.calendar.schema import CalendarProblem
from maintopt.problems.subject import CURRENT, Figure, Variant, decisions
from maintopt.result import Result, Table


class Subject(subject.Subject[CalendarProblem]):
    """See ``problems.subject``."""

    rules: ClassVar = {"run_to_failure": "Run to failure", "own_intervals": "Each part at its own interval"}

    @cached_property
    def _parts(self) -> Parts:
        return Parts.of(self.problem, self.lists)

    @property
    def objective(self) -> Figure:
        return main_figures(self.units)[0]

    def beside(self) -> list[Figure]:
        return [*main_figures(self.units)[1:], Figure("setups", "Set-ups")]

    def rivals(self) -> list[Variant]:
        today = [Variant("Today's calendar", CURRENT)] * states_a_calendar(self.lists)
        return [Variant(self.rules["own_intervals"], "own_intervals"), *today]

    def baselines(self) -> list[Variant]:
        return [Variant(self.rules["run_to_failure"], "run_to_failure"), *self.rivals(), Variant("Optimum")]

    def uncertain(self) -> list[str]:
        own = self.given("components", "life", "age", "pm_cost", "failure_cost")
        return own + [
            key for key in ("setup_cost", "capacity", "overtime_cost") if getattr(self.problem, key)
        ]

    def by_rule(self, rule: str) -> Result:
        parts = self._parts
        stops = own_intervals(parts) if rule == "own_intervals" else np.zeros_like(parts.fixed)
        return priced(Appraisal(parts, stops), self.lists)

    def price(self, items: Table) -> Result:
        return priced(self._plan(items), self.lists)

    def play(self, plan: str, result: Result | None, horizon: float | None) -> CalendarPlay:
        assert result is not None
        if horizon and not np.isclose(horizon, self._parts.horizon.edges[-1]):
            remedy = "Leave it out. For a calendar of another length, set periods."
            raise InputError(
                [Fault("is not the length of the calendar", remedy, key="horizon", value=f"{horizon:g}")]
            )
        return CalendarPlay(self._plan(result.content["items"]))

    def _plan(self, items: Table) -> Appraisal:
        parts = self._parts
        return Appraisal(parts, parts.horizon.masks(map(tuple, decisions(items, "periods", parts.names))))
