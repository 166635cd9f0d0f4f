import csv
import json
import re
from html.parser import HTMLParser

import openpyxl
import pandas as pd
import pytest

import maintopt
from maintopt.reports.terminal import summarise
from maintopt.wording import number, percent, shorten, some_of, with_unit
from tests.plants import PUMP_STATION, TABLE, part, plant

HOSTILE = [
    "<script>alert(1)</script>",
    "=HYPERLINK(1)",
    "$\\frac{$ & [bold]",
    "\x1b[31mred\x07",
    "<r>x</r>",
    '泵 ",\n  "',
]
SUFFIXES = ("html", "xlsx", "csv", "json", "txt")


@pytest.fixture(scope="module")
def station():
    return maintopt.solve(PUMP_STATION)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.texts.append(data.strip().replace("\u00a0", " "))


def test_the_json_is_strict_and_is_the_result(station, tmp_path):
    maintopt.save(station, tmp_path / "plan.json")
    stored = json.loads((tmp_path / "plan.json").read_text(), parse_constant=pytest.fail)
    assert stored == station.to_dict()
    assert {"format", "kind", "status", "objective", "bound", "gap", "summary", "items", "tables"} < set(
        stored
    )
    assert set(stored["provenance"]) == {"version", "backend", "seed", "seconds", "problem_hash"}


def test_a_stored_result_gives_the_same_reports(station, tmp_path):
    restored = maintopt.Result.from_dict(json.loads(json.dumps(station.to_dict())))
    pd.testing.assert_frame_equal(restored.items, station.items)
    for suffix in ("html", "csv", "json", "txt"):
        maintopt.save(station, tmp_path / f"a.{suffix}")
        maintopt.save(restored, tmp_path / f"b.{suffix}")
        assert (tmp_path / f"a.{suffix}").read_bytes() == (tmp_path / f"b.{suffix}").read_bytes()


def test_the_page_leads_with_the_decision_and_needs_nothing_else(station, tmp_path):
    maintopt.save(station, tmp_path / "plan.html")
    page = Page(tmp_path / "plan.html")
    texts = [text for text in page.texts if text and "{" not in text]
    assert re.fullmatch(r"Renew 22 parts on a schedule, and run 3 to failure\. That saves .*", texts[2])
    assert {"Interval (hours)", "Planned"} < set(texts)
    assert texts.index("Saving on today's intervals, by part (the 20 largest)") < texts.index("Parts")
    assert page.tags.count("svg") == 14
    assert not {"script", "link", "img"} & set(page.tags)
    assert all(value.startswith("#") for name, value in page.attributes if name.endswith(("href", "src")))
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(ids) == len(set(ids))


def test_the_workbook_holds_numbers_as_numbers(station, tmp_path):
    maintopt.save(station, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Parts", "Tasks", "Limits"]
    assert book["Summary"]["A2"].value == station.story.headline
    heading, *intervals = (cell.value for cell in book["Parts"]["C"])
    assert (heading, book["Parts"].freeze_panes) == ("Interval (hours)", "B2")
    assert intervals == pytest.approx(
        [item["interval"] or "run to failure" for item in station.to_dict()["items"]]
    )


def test_the_csv_holds_the_items_exactly(station, tmp_path):
    maintopt.save(station, tmp_path / "plan.csv")
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "plan.csv"), station.items, check_dtype=False, rtol=1e-12
    )


def test_users_text_stays_text_in_every_report(tmp_path):
    result = maintopt.solve(plant(*map(part, HOSTILE), title=HOSTILE[0], currency=HOSTILE[2]))
    maintopt.save(result, *(tmp_path / f"plan.{suffix}" for suffix in SUFFIXES))
    page = Page(tmp_path / "plan.html")
    assert "script" not in page.tags
    assert page.texts.count(HOSTILE[0]) == 5
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row
    ]
    assert "f" not in {cell.data_type for cell in cells}
    assert {HOSTILE[1], HOSTILE[4]} < {str(cell.value).strip() for cell in cells}
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert [row["name"] for row in csv.DictReader(stream)][1] == "'=HYPERLINK(1)"
    assert [item["name"] for item in json.loads((tmp_path / "plan.json").read_text())["items"]] == HOSTILE
    assert "\x1b" not in summarise(result)
    assert "<script" not in result._repr_html_()


@pytest.mark.parametrize(
    "problem",
    [
        plant(part(repair_duration=10, min_interval=900), limits={"availability": 0.999}),
        plant(part(pm_cost=0, failure_cost=0)),
        plant(part(policy="minimal_repair", failure_cost=0, repair_duration=1)),
    ],
)
def test_results_with_little_to_show_still_make_every_report(problem, tmp_path):
    result = maintopt.solve(problem)
    maintopt.save(result, *(tmp_path / f"plan.{suffix}" for suffix in SUFFIXES))
    assert result.story.headline in Page(tmp_path / "plan.html").texts
    assert not re.search(r"\b(nan|inf|None)\b", (tmp_path / "plan.txt").read_text())


def test_a_large_fleet_has_a_short_summary_and_a_small_page(tmp_path):
    result = maintopt.solve(plant(*(part(f"part {n}", failure_cost=5 + n) for n in range(3000))))
    maintopt.save(result, tmp_path / "plan.html", tmp_path / "plan.json")
    lines = summarise(result).splitlines()
    assert len(lines) < 35
    assert lines[-16].startswith("part 2999 ")
    assert (tmp_path / "plan.html").stat().st_size < 1e6
    assert json.loads((tmp_path / "plan.json").read_text()) == result.to_dict()
    assert "first 20 of 3,000" in result._repr_html_()


def test_no_report_is_written_over_an_input_under_any_name(write, tmp_path):
    table = write("parts.csv", TABLE)
    (tmp_path / "link.csv").symlink_to(table)
    result = maintopt.solve(write("plant.json", '{"kind": "intervals", "components": "parts.csv"}'))
    with pytest.raises(maintopt.InputError, match="3 faults"):
        maintopt.save(result, table, tmp_path / "link.csv", tmp_path / "plant.json")
    assert table.read_text() == TABLE


def test_a_write_that_fails_halfway_leaves_the_old_file(station, write, tmp_path):
    old = write("plan.json", "old")
    cut_short = maintopt.Result("intervals", "optimal", {}, station.story, {})
    with pytest.raises(KeyError):
        maintopt.save(cut_short, old)
    assert (old.read_text(), list(tmp_path.iterdir())) == ("old", [old])


def test_long_names_keep_their_tags_and_counts_their_grammar():
    assert shorten("North quay booster station, seal P-101", 23) == "North quay b...al P-101"
    assert [with_unit("1", unit) for unit in ("hours per year", "cost units", "Rs", "")] == [
        "1 hour per year",
        "1 cost unit",
        "1 Rs",
        "1",
    ]
    assert [some_of(*each, "part") for each in ((1, 2), (2, 2), (3, 3))] == [
        "1 of 2 parts",
        "both parts",
        "all 3 parts",
    ]


def test_figures_keep_the_digits_that_matter():
    assert [number(value) for value in (1234567.8, 0.012344, 9.99996, -0.0, 1e-7)] == [
        "1,234,568",
        "0.01234",
        "10",
        "0",
        "1.000e-07",
    ]
    assert [percent(share) for share in (0.25, 0.9868, 0.99999876)] == ["25 %", "98.68 %", "99.999876 %"]
