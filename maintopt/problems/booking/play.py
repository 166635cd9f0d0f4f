"""A way of booking played out over many renewals."""

from collections.abc import Mapping

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation.chance import keys_of
from maintopt.evaluators.simulation.dock import Dock, Way
from maintopt.evaluators.simulation.opening import Opening, Stretches
from maintopt.problems.booking.slot_grid import NEAR, SlotGrid
from maintopt.problems.booking.systems import Systems
from maintopt.problems.booking.ways import Replanning, Rule
from maintopt.problems.figures import carried_columns, round_times
from maintopt.problems.subject import BEST, Figure, Play, Played, Told, estimate_columns
from maintopt.result import Column, Content, Result, Scalar, Table
from maintopt.wording import listing, number, percent

_CYCLES = 8
_MOST_SLOTS = 2_000_000
_WORK_OF_AN_EVENT = 1500
_USUAL_WORK, _MOST_WORK = 2e7, 2e9
# The sums that are told for each system, with their names per year and as rates.
_BY_SYSTEM = {
    "services": ("services", "service_rate"),
    "failures": ("failures", "failure_rate"),
    "wait": ("waiting", "waiting_rate"),
    "moves": ("moves", "move_rate"),
}


class DockPlay(Play):
    """Unless it is given, the horizon is some cycles of the typical system, whatever the way of booking."""

    watched, least_runs, picks_horizon = ("cost_rate",), 96, True

    def __init__(self, systems: Systems, ahead: float, plan: str, horizon: float | None) -> None:
        self._systems, units = systems, systems.units
        self.experiment = dock = _dock_of(systems, ahead, plan, horizon)
        self.horizon = dock.horizon
        self.figures = [
            Figure.rate("cost_rate", "Cost", units, units.costs),
            Figure.rate("waiting_rate", "Waiting", units, units.times),
            Figure.rate("conflict_rate", "Conflicts", units),
            Figure.rate("move_rate", "Bookings moved", units),
            Figure.rate("failure_rate", "Failures", units),
            Figure.rate("service_rate", "Services", units),
            Figure.chance("availability", "Availability"),
            Figure.chance("derated_share", "Running derated", more_is_better=False),
        ]

    def compute(self, sums: Mapping[str, Floats]) -> dict[str, Floats]:
        systems, time = self._systems, sums["runs"] * (self.horizon or np.nan)
        prices = {"services": systems.column("pm_cost"), "failures": systems.column("failure_cost")}
        prices |= {"down": systems.own("downtime_cost"), "moves": systems.own("move_cost")}
        costs = (sum(sums[key] * price for key, price in prices.items()) + sums["derating_cost"]) / sums["up"]
        rates = {
            "waiting": "wait",
            "conflict": "conflicts",
            "move": "moves",
            "failure": "failures",
            "service": "services",
        }
        return {f"{key}_rate": sums[name].sum(axis=1) / time for key, name in rates.items()} | {
            "cost_rate": costs.sum(axis=1),
            "availability": sums["up"].mean(axis=1) / time,
            "derated_share": sums["derated"].sum(axis=1) / sums["up"].sum(axis=1),
            "costs": costs,
        }

    def cautions(self, result: Result) -> list[str]:
        return self._systems.doubtful_ages()

    def formulas(self, result: Result) -> Mapping[str, Scalar]:
        return {}

    def tell(self, played: Played) -> Told:
        systems, units, sums, cost = self._systems, self._systems.units, played.sums, self.figures[0]
        time, period = played.runs * (self.horizon or np.nan), "per_year" if units.per_year else "rate"
        content: Content = [
            (Column("name", "Name", style="text"), systems.names),
            *estimate_columns(cost, played.estimates["costs"], f"cost_{period}", 1),
        ]
        for key, (yearly, plain) in _BY_SYSTEM.items():
            name, unit = f"{yearly}_per_year" if units.per_year else plain, units.times * (key == "wait")
            content.append(
                (Column(name, yearly.capitalize(), units.rate(unit)), sums[key] / time * units.factor)
            )
        failures, services = sums["failures"].sum(), sums["services"].sum()
        lead = (
            [f"{percent(sums['conflicts'].sum() / failures, 2)} of the failures found every unit taken."]
            if failures
            else []
        )
        lead += (
            [f"A booking moved {number(sums['moves'].sum() / services, 2)} times for each service."]
            if services
            else []
        )
        assumptions = [
            "A failure takes the unit next, and stops no job. A service renews, and nothing ages while it "
            "is down.",
            "The cost is per operating time. It counts stops, actual downtime, derating and moves.",
            "The best plan is made afresh at each failure, each job's end and a fixed step, by a quick "
            "search with no proof.",
        ]
        summary: dict[str, Scalar] = {
            "moves_per_service": sums["moves"].sum() / services if services else None
        }
        items = Table.of(
            "Systems", carried_columns(systems.records, systems.rows, content), "", f"cost_{period}"
        )
        headline = (
            f"Over {units.time(self.horizon or 0)} from today, the fleet costs "
            f"{cost.tell(played['cost_rate'])}."
        )
        return Told(headline, {"items": items}, lead, summary=summary, assumptions=assumptions)


