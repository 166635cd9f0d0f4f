"""What a user gets from a wheel or from git, in clean environments outside the checkout.

These download packages, so they are not named as tests are: ``make test-install`` runs them. The install from
git is of the last commit. ``TEST_PYTHON`` names the interpreter for the new environments.
"""

import os
import shlex
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import openpyxl
import pytest

from benchmarks.servers import Server
from maintopt.problems.registry import KINDS
from tests.plants import ROOT, TABLE

UV = Path(sys.executable).with_name("uv")
PYTHON = os.environ.get("TEST_PYTHON", sys.executable)


def call(*command, folder, status=0):
    """Run a command with no trace of the checkout in its environment."""
    own = {key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "VIRTUAL_ENV")}
    own |= {"PATH": f"{own['PATH']}{os.pathsep}{UV.parent}", "PYTHONDONTWRITEBYTECODE": ""}
    finished = subprocess.run(command, cwd=folder, env=own, capture_output=True, text=True, timeout=900)
    assert (finished.returncode, "Traceback" in finished.stderr) == (status, False), finished.stderr
    return finished


def tracked(*folders):
    return set(call("git", "ls-files", *folders, folder=ROOT).stdout.splitlines())


class Install:
    """An environment with no extras: by pip from the wheel, or by uv from git."""

    def __init__(self, folder, source, wheel):
        self.folder, self.python = folder, folder / "env/bin/python"
        self.program = self.python.with_name("maintopt")
        if source == "wheel":
            call(PYTHON, "-m", "venv", "env", folder=folder)
            call(self.python, "-m", "pip", "install", "--no-compile", wheel, folder=folder)
        else:
            call(UV, "venv", "--python", PYTHON, "env", folder=folder)
            call(UV, "pip", "install", "--python", self.python, f"git+{ROOT.as_uri()}", folder=folder)
        (folder / "parts.csv").write_text(TABLE)

    def maintopt(self, *arguments, status=0):
        return call(self.program, *arguments, folder=self.folder, status=status)

    def run(self, code):
        return call(self.python, "-c", code, folder=self.folder).stdout

    def follow(self, remedy, extra):
        """Run the very command that a remedy gives."""
        command = remedy.partition(f"Add the extra '{extra}' with: ")[2]
        assert command, remedy
        call(*shlex.split(command), folder=self.folder)

    def check_reports(self, verb, file):
        page, book = (self.folder / f"{Path(file).stem}.{suffix}" for suffix in ("html", "xlsx"))
        self.maintopt(verb, file, "-o", page.name, "-o", book.name)
        assert "<svg" in page.read_text(encoding="utf-8")
        assert openpyxl.load_workbook(book)["Summary"].max_row > 1


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Return the sdist, and the wheel that is built from it."""
    folder = tmp_path_factory.mktemp("dist")
    call(UV, "build", "--out-dir", folder, folder=ROOT)
    return next(folder.glob("*.tar.gz")), next(folder.glob("*.whl"))


@pytest.fixture(scope="module", params=["wheel", "git"])
def bare(request, tmp_path_factory, built):
    return Install(tmp_path_factory.mktemp(request.param), request.param, built[1])


def test_the_sdist_holds_the_project_and_the_wheel_the_package(built):
    with tarfile.open(built[0]) as sdist, zipfile.ZipFile(built[1]) as wheel:
        assert {name.partition("/")[2] for name in sdist.getnames()} == tracked() | {"PKG-INFO"}
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == tracked("maintopt")


def test_a_table_of_parts_gives_a_page_and_a_workbook(bare):
    assert bare.run("import maintopt; print(maintopt.__file__)").startswith(str(bare.folder))
    bare.check_reports("solve", "parts.csv")
    assert '"pyomo"' in bare.maintopt("solve", "parts.csv", "--solver", "pyomo", "--json").stdout


@pytest.mark.parametrize("kind", [*KINDS, "study"])
def test_each_template_gives_a_page_and_a_workbook(bare, kind):
    (bare.folder / f"{kind}.yaml").write_text(bare.maintopt("init", kind).stdout, encoding="utf-8")
    bare.check_reports("compare" if kind == "study" else "solve", f"{kind}.yaml")


def test_a_missing_extra_gives_a_command_that_mends_it(bare):
    """This comes last, since it adds the extras."""
    client = "from maintopt import *\ntry: Client()\nexcept ImportError as error: print(error)"
    on_dask = ["simulate", "parts.csv", "--runs", "20", "--executor", "dask", "--workers", "1"]
    on_postgresql = ["serve", "--port", "0", "--database", f"postgresql:///jobs?host={bare.folder}"]
    assert "the extra 'service'" in bare.maintopt(*on_postgresql, status=2).stderr

    bare.follow(bare.run(client), "client")
    assert not bare.run(client)

    bare.follow(bare.maintopt("serve", "--port", "0", status=2).stderr, "service")
    assert "cannot be opened as the job database" in bare.maintopt(*on_postgresql, status=2).stderr
    assert "the extra 'dask'" in bare.maintopt("serve", "--port", "0", "--executor", "dask", status=2).stderr
    with Server(bare.folder, program=bare.program, environment={"PYTHONPATH": ""}) as server:
        for path in (ROOT / "maintopt/service/page").iterdir():
            route = "/" if path.name == "index.html" else f"/page/{path.name}"
            assert server.http.get(route).content == path.read_bytes()
        assert server.http.get("/openapi.json").is_success
        job = (
            f"own = maintopt.Client({server.url!r}); print(own.wait(own.submit('solve', 'parts.csv')).status)"
        )
        assert bare.run(f"import maintopt; {job}") == "optimal\n"

    bare.follow(bare.maintopt(*on_dask, status=2).stderr, "dask")
    bare.maintopt(*on_dask)

    call(UV, "pip", "uninstall", "--python", bare.python, "psycopg", folder=bare.folder)
    assert "needs psycopg" in bare.maintopt(*on_postgresql, status=2).stderr
