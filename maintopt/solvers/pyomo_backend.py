"""Solves a program on Pyomo: with HiGHS, or with any MILP solver that Pyomo drives."""

import math
import time
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from maintopt.arrays import Floats
from maintopt.errors import Fault, InputError, SolverError
from maintopt.solvers.program import Job, Program, Solution
from maintopt.wording import nearest

# What other solvers call their time limit and their relative gap. One that is not listed runs with its own
# defaults, and is stopped from outside at the deadline.
_LIMIT_OPTIONS = {
    "appsi_highs": ("time_limit", "mip_rel_gap"),
    "cbc": ("seconds", "ratioGap"),
    "cplex": ("timelimit", "mipgap"),
    "glpk": ("tmlim", None),
    "gurobi": ("TimeLimit", "MIPGap"),
    "scip": ("limits/time", "limits/gap"),
}


def solve(job: Job, deadline: float) -> Solution:
    """Solve a job by the deadline, which is in seconds since the epoch."""
    model = _build(job.program)
    seconds = min(max(deadline - time.time(), 0.01), 1e6)
    found, bound = (_run_highs if job.solver == "highs" else _run_other)(model, job, seconds)
    return Solution(np.array([each.value or 0.0 for each in model.amount.values()]) if found else None, bound)


def _build(program: Program) -> Any:
    model, binary, rows = pyo.ConcreteModel(), program.binary.tolist(), program.rows
    model.amount = pyo.Var(
        range(len(binary)), domain=lambda _, at: pyo.Binary if binary[at] else pyo.NonNegativeReals
    )
    amounts = list(model.amount.values())

    def total(columns: Any, coefficients: Floats) -> Any:
        terms = zip(coefficients.tolist(), map(amounts.__getitem__, columns.tolist()), strict=True)
        return LinearExpression(
            [MonomialTermExpression(term) for term in terms] or [MonomialTermExpression((0.0, amounts[0]))]
        )

    model.rows = pyo.ConstraintList()
    for (start, end), room, exact in zip(
        pairwise(rows.indptr), program.room.tolist(), program.exact, strict=True
    ):
        used = total(rows.indices[start:end], rows.data[start:end])
        model.rows.add(used == room if exact else used <= room)
    model.cost = pyo.Objective(expr=total(np.arange(len(amounts)), program.cost))
    return model


def _run_highs(model: Any, job: Job, seconds: float) -> tuple[bool, float]:
    _check_highs_options(job)
    results = Highs().solve(
        model,
        time_limit=seconds,
        solver_options={
            "mip_rel_gap": job.program.gap,
            "objective_bound": job.program.cutoff,
            **job.options,
            "time_limit": seconds,
        },
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    ended = results.termination_condition
    if ended in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded):
        return False, math.inf
    if ended == TerminationCondition.error:
        raise SolverError("HiGHS failed with an error of its own. Try --solver scipy.")
    if found := results.incumbent_objective is not None:
        results.solution_loader.load_vars()
    return found, -math.inf if results.objective_bound is None else results.objective_bound


def _check_highs_options(job: Job) -> None:
    """HiGHS ignores an option that it does not know, so ask it about each."""
    import highspy

    faults = []
    known = [name for name in dir(highspy.HighsOptions) if not name.startswith("_")]
    for name, value in job.options.items():
        if highspy.Highs().setOptionValue(name, value) == highspy.HighsStatus.kError:  # type: ignore[no-untyped-call]
            match = nearest(name, known)
            remedy = (
                f"Did you mean '{match}'?" if match and match != name else "See the HiGHS list of options."
            )
            faults.append(
                Fault("is not a setting that HiGHS takes", remedy, key=f"options.{name}", value=str(value))
            )
    if faults:
        raise InputError(faults)


def _run_other(model: Any, job: Job, seconds: float) -> tuple[bool, float]:
    solver = pyo.SolverFactory(job.solver, **({"executable": job.executable} if job.executable else {}))
    if not solver.available(exception_flag=False):
        remedy = "Install it, give its path as 'executable', or use 'highs'."
        raise InputError(
            [Fault("is not a solver that Pyomo can run here", remedy, key="solver", value=job.solver)]
        )
    time_option, gap_option = _LIMIT_OPTIONS.get(job.solver, (None, None))
    options: dict[Any, Any] = {gap_option: job.program.gap}
    options |= job.options
    options[time_option] = max(int(seconds), 1)
    options.pop(None, None)
    results = solver.solve(model, options=options, load_solutions=False)
    ended = results.solver.termination_condition
    if ended == pyo.TerminationCondition.infeasible:
        return False, math.inf
    if found := len(results.solution) > 0:
        model.solutions.load_from(results)
    bound = results.problem.lower_bound
    return found, float(bound) if isinstance(bound, int | float) and math.isfinite(bound) else -math.inf
