"""The service on loopback: what HTTP adds to a solve, and fifty clients at once."""

import itertools
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import numpy as np

import maintopt
from benchmarks.measure import time_call
from benchmarks.servers import Server
from maintopt.inputs.yaml_text import parse_yaml

_CLIENTS, _SECONDS = 50, 60
_PROBLEM = parse_yaml(maintopt.template("intervals"), "template") | {"limits": None}


def run() -> None:
    """The clients share the machine's cores with the server. Jobs are kept in SQLite."""
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        _overhead(server)
        _crowd(server)


def _overhead(server: Server) -> None:
    def over_http() -> None:
        server.http.post("/v1/solve", json=_PROBLEM).raise_for_status().json()

    pairs = [(time_call(lambda: maintopt.solve(_PROBLEM))[0], time_call(over_http)[0]) for _ in range(200)]
    own, served = (1000 * statistics.median(each) for each in zip(*pairs, strict=True))
    print(f"  a solve of three parts: {own:.1f} ms in process, {served:.1f} ms over HTTP", flush=True)


def _crowd(server: Server) -> None:
    """Each client sends a job, waits for its result, and then makes a direct call."""
    expected, idle = maintopt.solve(_PROBLEM).objective, _health(server, time.monotonic() + 3)
    end = time.monotonic() + _SECONDS

    def client(_: int) -> Counter[str]:
        tally = Counter[str]()
        with maintopt.Client(server.url, patience=0) as own:
            for turn in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count()):
                sort = "direct calls" if turn % 2 else "jobs"
                try:
                    result = (
                        own.solve(_PROBLEM)
                        if turn % 2
                        else own.wait(own.submit("solve", _PROBLEM), timeout=60)
                    )
                    tally[sort if result.objective == expected else "wrong results"] += 1
                except (maintopt.MaintoptError, TimeoutError):
                    tally["errors"] += 1
        return tally

    with ThreadPoolExecutor(_CLIENTS) as threads:
        tallies = threads.map(client, range(_CLIENTS))
        busy, total = _health(server, end), sum(tallies, Counter[str]())
    with maintopt.Client(server.url) as own:
        stored = Counter(job.state for job in own.jobs())
    counts = ", ".join(f"{total[key]:,} {key}" for key in ("jobs", "direct calls", "errors", "wrong results"))
    print(f"  {_CLIENTS} clients for {_SECONDS} s: {counts}; in the database: {dict(stored)}")
    print(f"  /health when idle: {idle}; under that load: {busy}")


def _health(server: Server, end: float) -> str:
    seconds = []
    with httpx.Client(base_url=server.url) as own:
        while time.monotonic() < end:
            seconds.append(time_call(lambda: own.get("/health").raise_for_status())[0])
            time.sleep(0.1)
    return "median {:.0f} ms, 99th percentile {:.0f} ms".format(*1000 * np.quantile(seconds, [0.5, 0.99]))
