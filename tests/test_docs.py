"""The manual's commands and snippets run, and the README's output is the real one."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from maintopt.cli.commands import run
from tests.plants import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("problems", "solvers", "configs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


def test_the_readme_shows_what_its_problem_prints(write, capsys):
    assert run(["solve", str(write("plant.yaml", blocks(PAGES[0], "yaml")[0]))]) == 0
    assert capsys.readouterr().out == blocks(PAGES[0], "text")[1]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_every_command_runs(page, checkout, capsys):
    """They run in this process, which has the libraries loaded, unless they need a shell."""
    for command in "".join(blocks(page, "sh")).splitlines():
        expected, (line, _, target) = re.search(r"# exits with (\d)", command), command.partition(" > ")
        words = shlex.split(line, comments=True)
        if words[0] == "maintopt" and not re.search(r"[|&$]|(?<!')\s[^\s']*\*[^\s']*(\s|$)", line):
            status, (printed, told) = run(words[1:]), capsys.readouterr()
            if target:
                Path(target.split()[0]).write_text(printed)
        else:
            finished = subprocess.run(command, shell=True, capture_output=True, text=True)
            status, told = finished.returncode, finished.stderr
        assert status == (int(expected[1]) if expected else 0), told


def test_the_python_snippets_run(checkout, capsys):
    exec("\n".join(blocks(ROOT / "docs/python.md", "python")), {})
    assert capsys.readouterr().out.startswith("optimal")
    assert (checkout / "again.html").read_bytes() == (checkout / "plan.html").read_bytes()


def test_the_study_that_is_walked_through_prints_what_the_page_shows(capsys):
    assert run(["compare", str(ROOT / "configs/studies/seal.yaml")]) == 0
    page = ROOT / "docs/studies.md"
    assert blocks(page, "text")[0] in capsys.readouterr().out
    assert blocks(page, "yaml")[0] in (ROOT / "configs/studies/seal.yaml").read_text()
