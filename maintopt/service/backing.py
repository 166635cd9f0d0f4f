"""All that stands behind the routes: the database, the workers and the dispatcher."""

import asyncio
import logging
from typing import NamedTuple

import anyio
from starlette.requests import Request

from maintopt.service.cluster import Cluster
from maintopt.service.database import Database
from maintopt.service.dispatcher import Dispatcher
from maintopt.service.leases import Leases
from maintopt.service.monitoring import Metrics, log
from maintopt.service.processes import Processes
from maintopt.service.refusals import Refusal
from maintopt.service.settings import Settings
from maintopt.service.store import Store
from maintopt.service.tasks import Answer, Caps, Runner, Task, Watch, caps_of

_AT_THE_DESK = 2


class Lane(NamedTuple):
    """Workers, and how many of them one sort of request may hold."""

    runner: Runner
    limiter: anyio.CapacityLimiter


class Backing:
    """Jobs, direct calls and the desk (checks and reports) each have workers, so none waits for another."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.metrics, self.database = settings, Metrics(), Database(settings.database)
        self.leases, self._local = Leases(self.database, settings.max_attempts), Processes()
        self.cluster = None if settings.executor == "local" else Cluster(settings.executor, settings.workers)
        self._runner: Runner = self.cluster or self._local
        self.workers = settings.workers or (self.cluster.threads if self.cluster else _cores())
        self.dispatcher = Dispatcher(self.leases, self._runner, self.workers, settings, self.metrics)

    def start(self) -> None:
        """Begin to work. The limiters need the event loop to be running."""
        self.direct = Lane(self._runner, anyio.CapacityLimiter(self.workers))
        self.desk = Lane(self._local, anyio.CapacityLimiter(_AT_THE_DESK))
        self._local.warm()
        self.dispatcher.start()

    def close(self) -> None:
        """Leave no process behind, and no job claimed."""
        self.dispatcher.close()
        self._runner.close()
        self._local.close()
        self.database.engine.dispose()

    def store(self, request: Request) -> Store:
        """Return the jobs of whoever asks."""
        return Store(self.database, request.state.owner)

    async def answer(self, request: Request, lane: Lane, task: Task, seconds: float | None = None) -> Answer:
        """Return a task's answer, or raise its error. The work stops if the caller hangs up."""
        watch, caps = Watch(), caps_of(self.settings)
        listener = asyncio.create_task(_stop_when_alone(request, watch, 2 * caps.seconds))
        try:
            answer = await anyio.to_thread.run_sync(
                _run, lane.runner, task, caps._replace(seconds=seconds or caps.seconds), watch,
                limiter=lane.limiter, abandon_on_cancel=True,
            )  # fmt: skip
        finally:
            watch.stop.set()
            listener.cancel()
        if answer.trace:
            log("work failed", logging.ERROR, request=request.state.id, trace=answer.trace)
        if answer.error:
            raise Refusal(answer.error)
        return answer


def backing_of(request: Request) -> Backing:
    """Return what stands behind a request's server."""
    backing: Backing = request.app.state.backing
    return backing


def _run(runner: Runner, task: Task, caps: Caps, watch: Watch) -> Answer:
    """A worker may have died while it was idle, so a lost one gets a second try."""
    for _ in range(2):
        answer = None if watch.stop.is_set() else runner.run(task, caps, watch)
        if answer is None or answer.failure != "worker-lost":
            break
    return answer or Answer.failed("busy", "No worker came free in time. Send it as a job.")


async def _stop_when_alone(request: Request, watch: Watch, seconds: float) -> None:
    with anyio.move_on_after(seconds):
        while (await request.receive())["type"] != "http.disconnect":
            pass
    watch.stop.set()


def _cores() -> int:
    """Loky counts the cores that a container is allowed, and not the machine's."""
    import loky

    return int(loky.cpu_count())
