"""A known value is read back in each documented spelling, and anything else is read or clearly refused."""

import csv
import datetime
import io
import json
import math
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import maintopt
from maintopt.inputs.dates import MOMENT, Date, Periods, Weekdays
from maintopt.inputs.documents import read_document
from maintopt.inputs.files import Bundle
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.stamps import SerialDay, date_of, read_stamps
from maintopt.inputs.values import Context, Flag, Word
from maintopt.model.time.timeline import Timeline
from tests.effort import cases
from tests.inputs.workbooks import ods, ods_cell, ods_row, xlsx, xlsx_row
from tests.plants import ROOT, TABLE, only_fault

MONEY, TIME, RATE = Quantity("money"), Quantity("time"), Quantity("rate")
TIMES = Quantities(TIME)
HEADER = "name,distribution,mean,pm_cost,failure_cost,repair_duration"


@pytest.mark.parametrize(
    ("reader", "cell", "column_unit", "value"),
    [
        (MONEY, "kr.500", None, 500),
        (TIME, "1 hr.30 min", None, 1.5),
        (TIME, "0:04:30", "min", 0.075),
        (RATE, "$5", "k$/h", 5),
        (TIMES, "12,000", None, (12000,)),
        (TIMES, "1,460", None, (1460,)),
        (TIMES, "7,30,90", None, (7, 30, 90)),
        (TIMES, "730; 3 months", None, (730, 2190)),
        (TIMES, "1, 2, 3 months", "months", (730, 1460, 2190)),
        (Flag(), "1.0", None, True),
        (Word(("1", "10")), "1.0", None, "1"),
    ],
)
def test_a_cell_that_is_easily_misread_gives_what_was_meant(reader, cell, column_unit, value):
    assert reader.read(cell, Context("hour", column_unit)) == pytest.approx(value)


@pytest.mark.parametrize(
    ("reader", "cell", "words"),
    [
        (MONEY, "--5", "not a number"),
        (MONEY, "1,-5", "not a number"),
        (MONEY, "1.2 MIO", "whole amount"),
        (MONEY, "5 HRS", "no unit for this value"),
        (MONEY, Decimal("NaN"), "not a number"),
        (RATE, "30 MIN/day", "no unit for this value"),
        (TIME, "6 months 12 months", "not one duration"),
        (TIME, "1 h,30 min", "no unit of time"),
        (TIME, "4:30", "or minutes and seconds"),
        (TIMES, "90 180 365", "one number or several"),
        (TIMES, "90,180", "one number or several"),
        (TIMES, "6,12", "one number or several"),
        (TIMES, "1 500 2 500", "one number or several"),
        (TIMES, "3, 6, 12 months", "last entry alone"),
        (Date(), "2027-03-31 13:00 am", "no time of day"),
        (Date(), "2027-03-31 25:00 pm", "no time of day"),
        (Date(), "2027-03-31 10:00+05:99", "not a date"),
        (Date(), pd.NaT, "not a date"),
        (Flag(), ".1", "neither true nor false"),
        (Word(("0", "1")), "<1", "not one of the choices"),
    ],
)
def test_a_cell_that_has_no_sure_meaning_is_refused(reader, cell, words):
    with pytest.raises(Unreadable, match=words):
        reader.read(cell, Context("hour", "min" if cell == "4:30" else None))


def test_a_comma_before_the_time_does_not_hide_the_order_of_day_and_month():
    cells = ["03/25/2027, 14:00", "03/04/2027, 14:00"]
    assert list(map(date_of, read_stamps(cells, None, True)[0])) == ["2027-03-25", "2027-03-04"]
    with pytest.raises(Unreadable, match="does not agree with day_first"):
        read_stamps(cells, True, True)


@pytest.mark.parametrize(
    "content",
    [
        xlsx(xlsx_row(HEADER) + xlsx_row("a,exponential,9,1,5", '<c t="e"><v>#DIV/0!</v></c>')),
        xlsx(xlsx_row(HEADER) + xlsx_row("a,exponential,9,1,5", "<c><f>1+1</f></c>")),
        ods(
            ods_row(HEADER)
            + ods_row(
                "a,exponential,9,1,5",
                after=ods_cell("#DIV/0!", 'office:string-value="" calcext:value-type="error"'),
            )
        ),
    ],
    ids=["error with no address", "formula with no address", "ods"],
)
def test_an_error_cell_does_not_pass_for_a_blank_in_any_markup(write, content):
    fault = only_fault(write("parts.xlsx", content))
    assert (fault.cell, fault.message) == ("F2", "is a spreadsheet error")


