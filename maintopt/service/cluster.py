"""Runs tasks on Dask. Dask cannot stop a task, so each of its workers hands the work to a child process."""

import contextlib
import threading
import time
import uuid
from typing import Any

from maintopt.errors import InputError
from maintopt.service.processes import Processes
from maintopt.service.tasks import Answer, Caps, Task, Watch
from maintopt.studies.cluster import connected, killed_workers

_LOOK_SECONDS = 0.2
_SECONDS_BETWEEN_VISITS, _MOST_SILENT_SECONDS = 1.0, 5.0
_on_this_worker = Processes()


class Cluster:
    """A connection to a scheduler, which is made again if it is lost."""

    def __init__(self, address: str, workers: int | None) -> None:
        self._address, self._workers, self._topic = address, workers, f"maintopt-{uuid.uuid4().hex}"
        self._watches: dict[str, Watch] = {}
        self._lock, self._stack = threading.Lock(), contextlib.ExitStack()
        self._client: Any = None
        self._closing = threading.Event()
        self.threads = int(sum(self._connect().nthreads().values()))
        self._trusted_until = time.monotonic() + _MOST_SILENT_SECONDS
        threading.Thread(target=self._visit, daemon=True).start()

    @property
    def in_touch(self) -> bool:
        """Whether the scheduler has answered lately, and had a worker."""
        return time.monotonic() < self._trusted_until

    def run(self, task: Task, caps: Caps, watch: Watch) -> Answer | None:
        """Return a task's answer; None if it was stopped."""
        key, future = f"maintopt-{uuid.uuid4().hex}", None
        self._watches[key] = watch
        watch.tell("Waiting for a worker", 0.0)
        try:
            # In a closure, Dask cannot take a user's strings and tuples for its own keys and tasks.
            future = self._connect().submit(_parcel(task, caps, self._topic), key=key, pure=False)
            ended = threading.Event()
            future.add_done_callback(lambda _: ended.set())
            while not (ended.wait(_LOOK_SECONDS) or future.done()):
                if watch.stop.is_set():
                    return None
            answer: Answer | None = future.result()
            return answer or Answer.failed("worker-lost", "Dask took the work from its worker.")
        except Exception as error:
            if killed_workers(error) or (future is not None and future.status == "error"):
                detail = (
                    f"Dask gave the work up ({type(error).__name__}). Has each worker the extra 'service'?"
                )
                return Answer.failed("worker-lost", detail)
            cause = error.faults[0].message if isinstance(error, InputError) else "was lost"
            return Answer.failed("unavailable", f"The Dask cluster {cause}.")
        finally:
            del self._watches[key]
            if future is not None:
                future.release()

    def close(self) -> None:
        """Leave the cluster, which drops the tasks."""
        self._closing.set()
        self._stack.close()

    def _visit(self) -> None:
        """This also connects again, since a server that is taken for sick is sent no work that would."""
        while not self._closing.wait(_SECONDS_BETWEEN_VISITS):
            with contextlib.suppress(Exception):
                has_workers = bool(self._connect().nthreads())
                self._trusted_until = time.monotonic() + _MOST_SILENT_SECONDS * has_workers

    def _connect(self) -> Any:
        with self._lock:
            if (self._client is None or self._client.status != "running") and not self._closing.is_set():
                self._client = None
                with contextlib.suppress(Exception):
                    self._stack.close()
                self._client = self._stack.enter_context(connected(self._address, self._workers))
                self._client.subscribe_topic(self._topic, self._hear)
            return self._client

    def _hear(self, event: tuple[float, Any]) -> None:
        key, stage, done = event[1]
        if watch := self._watches.get(key):
            watch.tell(stage, done)


def _parcel(task: Task, caps: Caps, topic: str) -> Any:
    return lambda: _on_worker(task, caps, topic)


def _on_worker(task: Task, caps: Caps, topic: str) -> Answer | None:
    """Run a task for as long as a server wants it. Dask marks it cancelled once none does, or lives."""
    import distributed

    worker: Any = distributed.get_worker()
    key, watch = worker.get_current_task(), Watch()

    def follow() -> None:
        told = None
        while not watch.stop.is_set():
            if getattr(worker.state.tasks.get(key), "state", None) != "executing":
                watch.stop.set()
            elif told != (watch.stage, watch.done):
                worker.log_event(topic, [key, *(told := (watch.stage, watch.done))])
            time.sleep(_LOOK_SECONDS)

    threading.Thread(target=follow, daemon=True).start()
    try:
        return _on_this_worker.run(task, caps, watch)
    finally:
        watch.stop.set()
