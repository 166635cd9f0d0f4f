"""A booking as a subject of study."""

from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.problems import subject
from maintopt.problems.booking.appraisal import Appraisal
from maintopt.problems.booking.formulation import Formulation
from maintopt.problems.booking.horizon import grid_of
from maintopt.problems.booking.plan import priced
from maintopt.problems.booking.play import DockPlay
from maintopt.problems.booking.rules import RULES, rule_appraisals
from maintopt.problems.booking.schema import BookingProblem
from maintopt.problems.booking.systems import ANY_MODE, Booking, Systems
from maintopt.problems.subject import CURRENT, Figure, Variant, decisions
from maintopt.result import Result, Table
from maintopt.solvers.clock import Clock


class Subject(subject.Subject[BookingProblem]):
    """See ``problems.subject``."""

    rules: ClassVar = RULES

    @cached_property
    def _systems(self) -> Systems:
        return Systems.of(self.problem, self.lists)

    def _formulation(self) -> Formulation:
        systems = self._systems
        return Formulation(systems, grid_of(systems, self.lists), Clock())

    @property
    def objective(self) -> Figure:
        return Figure("objective", "Net cost", self.units.costs)

    def beside(self) -> list[Figure]:
        return [
            Figure("expected_spend", "Expected spend", self.units.costs),
            Figure("expected_failures", "Expected failures"),
        ]

    def rivals(self) -> list[Variant]:
        systems = self._systems
        plain = [
            Variant("Optimum at full load", overrides={"systems.*.derating": "none", "systems.*.mode": None})
        ]
        return [Variant(label, rule) for rule, label in RULES.items()] + plain * (
            len(systems.owner) > len(systems)
        )

    def baselines(self) -> list[Variant]:
        stands = bool((self._systems.standing.start < np.inf).any())
        return [*self.rivals(), *[Variant("The booking as it stands", CURRENT)] * stands, Variant("Optimum")]

    def uncertain(self) -> list[str]:
        own = self.given(
            "systems", "life", "age", "service_duration", "pm_cost", "failure_cost", "downtime_cost"
        )
        return own + ["downtime_cost"] * bool(self.problem.downtime_cost)

    def by_rule(self, rule: str) -> Result:
        formulation = self._formulation()
        return priced(
            formulation,
            replace(rule_appraisals(formulation)[rule], before=formulation.systems.standing.start),
        )

    def price(self, items: Table) -> Result:
        formulation = self._formulation()
        systems = formulation.systems
        starts, modes = (decisions(items, key, systems.names) for key in ("start", "mode"))
        course = np.array([systems.course_named(*each) for each in enumerate(modes)])
        start = np.array([np.inf if each is None else each for each in starts], dtype=float)
        booking = Booking(start, np.where(course == ANY_MODE, systems.first_course[:-1], course))
        return priced(formulation, Appraisal(systems, formulation.grid, booking, systems.standing.start))

    def play(self, plan: str, result: Result | None, horizon: float | None) -> DockPlay:
        if plan == CURRENT:
            message = "is one booking, and what is played out is a way of booking"
            remedy = "Give best, or a rule."
            raise InputError([Fault(message, remedy, key="plan", value=plan)])
        systems = self._systems
        return DockPlay(systems, grid_of(systems, self.lists).horizon, plan, horizon)