def test_a_cell_merged_downwards_in_an_ods_file_holds_for_each_row(write):
    rows = [
        ods_row(HEADER),
        ods_row("a,exponential,9,1,5", after=ods_cell("1", 'table:number-rows-spanned="2"')),
        ods_row("b,exponential,9,1,5", after="<table:covered-table-cell/>"),
        ods_row(before='<table:table-cell table:number-columns-repeated="1024"/>', repeated=1_048_000),
    ]
    items = maintopt.solve(write("parts.ods", ods("".join(rows)))).items
    assert items["availability"].tolist() == pytest.approx([0.9, 0.9])


def test_a_unit_in_full_width_brackets_is_applied(write):
    path = write("parts.csv", f"{HEADER} \uff08days\uff09\na,exponential,216,1,5,1")
    assert maintopt.solve(path, overrides={"time_unit": "hour"}).summary["availability"] == pytest.approx(0.9)


def test_a_number_that_overflows_in_its_unit_is_a_fault(write):
    path = write("parts.csv", f"{HEADER} (years)\na,exponential,9,1,5,1e308")
    assert only_fault(path, overrides={"time_unit": "hour"}).message == "is too large"


def test_a_factor_that_takes_many_rows_out_of_range_is_a_fault_in_each(write):
    path = write("parts.csv", HEADER + "".join(f"\np{at},exponential,9,1,1e18,0" for at in range(30)))
    with pytest.raises(maintopt.InputError, match="30 faults"):
        maintopt.solve(path, overrides={"components.*.failure_cost": "x 2"})


@settings(max_examples=cases(150))
@given(
    st.integers(0, 10**12),
    st.sampled_from([".", ".,", ". ", ".'", ",", ",.", ", ", ",\u202f"]),
    st.sampled_from(["{}", " {} ", "${}", "{} \u20ac", "EUR {}", "kr.{}", "{}kr", "+{}"]),
    st.booleans(),
)
def test_an_amount_is_read_back_or_refused_only_where_the_mark_is_unknown(cents, marks, form, known):
    text = f"{cents / 100:,.2f}".removesuffix(".00").translate({ord("."): marks[0], ord(","): marks[1:]})
    try:
        assert MONEY.read(form.format(text), Context(mark=marks[0] if known else None)) == cents / 100
    except Unreadable as error:
        assert (known, error.message[:8]) == (False, "could be")


@settings(max_examples=cases(90))
@given(st.integers(0, 400), st.integers(0, 23), st.integers(0, 59), st.integers(0, 3))
def test_a_duration_is_read_back(days, hours, minutes, form):
    cell = [
        f"{days} days {hours} h {minutes} min",
        f"{days}d{hours}H{minutes}mins",
        f"{24 * days + hours}:{minutes:02}",
        datetime.timedelta(days, hours=hours, minutes=minutes),
    ][form]
    assert TIME.read(cell, Context("minute")) == pytest.approx(1440 * days + 60 * hours + minutes)


@settings(max_examples=cases(150))
@given(
    st.lists(st.integers(1, 400) | st.integers(1, 20_000), min_size=2, max_size=4, unique=True).map(sorted),
    st.sampled_from([";", "; ", "|", ", ", ",", " "]),
)
def test_a_list_is_read_back_unless_it_could_be_one_number(entries, separator):
    try:
        read = TIMES.read(separator.join(map(str, entries)), Context("hour"))
    except Unreadable as error:
        assert separator in ", " and error.message == "could be one number or several"
    else:
        is_thousands = separator in (",", " ") and [len(str(each)) for each in entries] == [1, 3]
        assert read == ((1000 * entries[0] + entries[1],) if is_thousands else tuple(entries))


@settings(max_examples=cases(90))
@given(
    st.lists(
        st.datetimes(datetime.datetime(1970, 1, 2), datetime.datetime(2069, 1, 1)), min_size=1, max_size=3
    ),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d %b %Y", "%B %d, %Y", "%d/%m/%Y", "%a %m/%d/%y"]),
    st.sampled_from(["", " %H:%M", ", %H:%M:%S", " %I:%M %p"]),
)
def test_a_column_of_dates_is_read_back_unless_its_order_is_in_doubt(moments, day, clock):
    moments = [each.replace(second=0, microsecond=0) for each in moments]
    try:
        days, objections = read_stamps([each.strftime(day + clock) for each in moments], None, True)
    except Unreadable:
        assert "/" in day and max(each.day for each in moments) <= 12
    else:
        seconds = [each.replace(tzinfo=datetime.UTC).timestamp() for each in moments]
        assert not objections
        assert days * 86_400 == pytest.approx(
            [each - each % 86_400 * (not clock) for each in seconds], abs=0.1
        )


PIECES = [
    *"019.,:;-+/ ek%$Th",
    "000",
    "2027",
    "12",
    "31",
    "e99",
    "days",
    "Mar",
    "pm",
    " per ",
    "\u0663",
    "\u00b2",
]
CELLS = st.one_of(
    st.lists(st.sampled_from(PIECES), max_size=9).map("".join),
    st.sampled_from([pd.NaT, pd.NA, 10**5000, b"1", {}, [[1, 2]], [None], 1j]),
    *(st.floats(), st.decimals(), st.booleans(), st.datetimes(), st.times(), st.timedeltas()),
)
READERS = [
    MONEY,
    TIME,
    RATE,
    Quantity("share"),
    TIMES,
    Date(),
    MOMENT,
    SerialDay("time"),
    Periods(),
    Weekdays(),
]


