"""Faults that lie between the keys of a programme, or between its rows."""

from collections import defaultdict

import numpy as np

from maintopt.arrays import Indices
from maintopt.inputs.labels import label_key
from maintopt.inputs.records import Records
from maintopt.model.time.checks import check_crafts, check_lists_by_period, check_periods
from maintopt.model.time.periods import Periods
from maintopt.model.time.readers import is_by_name
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life_checks import check_laws
from maintopt.problems.programme.formulation.assets import (
    OF_A_CLASS,
    UNLISTED,
    UNNAMED,
    Assets,
    places_among,
    texts,
)
from maintopt.problems.programme.formulation.tasks import Tasks
from maintopt.problems.programme.schema.keys import ProgrammeProblem
from maintopt.problems.programme.schema.pm_list import MOST_TASKS
from maintopt.problems.references import spelt_like
from maintopt.wording import suggestion

_MOST_JOBS = 5_000_000
_LONGEST_YEARS = 200


def check(problem: ProgrammeProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject what contradicts itself."""
    records = lists["tasks"]
    if any(each.faults for each in lists.values()):
        return
    if "assets" in lists:
        listed = lists["assets"]
        listed.reject_repeats(
            [
                label_key(name) if name and sound else None
                for name, sound in zip(listed["name"], listed.sound, strict=True)
            ],
            "name",
        )
    assets = Assets.of(lists)
    _check_assets(records, assets.of_row, assets, "assets" in lists)
    _check_modes(lists, assets)
    _check_rows(records)
    _check_repeats(records, assets)
    if problem is None or not check_periods(horizon := Periods(problem), lists.reject):
        return
    check_lists_by_period(horizon, ["capacity"], lists.reject)
    _check_dates(problem, records, horizon)
    members = {name: len(own) for name, own in assets.by_class().items()}
    if (
        count := sum(
            members.get(label_key(name), 1)
            for name in np.array(texts(records, "class"), dtype=object)[assets.of_row == OF_A_CLASS]
        )
    ) > MOST_TASKS:
        lists.reject(
            ("tasks",),
            f"come to {count:,} on all assets, past the limit of {MOST_TASKS:,}",
            "Plan each site by itself.",
        )
    if lists.faults:
        return
    tasks = Tasks.of(problem, lists)
    check_crafts(problem, tasks.records, "labour", lists.reject)
    _check_meters(tasks)
    _check_includes(tasks)
    _check_intervals(tasks)
    if is_by_name(problem.limits.labour_rate) and not lists.faults:
        for name in (
            name
            for name in problem.limits.labour_rate
            if label_key(name) not in map(label_key, tasks.crews.names)
        ):
            lists.reject(
                ("limits", "labour_rate", name), "is no task's craft", suggestion(name, tasks.crews.names)
            )


def _check_assets(records: Records, of_row: Indices, assets: Assets, are_listed: bool) -> None:
    if (
        not are_listed
        and len(records)
        and not any(map(records.has, ("asset", "equipment", "location", "class")))
    ):
        return records.reject_table("asset", "has no column", "Add one headed 'asset'.")
    of_class = (of_row == UNNAMED) & records.given("class")
    records.reject(
        of_class, "class", "names a class, and the problem lists no assets", "List them, each with its class."
    )
    records.reject(
        (of_row == UNNAMED) & ~of_class, "asset", "is missing", "Name the asset, or a class of assets."
    )
    names, strays = [each.name for each in assets.each[:5000]], defaultdict(list)
    for row in np.flatnonzero(of_row == UNLISTED).tolist():
        key = next(
            key for key in ("asset", "equipment", "location") if key in records.fields and records[key][row]
        )
        strays[key, records[key][row]].append(row)
    for at, ((key, name), rows) in enumerate(strays.items()):
        match = spelt_like(name, names) if at < 20 else None
        records.reject(
            np.array(rows),
            key,
            "is not among the assets",
            f"Did you mean '{match}'?" if match else "Add it to them.",
        )
    classes = assets.by_class()
    unknown = np.array([label_key(name) not in classes for name in texts(records, "class")], dtype=bool)
    remedy = (
        "Give some asset that "
        f"class{''.join(f', or use {name!r}' for name in sorted(filter(None, classes))[:1])}."
    )
    return records.reject(unknown & (of_row == OF_A_CLASS), "class", "is no asset's class", remedy)


def _check_modes(lists: Lists, assets: Assets) -> None:
    modes, records = lists.get("modes"), lists["tasks"]
    if modes is None:
        records.notes += ["The tasks name failure modes, and the problem lists none."] * bool(
            records.given("modes").any()
        )
        return
    check_laws(modes, np.ones(len(modes), dtype=bool))
    _check_assets(modes, places_among(assets.each, modes), assets, True)
    known = set(map(label_key, texts(modes, "name")))
    strays = [any(label_key(name) not in known for name in each or ()) for each in records["modes"]]
    records.reject(
        np.array(strays, dtype=bool), "modes", "names a mode that is not listed", "Use names from the modes."
    )


def _check_rows(records: Records) -> None:
    ways = ("current_interval", "meter_interval", "max_interval", "jobs_per_year", "modes")
    stopped = np.array([each is False for each in records["active"]], dtype=bool)
    if len(records) and not any(map(records.has, ways)):
        records.reject_table("current_interval", "has no column", "Add one headed 'frequency'.")
    else:
        remedy = "Give one such as 'Monthly'; or 'never', or jobs_per_year for work with no rhythm."
        records.reject(
            np.all([records.blank(key) for key in ways], axis=0) & ~stopped,
            "current_interval",
            "is missing",
            remedy,
        )
    timed = np.isfinite(records["current_interval"]) | records.given("meter_interval")
    records.reject(
        timed & records.given("jobs_per_year"),
        "jobs_per_year",
        "is given beside an interval",
        "Keep one of the two.",
    )
    records.reject(
        records["next_due"] < records["last_done"],
        "next_due",
        "is before last_done",
        "Correct one, or leave it out.",
    )


def _check_repeats(records: Records, assets: Assets) -> None:
    """Rows that differ only in their craft are one task."""
    first: dict[tuple[object, ...], int] = {}
    crafts: set[tuple[int, str]] = set()
    columns = [map(label_key, texts(records, key)) for key in ("craft", "class", "name", "pm_number")]
    timing = list(
        zip(
            records.numbers("current_interval", 0).tolist(),
            records["meter_interval"],
            records["months"],
            strict=True,
        )
    )
    for row, (asset, craft, of_class, *known_by) in enumerate(
        zip(assets.of_row.tolist(), *columns, strict=True)
    ):
        if not records.sound[row]:
            continue
        earlier = first.setdefault((of_class if asset == OF_A_CLASS else asset, *known_by), row)
        if earlier != row and (not craft or (earlier, craft) in crafts or timing[earlier] != timing[row]):
            line = records.sheet.place(earlier, None).get("line")
            message = f"is also a task of this asset {f'on line {line}' if line else f'in entry {earlier}'}"
            records.reject(
                np.array([row]), "name", message, "Remove one, or give each its own name or PM number."
            )
        crafts.add((earlier, craft))


def _check_dates(problem: ProgrammeProblem, records: Records, horizon: Periods) -> None:
    if not problem.start_date:
        records.reject(
            records.given("months"),
            "months",
            "needs dates, and the problem has no start_date",
            "Give start_date.",
        )
    if not problem.time_unit:
        for key in ("meter_interval", "jobs_per_year", "months"):
            records.reject(
                records.given(key), key, "needs days, and the problem has no time_unit", "Give time_unit."
            )
    latest = horizon.edges[-1] if problem.start_date else 0.0
    remedy = "Give the date, or a time before the start such as -3."
    records.reject(records["last_done"] > latest, "last_done", "lies in the future", remedy)
    furthest = _LONGEST_YEARS * 365 * horizon.day if problem.time_unit else 1e6 * horizon.length
    for key in ("last_done", "next_due", "current_interval", "max_interval"):
        too_far = np.isfinite(records[key]) & (np.abs(records[key]) > furthest)
        records.reject(too_far, key, "reaches centuries from the start", "Check its unit, or its year.")


def _check_meters(tasks: Tasks) -> None:
    unknown, unlike, excessive = [], [], []
    for task, (between, daily) in tasks.meters.items():
        if daily is None:
            unknown += [task] * bool(tasks.active[task])
        elif len({*between.split()[1:], *daily.split()[1:]}) > 1:
            unlike.append(task)
        elif "h" in (*between.split(), *daily.split()) and float(daily.split()[0]) > 24:
            excessive.append(task)
    for own, message, remedy in (
        (
            unknown,
            "goes by a meter, and no usage_per_day is given",
            "Give it for the task, its asset or the problem: '24 h' if it runs all day.",
        ),
        (unlike, "is not in the unit of its usage_per_day", "Give both in one unit."),
        (excessive, "has a usage_per_day of more than 24 hours", "Give the use in one day."),
    ):
        tasks.records.reject(np.unique(tasks.rows[own]), "meter_interval", message, remedy)


def _check_includes(tasks: Tasks) -> None:
    records = tasks.records
    if not records.given("includes").any():
        return
    present = set(zip(tasks.asset.tolist(), map(label_key, tasks.names), strict=True))
    # The row that a name means may be at fault itself, and that is reported by itself.
    at_fault = {label_key(name) for name in records["name"][~records.sound] if name}
    found = defaultdict(set)
    for asset, row in zip(tasks.asset.tolist(), tasks.rows.tolist(), strict=True):
        for name in map(label_key, records["includes"][row] or ()):
            found[row, name].add((asset, name) in present or name in at_fault)
    strays = np.array(sorted({row for (row, _), known in found.items() if True not in known}))
    records.reject(
        strays,
        "includes",
        "names a task that its asset does not have",
        "Use the other task's name, with ';' between several.",
    )
    circular = [task for task, others in tasks.included_by.items() if task in others]
    records.reject(
        np.unique(tasks.rows[circular]),
        "includes",
        "leads back to this task itself",
        "Name only the smaller tasks.",
    )


def _check_intervals(tasks: Tasks) -> None:
    horizon = tasks.horizon
    with np.errstate(divide="ignore"):
        jobs = np.nan_to_num(horizon.edges[-1] / tasks.interval)
    too_often = (jobs > 100_000) | (tasks.interval < horizon.day / 24)
    tasks.records.reject(
        np.unique(tasks.rows[too_often]),
        "current_interval",
        "is too short to give each job a date",
        "Check its unit, or give jobs_per_year.",
    )
    too_rare = np.isfinite(tasks.interval) & (tasks.interval > _LONGEST_YEARS * 365 * horizon.day)
    tasks.records.reject(
        np.unique(tasks.rows[too_rare]),
        "meter_interval",
        "would take centuries of use",
        "Check the usage_per_day.",
    )
    if (count := jobs[~too_often].sum()) > _MOST_JOBS:
        message = f"come to {count:,.0f} jobs, past the limit of {_MOST_JOBS:,}"
        tasks.lists.reject(
            ("tasks",), message, "Plan fewer periods, or give the daily rounds as jobs_per_year."
        )
