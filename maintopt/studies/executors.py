"""Shares tasks out: to local processes, to Dask, or to any executor that the caller brings."""

import contextlib
import itertools
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any, Self, TypeVar

from maintopt.errors import Fault, InputError, SolverError
from maintopt.studies import cluster

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_MOST_WORKERS = 1024
_ATTEMPTS = 3
# Starting processes takes most of a second, so they wait until the first tasks show that they will pay.
_TRIAL_SECONDS, _WORTH_STARTING = 0.15, 2.0


class Lost(Exception):
    """A task's worker died each time that it was tried."""


class Workers:
    """Open it with ``with``.

    What it started is stopped on leaving, and a caller's executor is left running.
    """

    def __init__(self, executor: str | Executor, count: int | None) -> None:
        faults = []
        if (
            isinstance(executor, str)
            and executor not in ("local", "dask")
            and not cluster.is_address(executor)
        ):
            remedy = "Give local, dask, or a scheduler's address such as tcp://host:8786."
            faults.append(Fault("is no executor", remedy, key="executor", value=executor))
        if count is not None and not 1 <= count <= _MOST_WORKERS:
            faults.append(
                Fault(
                    "is not a count of workers",
                    f"Give from 1 to {_MOST_WORKERS:,}.",
                    key="workers",
                    value=str(count),
                )
            )
        if faults:
            raise InputError(faults)
        self._asked, self._count, self._stack = executor, count, contextlib.ExitStack()
        self._executor = None if isinstance(executor, str) else executor

    def __enter__(self) -> Self:
        if isinstance(self._asked, str) and self._asked != "local":
            self._executor, self._count = self._stack.enter_context(cluster.joined(self._asked, self._count))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def answers(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], expected: float, slow: bool = False
    ) -> Iterator[tuple[int, Answer | Lost]]:
        """Yield each task's number and answer as it is done, taking only a few tasks ahead.

        About ``expected`` of them will be wanted. ``slow`` says that even one is worth starting processes
        for.
        """
        numbered, started = enumerate(tasks), time.monotonic()
        for done in itertools.count() if self._executor is None else ():
            spent = time.monotonic() - started
            worth = slow or (
                spent > _TRIAL_SECONDS and spent / max(done, 1) * (expected - done) > _WORTH_STARTING
            )
            if worth and expected - done > 1 and self._cores() > 1:
                self._start_processes()
                break
            if (task := next(numbered, None)) is None:
                return
            yield task[0], function(task[1])
        yield from self._shared_out(function, numbered)

    def _cores(self) -> int:
        if self._count is None:
            import loky

            self._count = int(loky.cpu_count())
        return self._count

    def _start_processes(self) -> None:
        """Loky's processes, unlike those of the standard library, do not run the caller's script again."""
        import loky

        self._stack.close()
        single = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
        pool = loky.ProcessPoolExecutor(
            self._cores(), initializer=_serve, initargs=(os.getpid(),), env=single
        )
        self._stack.callback(pool.shutdown, kill_workers=True)
        self._executor = pool

    def _shared_out(
        self, function: Callable[[Task], Answer], tasks: Iterator[tuple[int, Task]]
    ) -> Iterator[tuple[int, Answer | Lost]]:
        running: dict[Future[Answer], tuple[int, Task]] = {}
        try:
            while True:
                running |= {
                    self._submit(function, task[1]): task
                    for task in itertools.islice(tasks, 3 * self._cores() - len(running))
                }
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    number, task = running.pop(future)
                    yield number, self._answer(future, function, task)
        finally:
            for future in running if self._asked != "local" else ():
                future.cancel()

    def _submit(self, function: Callable[[Task], Answer], task: Task) -> Future[Answer]:
        assert self._executor is not None
        try:
            return self._executor.submit(function, task)
        except BrokenExecutor as error:
            if self._asked != "local":
                raise SolverError(f"The executor has stopped working: {error}") from None
            self._start_processes()
            return self._executor.submit(function, task)

    def _answer(
        self, future: Future[Answer], function: Callable[[Task], Answer], task: Task
    ) -> Answer | Lost:
        """One death breaks a whole local pool.

        Its tasks are then tried again one by one, to find the cause.
        """
        for attempt in range(_ATTEMPTS):
            future = self._submit(function, task) if attempt else future
            if future.cancelled():
                raise SolverError("The executor dropped the work, as it does when its scheduler is lost.")
            if cluster.killed_workers(error := future.exception()):
                break
            if not isinstance(error, BrokenExecutor):
                return future.result()
        return Lost("Its worker died each time that it was tried, perhaps for want of memory.")


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it however it ends."""

    def watch() -> Any:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
