"""Shows long work on standard error: a bar on a terminal, and a line now and then anywhere else."""

import sys
import threading
import time
from typing import Self

_QUIET_SECONDS = 1.5
_SECONDS_BETWEEN_LINES = 5.0


class ProgressDisplay:
    """Shows the latest stage from a thread of its own, and nothing at all for work that is quick."""

    def __init__(self) -> None:
        self._latest = ("Starting", 0.0)
        self._started = time.monotonic()
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._bar if sys.stderr.isatty() else self._lines, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join()

    def show(self, stage: str, done: float) -> None:
        """Take a stage's name, and the share of the work that is done."""
        self._latest = (stage, max(done, self._latest[1]))

    def _text(self) -> str:
        return f"{self._latest[0]} ({time.monotonic() - self._started:.0f} s)"

    def _lines(self) -> None:
        while not self._over.wait(_SECONDS_BETWEEN_LINES):
            print(self._text(), file=sys.stderr, flush=True)

    def _bar(self) -> None:
        if self._over.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn

        columns = BarColumn(), TextColumn("{task.description}", markup=False)
        console = Console(stderr=True)
        with Progress(
            *columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False
        ) as bar:
            task = bar.add_task("", total=1.0)
            while True:
                bar.update(task, description=self._text(), completed=self._latest[1], refresh=True)
                if self._over.wait(0.2):
                    return
