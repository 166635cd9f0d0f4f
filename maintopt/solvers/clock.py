"""The deadline of a piece of work, and reports on how far it has come."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, float], None]

_GRACE_SECONDS = 0.5


class OutOfTime(Exception):
    """The deadline has passed; whoever holds the best plan so far catches this."""


@dataclass(frozen=True)
class Clock:
    """A deadline on the monotonic clock, and where to send a stage's name with the share of work done."""

    deadline: float = float("inf")
    progress: Progress | None = None

    @property
    def remaining(self) -> float:
        """The seconds left."""
        return self.deadline - time.monotonic()

    def check(self) -> None:
        """Raise ``OutOfTime`` once the deadline has passed."""
        if self.remaining <= 0:
            raise OutOfTime

    def within(self, seconds: float) -> "Clock":
        """Return a clock that runs out after so many seconds from now."""
        return Clock(time.monotonic() + seconds, self.progress)

    def with_grace(self) -> "Clock":
        """Return a clock that leaves a moment even past the deadline: enough for a small problem's plan."""
        return self.within(max(self.remaining, _GRACE_SECONDS))

    def quiet(self) -> "Clock":
        """Return a clock with the same deadline that reports nothing."""
        return Clock(self.deadline)

    def report(self, stage: str, done: float) -> None:
        """Tell the listener, if there is one."""
        if self.progress:
            self.progress(stage, done)
