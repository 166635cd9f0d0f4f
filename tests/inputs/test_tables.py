import csv
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

import maintopt
from tests.plants import ROOT, TABLE, faults_of, only_fault, part, plant

HEADER, *ROWS = csv.reader(io.StringIO(TABLE))
CLEAN = plant(
    *(
        part(row[0], {"distribution": row[1], "scale": float(row[2]), "shape": float(row[3])})
        | dict(zip(HEADER[4:], map(float, row[4:]), strict=True))
        for row in ROWS
    )
)
GERMAN = TABLE.replace(",", ";").replace(".", ",").replace("12000", "12.000").replace("3000,5", "3.000,50")
LABELS = "Part,Distribution,Eta,Beta,PM Cost,Failure cost,PM-Duration,MTTR"


def same_as_clean(source, **options):
    result = maintopt.solve(source, **options)
    assert result.items["name"].tolist() == ["007", "Pümpe", "NA"]
    assert result.objective == maintopt.solve(CLEAN).objective
    return result


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def with_column(*cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(TABLE.splitlines(), cells, strict=True))


def typed_rows():
    return [HEADER.copy(), *([*row[:2], *map(float, row[2:])] for row in ROWS)]


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.encode("utf-16-be"),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace("\n", "\r"),
        GERMAN,
        "sep=|\n" + TABLE.replace(",", "|"),
        TABLE.replace("12000", '"12,000"').replace("14000", "14 000"),
        TABLE.replace(",", " , "),
        "Parts of line 4, as of May\n\n" + TABLE.replace("\nNA", "\n,,,,,,,\n\nNA") + "\n \n",
        TABLE.replace(",".join(HEADER), LABELS),
        TABLE.replace("weibull", "Weibull ").replace("ü", "u\u0308"),
        "".join(f",{line},\n" for line in TABLE.splitlines()),
        "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in [HEADER, *ROWS]),
    ],
)
def test_a_table_as_people_save_it_reads_as_a_clean_one(write, content):
    result = same_as_clean(write("parts.csv", content))
    assert result.warnings == []
    assert result.provenance["problem_hash"] == maintopt.solve(CLEAN).provenance["problem_hash"]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (GERMAN.encode("cp1252"), "read as Windows-1252"),
        (TABLE.replace("\n", ",äöü\n").encode().replace("Pü".encode(), b"P\xfc"), "stray bytes"),
        (with_column("PM interval (months)", 6, 6, 6), "Did you mean 'current_interval'"),
        (with_column("Qty", 4, 1, 1), "each row is one part"),
        (TABLE + "Total,,,,2520,17700.5,,\n", "1 row of totals (line 5)"),
        (TABLE.replace("\nNA", "\n" + ",".join(HEADER) + "\nNA"), "repeating the headings (line 4)"),
        ("x,weibull,1,2,3,4,5,6\n" + TABLE, "above the headings (line 1)"),
        (TABLE.replace("repair_duration", "repair_duration,min_interval"), "fewer cells"),
        (
            TABLE.replace("\n", ",5\n").replace("duration,5", "duration,max_intervall"),
            "Did you mean 'max_interval'",
        ),
    ],
)
def test_what_was_assumed_or_left_out_is_said(write, content, warning):
    (said,) = same_as_clean(write("parts.csv", content)).warnings
    assert warning in said


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (TABLE.replace("12000", "12,000"), 3, "9 cells under 8 headings"),
        (
            TABLE.replace("\n", ",\n").replace("duration,\n", "duration,note\n").replace("12000", "12,000"),
            3,
            "10 cells",
        ),
        (TABLE.replace("NA", '"NA'), 4, "cannot be split"),
        (TABLE.replace("NA", "007"), 4, "also the name on line 2"),
        (TABLE.replace("pm_cost", "pm_cots"), 1, "Did you mean 'pm_cost'"),
        (TABLE.replace("pm_duration", "Beta"), 1, "gives shape again"),
        (TABLE.replace("scale", "scale (km)"), 1, "no unit of time"),
        (TABLE.replace("9000", "375 days"), 2, "--set time_unit=hour"),
        (TABLE.replace("weibull,9000", "weibul,9000"), 2, "Did you mean 'weibull'"),
        (TABLE.replace("weibull,9000", ",9000"), 2, "is missing"),
        (TABLE.replace("gamma", "exponential"), 4, "not a parameter of this law"),
        (TABLE.replace("9000,2.6", "2.6,9000"), 2, "not swapped"),
        (TABLE.replace(",900,3000.5", ",$900,\u20ac3000.5"), None, "one currency"),
        (TABLE.replace("\n", "\n,,days,,EUR,EUR,h,h\n", 1), 2, "row of units"),
        (TABLE.replace(",", ";").replace("9000", "9.000"), 2, "could be 9000 or 9.000"),
        (TABLE.replace("pm_cost", "PM cost (per year)"), 1, "no unit for this value"),
        (with_column("Unit", "days", "hours", "days"), 1, "would not be applied"),
        (with_column("Currency", "EUR", "JPY", "EUR"), None, "one currency"),
        (",".join(HEADER), 1, "has no entries"),
        ("a,b\n1,2\n", None, "no row of known headings"),
        ("<html><table>", None, "web page"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", None, "not a text file"),
        (b"PK\x03\x04 cut short", None, "cannot be read as a workbook"),
        ("", None, "is empty"),
    ],
)
def test_a_table_that_cannot_be_trusted_names_the_cause(write, content, line, words):
    fault = only_fault(write("parts.csv", content))
    assert fault.line == line
    assert words in str(fault)


