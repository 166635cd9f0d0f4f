"""The child's side of ``process``."""

from maintopt.errors import MaintoptError, SolverError
from maintopt.solvers.child import serve
from maintopt.solvers.process import Job
from maintopt.solvers.program import Solution


def main() -> None:
    """Answer jobs until the parent goes away."""
    serve(lambda request, _: _answer(*request))


def _answer(job: Job, deadline: float) -> Solution | Exception:
    try:
        if job.backend == "pyomo":
            from maintopt.solvers.pyomo_backend import solve_on_pyomo

            return solve_on_pyomo(job, deadline)
        from maintopt.solvers.scipy_backend import solve_on_scipy

        return solve_on_scipy(job, deadline)
    except MaintoptError as error:
        return error
    except Exception as error:
        # Solver interfaces raise types of their own, which the parent may be unable to unpickle.
        return SolverError(f"The solver {job.solver} failed: {error}")