@settings(max_examples=cases(300))
@given(CELLS.map(lambda cell: lambda: cell), st.sampled_from([".", ",", None]))
def test_any_cell_gives_every_reader_a_finite_value_or_a_remedy(cell, mark):
    for reader in [*READERS, Flag(), Word(("a", "1"))]:
        try:
            value = reader.read(
                cell(),
                Context("hour", mark=mark, origin=Timeline(datetime.datetime(2027, 1, 1), None, "hour", 1.0)),
            )
        except Unreadable as error:
            assert error.message and error.remedy
        else:
            assert not isinstance(value, float) or math.isfinite(value)


def read(name, content):
    with Bundle({name: content}).used(sealed=True):
        return read_document(Path(name)).data


WORDS = st.text("abk: #-'\"\u00fc\\\n", max_size=6)
DATA = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**18), 10**18) | st.floats(-1e18, 1e18) | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=8,
)


@settings(max_examples=cases(60))
@given(st.dictionaries(WORDS, DATA, max_size=3), st.booleans(), st.sampled_from(["utf-8", "utf-16"]))
def test_a_document_that_a_library_wrote_is_read_back(data, flow, encoding):
    twice = {"first": data, "again": data}
    assert read("a.yaml", yaml.safe_dump(twice, default_flow_style=flow).encode(encoding)) == twice
    assert read("a.json", json.dumps(twice, ensure_ascii=flow).encode(encoding)) == twice


SYNTAX = [
    *"[]{}:,-=.\"'#&*!|>?\n\t \\a1",
    ": ",
    "- ",
    "<<",
    "&a ",
    "*a ",
    "---\n",
    "\\ud83d",
    "\u00a0",
    "\x85",
]


@settings(max_examples=cases(300))
@given(st.lists(st.sampled_from(SYNTAX), max_size=12).map("".join), st.sampled_from(["yaml", "json", "toml"]))
def test_any_document_is_refused_with_a_remedy_since_none_is_a_problem(text, suffix):
    with (
        Bundle({f"a.{suffix}": text.encode()}).used(sealed=True),
        pytest.raises(maintopt.InputError) as caught,
    ):
        maintopt.load(f"a.{suffix}")
    assert all(fault.message and fault.remedy for fault in caught.value.faults)


def first_rows(name, count):
    return list(csv.reader((ROOT / "problems/fit" / name).read_text("utf-8-sig").splitlines()))[:count]


TABLES = [
    (list(csv.reader(TABLE.splitlines())), maintopt.solve, {}),
    (first_rows("belt-lives.csv", 12), maintopt.fit, {"distribution": "weibull"}),
    (first_rows("compressor-repairs.csv", 12), maintopt.fit, {"data": "repairs"}),
    (first_rows("liner-wear.csv", 12), maintopt.fit, {"limit": 6}),
    (first_rows("pump-orders.csv", 30), maintopt.fit, {"map": ROOT / "configs/maps/pump-orders.yaml"}),
]
JUNK = st.sampled_from(
    [
        *[
            "",
            "0",
            "1",
            "-1",
            "1e18",
            "1e-18",
            "1e999",
            "nan",
            "inf",
            "1,5",
            "1.500",
            "x",
            '"',
            "#N/A",
            "Total",
        ],
        *["1900-01-01", "03/04/2020", "2020-02-30", "45000", "4:30", "3 days", "$5", "end", "left", "a\nb"],
        *["upper", "entry", "count", "cause", "group", "unit", "censored", "time (h)", "run", "date"],
    ]
)


@settings(max_examples=cases(60))
@given(
    st.sampled_from(range(len(TABLES))),
    st.lists(st.tuples(st.integers(0, 11), st.sampled_from([1, 99]), st.integers(0, 11), JUNK), max_size=3),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_a_mangled_table_gives_strict_json_or_faults(table, changes, separator, skip):
    rows, verb, options = TABLES[table]
    rows, text = [list(row) for row in rows], io.StringIO()
    for first, count, column, cell in changes:
        for row in rows[first : first + count]:
            row[column % len(row)] = cell
    csv.writer(text, delimiter=separator).writerows(rows)
    try:
        with Bundle({"a.csv": text.getvalue().encode()}).used(sealed=False):
            result = verb("a.csv", skip_bad_rows=skip, **options)
    except maintopt.InputError as error:
        assert error.faults and all(fault.message and fault.remedy for fault in error.faults)
    else:
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["status"] in ("optimal", "evaluated")
