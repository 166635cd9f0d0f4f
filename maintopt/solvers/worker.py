"""The child's side of ``process``: reads jobs on standard input and answers on standard output."""

import os
import pickle
import queue
import signal
import sys
import threading
from typing import BinaryIO

from maintopt.errors import MaintoptError, SolverError
from maintopt.solvers.process import Job
from maintopt.solvers.program import Solution


def serve() -> None:
    """Answer jobs until the parent goes away."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    jobs: queue.SimpleQueue[tuple[Job, float]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    while True:
        pickle.dump(_answer(*jobs.get()), replies)
        replies.flush()


def _listen(requests: BinaryIO, jobs: "queue.SimpleQueue[tuple[Job, float]]") -> None:
    """Pass jobs on. The pipe closes when the parent dies, however it dies, and that ends a running solve."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        if sys.platform != "win32":
            os.killpg(0, signal.SIGKILL)
        os._exit(1)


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
