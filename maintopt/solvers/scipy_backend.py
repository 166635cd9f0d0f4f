"""Solves a selection with ``scipy.optimize.milp``."""

import math
import time
from typing import Any

import numpy as np
from scipy import optimize, sparse

from maintopt.errors import SolverError
from maintopt.solvers.process import Job
from maintopt.solvers.selection import Answer

_SOLVED, _STOPPED, _INFEASIBLE = 0, 1, 2


def solve_on_scipy(job: Job, deadline: float) -> Answer:
    """Solve a job by the deadline, which is in seconds since the epoch."""
    selection = job.selection
    count = len(selection.cost)
    one_each = sparse.csr_array(
        (np.ones(count), (selection.group, np.arange(count))), shape=(selection.group[-1] + 1, count + 1)
    )
    constraints = [optimize.LinearConstraint(one_each, 1, 1)]
    if len(selection.room):
        rows = sparse.hstack(
            [sparse.csr_array(selection.rows), sparse.csr_array(-1.0 * selection.soft[:, None])]
        )
        constraints.append(optimize.LinearConstraint(rows, -np.inf, selection.room))
    seconds = min(max(deadline - time.time(), 0.01), 1e9)
    options: Any = {"mip_rel_gap": selection.gap, **job.options, "time_limit": seconds}
    result = optimize.milp(
        np.append(selection.cost, 1.0),
        integrality=np.append(np.ones(count, dtype=int), 0),
        bounds=optimize.Bounds(0, np.append(np.ones(count), np.inf)),
        constraints=constraints,
        options=options,
    )
    if result.status == _INFEASIBLE:
        return Answer(None, math.inf)
    if result.x is None and result.status != _STOPPED:
        raise SolverError(f"SciPy's MILP solver failed: {result.message}")
    bound = -math.inf if result.mip_dual_bound is None else result.mip_dual_bound
    return Answer(None if result.x is None else selection.columns_of(result.x[:count]), bound)
