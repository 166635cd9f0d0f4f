"""Timing of calls and of whole processes."""

import os
import platform
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

MAINTOPT = str(Path(sys.executable).with_name("maintopt"))

Value = TypeVar("Value")


class Usage(NamedTuple):
    """What a process took, its children included."""

    cpu: float
    wall: float
    megabytes: float


def machine() -> str:
    """Describe the hardware and the interpreter."""
    hardware = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    return f"{hardware}, Python {platform.python_version()}"


def run_process(command: Sequence[str], repeats: int = 1) -> Usage:
    """Run a command to its end, and return its quickest run."""
    # A child's peak memory starts at its parent's, so a small process stands between.
    between = [sys.executable, "-m", "benchmarks.measure", *command]
    return min(Usage(*map(float, subprocess.check_output(between).split())) for _ in range(repeats))


def _measure(command: Sequence[str]) -> Usage:
    started = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Usage(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, megabytes)


def time_call(call: Callable[[], Value], repeats: int = 1) -> tuple[float, Value]:
    """Return the seconds of a call's quickest run, and what it returned."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        value = call()
        seconds.append(time.perf_counter() - started)
    return min(seconds), value


if __name__ == "__main__":
    print(*_measure(sys.argv[1:]))
