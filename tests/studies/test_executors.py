"""Studies and runs on real processes and a real Dask scheduler, with workers killed on the way."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import maintopt
from maintopt.studies import cluster, executors
from tests.plants import PUMP_STATION, TABLE, only_fault, part, plant


def rows(result):
    stored = result.to_dict()
    return stored["items"], stored["tables"], stored["summary"], stored["warnings"]


def study_in(folder):
    """Return a study with more points than two workers hold at once, after the eighth is done."""
    (folder / "parts.csv").write_text(TABLE)
    (folder / "plant.yaml").write_text("kind: intervals\ncomponents: parts.csv\n")
    sweep = {"components.*.failure_cost": {"from": "x 1", "to": "x 3", "points": 16}}
    return {"kind": "study", "problem": "plant.yaml", "sweep": sweep, "simulate": {"runs": 100}}


@pytest.fixture
def study(monkeypatch, tmp_path):
    """Its paths are relative to a folder that no worker is in."""
    monkeypatch.chdir(tmp_path)
    return study_in(tmp_path)


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The rows of that study, worked out in this process."""
    with contextlib.chdir(folder := tmp_path_factory.mktemp("alone")):
        return rows(maintopt.compare(study_in(folder), workers=1, checkpoint=os.devnull))


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(executors, "_TRIAL_SECONDS", -1)
    monkeypatch.setattr(executors, "_WORTH_STARTING", -1)


def at_point(number, act):
    return lambda stage, done: act() if stage.startswith(f"Point {number} ") else None


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def scheduler(tmp_path_factory):
    """Yield the address of a scheduler on loopback, and its two worker processes."""
    port, elsewhere = free_port(), tmp_path_factory.mktemp("cluster")
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    quiet = {"cwd": elsewhere, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    processes = [subprocess.Popen([*dask, "scheduler", "--port", str(port), *local], **quiet)]
    processes += [
        subprocess.Popen([*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local], **quiet)
        for _ in range(2)
    ]
    try:
        from distributed import Client

        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_very_same_result(study, expected, scheduler):
    address, workers = scheduler
    result = maintopt.compare(study, executor=address, progress=at_point(8, workers[0].kill))
    assert workers[0].wait(5) == -signal.SIGKILL
    assert (rows(result), result.summary["failed"]) == (expected, 0)
    played = [
        maintopt.simulate(PUMP_STATION, runs=600, **each) for each in ({"workers": 1}, {"executor": address})
    ]
    assert rows(played[0]) == rows(played[1])


def test_a_local_cluster_starts_and_stops_with_the_study(study):
    study["sweep"] = {"downtime_cost": [0, 1]}
    assert rows(maintopt.compare(study, executor="dask", workers=1)) == rows(
        maintopt.compare(study, workers=1)
    )


def test_a_scheduler_that_is_not_there_or_a_missing_extra_is_a_fault(study, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", 0.3)
    assert (
        only_fault(study, maintopt.compare, executor=f"tcp://127.0.0.1:{free_port()}").message
        == "does not answer"
    )
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "distributed>=" in only_fault(study, maintopt.compare, executor="dask").remedy


def pool_of(process):
    return [each for each in process.children() if "loky.backend.popen" in " ".join(each.cmdline())]


def test_local_processes_give_the_same_result_even_if_one_is_killed(study, expected, eager):
    def kill():
        pool_of(psutil.Process())[0].kill()

    assert rows(maintopt.compare(study, workers=2, progress=at_point(8, kill))) == expected
    assert not pool_of(psutil.Process())
    played = [maintopt.simulate(plant(part()), precision=0.007, workers=count) for count in (1, 2)]
    assert rows(played[0]) == rows(played[1])


def test_a_task_that_kills_its_worker_is_lost_alone(eager):
    with executors.Workers("local", 2) as workers:
        answers = dict(workers.answers(lambda number: os._exit(1) if number == 2 else number, range(6), 6))
    assert isinstance(answers.pop(2), executors.Lost)
    assert answers == {0: 0, 1: 1, 3: 3, 4: 4, 5: 5}


def test_a_callers_executor_is_used_and_left_running(study, expected):
    with ThreadPoolExecutor(2) as threads:
        assert rows(maintopt.compare(study, executor=threads)) == expected
        assert threads.submit(int).result() == 0


def interrupt():
    raise KeyboardInterrupt


def test_an_interrupted_study_goes_on_where_it_stopped(study, expected, cache):
    with pytest.raises(KeyboardInterrupt):
        maintopt.compare(study, workers=1, progress=at_point(9, interrupt))
    (kept,) = cache.rglob("*.jsonl")
    kept.write_bytes(kept.read_bytes()[:-40])
    stages = []
    result = maintopt.compare(study, workers=1, progress=lambda stage, done: stages.append(stage))
    assert (result.provenance["resumed_points"], stages[-1]) == (8, "Point 8 of 8, after 8 from before")
    assert not kept.exists()
    assert rows(result) == expected


def test_a_checkpoint_serves_only_points_that_are_unchanged(study, write):
    def resumed(**options):
        return maintopt.compare(study, workers=1, checkpoint="points.jsonl", **options).provenance[
            "resumed_points"
        ]

    study["sweep"] = {"downtime_cost": [0, 1]}
    assert (resumed(), resumed(), resumed(gap=1e-3), resumed(overrides={"simulate.seed": 1})) == (0, 2, 0, 0)
    study["sweep"] = {"downtime_cost": [1, 2]}
    assert resumed() == 1
    write("parts.csv", TABLE.replace("weibull", "gamma"))
    assert resumed() == 0
    assert "not written over" in only_fault(study, maintopt.compare, checkpoint="parts.csv").message


@pytest.mark.parametrize(("how", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_command_that_is_stopped_leaves_its_points_and_no_process(study, write, cache, how, status):
    study["sweep"]["downtime_cost"] = list(range(200))
    command = [
        sys.executable,
        "-m",
        "maintopt",
        "compare",
        str(write("study.yaml", repr(study))),
        "--workers",
        "2",
    ]
    process = psutil.Popen(
        command,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell has its background jobs ignore Ctrl-C, and the tests may be one.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    deadline = time.monotonic() + 60
    while (
        time.monotonic() < deadline
        and sum(each.read_text().count("\n") for each in cache.rglob("*.jsonl")) < 40
    ):
        time.sleep(0.1)
    children = process.children(recursive=True)
    (os.killpg if how == signal.SIGINT else os.kill)(process.pid, how)
    said = process.communicate(timeout=20)[1].decode()
    assert (process.returncode, len(children) >= 2, "Traceback" in said) == (status, True, False)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in psutil.wait_procs(children, 3)[1])
    assert len(list(cache.rglob("*.jsonl"))) == 1
