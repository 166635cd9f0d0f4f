"""What the server asks of a worker, and what comes back."""

import threading
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

from maintopt.service.calls import Call
from maintopt.service.models import Outcome, ProblemDetails
from maintopt.service.refusals import details_of
from maintopt.service.settings import Settings


class Running(NamedTuple):
    """Do a call, and write its result in a format."""

    call: Call
    format: str = "json"


class Checking(NamedTuple):
    """Find a call's faults. ``for_forms`` asks for its settings and its tables too."""

    call: Call
    for_forms: bool = False


class Rendering(NamedTuple):
    """Write a stored result in a format."""

    result: bytes
    format: str


Task: TypeAlias = Running | Checking | Rendering


class Answer(NamedTuple):
    """A body or an error. ``trace`` is for the log alone."""

    body: bytes = b""
    outcome: Outcome | None = None
    error: ProblemDetails | None = None
    trace: str = ""

    @classmethod
    def failed(cls, sort: str, detail: str, trace: str = "") -> "Answer":
        """Return one of the errors of ``refusals.SORTS``."""
        return cls(error=details_of(sort, detail), trace=trace)

    @property
    def failure(self) -> str | None:
        """The sort of its error, if it has one."""
        return self.error.sort if self.error else None


class Caps(NamedTuple):
    """What one task may take."""

    seconds: float
    megabytes: int


def caps_of(settings: Settings) -> Caps:
    """A search that stops at the cap still has to write its result."""
    return Caps(settings.max_seconds * 1.05 + 2, settings.max_memory_mb)


@dataclass
class Watch:
    """Shared with a running task: its progress, and the word to stop it."""

    stage: str = "Starting"
    done: float = 0.0
    stop: threading.Event = field(default_factory=threading.Event)

    def tell(self, stage: str, done: float) -> None:
        """Take the latest progress, which never goes back."""
        self.stage, self.done = stage, min(max(float(done), self.done), 1.0)


class Runner(Protocol):
    """Where tasks run."""

    def run(self, task: Task, caps: Caps, watch: Watch) -> Answer | None:
        """Return a task's answer; None if it was stopped."""

    def close(self) -> None:
        """End every process."""
