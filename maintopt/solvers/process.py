"""Runs MILP solvers in child processes.

A solver can overrun its time limit, ignore Ctrl-C, print to standard output, and deadlock with another in
the same process. In a child it can do none of that to us: it is killed at the deadline, and its output goes
nowhere. A child that ends its job well is kept for the next one.
"""

import atexit
import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

from maintopt.errors import InputError, SolverError
from maintopt.solvers.clock import Clock
from maintopt.solvers.program import Program, Solution

# How long past the deadline a solver has to hand in the best that it found.
_OVERRUN_SECONDS = 0.6
_MOST_IDLE = 4


class Job(NamedTuple):
    """A program, and what is to solve it."""

    backend: str
    solver: str
    executable: str | None
    options: dict[str, float | int | str | bool]
    program: Program


class _Child:
    def __init__(self, settings: str) -> None:
        self.settings, self.parent = settings, os.getpid()
        # Not multiprocessing: its spawn method would import the user's script again.
        # -P and an explicit path keep a file in the working folder from standing in for a library.
        package = str(Path(__file__).parents[2])
        start = (
            f"import sys; sys.path.append({package!r}); from maintopt.solvers.worker import serve; serve()"
        )
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[Solution | Exception] = queue.SimpleQueue()

    def ask(self, job: Job, seconds: float) -> Solution | Exception | None:
        """Return the child's reply, or None if it has none in time."""
        # A solver looks at the time less often in a long search, and being killed would lose its bound.
        deadline = time.time() + seconds - min(0.05 * seconds, 2.0)
        threading.Thread(target=self._exchange, args=(job, deadline), daemon=True).start()
        give_up = time.monotonic() + seconds + _OVERRUN_SECONDS
        while time.monotonic() < give_up:
            with contextlib.suppress(queue.Empty):
                return self._replies.get(timeout=0.1)
        return None

    def _exchange(self, job: Job, deadline: float) -> None:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump((job, deadline), self.process.stdin)
            self.process.stdin.flush()
            self._replies.put(pickle.load(self.process.stdout))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._replies.put(SolverError(f"The solver {job.solver} stopped without an answer."))

    def kill(self) -> None:
        """End the child, and any solver that it started."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            if sys.platform != "win32":
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()


_idle: list[_Child] = []
_lock = threading.Lock()


def run_job(job: Job, clock: Clock) -> Solution:
    """Solve a job in a child process, within the clock."""
    # HiGHS fixes its thread count once in a process, so a child serves one set of options.
    child = _borrow(repr(job[:4]))
    reply = None
    try:
        reply = child.ask(job, clock.remaining)
    finally:
        if isinstance(reply, Solution | InputError):
            _give_back(child)
        else:
            child.kill()
    if isinstance(reply, Exception):
        raise reply
    return reply or Solution()


def _borrow(settings: str) -> _Child:
    with _lock:
        for child in _idle:
            if (child.settings, child.parent) == (settings, os.getpid()) and child.process.poll() is None:
                _idle.remove(child)
                return child
    return _Child(settings)


def _give_back(child: _Child) -> None:
    with _lock:
        _idle.append(child)
    _dismiss(keep=_MOST_IDLE)


def _dismiss(keep: int = 0) -> None:
    with _lock:
        while len(_idle) > keep:
            if (child := _idle.pop(0)).parent == os.getpid():
                child.kill()


atexit.register(_dismiss)
