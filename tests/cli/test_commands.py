import json
import os
import pty
import signal
import subprocess
import sys

import jsonschema
import pytest
import yaml

import maintopt
from maintopt.cli.commands import run
from maintopt.problems.registry import KINDS
from tests.plants import DUARTE, ROOT, TABLE, hard_knapsack

COMMAND = [sys.executable, "-m", "maintopt"]


@pytest.fixture
def cli(capfd):
    def call(*arguments):
        return run([str(each) for each in arguments]), *capfd.readouterr()

    return call


def test_json_is_alone_on_standard_output(cli, write, tmp_path):
    table = write("parts.csv", TABLE + "bad,,,,,,,\n")
    status, out, err = cli(
        "solve", table, "--json", "--skip-bad-rows", "--solver", "pyomo", "-o", tmp_path / "a/b.csv"
    )
    assert (status, json.loads(out)["status"]) == (0, "optimal")
    assert "Skipped 1 bad row" in err
    assert (tmp_path / "a/b.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "expected", "words"),
    [
        (["evaluate", DUARTE], 0, "availability limit of 90 % is missed"),
        (
            ["solve", DUARTE, "--set", "limits.availability=95%", "--set", "components.*.pm_duration=9"],
            3,
            "No plan",
        ),
        (["solve", "nowhere.yaml"], 2, "does not exist"),
        (["solve", DUARTE, "--solver", "scipi"], 2, "Did you mean 'scipy'"),
        (["solve", DUARTE, "--time-limt", "5"], 2, "--time-limit"),
        (["solve", DUARTE, "--time-limit", "-5"], 2, "negative"),
        (["solve", DUARTE, "--gap", "nan"], 2, "gap"),
        (["solve", DUARTE, "--gap", "1 %", "--time-limit", "2 min"], 0, "Renew all 3 parts"),
        (["simulate", DUARTE, "--time-limit", "soon"], 2, "time_limit: 'soon'"),
        (["solve", DUARTE, "--set", "limits"], 2, "KEY=VALUE"),
        (["solve", DUARTE, "-o", "plan.docx"], 2, "End it in"),
        (["init", "interval"], 2, "Did you mean 'intervals'"),
        (["--version"], 0, maintopt.__version__),
    ],
)
def test_the_exit_status_tells_the_outcome(cli, arguments, expected, words):
    status, out, err = cli(*arguments)
    assert status == expected
    assert words in (err if expected == 2 else out)
    assert expected != 2 or not out


def test_no_plan_within_the_time_limit_is_status_4(cli, write):
    path = write("plant.json", json.dumps(hard_knapsack(10)))
    status, out, _ = cli("solve", path, "--json", "--solver", "pyomo", "--time-limit", "1e-9")
    assert (status, json.loads(out)["status"], json.loads(out)["objective"]) == (4, "unknown", None)


def test_a_result_is_printed_even_if_its_report_cannot_be_written(cli, write):
    status, out, err = cli("solve", DUARTE, "-o", write("file", "x") / "plan.json")
    assert status == 2
    assert "Renew all 3 parts" in out
    assert "cannot be written" in err


def as_an_editor_reads(text):
    """In YAML 1.2 a date is text."""
    return json.loads(json.dumps(yaml.safe_load(text), default=str))


@pytest.mark.parametrize("kind", KINDS)
def test_the_template_runs_and_every_example_fits_the_schema(cli, write, kind):
    template, schema = cli("init", kind)[1], json.loads(cli("schema", kind)[1])
    assert (
        cli("solve", write("plant.yaml", template))[0]
        == cli("evaluate", write("plant.yaml", template))[0]
        == 0
    )
    assert schema == json.loads((ROOT / f"configs/{kind}.schema.json").read_text())
    validator = jsonschema.Draft202012Validator(schema)
    for text in [template, *(path.read_text() for path in ROOT.glob(f"problems/{kind}/*.yaml"))]:
        validator.validate(as_an_editor_reads(text))
    assert not validator.is_valid(as_an_editor_reads(template.replace("name:", "nme:")))


def imported_by(*arguments):
    finished = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments], capture_output=True
    )
    assert finished.returncode == 0
    return {line.split("|")[-1].strip() for line in finished.stderr.decode().splitlines()}


def test_help_imports_no_numerical_library_and_a_solve_only_what_it_needs():
    heavy = {"pandas", "pyomo", "highspy", "matplotlib", "scipy.stats", "scipy.optimize"}
    assert not (imported_by("--help") | imported_by("solve", "--help")) & (
        heavy | {"numpy", "scipy", "pydantic"}
    )
    assert not imported_by("solve", DUARTE) & heavy


def children_of(pid):
    table = subprocess.run(
        ["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True
    ).stdout.splitlines()
    return [int(line.split()[0]) for line in table if int(line.split()[1]) == pid]


def test_long_work_shows_a_bar_and_ctrl_c_ends_it_cleanly(write, tmp_path):
    path = write("plant.json", json.dumps(hard_knapsack()))
    screen, terminal = pty.openpty()
    command = [*COMMAND, "solve", path, "--gap", "0", "-o", tmp_path / "plan.json"]
    process = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        # A shell has its background jobs ignore Ctrl-C, and the tests may be one.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    shown = b""
    while b"Searching" not in shown or not (solvers := children_of(process.pid)):
        assert process.poll() is None
        shown += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    assert (process.communicate(timeout=30)[0], process.returncode) == (b"", 130)
    shown += os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)
    assert b"Interrupted." in shown
    assert b"Traceback" not in shown
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(ProcessLookupError):
        os.kill(solvers[0], 0)
