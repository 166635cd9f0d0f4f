"""Real servers, workers and clusters, killed for real."""

import sqlite3

import psutil
import sqlalchemy as sa

from benchmarks.calendars import plant
from benchmarks.servers import Server, soon
from maintopt.service.database import CALLS
from tests.jobs import SMALL, busy_worker, gone, lasting, submit, when
from tests.plants import hard_knapsack


def started_again(server, name, attempt):
    """The ten seconds are a promise about leases, and so do not count the start of a worker."""
    return soon(lambda: server.http.get(f"/v1/jobs/{name}").json()["attempts"] == attempt, 10)


def test_jobs_outlast_their_server_and_nothing_else_does(tmp_path):
    search = {
        "verb": "solve",
        "problem": hard_knapsack(),
        "options": {"solver": "pyomo", "gap": 0, "time_limit": 300},
    }
    with Server(tmp_path, "--workers", 1) as first:
        running, queued = submit(first, search), submit(first)
        soon(lambda: any(each.children() for each in first.process.children()))
        processes = first.process.children(recursive=True)
        first.process.kill()
        assert gone(*processes)
    with Server(tmp_path, "--workers", 1) as second:
        assert started_again(second, running, 2)
        second.http.post(f"/v1/jobs/{running}/cancel")
        assert when(second, queued, "done")["attempts"] == 1
        stopped = when(second, submit(second, lasting(300)), "running")["id"]
        processes = second.process.children(recursive=True)
    assert gone(*processes)
    with sqlite3.connect(tmp_path / "maintopt-jobs.sqlite") as database:
        assert database.execute("SELECT count(*) FROM maintopt_results").fetchall() == [(1,)]
        given_back = database.execute("SELECT state, attempts FROM maintopt_jobs WHERE id = ?", [stopped])
        assert given_back.fetchall() == [("queued", 0)]


def test_a_job_whose_workers_keep_dying_is_tried_again_and_then_fails(tmp_path):
    with Server(tmp_path, "--workers", 1, "--max-attempts", 2, "--max-queue", 1) as server:
        name = when(server, submit(server, lasting(300)), "running")["id"]
        waiting, full = submit(server), server.http.post("/v1/jobs", json=SMALL)
        assert (full.status_code, full.headers["retry-after"]) == (429, "2")
        busy_worker(server.process).kill()
        assert started_again(server, name, 2)
        when(server, name, "running", attempts=2)
        busy_worker(server.process).kill()
        assert when(server, name, "failed")["error"]["type"].endswith("worker-lost")
        assert when(server, waiting, "done")


def test_work_past_a_cap_is_stopped_and_says_so(tmp_path):
    with Server(tmp_path, "--max-seconds", 0.1) as server:
        name = submit(server, lasting(1) | {"options": {"runs": 10**11}})
        assert when(server, name, "failed", "done")["error"]["type"].endswith("time-cap")
        assert server.http.get(f"/v1/jobs/{name}/result").status_code == 422
    with Server(tmp_path, "--max-memory-mb", 200) as server:
        large = plant(800, 1, 0, 9, "minimal_repair") | {"periods": 365, "period_length": 24}
        assert server.http.post("/v1/solve", json=large).json()["type"].endswith("memory-cap")
        assert server.http.post("/v1/solve", json=SMALL["problem"]).status_code == 200


def test_servers_on_one_postgresql_take_over_from_each_other(tmp_path, postgresql):
    flags = ["--database", postgresql, "--workers", 1]
    engine = sa.create_engine(
        sa.make_url(postgresql).set(drivername="postgresql+psycopg"), poolclass=sa.NullPool
    )
    with Server(tmp_path, *flags) as first:
        name = when(first, submit(first, lasting(300)), "running")["id"]
        with Server(tmp_path, *flags) as second:
            worker = busy_worker(first.process)
            second.http.post(f"/v1/jobs/{name}/cancel")
            assert gone(worker)

            name = when(first, submit(second, lasting(300)), "running")["id"]
            with engine.begin() as connection:
                # The first attempt cannot end before the kill, and the second need not take long.
                brief = sa.func.replace(CALLS.c.text, '"time_limit": 300', '"time_limit": 1')
                connection.execute(CALLS.update().values(text=brief))
            holds = any(each["job"] == name for each in first.events("job started"))
            killed, left = (first, second) if holds else (second, first)
            processes = killed.process.children(recursive=True)
            killed.process.kill()
            assert started_again(left, name, 2)
            with engine.connect() as connection:
                others = "pg_stat_activity WHERE datname = current_database() AND pid != pg_backend_pid()"
                connection.exec_driver_sql(f"SELECT pg_terminate_backend(pid) FROM {others}")
            soon(lambda: left.http.get("/v1/jobs").is_success)
            assert (when(left, name, "done", "failed")["attempts"], gone(*processes)) == (2, True)
    with engine.connect() as connection:
        assert connection.exec_driver_sql("SELECT job FROM maintopt_results").all() == [(name,)]


def test_on_dask_a_job_can_be_stopped_outlasts_its_workers_and_ends_with_its_server(tmp_path):
    import distributed

    options = {"threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, **options) as cluster:

        def on_dask():
            return psutil.Process(soon(lambda: next(iter(cluster.workers.values())).pid))

        with Server(tmp_path, "--executor", cluster.scheduler_address) as server:
            name = when(server, submit(server, lasting(300)), "running")["id"]
            child = busy_worker(on_dask())
            server.http.post(f"/v1/jobs/{name}/cancel")
            assert gone(child)

            name = when(server, submit(server, lasting(3)), "running")["id"]
            child = busy_worker(on_dask())
            on_dask().kill()
            assert gone(child)
            assert when(server, name, "done", "failed")["outcome"]["kind"] == "intervals"
            assert server.http.post("/v1/solve", json=SMALL["problem"]).json()["status"] == "optimal"

            cluster.scale(0)
            assert soon(lambda: "Dask" in server.http.get("/health").text)
            waiting = submit(server, lasting(300))
            assert server.http.get("/health").status_code == 503
            cluster.scale(1)
            when(server, waiting, "running")
            assert soon(lambda: server.http.get("/health").is_success)
            child = busy_worker(on_dask())
            server.process.kill()
            assert gone(child)
