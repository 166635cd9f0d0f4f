"""The manual's commands and snippets run, and the README's output is the real one."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import maintopt
from maintopt.cli.commands import run
from maintopt.problems.registry import KINDS, kind_named
from tests.plants import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def saved(page):
    """Return the files that a page asks its reader to save."""
    return dict(re.findall(r"Save\s+this[^`]*`([\w.]+)`.*?```\w+\n(.*?)```", page.read_text(), re.DOTALL))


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
    for name, text in saved(page).items():
        Path(name).write_text(text)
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


@pytest.mark.parametrize("name", ["reference/python", "guides/engineer"])
def test_the_python_snippets_run(name, checkout, capsys):
    exec("\n".join(blocks(ROOT / f"docs/{name}.md", "python")), {})
    assert re.search("optimal|True", capsys.readouterr().out)
    if name == "reference/python":
        assert (checkout / "again.html").read_bytes() == (checkout / "plan.html").read_bytes()


@pytest.mark.parametrize(
    "page", [each for each in PAGES[1:] if blocks(each, "yaml")], ids=lambda page: page.name
)
def test_every_problem_and_map_that_is_shown_runs(page, checkout):
    """Those that a page has saved run with its commands, and the study's walk has a test of its own."""
    shown = [each for each in blocks(page, "yaml") if each not in saved(page).values()]
    for data in map(yaml.safe_load, shown if page.name != "studies.md" else ()):
        if "kind" in data:
            assert maintopt.solve(data).objective > 0
        elif "files" in data:
            rows = [f"P1,{year}-{{}}-15" for year in range(2015, 2025)]
            for name, month in zip(data["files"], ("03", "11"), strict=True):
                Path(name).write_text("\n".join(["asset,date", *(row.format(month) for row in rows)]))
            assert len(maintopt.fit(*data["files"], map=data).items) == 1
        else:
            assert "seal" in " ".join(maintopt.fit("problems/fit/pump-orders.csv", map=data).items["name"])


def test_the_kind_that_the_guide_adds_works(tmp_path, monkeypatch):
    (folder := tmp_path / "greasing").mkdir()
    for name, code in zip(
        ["schema", "__init__"], blocks(ROOT / "docs/reference/extending.md", "python"), strict=False
    ):
        (folder / f"{name}.py").write_text(code)
    monkeypatch.setattr("maintopt.problems.__path__", [*maintopt.problems.__path__, str(tmp_path)])
    monkeypatch.setattr("maintopt.problems.registry.KINDS", (*KINDS, "greasing"))
    result = maintopt.solve({"kind": "greasing", "components": [{"name": "pin", "pm_cost": "$9", "wear": 4}]})
    maintopt.save(result, tmp_path / "plan.html")
    assert (result.status, result.objective, result.items["interval"][0]) == ("optimal", 12, 1.5)


def anchors(page):
    headings = re.findall(
        r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL), re.MULTILINE
    )
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def test_every_link_leads_somewhere_and_the_readme_to_every_page():
    links = [
        (page, (page.parent / file).resolve() if file else page, anchor)
        for page in PAGES
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text())
    ]
    broken = [each for each in links if not each[1].exists() or (each[2] and each[2] not in anchors(each[1]))]
    assert broken == []
    assert set(PAGES[1:]) <= {target for page, target, _ in links if page == PAGES[0]}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kinds_page_has_the_usual_parts_and_names_every_key(kind):
    page, form = ROOT / f"docs/kinds/{kind}.md", kind_named(kind)
    assert {"example", "keys", "model", "assumptions", "results"} <= {
        each.split("-")[0] for each in anchors(page)
    }
    keys = {*form.problem.model_fields} - {*maintopt.kinds.Problem.model_fields}
    assert {key for key in keys if not re.search(rf"`[^`\n]*\b{key}\b", page.read_text())} == set()


def test_the_study_that_is_walked_through_prints_what_the_page_shows(capsys):
    assert run(["compare", str(ROOT / "configs/studies/seal.yaml")]) == 0
    page = ROOT / "docs/reference/studies.md"
    assert blocks(page, "text")[0] in capsys.readouterr().out
    assert blocks(page, "yaml")[0] in (ROOT / "configs/studies/seal.yaml").read_text()
