"""Work orders, against lives that are counted by hand and histories with a known law."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import yaml
from hypothesis import given
from hypothesis import strategies as st

import maintopt
from maintopt.cli.commands import run
from maintopt.fitting.maps import BUILT_IN, built_in_text
from tests.plants import ROOT

TYPES = {"types": {"CM": "failure", "PM": "renewal", "INSP": "neither"}}
EXPORT = """Orders of the plant
order,asset,date,type,status,cost,duration
1,P1,2020-01-01,PM,closed,100,2
2,P1,2020-04-10,CM,closed,1000,10
2,P1,2020-04-10,CM,closed,1000,10
3,P1,2020-04-10,PM,closed,200,
4,P1,2020-05-01,INSP,closed,junk,
5,P1,2020-06-01,CM,cancelled,0,
order,asset,date,type,status,cost,duration
6,P1,2020-10-27,CM,closed,0,20
7,P2,2020-02-01,CM,closed,-50,
8,P2,2020-07-01,PM,closed,300,4
8,P2,2020-07-02,PM,closed,300,4
9,P2,2020-12-01,PM,planned,,
10,P2,2190-01-01,CM,closed,9,
11,,2020-03-01,CM,closed,9,
12,P2,,CM,closed,9,
13,P2,2020-12-31,CM,closed,600,
"""


def day(number):
    return datetime.date(2010, 1, 1) + datetime.timedelta(int(number))


def orders(*rows, columns=("asset", "date", "type")):
    table = pd.DataFrame(rows, columns=list(columns))
    return table.assign(date=table.date.map(day))


def lives_of(result):
    lives = result.tables["lives"].query("used == 'yes'")
    return list(zip(lives.name, lives.time, lives.ended_by, strict=True))


def history(seed, assets, days, scale=200, shape=2.5, interval=220):
    random, rows = np.random.default_rng(seed), []
    for asset in range(assets):
        now = 0.0
        while (now := now + min(life := scale * random.weibull(shape), interval)) < days:
            rows.append((f"A{asset}", now, "CM" if life < interval else "PM"))
    return orders(*rows)


def test_every_line_is_accounted_for(write):
    result = maintopt.fit(write("orders.csv", EXPORT), map=TYPES)
    rows = result.tables["rows"]
    assert rows.line.tolist() == [1, *range(3, 19)]
    expected = "title renewal failure repeats job neither cancelled title failure failure renewal number "
    expected += "done future asset date failure"
    for word, reason in zip(expected.split(), rows.reason, strict=True):
        assert word in reason
    assert result.tables["accounting"].groupby("outcome").rows.sum().to_dict() == {
        "used": 6,
        "merged": 3,
        "dropped": 8,
    }


def test_lives_costs_durations_and_ages_are_those_counted_by_hand(write):
    result = maintopt.fit(write("orders.csv", EXPORT), map=TYPES | {"group_by": "all"})
    assert lives_of(result) == [
        *(("P1", 100, "failure"), ("P1", 200, "failure"), ("P1", 65, "still running")),
        *(("P2", 151, "renewal"), ("P2", 183, "failure")),
    ]
    items = result.items
    direct = maintopt.fit(
        {"time": [100, 200, 65, 151, 183], "event": [1, 1, 0, 0, 1]}, distribution="weibull"
    )
    assert items["shape"].tolist() == pytest.approx([direct.items["shape"][0]] * 2)
    assert items.loc[0, ["pm_cost", "failure_cost"]].tolist() == [200, 900]
    assert items.loc[0, ["pm_duration", "repair_duration"]].tolist() == pytest.approx([3 / 24, 15 / 24])
    assert (items.age.tolist(), items.last_renewal.tolist()) == ([65, 0], ["2020-10-27", "2020-12-31"])


def test_installation_retirement_the_end_of_observation_and_operating_hours():
    table = orders(
        ("P1", 100, "CM"), ("P2", 50, "PM"), ("P2", 150, "CM"), ("P3", 10, "INSP"), ("P1", 500, "CM")
    )
    assets = {"P2": {"retired": day(120), "hours_per_day": 24}, "P*": {"installed": day(0)}}
    result = maintopt.fit(
        table, map=TYPES | {"assets": assets, "observed_until": day(300), "hours_per_day": 10}
    )
    assert lives_of(result) == [
        *(("P1", 1000, "failure"), ("P1", 2000, "still running")),
        *(("P2", 1200, "renewal"), ("P2", 1680, "still running"), ("P3", 3000, "still running")),
    ]
    assert result.items[["name", "age", "time_unit"]].to_numpy().tolist() == [
        ["P1", 2000, "hour"],
        ["P3", 3000, "hour"],
    ]


def test_a_known_law_is_found_again():
    row = maintopt.fit(history(1, 60, 4000), map=TYPES | {"group_by": "all"}).items.iloc[0]
    assert row.shape_low < 2.5 < row.shape_high < 2.8
    assert row.scale_low < 200 < row.scale_high < 210


def test_rounding_to_days_does_not_pass_for_wear():
    for scale, verdict in ((3, "unfit to plan on"), (20, "fitted")):
        table = history(2, 1, 3000 * scale**0.3, scale, 1, np.inf)
        row = maintopt.fit(table, map=TYPES | {"observed_until": "last_order"}).items.iloc[0]
        assert (row.wear_out, row.fit_verdict) == ("unproven", verdict)


def test_two_files_count_a_failure_once_and_only_from_when_failures_were_recorded(write):
    table = history(3, 40, 1500).assign(comp="seal")
    failures = table[(table.type == "CM") & (table.date > day(600))].rename(columns={"comp": "failure"})
    files = [
        write(name, own.drop(columns="type").to_csv(index=False))
        for name, own in (("f.csv", failures), ("r.csv", table))
    ]
    result = maintopt.fit(
        *files, map={"files": {"f.csv": {"every_row": "failure"}, "r*": {"every_row": "renewal"}}}
    )
    assert result.summary["failures"] == result.summary["rows_merged"] == len(failures)
    assert "give observed_from" in " ".join(result.warnings)
    row = result.items.iloc[0]
    assert (row["name"], row.scale_low < 200 < row.scale_high) == ("A0 seal", True)


def test_of_overlapping_exports_the_last_ones_orders_count():
    columns = ("order", "asset", "date", "type", "cost")
    old = orders(("007", "P", 0, "PM", 10), ("008", "P", 50, "CM", 100), columns=columns)
    new = orders((8, "P", 52, "CM", 400), (9, "P", 90, "CM", 200), columns=columns)
    result = maintopt.fit(old, new, map=TYPES)
    assert [time for _, time, _ in lives_of(result)] == [52, 38]
    assert result.items.failure_cost[0] == 300


def test_parts_are_found_in_descriptions_and_share_an_orders_cost():
    rows = [
        (0, "PM", "Renew SEAL and bearings", 100),
        (40, "CM", "brg noisy", 70),
        (60, "CM", "sealed cover", 1),
    ]
    table = orders(*(("P", *row) for row in rows), columns=("asset", "date", "type", "description", "cost"))
    result = maintopt.fit(table, map=TYPES | {"parts": {"seal": None, "bearing": ["bearing", "brg"]}})
    assert result.items[["name", "pm_cost", "age"]].to_numpy().tolist() == [
        ["P bearing", 50, 20],
        ["P seal", 50, 60],
    ]
    assert "names no known part" in " ".join(result.warnings)


def test_patched_failures_get_the_power_law_between_renewals():
    table = orders(
        *(("P", at, "CM") for at in (5, 70, 90, 110, 150, 190, 200)), ("P", 10, "PM"), ("P", 110, "PM")
    )
    row = maintopt.fit(
        table, map=TYPES | {"after_failure": "repaired", "observed_until": day(210)}
    ).items.iloc[0]
    shape = 6 / np.log(100 / np.array([60, 80, 100, 40, 80, 90])).sum()
    assert (row.policy, row.age) == ("minimal_repair", 100)
    assert (row["shape"], row.scale) == pytest.approx((shape, 100 / 3 ** (1 / shape)), rel=1e-6)


def test_an_asset_that_falls_silent_is_not_credited_with_years_of_running():
    table = orders(*(("gone", 20 * at, "CM") for at in range(25)), ("kept", 0, "CM"), ("kept", 3000, "CM"))
    result = maintopt.fit(table, map=TYPES)
    assert result.items[["name", "as_of"]].values.tolist() == [["kept", str(day(3000))]]
    assert result.tables["lives"].query("name == 'gone'").end_date.max() == str(day(480))
    idle = maintopt.fit(table, map=TYPES | {"assets": {"gone": {"in_service": True}}})
    assert idle.items.age.tolist() == [2520, 0]
    assert "gone (2011-04-26)" in " ".join(result.warnings)


@given(st.randoms(use_true_random=False))
def test_the_order_of_rows_their_repeats_and_their_files_change_nothing(random):
    table = history(4, 3, 1200)
    rows = random.sample(range(len(table)), len(table)) + random.choices(range(len(table)), k=3)
    cut = random.randrange(1, len(rows))
    clean, shuffled = (
        maintopt.fit(table, map=TYPES),
        maintopt.fit(table.iloc[rows[:cut]], table.iloc[rows[cut:]], map=TYPES),
    )
    assert shuffled.to_dict()["items"] == clean.to_dict()["items"]
    assert shuffled.summary["rows_merged"] == 3


def test_without_a_map_the_types_are_counted_and_a_draft_is_printed(write, capsys):
    path = write(
        "orders.csv",
        'Equipment,Start date,Order Type,Status\nP,03/04/2020,"a: #b",done\nP,05/06/2020,no,odd\n',
    )
    assert run(["fit", str(path)]) == 2
    printed = capsys.readouterr()
    assert all(words in printed.err for words in ("a: #b (1 row)", "odd (1 row)", "day_first"))
    draft = yaml.safe_load(printed.out)
    assert (draft["types"], draft["statuses"], draft["day_first"]) == (
        {"a: #b": None, "no": None},
        {"odd": None},
        None,
    )
    assert run(["fit", str(path), "--map", str(write("map.yaml", printed.out))]) == 2
    assert capsys.readouterr().out == printed.out
    draft |= {"types": dict.fromkeys(draft["types"], "failure"), "statuses": {"odd": "done"}}
    for day_first in (True, False):
        result = maintopt.fit(path, map=draft | {"day_first": day_first})
        assert lives_of(result) == [("P", 63, "failure")]
        assert result.items.last_renewal[0] == ("2020-06-05" if day_first else "2020-05-06")


def test_a_german_sap_download(write):
    text = """Auftrag;Auftragsart;Equipment;Kurztext;Iststart;Eckstarttermin;Systemstatus;Gesamtkosten Ist
