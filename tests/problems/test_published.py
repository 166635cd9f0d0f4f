"""The table of published examples holds to the digits that it shows, which were recomputed elsewhere."""

import functools
import re

import pytest

import maintopt
from tests.plants import ROOT


def rows():
    file = None
    for line in (ROOT / "docs/reference/published.md").read_text().splitlines():
        if len(cells := [cell.strip() for cell in line.split("|")]) == 8 and "`" in cells[3]:
            file, (figure, *changes) = cells[2].strip("`") or file, re.findall("`(.*?)`", cells[3])
            yield file, figure, tuple(changes), cells[5]


@functools.cache
def solved(file, changes):
    overrides = {
        key: None if value == "null" else value for key, value in (each.split("=") for each in changes)
    }
    return maintopt.solve(ROOT / f"problems/{file}.yaml", overrides=overrides)


@pytest.mark.parametrize("file", dict.fromkeys(row[0] for row in rows()))
def test_each_value_holds(file, monkeypatch):
    monkeypatch.chdir(ROOT)
    for _, figure, changes, ours in (row for row in rows() if row[0] == file):
        result, (*table, key) = solved(file, changes), figure.split(".")
        found = result.tables[table[0]][key][int(table[1])] if table else result.summary[key]
        assert found == pytest.approx(float(ours), abs=0.6 * 10.0 ** -len(ours.partition(".")[2])), figure
        assert not result.warnings
