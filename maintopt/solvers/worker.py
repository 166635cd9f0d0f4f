"""The child's side of ``process``."""

import importlib

from maintopt.errors import MaintoptError, SolverError
from maintopt.solvers.child import serve
from maintopt.solvers.program import Job, Solution, Solve


def main() -> None:
    """Answer jobs until the parent goes away."""
    serve(lambda request, _: _answer(*request))


def _answer(job: Job, deadline: float) -> Solution | Exception:
    try:
        solve: Solve = importlib.import_module(f"maintopt.solvers.{job.backend}_backend").solve
        return solve(job, deadline)
    except MaintoptError as error:
        return error
    except Exception as error:
        # Solver interfaces raise types of their own, which the parent may be unable to unpickle.
        return SolverError(f"The solver {job.solver} failed: {error}")
