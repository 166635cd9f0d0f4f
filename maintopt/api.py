"""The verbs. Each takes a path, a dict, a typed problem, or a DataFrame of parts."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.lifetimes.tabulated import Tabulated
from maintopt.problems.kind import Problem
from maintopt.problems.loading import Loaded, load_problem
from maintopt.problems.registry import kind_named
from maintopt.problems.settings import SolverProfile, read_profile, settings_of
from maintopt.result import Result
from maintopt.version import VERSION

if TYPE_CHECKING:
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
    return load_problem(problem, overrides or {}, skip_bad_rows, None).typed()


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
        loaded = load_problem(problem, overrides or {}, skip_bad_rows, "solve")
    except InputError as error:
        raise InputError([*faults, *error.faults], error.unlisted) from None
    if faults:
        raise InputError(faults)
    loaded.files.extend([str(profile_path.resolve())] if profile_path else [])
    result = loaded.kind.solve(loaded.problem, loaded.lists, settings_of(profile, started, progress))
    return _complete(result, loaded, started)


def evaluate(
    problem: Source, *, overrides: Mapping[str, Any] | None = None, skip_bad_rows: bool = False
) -> Result:
    """Price what the problem already says, such as each part's current interval.

    The arguments are those of ``solve``.
    """
    started = time.monotonic()
    loaded = load_problem(problem, overrides or {}, skip_bad_rows, "evaluate")
    return _complete(loaded.kind.evaluate(loaded.problem, loaded.lists), loaded, started)


def lifetime(problem: Source, *, overrides: Mapping[str, Any] | None = None) -> Lifetime:
    """Return the time to failure of a block diagram as a lifetime, with the methods of any law."""
    return Tabulated(
        [load_problem(problem, overrides or {}, False, "lifetime").survival()], np.array(0), np.array(1.0)
    )


def save(result: Result, *paths: str | os.PathLike[str]) -> None:
    """Write a result to each path, by its suffix: html, xlsx, csv, json, txt, or for dated work ics.

    Each file appears whole or not at all, and never in place of one that the problem was read from.
    """
    from maintopt.reports.files import write_reports

    write_reports(result, paths)


def template(kind: str) -> str:
    """Return a commented problem of a kind, in YAML, that runs as it is."""
    return kind_named(kind).template


def schema(kind: str) -> dict[str, Any]:
    """Return the JSON Schema of a kind."""
    described: dict[str, Any] = kind_named(kind).problem.model_json_schema()
    described["required"] = ["kind", *described.get("required", [])]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **described}


def _complete(result: Result, loaded: Loaded, started: float) -> Result:
    provenance = {
        "version": VERSION,
        "backend": result.provenance.get("backend", "scipy"),
        "seed": result.provenance.get("seed"),
        "problem_hash": loaded.fingerprint(),
        "seconds": round(time.monotonic() - started, 4),
    }
    return replace(
        result,
        content={**result.content, **loaded.tables},
        warnings=[*loaded.notes, *result.warnings],
        provenance=provenance,
        sources=loaded.files,
    )
