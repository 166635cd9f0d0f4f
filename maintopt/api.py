"""The verbs. Each takes a path, a dict, a typed problem, or a DataFrame of parts."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from maintopt.errors import Fault, InputError
from maintopt.lifetimes.tabulated import Tabulated
from maintopt.problems.kind import Problem
from maintopt.problems.loading import load_problem
from maintopt.problems.registry import kind_named
from maintopt.problems.settings import SolverProfile, read_profile, settings_of
from maintopt.result import Result

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

    from maintopt.lifetimes import Lifetime

Source: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any] | Problem | pd.DataFrame"


def load(
    problem: Source, *, overrides: Mapping[str, Any] | None = None, skip_bad_rows: bool = False
) -> Problem:
    """Read and check a problem, and return it typed.

    Its list is a DataFrame of the values as they were understood. All times are plain numbers in the
    problem's unit.

    The arguments are those of ``solve``.

    Raises
    ------
    InputError
        With every fault that was found.
    """
    return load_problem(problem, [*(overrides or {}).items()], skip_bad_rows, None).typed()


def solve(
    problem: Source,
    *,
    solver: str | os.PathLike[str] | SolverProfile = "auto",
    gap: float | None = None,
    time_limit: float | None = None,
    overrides: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
    progress: Callable[[str, float], None] | None = None,
) -> Result:
    """Find the best plan, and a bound on how far from the best it can be.

    An infeasible problem, or one with no plan within the time limit, is a result too: see its ``status``.

    Parameters
    ----------
    problem
        A problem file, a table of parts, a dict, a typed problem or a DataFrame.
    solver
        ``auto``, ``scipy``, ``pyomo``, or a profile or its path.
    gap
        The relative gap at which to stop: the profile's, or 1e-4.
    time_limit
        Seconds from this call: the profile's, or 60.
    overrides
        Values for keys, by dotted path, such as ``{"limits.availability": 0.98}``.
    skip_bad_rows
        Leave out the rows that have faults, and list them in the result.
    progress
        Called with the name of each stage, and the share of the work that is done.

    Raises
    ------
    InputError
        With every fault that was found.
    SolverError
        If a solver fails.
    """
    started = time.monotonic()
    if progress:
        progress("Reading the problem", 0.0)
    faults: tuple[Fault, ...] = ()
    try:
        profile, profile_path = read_profile(solver, gap, time_limit)
    except InputError as error:
        faults = error.faults
    try:
        loaded = load_problem(problem, [*(overrides or {}).items()], skip_bad_rows, "solve")
    except InputError as error:
        raise InputError([*faults, *error.faults], error.unlisted) from None
    if faults:
        raise InputError(faults)
    loaded.files.extend([str(profile_path.resolve())] if profile_path else [])
    result = loaded.solve(settings_of(profile, started, progress))
    return loaded.complete(result, started)


def evaluate(
    problem: Source, *, overrides: Mapping[str, Any] | None = None, skip_bad_rows: bool = False
) -> Result:
    """Price what the problem already says, such as each part's current interval.

    The arguments are those of ``solve``.
    """
    started = time.monotonic()
    loaded = load_problem(problem, [*(overrides or {}).items()], skip_bad_rows, "evaluate")
    return loaded.complete(loaded.evaluate(), started)


def simulate(
    problem: Source,
    *,
    plan: str = "best",
    runs: int | None = None,
    horizon: float | str | None = None,
    seed: int = 0,
    precision: float | str | None = None,
    executor: str | Executor = "local",
    workers: int | None = None,
    solver: str | os.PathLike[str] | SolverProfile = "auto",
    gap: float | None = None,
    time_limit: float | None = None,
    overrides: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
    progress: Callable[[str, float], None] | None = None,
) -> Result:
    """Solve if there is anything to choose, and play the plan out with random lives.

    The same seed and runs give the same result on any executor. The other arguments are those of ``solve``.

    Parameters
    ----------
    plan
        ``best``, ``current`` for what the problem says is done today, or one of the kind's simple rules.
    runs
        How many. If left out, runs go on until the ``precision`` is reached.
    horizon
        The time to play from today. If left out, the rates are long-run ones where the model has any.
    precision
        Half the width of the main figures' 95 % confidence intervals, as a share of them. If left out it is
        1 %, or what some seconds' work reaches.
    executor
        ``local`` processes, ``dask`` for a local cluster, a Dask scheduler's address, or any ``Executor``.
    workers
        How many processes; by default one for each core.
    time_limit
        Seconds for the solve and the runs. With ``runs``, only a limit that is given cuts those short.
    """
    from maintopt.studies.request import Request
    from maintopt.studies.simulation import simulate_problem

    asked = {"runs": runs, "horizon": horizon, "seed": seed, "precision": precision}
    request = Request.of(problem, overrides, skip_bad_rows, (solver, gap, time_limit), progress)
    return simulate_problem(request, plan, asked, executor, workers)


def compare(
    problem: Source,
    *,
    executor: str | Executor = "local",
    workers: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    solver: str | os.PathLike[str] | SolverProfile = "auto",
    gap: float | None = None,
    time_limit: float | None = None,
    overrides: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
    progress: Callable[[str, float], None] | None = None,
) -> Result:
    """Run a study, or set a plain problem's best plan beside the simple ones.

    A point that is infeasible or fails is a row with its reason. The solver, gap and time limit are those of
    each point, and the other arguments are those of ``simulate``.

    Parameters
    ----------
    checkpoint
        A file that keeps the finished points. If left out, one in the user's cache does so until the study
        ends, so that the same call goes on where an interrupted one stopped.
    """
    from maintopt.studies.comparison import run_study
    from maintopt.studies.request import Request

    request = Request.of(problem, overrides, skip_bad_rows, (solver, gap, time_limit), progress)
    return run_study(request, executor, workers, checkpoint)


def fit(
    *tables: str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any],
    distribution: str | Sequence[str] | None = None,
    shape: float | str | None = None,
    columns: Mapping[str, str] | None = None,
    map: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    data: str | None = None,
    limit: float | str | None = None,
    warm_up: float | str | None = None,
    overrides: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
    progress: Callable[[str, float], None] | None = None,
) -> Result:
    """Fit lives to records by maximum likelihood. The result's items are a table of parts for ``solve``.

    Data that supports no estimate is a result too: see each row's ``fit_verdict``.

    Parameters
    ----------
    tables
        Paths, DataFrames or dicts of columns, which together make one history.
    distribution
        A law, several, or ``all``. If left out: all five for lives, and the Weibull for work orders.
    shape
        A Weibull or gamma shape to hold fixed.
    columns
        For a role, its heading, such as ``{"time": "hours"}``.
    map
        A map, its path, or a built-in one: ``sap-pm``, ``maximo`` or ``odoo``.
    data
        ``lives``, ``repairs``, ``readings`` or ``orders``; told from the columns if left out.
    limit, warm_up
        For readings: the level that is a failure, and the time to leave out as each run starts.
    overrides
        Values for the map's keys, by dotted path.

    Raises
    ------
    InputError
        With every fault that was found. It is a ``MapNeeded`` if a column or an order type is unclear.
    """
    from maintopt.fitting.run import fit_tables

    keys = {"distribution": distribution, "shape": shape, "data": data, "limit": limit, "warm_up": warm_up}
    keys |= _map_keys(columns)
    given = [*((key, value) for key, value in keys.items() if value is not None), *(overrides or {}).items()]
    return fit_tables(tables, map, given, skip_bad_rows, progress or (lambda stage, share: None))


def review(
    *exports: str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any],
    columns: Mapping[str, str] | None = None,
    map: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    overrides: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
    progress: Callable[[str, float], None] | None = None,
) -> Result:
    """Review work orders: their quality, today's programme, the worst assets and parts, and a forecast.

    The result's items are the assets, worst first. ``solve`` takes the result itself, and dates next year's
    programme; ``save`` to a name that ends in .yaml writes that problem. The arguments are those of ``fit``.

    Raises
    ------
    InputError
        With every fault that was found. It is a ``MapNeeded`` if a column or an order type is unclear.
    """
    from maintopt.fitting.run import review_tables

    given = [*_map_keys(columns).items(), *(overrides or {}).items()]
    return review_tables(exports, map, given, skip_bad_rows, progress or (lambda stage, share: None))


def lifetime(problem: Source, *, overrides: Mapping[str, Any] | None = None) -> Lifetime:
    """Return the time to failure of a diagram or a state model as a lifetime, with the methods of any law."""
    return Tabulated.of(load_problem(problem, [*(overrides or {}).items()], False, "lifetime").survival())


def save(result: Result, *paths: str | os.PathLike[str]) -> None:
    """Write a result to each path, by its suffix: html, xlsx, csv, json, txt, or for dated work ics.

    A review also has yaml for its programme, and map.yaml for how it read the export.

    Each file appears whole or not at all, and never in place of one that the problem was read from.
    """
    from maintopt.reports.files import write_reports

    write_reports(result, paths)


def template(kind: str) -> str:
    """Return a commented problem of a kind, in YAML, that runs as it is."""
    if kind.strip().lower() == "study":
        return (Path(__file__).parent / "studies" / "template.yaml").read_text(encoding="utf-8")
    return kind_named(kind).template


def schema(kind: str) -> dict[str, Any]:
    """Return the JSON Schema of a kind."""
    from maintopt.studies.schema import Study

    model = Study if kind.strip().lower() == "study" else kind_named(kind).problem
    described: dict[str, Any] = model.model_json_schema()
    described["required"] = ["kind", *described.get("required", [])]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **described}


def _map_keys(columns: Mapping[str, str] | None) -> dict[str, Any]:
    """Return some roles' headings as a map's keys. An empty heading leaves its role with no column."""
    return {f"columns.{role}": [] if heading == "" else heading for role, heading in (columns or {}).items()}