4001;PM02;000100;Dichtung erneuert;00.00.0000;01.02.2021;TABG RÜCK  VOKL*;1.200,50
4002;PM01;100;Dichtung undicht;03.05.2021;01.05.2021;ABGS;3.000,00
4003;PM01;100;Gutschrift;03.05.2021;01.05.2021;ABGS;500,00-
4004;PM01;100;Doppelt;04.06.2021;01.06.2021;TABG LÖVM;0,00
4005;PM02;100;Geplant;00.00.0000;01.09.2021;FREI VOKL;0,00
"""
    path = write("iw39.csv", text.encode("cp1252"))
    with pytest.raises(maintopt.MapNeeded, match=r"PM01 \(3 rows\)"):
        maintopt.fit(path, map="sap-pm")
    result = maintopt.fit(path, map={"based_on": "sap-pm", "types": {"PM01": "failure", "PM02": "renewal"}})
    assert lives_of(result) == [("000100", 91, "failure")]
    assert result.items.loc[0, ["pm_cost", "failure_cost"]].tolist() == [1200.5, 2500]


def test_a_workbook_with_repeated_headings_and_both_sorts_of_date(tmp_path):
    rows = [
        ["Equipment", "Description", "Description", "Order Type", "Basic start date"],
        [7, "Pump", "seal", "PM", datetime.datetime(2021, 1, 1)],
        [7, "Pump", "seal", "CM", 44297],
    ]
    with xlsxwriter.Workbook(path := tmp_path / "orders.xlsx", {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    result = maintopt.fit(
        path, map=TYPES | {"parts": {"seal": "seal"}}, columns={"description": "Description#2"}
    )
    assert lives_of(result) == [("7 seal", 100, "failure")]


@pytest.mark.parametrize(
    ("name", "text", "cost"),
    [
        (
            "maximo",
            "wonum,assetnum,worktype,status,actstart,reportdate,istask,actlabcost,actmatcost\n"
            "1,P,PM,CLOSE,2020-01-01T23:15:00-05:00,,0,1,2\n2,P,CM,COMP,,2020-02-10T09:15:00+00:00,0,30,40\n"
            "3,P,CM,COMP,2020-01-20,,1,5,5\n4,P,CM,WAPPR,,2020-01-25,0,,\n",
            70,
        ),
        (
            "odoo",
            "Subjects,Equipment,Maintenance Type,Stage,Request Date,Close Date,Duration\n"
            "a,P,Preventive,Repaired,2019-12-01,2020-01-01,1\nb,P,Corrective,Repaired,2020-02-09,2020-02-10,1\n"
            "c,P,Corrective,New Request,2020-01-20,,1\n",
            None,
        ),
    ],
)
def test_the_other_built_in_maps(write, name, text, cost):
    result = maintopt.fit(write("export.csv", text), map=name)
    assert lives_of(result) == [("P", 40, "failure")]
    assert result.to_dict()["items"][0]["failure_cost"] == cost
    assert "Check that your site uses them so" in " ".join(result.warnings)


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_maps_in_configs_are_the_built_in_ones(name):
    assert (ROOT / f"configs/maps/{name}.yaml").read_text(encoding="utf-8") == built_in_text(name)
    assert "not tried on a live system" in built_in_text(name)


def test_bad_cells_are_faults_or_skipped_rows(write):
    path = write("orders.csv", EXPORT.replace("2020-10-27", "2020-13-45").replace("600", "6..0"))
    with pytest.raises(maintopt.InputError) as caught:
        maintopt.fit(path, map=TYPES)
    assert [fault.cell for fault in caught.value.faults] == ["C10", "F18"]
    rows = maintopt.fit(path, map=TYPES, skip_bad_rows=True).tables["rows"]
    assert rows[rows.reason.str.contains("fault")].line.tolist() == [10, 18]


def test_reports_keep_text_as_text_and_spare_the_inputs(write, tmp_path):
    path, mapped = write("orders.csv", EXPORT.replace("P1", "=<b>$x$")), write("map.json", json.dumps(TYPES))
    result = maintopt.fit(path, map=mapped)
    maintopt.save(result, tmp_path / "fit.html", tmp_path / "parts.csv")
    assert "<b>$" not in (tmp_path / "fit.html").read_text()
    assert "\n'=<b>$x$," in (tmp_path / "parts.csv").read_text()
    for target in (path, mapped):
        with pytest.raises(maintopt.InputError, match="is an input"):
            maintopt.save(result, target)


def test_a_star_finds_a_part_within_a_longer_word():
    rows = [
        ("P", 0, "PM", "Gleitringdichtungen neu"),
        ("P", 9, "CM", "CYLINDER leak"),
        ("P", 9, "CM", "Motor"),
    ]
    table = orders(*rows, columns=("asset", "date", "type", "description"))
    result = maintopt.fit(table, map=TYPES | {"parts": {"seal": "*dichtung", "ram": "cyl*"}})
    assert result.items.name.tolist() == ["P ram", "P seal"]
    assert "No part is named in 'Motor'" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("number", "step", "words"), [("7", 365, "another order"), ("4.00001E+11", 9, "lost digits")]
)
def test_orders_that_only_seem_to_share_a_number_stay_apart(number, step, words):
    table = orders(*(("P", step * at, "CM") for at in range(3))).assign(order=number)
    result = maintopt.fit(table, map=TYPES)
    assert (result.summary["failures"], words in " ".join(result.warnings)) == (3, True)


def test_what_would_make_the_lives_too_long_is_warned_of():
    table = history(5, 6, 2000).assign(status="closed")
    assert "too long" not in " ".join(maintopt.fit(table, map=TYPES).warnings)
    mistyped = pd.concat([table, orders(("A0", 3000, "CM")).assign(status="closed")])
    left_open = table.assign(status=np.where(table.index % 2, "REL  PRC", "TECO"))
    stray = maintopt.fit(mistyped, map=TYPES)
    assert stray.items.age.tolist() == maintopt.fit(table, map=TYPES).items.age.tolist()
    assert "taken to end before that" in " ".join(stray.warnings)
    for own, keys in ((table, {"observed_until": day(2600)}), (left_open, {})):
        assert "too long" in " ".join(maintopt.fit(own, map=TYPES | keys).warnings)


def test_an_export_with_no_map_gets_a_draft_in_german_too():
    table = {"Equipment": ["P"], "Auftragsart": ["PM01"], "Eckstarttermin": ["01.02.2021"], "Downtime": ["Y"]}
    with pytest.raises(maintopt.MapNeeded) as caught:
        maintopt.fit(table)
    columns = {"asset": "Equipment", "date": "Eckstarttermin", "type": "Auftragsart"}
    assert yaml.safe_load(caught.value.draft) == {"columns": columns, "types": {"PM01": None}}


def test_hours_of_work_reach_the_crews_of_a_calendar(write):
    rows = [f"P1,{2010 + at}-0{1 + at % 7}-01,{'CM,9' if at % 3 else 'PM,2'},100" for at in range(12)]
    export = write(
        "orders.csv", "\n".join(["asset,date,type,Labor Hours,cost", *rows, "P1,2010-01-01,PM,4,7"])
    )
    fitted = maintopt.fit(export, map=TYPES)
    # The first PM has two orders, of 2 and 4 hours.
    assert fitted.items.loc[0, ["pm_labour", "repair_labour"]].tolist() == [(6 + 2 + 2 + 2) / 4, 9]
    maintopt.save(fitted, table := export.with_name("parts.xlsx"))
    keys = {"kind": "calendar", "time_unit": "day", "start_date": "2022-01-03", "components": table}
    result = maintopt.evaluate(keys, overrides={"components.*.periods": [3]})
    assert result.summary["labour_hours"] == 3
    assert not any("age that was given" in each for each in result.warnings)
