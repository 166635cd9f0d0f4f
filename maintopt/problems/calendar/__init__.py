"""Kind ``calendar``: in which periods each part has its PM, with stops shared and crews not overloaded."""

from maintopt.model.time.crews import crafts_named
from maintopt.problems.calendar.checks import check
from maintopt.problems.calendar.plan import evaluate, solve
from maintopt.problems.calendar.schema import CalendarComponent, CalendarProblem, PlannedWork
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=CalendarProblem,
    lists={"components": CalendarComponent, "plan": PlannedWork},
    own_names=lambda data: crafts_named(data, "components", "pm_labour"),
    step_key="period_length",
    check=check,
    solve=solve,
    evaluate=evaluate,
)
