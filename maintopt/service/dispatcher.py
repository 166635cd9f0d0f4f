"""Takes jobs from the database while there are free workers, and keeps their claims alive."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from sqlalchemy.exc import SQLAlchemyError

from maintopt.service.database import OUTAGES, cause_of
from maintopt.service.leases import LEASE_SECONDS, Claim, Leases
from maintopt.service.monitoring import Metrics, log
from maintopt.service.settings import Settings
from maintopt.service.tasks import Answer, Runner, Running, Watch, caps_of

Value = TypeVar("Value")

_BEAT_SECONDS = 0.5
_SECONDS_BETWEEN_SWEEPS = 10.0


class Dispatcher:
    """One thread claims and renews; each running job has another, which waits for its worker."""

    def __init__(
        self, leases: Leases, runner: Runner, slots: int, settings: Settings, metrics: Metrics
    ) -> None:
        self._leases, self._runner, self._slots = leases, runner, slots
        self._settings, self._metrics = settings, metrics
        self._running: dict[Claim, Watch] = {}
        self._woken, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._loop, daemon=True)
        self._beat, self._swept = time.monotonic(), -_SECONDS_BETWEEN_SWEEPS
        metrics.busy.set_function(lambda: len(self._running))
        metrics.slots.set(slots)

    @property
    def in_touch(self) -> bool:
        """Whether the database has answered lately."""
        return time.monotonic() - self._beat < LEASE_SECONDS

    def start(self) -> None:
        """Begin to take jobs."""
        self._thread.start()

    def wake(self) -> None:
        """Look for a job now."""
        self._woken.set()

    def stop(self, job: str) -> None:
        """Stop a job's work at once, if it runs here."""
        for claim, watch in self._running.copy().items():
            if claim.job == job:
                watch.stop.set()

    def close(self) -> None:
        """Stop the work, and give its jobs back to the queue."""
        self._closing.set()
        self.wake()
        self._thread.join(LEASE_SECONDS)
        for watch in self._running.copy().values():
            watch.stop.set()
        give_up = time.monotonic() + LEASE_SECONDS
        while self._running and time.monotonic() < give_up:
            time.sleep(0.02)

    def _loop(self) -> None:
        failing = False
        while not self._closing.is_set():
            self._woken.clear()
            try:
                self._step()
                failing = False
            except Exception as error:
                if not failing:
                    log("queue unavailable", logging.ERROR, cause=cause_of(error))
                failing = True
            self._woken.wait(_BEAT_SECONDS)

    def _step(self) -> None:
        """Renewing comes first, so that after an outage a server does not take its own jobs for lost."""
        if time.monotonic() - self._beat >= _BEAT_SECONDS:
            running = self._running.copy()
            for claim in self._leases.renew(running) if running else ():
                running[claim].stop.set()
            for job in self._leases.recover():
                log("job recovered", logging.WARNING, job=job)
            self._beat = time.monotonic()
        if self._settings.keep_days and time.monotonic() - self._swept > _SECONDS_BETWEEN_SWEEPS:
            self._leases.forget(self._settings.keep_days)
            self._swept = time.monotonic()
        for _ in range(self._slots - len(self._running)):
            if self._closing.is_set() or (taken := self._leases.claim()) is None:
                return
            self._running[taken] = Watch()
            threading.Thread(target=self._attend, args=(taken,), daemon=True).start()

    def _attend(self, claim: Claim) -> None:
        """Whatever goes wrong here, the lease runs out and the job is tried again."""
        started, facts = time.monotonic(), {"job": claim.job, "verb": claim.verb, "attempt": claim.attempt}
        log("job started", logging.INFO, **facts)
        try:
            ending = self._settle(claim, self._work(claim))
        except Exception as error:
            ending, facts["cause"] = "interrupted", cause_of(error)
        finally:
            del self._running[claim]
            self.wake()
        seconds = time.monotonic() - started
        self._metrics.attempts.labels(claim.verb, ending).inc()
        self._metrics.attempt_seconds.labels(claim.verb).observe(seconds)
        log("job ended", logging.INFO, **facts, ending=ending, seconds=round(seconds, 3))

    def _work(self, claim: Claim) -> Answer | None:
        if (call := self._patiently(lambda: self._leases.call(claim))) is None:
            return None
        task = Running(call.within(self._settings.max_seconds))
        answer = self._runner.run(task, caps_of(self._settings), self._running[claim])
        if answer and answer.trace:
            log("work failed", logging.ERROR, job=claim.job, trace=answer.trace)
        return answer

    def _settle(self, claim: Claim, answer: Answer | None) -> str:
        if answer is None or answer.failure == "unavailable":
            # While the cluster is away, the job must not be taken again at once.
            self._running[claim].stop.wait(1.0)
            self._patiently(lambda: self._leases.release(claim))
            return "stopped"
        if answer.failure == "worker-lost":
            self._patiently(lambda: self._leases.retry(claim))
            return "interrupted"
        try:
            kept = self._patiently(lambda: self._leases.finish(claim, answer))
        except (SQLAlchemyError, OverflowError) as error:
            if isinstance(error, OUTAGES) or answer.error:
                raise
            detail = f"The result, of {len(answer.body):,} bytes, could not be stored."
            return self._settle(claim, Answer.failed("internal", detail))
        return "stopped" if not kept else "failed" if answer.error else "done"

    def _patiently(self, step: Callable[[], Value]) -> Value:
        """Outlast an outage of some minutes, since a result may have taken as long."""
        give_up = time.monotonic() + self._settings.max_seconds
        while True:
            try:
                return step()
            except OUTAGES:
                if self._closing.wait(_BEAT_SECONDS) or time.monotonic() > give_up:
                    raise
