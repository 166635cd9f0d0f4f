"""What a release published keeps working. Nothing under tests/stored may be changed or removed."""

import json
from pathlib import Path

import openpyxl
import pytest

import maintopt
from maintopt.problems.registry import KINDS
from tests.surface import stored, surface

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"
RESULTS = sorted(FORMAT_1.glob("results/*.json"))


def test_every_public_name_and_argument_is_still_there():
    assert stored() - surface() == set()


def test_nothing_becomes_public_unnoticed():
    assert surface() - stored() == set(), "If these are to be public for good: python -m tests.surface"


def test_every_kind_and_verb_has_a_stored_result():
    assert {*KINDS, "fit", "review", "study", "simulation"} <= {path.stem for path in RESULTS}


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: path.stem)
def test_a_stored_result_opens_whole_and_is_reported_again(path, tmp_path):
    data = json.loads(path.read_text(encoding="utf-8"))
    result = maintopt.Result.from_dict(data)
    assert holds_all_of(result.to_dict(), data)
    maintopt.save(result, tmp_path / "again.xlsx", tmp_path / "again.txt")
    assert len(openpyxl.load_workbook(tmp_path / "again.xlsx", read_only=True).sheetnames) > 1
    assert data["report"]["headline"].split()[0] in (tmp_path / "again.txt").read_text(encoding="utf-8")


def holds_all_of(new, old):
    """Later versions may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds_all_of(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds_all_of, new, old))
    return new == old


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_problem_gives_the_same_answer_under_the_same_names(kind):
    old = json.loads((FORMAT_1 / f"results/{kind}.json").read_text(encoding="utf-8"))
    new = maintopt.solve(FORMAT_1 / f"problems/{kind}.yaml").to_dict()
    assert (new["status"], new["objective"]) == (old["status"], pytest.approx(old["objective"], rel=3e-4))
    assert set(old["summary"]) <= set(new["summary"])
    for name, rows in ({"items": old["items"]} | old["tables"]).items():
        now = new["items"] if name == "items" else new["tables"][name]
        assert not rows or set(rows[0]) <= set(now[0]), name


def test_a_stored_study_opens():
    old = json.loads((FORMAT_1 / "results/study.json").read_text(encoding="utf-8"))
    new = maintopt.compare(FORMAT_1 / "problems/study.yaml", workers=1).items
    assert new["objective"].tolist() == pytest.approx([row["objective"] for row in old["items"]], rel=3e-4)


def test_a_stored_result_can_be_the_input_of_a_problem():
    stocks = {"kind": "spares", "time_unit": "day", "target": 0.9, "lead_time": 30}
    assert maintopt.solve(stocks | {"components": FORMAT_1 / "results/intervals.json"}).status == "optimal"
    costs = {"components.*.pm_cost": 1, "components.*.failure_cost": 9}
    assert maintopt.solve(FORMAT_1 / "results/fit.json", overrides=costs).status == "optimal"
    again = maintopt.evaluate(
        FORMAT_1 / "problems/booking.yaml",
        overrides={"previous_plan": str(FORMAT_1 / "results/booking.json")},
    )
    assert again.summary["booked"] > 0