def test_a_number_that_could_be_read_two_ways_needs_the_decimal_mark(write):
    path = write("parts.csv", "name;mean;distribution;pm_cost;failure_cost\na;1.500;exponential;1;3\n")
    assert "could be 1500 or 1.500" in only_fault(path).message
    assert maintopt.solve(path, overrides={"components.decimal": ","}).objective == pytest.approx(3 / 1500)


def test_a_stated_encoding_is_used(write):
    path = write("parts.csv", TABLE.replace("Pümpe", "Łożysko").encode("cp1250"))
    assert maintopt.solve(path, overrides={"components.encoding": "cp1250"}).items["name"][1] == "Łożysko"


def test_units_in_headings_are_converted_and_set_the_time_unit(write):
    path = write(
        "parts.csv", "name,Eta (days),beta,PM cost (€),failure_cost,repair_duration_h\na,100,1,1,5,48\n"
    )
    result = maintopt.solve(path)
    assert result.summary["time_unit"] == "day"
    assert result.summary["availability"] == pytest.approx(1 / 1.02)
    assert "every life is a Weibull" in result.warnings[0]
    assert maintopt.solve(path, overrides={"time_unit": "hour"}).objective == pytest.approx(5 / 2400)


def test_thousands_in_a_heading_are_converted_unless_a_cell_has_its_own_currency(write):
    table = (
        "name,distribution,mean,pm_cost,Failure cost (k€)\na,exponential,1,9,1.5\nb,exponential,1,9,€700\n"
    )
    assert maintopt.solve(write("parts.csv", table)).items["cost_rate"].tolist() == [1500, 700]


def test_a_mean_that_contradicts_the_scale_is_a_fault(write):
    table = (
        "name,distribution,scale,shape,mean,pm_cost,failure_cost\na,gamma,10,3,30,1,5\nb,gamma,10,3,40,1,5\n"
    )
    assert only_fault(write("parts.csv", table)).cell == "E3"


def test_all_faults_come_together_with_cell_value_and_remedy(write):
    path = write(
        "parts.csv", "Title\n" + TABLE.replace("2.6", "abc").replace("1500", "-1500").replace(",700", ",")
    )
    faults = faults_of(path)
    assert [(each.cell, each.item, each.key, each.value) for each in faults] == [
        ("D3", "007", "shape", "abc"),
        ("E4", "Pümpe", "pm_cost", "-1500"),
        ("F5", "NA", "failure_cost", None),
    ]
    assert all(fault.file == str(path) and fault.remedy for fault in faults)


def test_lines_stay_right_after_a_cell_of_several_lines(write):
    assert only_fault(write("parts.csv", TABLE.replace("007", '"0\n0\n7"').replace(",700", ",x"))).line == 6


