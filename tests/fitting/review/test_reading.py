"""How a review reads an export, what it finds wrong with it, and what it writes."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

import maintopt
from maintopt.cli.commands import run
from maintopt.inputs.packed import PackedText
from maintopt.inputs.stamps import read_stamps
from tests.exports import made_up_export, orders_on
from tests.plants import ROOT

EXAMPLE = ROOT / "problems/fit/plant-orders.csv"


@pytest.fixture(scope="module")
def table():
    return made_up_export(0, 8, 4)[0]


def findings(table):
    found = maintopt.review(table).tables["data_quality"]
    return found.groupby("finding")["count"].max().to_dict()


def retyped(table, planned, unplanned):
    return table.assign(**{"Work type": table["Work type"].map({"PM": planned, "CM": unplanned})})


@pytest.mark.parametrize(
    "types", [("Preventive maintenance", "Breakdown"), ("PM01", "PM02"), ("PM02", "PM01")]
)
def test_types_are_recognised_by_their_names_or_their_texts_and_never_by_a_code(table, types):
    result = maintopt.review(retyped(table, *types))
    assert result.tables["types"].set_index("type").meaning.to_dict() == dict(
        zip(types, ["planned", "unplanned"], strict=True)
    )


@pytest.mark.parametrize(
    ("heading", "planned", "unplanned"),
    [("Preventive", "TRUE", "FALSE"), ("Breakdown", "", "X"), ("PMNUM", "7", "")],
)
def test_a_flag_or_a_pm_number_stands_in_for_the_type(table, heading, planned, unplanned):
    other = retyped(table, planned, unplanned).rename(columns={"Work type": heading})
    assert maintopt.review(other).summary["unplanned"] == (table["Work type"] == "CM").sum()


def test_unclear_types_and_columns_are_asked_about_with_a_draft_that_answers(table):
    vague = retyped(table, "Z1", "Z2").drop(columns="Description").rename(columns={"Equipment": "Thing"})
    with pytest.raises(maintopt.MapNeeded) as raised:
        maintopt.review(vague)
    draft = yaml.safe_load(raised.value.draft)
    assert (draft["types"], draft["columns"]["asset"]) == ({"Z1": None, "Z2": None}, None)
    draft["types"], draft["columns"]["asset"] = {"Z1": "planned", "Z2": "unplanned"}, "Thing"
    assert (
        maintopt.review(vague, map=draft).items.unplanned.tolist()
        == maintopt.review(table).items.unplanned.tolist()
    )


def test_a_map_for_fit_serves_and_its_inspections_are_still_planned_work(table):
    result = maintopt.review(
        retyped(table, "INSP", "CM"), map={"types": {"CM": "failure", "INSP": "neither"}}
    )
    assert result.summary["active_tasks"] == maintopt.review(table).summary["active_tasks"] > 25
    assert maintopt.review(table, overrides={"types.PM": "other"}).summary["planned"] == 0


def test_a_sound_export_has_no_findings():
    assert set(findings(pd.read_csv(EXAMPLE))) <= {"doubled orders"}


def test_each_fault_that_is_put_in_is_found_with_its_count():
    table = pd.read_csv(EXAMPLE)
    dates = table["Actual finish"]
    assert findings(pd.concat([table, table[:7]]))["exact repeats"] == 7
    assert (
        findings(table.assign(**{"Labour hours": np.where(table.index < 400, 1.1, 2)}))["default value"]
        == 400
    )
    batch = dates.between("2025-02-01", "2025-04-30")
    assert (
        findings(table.assign(**{"Actual finish": dates.mask(batch, "2025-04-30")}))["closed in a batch"]
        == batch.sum()
    )
    assert 181 <= findings(table[~dates.between("2024-01-01", "2024-06-30")])["gap in the records"] < 200
    renamed = table["Work type"].mask((dates > "2025") & (table["Work type"] == "CM"), "Breakdown")
    assert "change in coding" in findings(table.assign(**{"Work type": renamed}))


def test_the_lines_of_one_order_count_once_and_add_their_costs(write):
    lines = ["007,P,2024-01-05,CM,10", "7,P,2024-01-06,CM,5", "8,P,2024-03-01,CM,1", "9,P,2024-03-02,CM,junk"]
    path = write("orders.csv", "\n".join(["order,asset,date,type,cost", *lines]))
    with pytest.raises(maintopt.InputError, match="line 5, cell E5"):
        maintopt.review(path)
    result = maintopt.review(path, skip_bad_rows=True)
    assert result.items.loc[0, ["unplanned", "cost"]].tolist() == [2, 16]
    assert result.tables["rows"].outcome.tolist() == ["used", "merged", "used", "dropped"]


@pytest.mark.parametrize(
    "style", ["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%Y-%m-%d %H:%M+02:00"]
)
def test_a_column_of_moments_is_read_as_its_cells_are(style):
    cells = [*pd.date_range("2024-01-01", periods=60, freq="757min").strftime(style), "", ""]
    quick = read_stamps(PackedText("\0".join(cells), len(cells)), None, True)[0]
    assert quick == pytest.approx(read_stamps(cells, None, True)[0], abs=1e-9, nan_ok=True)


@pytest.mark.parametrize("types", [["PM"], ["CM"], ["PM", "CM"]])
def test_the_smallest_exports_give_every_report_and_a_problem(types, tmp_path):
    result = maintopt.review(orders_on(*(("P", 0, each, "") for each in types)))
    maintopt.save(result, *(tmp_path / f"a.{suffix}" for suffix in ("html", "xlsx", "json", "yaml")))
    assert result.summary["forecast"] is None
    assert maintopt.solve(tmp_path / "a.yaml").summary["jobs"] == 0


def test_the_programme_is_solved_as_it_is_from_any_of_its_forms(tmp_path):
    outputs = [
        word for name in ("year.yaml", "r.json", "r.map.yaml") for word in ("-o", str(tmp_path / name))
    ]
    assert run(["review", str(EXAMPLE), *outputs]) == 0
    again = maintopt.review(EXAMPLE, map=tmp_path / "r.map.yaml")
    assert again.to_dict()["items"] == json.loads((tmp_path / "r.json").read_text())["items"]
    plans = [
        maintopt.solve(each).tables["events"] for each in (tmp_path / "year.yaml", tmp_path / "r.json", again)
    ]
    assert plans[0].id.tolist() == plans[1].id.tolist() == plans[2].id.tolist()
    assert plans[0].task.str.contains("PM-1001").sum() == 12
    assert not plans[0].name.str.contains("P-105").any()


def test_names_stay_text_and_no_input_is_written_over(tmp_path):
    name = '=HYPERLINK("x") <b>: #1'
    table = orders_on(*((name, -7 * at, "PM", "Inspect") for at in range(30)))
    maintopt.save(result := maintopt.review(table), tmp_path / "a.yaml", tmp_path / "a.html")
    assert maintopt.solve(tmp_path / "a.yaml").items.asset.tolist() == [name] == result.items.name.tolist()
    assert "<b>" not in (tmp_path / "a.html").read_text() and not list(tmp_path.glob("*.csv"))
    (export := tmp_path / "b-tasks.csv").write_bytes(EXAMPLE.read_bytes())
    assert run(["review", str(export), "-o", str(tmp_path / "b.yaml")]) == 2
    assert export.read_bytes() == EXAMPLE.read_bytes()


def test_one_number_at_two_sites_is_two_assets_and_a_space_makes_no_other():
    rows = [
        (name, -30 * at - step, "PM", "Inspect")
        for at in range(12)
        for step, name in enumerate(["P 1", "P1"])
    ]
    table = orders_on(*rows)
    assert maintopt.review(table).items.name.tolist() == ["P 1"]
    result = maintopt.review(table.assign(asset="P1", siteid=["North", "South"] * 12))
    tasks = maintopt.solve(result).items
    assert tasks[["equipment", "site", "jobs"]].values.tolist() == [["P1", "North", 12], ["P1", "South", 12]]


def test_the_advice_for_assets_that_moved_between_sites_works(tmp_path):
    table = orders_on(*(("P1", -30 * at, "PM", "Inspect") for at in range(12)))
    table.assign(site=["North"] * 6 + ["South"] * 6).to_csv(path := tmp_path / "orders.csv", index=False)
    (warning,) = (each for each in maintopt.review(path).warnings if "several sites" in each)
    advice = warning.partition("give ")[2].split()[:2]
    assert run(["review", str(path), *advice, "-o", str(tmp_path / "r.json")]) == 0
    assert [each["name"] for each in json.loads((tmp_path / "r.json").read_text())["items"]] == ["P1"]


def test_texts_in_another_language_give_no_parts_but_the_maps():
    table = orders_on(*(("P", -50 * at, "CM", "Lager defekt, getauscht") for at in range(9)))
    assert "parts" not in (result := maintopt.review(table)).tables and "English" in " ".join(result.warnings)
    assert maintopt.fit(table, map={"parts": {"Lager": None}}).summary["failures"] == 9


def test_what_a_round_might_replace_is_no_renewal():
    rounds = [("P", -30 * at, "PM", "Inspect seal, replace if required") for at in range(40)]
    failures = [
        ("P", -200 * at - 5, "CM", text) for at in range(6) for text in ("Seal failed", "Replace belt")
    ]
    assert maintopt.fit(orders_on(*rounds, *failures)).summary["renewals"] == 0
