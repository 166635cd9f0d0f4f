"""A server takes over the job database that an earlier version left."""

import contextlib
import sqlite3

import pytest

import maintopt
from benchmarks.servers import Server
from tests.plants import ROOT


def test_a_database_of_format_1_is_listed_reported_and_run_on(tmp_path):
    """Each part has minimal repairs at 400 and a Weibull life of scale 100 and shape 2.

    Its best cost rate is then 2 sqrt(400 pm_cost) / 100, which for 100, 25 and 4 is 4, 2 and 0.8.
    """
    with contextlib.closing(sqlite3.connect(tmp_path / "maintopt-jobs.sqlite")) as database:
        database.executescript((ROOT / "tests/stored/format-1/jobs.sql").read_text(encoding="utf-8"))
    with Server(tmp_path, "--workers", 1) as server, maintopt.Client(server.url) as client:
        queued, running, cancelled, failed, done = client.jobs()
        assert (done.state, failed.state, cancelled.state) == ("done", "failed", "cancelled")
        assert [client.wait(job).objective for job in (done, running, queued)] == pytest.approx([4, 2, 0.8])
        assert [client.job(job).attempts for job in (done, running, queued)] == [1, 2, 1]
        page = client.report(done, "html").decode()
        assert ("<svg" in page, done.outcome.headline in page) == (True, True)
        with pytest.raises(maintopt.ServiceError, match="time cap"):
            client.wait(failed)

        life = {"distribution": "weibull", "scale": 100, "shape": 2}
        seal = {"name": "seal", "life": life, "policy": "minimal_repair", "pm_cost": 100, "failure_cost": 400}
        job = {"verb": "solve", "problem": {"kind": "intervals", "time_unit": "day", "components": [seal]}}
        retry = server.http.post("/v1/jobs", json=job, headers={"idempotency-key": "week-7"})
        assert retry.json()["id"] == done.id
        assert client.submit("solve", job["problem"]).id == next(client.jobs()).id
