"""Runs MILP solvers in child processes.

A solver can overrun its time limit, ignore Ctrl-C, print to standard output, and deadlock with another in
the same process. In a child it can do none of that to us: it is killed at the deadline, and its output goes
nowhere. A child that ends its job well is kept for the next one.
"""

import atexit
import os
import threading
import time

from maintopt.errors import InputError, SolverError
from maintopt.solvers.child import Child, Gone
from maintopt.solvers.clock import Clock
from maintopt.solvers.program import Job, Solution

# How long past the deadline a solver has to hand in the best that it found.
_OVERRUN_SECONDS = 0.6
_MOST_IDLE = 4


class _Solver(Child):
    def __init__(self, settings: str) -> None:
        super().__init__("maintopt.solvers.worker")
        self.settings = settings

    def solve(self, job: Job, seconds: float) -> Solution | Exception | None:
        """Return the child's reply, or None if it has none in time."""
        # A solver looks at the time less often in a long search, and being killed would lose its bound.
        self.ask((job, time.time() + seconds - min(0.05 * seconds, 2.0)))
        give_up = time.monotonic() + seconds + _OVERRUN_SECONDS
        reply: Solution | Exception | None = None
        while reply is None and time.monotonic() < give_up:
            reply = self.reply(0.1)
        if isinstance(reply, Gone):
            return SolverError(f"The solver {job.solver} stopped without an answer.")
        return reply


_idle: list[_Solver] = []
_lock = threading.Lock()


def run_job(job: Job, clock: Clock) -> Solution:
    """Solve a job in a child process, within the clock."""
    # HiGHS fixes its thread count once in a process, so a child serves one set of options.
    child = _borrow(repr(job[:4]))
    reply = None
    try:
        reply = child.solve(job, clock.remaining)
    finally:
        if isinstance(reply, Solution | InputError):
            _give_back(child)
        else:
            child.kill()
    if isinstance(reply, Exception):
        raise reply
    return reply or Solution()


def _borrow(settings: str) -> _Solver:
    with _lock:
        for child in _idle:
            if child.settings == settings and child.usable:
                _idle.remove(child)
                return child
    return _Solver(settings)


def _give_back(child: _Solver) -> None:
    with _lock:
        _idle.append(child)
    _dismiss(keep=_MOST_IDLE)


def _dismiss(keep: int = 0) -> None:
    with _lock:
        while len(_idle) > keep:
            if (child := _idle.pop(0)).parent == os.getpid():
                child.kill()


atexit.register(_dismiss)
