"""Kind ``programme``: a plant's tasks on its assets, each job dated within the crafts' hours."""

from maintopt.model.time.crews import crafts_named
from maintopt.problems.kind import Kind
from maintopt.problems.programme.plan import evaluate, solve
from maintopt.problems.programme.schema import pm_list
from maintopt.problems.programme.schema.checks import check
from maintopt.problems.programme.schema.keys import Asset, FailureMode, ProgrammeProblem, Task

KIND = Kind(
    problem=ProgrammeProblem,
    lists={"tasks": Task, "assets": Asset, "modes": FailureMode},
    work_lists=("tasks", "modes"),
    most_rows={"tasks": (pm_list.MOST_TASKS, "Plan each site by itself.")},
    own_names=lambda data: crafts_named(data, "tasks", "labour"),
    step_key="period_length",
    prepare=pm_list.as_tasks,
    lone_table=pm_list.keys_for,
    check=check,
    solve=solve,
    evaluate=evaluate,
)
