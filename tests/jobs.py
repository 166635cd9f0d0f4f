"""Jobs for the tests of the service, and the processes that run them."""

import contextlib

import psutil

from benchmarks.servers import soon
from tests.plants import part, plant

SMALL = {"verb": "solve", "problem": plant(part())}


def lasting(seconds):
    """Return a job that keeps a core busy for as long as it is allowed."""
    return SMALL | {"verb": "simulate", "options": {"runs": 10**11, "horizon": 1000, "time_limit": seconds}}


def submit(server, job=SMALL, **request):
    response = server.http.post("/v1/jobs", json=job, **request)
    assert response.status_code == 202, response.text
    return response.json()["id"]


def when(server, name, *states, attempts=None, seconds=60):
    """Return a job once it is in one of some states. One that runs must have got under way."""

    def look():
        job = server.http.get(f"/v1/jobs/{name}").json()
        under_way = job["state"] != "running" or job["progress"]["done"] > 0
        return job["state"] in states and attempts in (None, job["attempts"]) and under_way and job

    return soon(look, seconds)


def busy_worker(parent):
    """Return the worker under a process that is using the processor."""

    def look():
        for child in parent.children(recursive=True):
            with contextlib.suppress(psutil.Error):
                if "maintopt.service.work" in child.cmdline()[-1] and child.cpu_percent(0.1) > 10:
                    return child
        return None

    return soon(look)


def gone(*processes):
    def lives(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return soon(lambda: not any(map(lives, processes)), 10)