def test_skipped_rows_are_listed(write):
    path = write("parts.csv", TABLE + "bad,weibull,x,2,1,5,0,0\nfree,weibull,9,2,0,5,0,0\n")
    result = same_as_clean(path, skip_bad_rows=True)
    assert result.tables["skipped"][["name", "line"]].to_numpy().tolist() == [["bad", 5], ["free", 6]]
    assert "Skipped 2 bad rows of 5" in result.warnings[0]
    assert faults_of(
        write("all.csv", TABLE.replace("weibull", "x").replace("gamma", "x")), skip_bad_rows=True
    )


def test_a_flood_of_faults_is_counted_beyond_the_first_thousand(write):
    rows = "".join(f"part {number},weibull,x,2,1,5,0,0\n" for number in range(1500))
    with pytest.raises(maintopt.InputError, match="1,500 faults") as caught:
        maintopt.solve(write("parts.csv", TABLE + rows))
    assert (len(caught.value.faults), caught.value.unlisted) == (1000, 500)


def test_other_columns_are_carried_without_displacing_the_results(write):
    table = TABLE.replace("\n", ",hall 2,old\n").replace("duration,hall 2,old", "duration,Location,reason")
    items = same_as_clean(write("parts.csv", table)).items
    assert (items["Location"][0], items["input_reason"][0]) == ("hall 2", "old")


def test_a_workbook_is_read_from_the_sheet_that_holds_the_table(tmp_path):
    sheets = {"Read me": [["Notes"]], "Parts": [["Line 4"], [], *([None, *row] for row in typed_rows())]}
    assert same_as_clean(workbook(tmp_path / "parts.xlsx", sheets)).warnings == []


def test_two_sheets_of_parts_need_one_to_be_named(tmp_path):
    path = workbook(tmp_path / "parts.xlsx", {"2025": typed_rows()[:2], "2026": typed_rows()})
    assert "several sheets" in only_fault(path).message
    same_as_clean(path, overrides={"components.sheet": 2026})


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_an_error_or_an_uncalculated_formula_does_not_pass_for_a_blank(tmp_path, cell):
    rows = typed_rows()
    rows[3][7] = cell
    fault = only_fault(workbook(tmp_path / "parts.xlsx", {"Parts": rows}))
    assert (fault.cell, fault.message) == ("H4", "is a spreadsheet error")


def test_a_cell_merged_downwards_holds_for_each_row(tmp_path):
    path = workbook(tmp_path / "parts.xlsx", {"Parts": typed_rows()})
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("B2:B3")
    book.save(path)
    same_as_clean(path)


def test_a_stray_cell_far_away_is_refused_before_it_takes_the_memory(tmp_path):
    path = workbook(tmp_path / "parts.xlsx", {"Parts": typed_rows()})
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = "x"
    book.save(path)
    assert "reaches to XFD1048576" in only_fault(path).message


def test_a_workbook_that_claims_to_unpack_to_gigabytes_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "parts.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "x")
        archive.infolist()[0].file_size = 2**31 - 1
    assert "unpacks to more than" in only_fault(tmp_path / "parts.xlsx").message


def test_a_data_frame_is_a_table():
    frame = pd.DataFrame(typed_rows()[1:], columns=HEADER).assign(
        max_interval=pd.array([None] * 3, dtype="Int64")
    )
    same_as_clean(frame)
    same_as_clean({"kind": "intervals", "components": frame.set_index("name").convert_dtypes()})
    same_as_clean(pd.DataFrame(CLEAN["components"]))
    assert only_fault(frame.assign(pm_cost=[1, None, 1]).set_axis([10, 20, 30])).file == "DataFrame row 20"


def test_an_old_workbook_whose_errors_cannot_be_seen_says_so():
    # Its cell G2 holds #DIV/0!.
    warnings = maintopt.solve(ROOT / "tests/inputs/error-cell.xls").warnings
    assert any("reads as an empty cell" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("currency", "cost", "agree"),
    [("EUR", "$100", False), ("USD", "$100", True), ("SEK", "100 kr", True), ("credits", "$100", True)],
)
def test_the_problems_currency_must_be_that_of_its_cells(write, currency, cost, agree):
    table = write(
        "parts.csv", f"name,Site,distribution,mean,shape,pm_cost,failure_cost\na,X,weibull,9,3,{cost},900\n"
    )
    problem = {"kind": "intervals", "currency": currency, "components": table}
    if agree:
        assert maintopt.solve(problem).warnings == []
    else:
        assert only_fault(problem).message == "has money in $ and EUR"