def _dock_of(systems: Systems, ahead: float, plan: str, horizon: float | None) -> Dock:
    problem = systems.problem.model_copy(update={"systems": None, "previous_plan": None})
    mean = systems.survivors.lives.gather(lambda life, _: life.mean)
    cycle = np.minimum(systems.replacement[0], mean) + systems.service
    planner = Replanning.of(systems, SlotGrid(problem, ahead), ahead)
    events, planning = float((2 / cycle).sum()), planner.work * float((1.2 / cycle).sum() + 1 / planner.step)
    usual = min(_CYCLES * float(np.median(cycle)), max(_USUAL_WORK / planning, float(np.median(cycle))))
    longest_job = float(np.maximum(systems.work, systems.repair).max())
    span = horizon or float(round_times(usual, 10)[-1])
    work = span * (events * (_WORK_OF_AN_EVENT + len(systems)) + planning * (plan == BEST))
    if work > _MOST_WORK or (span + ahead + 2 * longest_job) / problem.slot > _MOST_SLOTS:
        remedy = "Give a shorter one, a longer slot, or a shorter horizon in the problem."
        raise InputError(
            [
                Fault(
                    "would take minutes for each run of this fleet", remedy, key="horizon", value=number(span)
                )
            ]
        )
    grid = SlotGrid(problem, span + ahead + 2 * longest_job)
    _check_weekends(systems, grid)
    weekend = grid.is_weekend(np.arange(grid.slots)) & (problem.weekends == "paused")
    opening = Opening(_stretches(grid, grid.barred), _stretches(grid, weekend), NEAR * problem.slot)
    way: Way = Replanning.of(systems, grid, ahead) if plan == BEST else Rule.of(systems, plan)
    standing = systems.standing.start
    booked = np.where(systems.running & (standing >= 0) & (plan == BEST), standing, np.inf)
    return Dock(
        keys_of(systems.names),
        systems.survivors,
        systems.service,
        systems.repair,
        systems.column("remaining_duration", 0.0),
        systems.failed,
        systems.window[0] * systems.failed,
        booked,
        int(problem.units),
        opening,
        way,
        span,
        work,
    )


def _check_weekends(systems: Systems, grid: SlotGrid) -> None:
    if systems.problem.weekends != "closed":
        return
    longest = zip(
        systems.names, grid.slots_for(np.maximum(systems.service, systems.repair)).tolist(), strict=True
    )
    if stuck := [name for name, each in longest if np.isinf(grid.pauses(each)).all()]:
        message = f"leave no stretch long enough to work on {listing(stuck)}"
        raise InputError([Fault(message, "Set them to paused.", key="weekends")])


def _stretches(grid: SlotGrid, slots: Mask) -> Stretches:
    starts, ends = grid.stretches(slots).T.tolist()
    return starts, ends
