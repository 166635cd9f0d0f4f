"""Solves a program with ``scipy.optimize.milp``."""

import math
import time
from typing import Any

import numpy as np
from scipy import optimize

from maintopt.errors import SolverError
from maintopt.solvers.program import Job, Solution

_SOLVED, _STOPPED, _INFEASIBLE = 0, 1, 2


def solve(job: Job, deadline: float) -> Solution:
    """Solve a job by the deadline, which is in seconds since the epoch."""
    program = job.program
    seconds = min(max(deadline - time.time(), 0.01), 1e9)
    options: Any = {"mip_rel_gap": program.gap, **job.options, "time_limit": seconds}
    least = np.where(program.exact, program.room, -np.inf)
    result = optimize.milp(
        program.cost,
        integrality=program.binary.astype(int),
        bounds=optimize.Bounds(0, np.where(program.binary, 1.0, np.inf)),
        constraints=optimize.LinearConstraint(program.rows, least, program.room),
        options=options,
    )
    if result.status == _INFEASIBLE:
        return Solution(None, math.inf)
    if result.x is None and result.status != _STOPPED:
        raise SolverError(f"SciPy's MILP solver failed: {result.message}")
    return Solution(result.x, -math.inf if result.mip_dual_bound is None else result.mip_dual_bound)
