"""Runs tasks in child processes, under caps on time and memory."""

import contextlib
import os
import threading
import time

import psutil

from maintopt.inputs.files import MEGABYTE
from maintopt.service.settings import PREFIX
from maintopt.service.tasks import Answer, Caps, Task, Watch
from maintopt.solvers.child import Child, Gone, Note

_LOOK_SECONDS, _START_SECONDS = 0.1, 60.0
# Python gives little memory back, so a process that has grown past this is not kept.
_MOST_IDLE_MEGABYTES = 400


class Processes:
    """Starts a process for each task that runs at once, and keeps it for the next."""

    def __init__(self) -> None:
        self._idle: list[Child] = []
        self._all: set[Child] = set()
        self._lock = threading.Lock()

    def warm(self) -> None:
        """Start a process before it is needed."""
        self._idle.append(self._borrow())

    def run(self, task: Task, caps: Caps, watch: Watch) -> Answer | None:
        """Return a task's answer; None if it was stopped."""
        child, keep = self._borrow(), False
        try:
            child.ask((task, caps.megabytes))
            answer, keep = _await(child, caps, watch)
            return answer
        finally:
            if not keep:
                child.kill()
            with self._lock:
                self._idle.append(child) if keep else self._all.discard(child)

    def close(self) -> None:
        """End every process."""
        with self._lock:
            children, self._idle, self._all = self._all, [], set()
        for child in children:
            child.kill()

    def _borrow(self) -> Child:
        with self._lock:
            while self._idle:
                if (child := self._idle.pop()).usable:
                    return child
                self._all.discard(child)
                child.kill()
        # A worker has no use for the tokens or the database's password.
        environment = {key: value for key, value in os.environ.items() if not key.startswith((PREFIX, "PG"))}
        environment |= dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
        child = Child("maintopt.service.work", environment)
        with self._lock:
            self._all.add(child)
        return child


def _await(child: Child, caps: Caps, watch: Watch) -> tuple[Answer | None, bool]:
    """Return the answer, and whether the child is fit for more. The time counts from its first word."""
    looked = time.monotonic()
    deadline, has_started, megabytes = looked + _START_SECONDS, False, 0.0
    while not watch.stop.is_set():
        reply, now = child.reply(_LOOK_SECONDS), time.monotonic()
        if isinstance(reply, Answer):
            sound = not (reply.trace or reply.failure == "memory-cap")
            return reply, sound and megabytes < min(_MOST_IDLE_MEGABYTES, caps.megabytes / 2)
        if isinstance(reply, Note):
            watch.tell(*reply.content)
            deadline, has_started = deadline if has_started else now + caps.seconds, True
        if now - looked >= _LOOK_SECONDS:
            looked, megabytes = now, _megabytes(child)
        if megabytes > caps.megabytes:
            detail = f"It needs more than {caps.megabytes:,} MB. Split the problem, or raise max_memory_mb."
            return Answer.failed("memory-cap", detail), False
        if isinstance(reply, Gone) or (now > deadline and not has_started):
            return Answer.failed("worker-lost", "The process ended without an answer."), False
        if now > deadline:
            detail = f"It was stopped after {caps.seconds:.0f} seconds. Ask for less, or raise max_seconds."
            return Answer.failed("time-cap", detail), False
    return None, False


def _megabytes(child: Child) -> float:
    """Return the memory of a child and of its solvers."""
    total = 0
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(child.process.pid)
        for each in (process, *process.children(recursive=True)):
            total += each.memory_info().rss
    return total / MEGABYTE
