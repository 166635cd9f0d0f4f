"""A real server in a process of its own, for the benchmarks and the tests."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import psutil

from benchmarks.measure import MAINTOPT

Value = TypeVar("Value")


def soon(look: Callable[[], Value], seconds: float = 60) -> Value:
    """Return the first true thing that a function gives."""
    give_up = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > give_up:
            raise TimeoutError(f"Still waiting after {seconds} s.")
        time.sleep(0.05)
    return found


class Server:
    """Listens on a free port of the loopback address, and keeps its files in a folder."""

    def __init__(
        self,
        folder: Path,
        *flags: object,
        program: object = MAINTOPT,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self.log_path = folder / f"server-{time.monotonic_ns()}.log"
        own = {key: value for key, value in os.environ.items() if not key.startswith("MAINTOPT_")}
        with self.log_path.open("wb") as log:
            command = [str(program), "serve", "--port", "0", *map(str, flags)]
            self.process = psutil.Popen(command, cwd=folder, stderr=log, env={**own, **(environment or {})})
        self.http = httpx.Client(timeout=120, trust_env=False)

    def __enter__(self) -> Self:
        soon(lambda: self.events("listening") or self.process.poll() is not None)
        if not self.events("listening"):
            raise RuntimeError(self.log_path.read_text())
        self.url = self.http.base_url = self.events("listening")[0]["url"]
        self.http.get("/health")
        return self

    def __exit__(self, *_: object) -> None:
        self.http.close()
        if self.process.poll() is None:
            self.process.terminate()
        try:
            self.process.wait(20)
        except (subprocess.TimeoutExpired, psutil.TimeoutExpired):
            self.process.kill()
            raise

    def events(self, name: str) -> list[dict[str, Any]]:
        """Return the lines of the log that tell of an event."""
        lines = [line for line in self.log_path.read_text().splitlines() if line[:1] + line[-1:] == "{}"]
        return [each for each in map(json.loads, lines) if each["event"] == name]
