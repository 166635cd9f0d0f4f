import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maintopt.inputs.columns import read_column
from maintopt.inputs.numbers import Unreadable, marks_shown
from maintopt.inputs.quantities import Quantities, Quantity
from maintopt.inputs.values import Context
from tests.effort import cases


@pytest.mark.parametrize(
    ("dimension", "cell", "value"),
    [
        ("plain", "1,234,567.5", 1234567.5),
        ("plain", "1.234.567,5", 1234567.5),
        ("plain", "1\u202f234,567", 1234.567),
        ("plain", "1'234.5", 1234.5),
        ("plain", "12,34,567", 1234567),
        ("plain", "0,125", 0.125),
        ("plain", "1234,567", 1234.567),
        ("plain", " +2,5E-3 ", 0.0025),
        ("plain", ".5", 0.5),
        ("plain", "\uff19\uff10", 90),
        ("money", "$1,200.50", 1200.5),
        ("money", "1.200,50\u00a0\u20ac", 1200.5),
        ("money", "1.200,- \u20ac", 1200),
        ("money", "1.2k", 1200),
        ("money", "1,5 kEUR", 1500),
        ("rate", "1 k$/h", 24000),
        ("time", "Weekly", 7),
        ("share", "98.68 %", 0.9868),
        ("share", "0,5%", 0.005),
        ("time", "90 days", 90),
        ("time", "36h", 1.5),
        ("time", "1 d 12 h", 1.5),
        ("time", "36:00", 1.5),
        ("time", "2 Years", 730),
        ("time", "6 months", 182.5),
        ("time", datetime.time(6), 0.25),
        ("time", datetime.timedelta(hours=48), 2),
        ("hours", "90 min", 1.5),
        ("rate", "730 per year", 2),
        ("rate", "\u20ac5/h", 120),
        ("rate", "14 h/week", 2),
    ],
)
def test_a_value_reads_as_it_was_meant(dimension, cell, value):
    assert Quantity(dimension).read(cell, Context("day", mark=None)) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("dimension", "cell", "words"),
    [
        ("plain", "1,234", "could be 1234 or 1.234"),
        ("plain", "1.234", "could be 1234 or 1.234"),
        ("plain", "1,2,3", "not a number"),
        ("plain", "10\u00b2", "no unit for this value"),
        ("plain", "inf", "not a number"),
        ("plain", "1e999", "too large"),
        ("plain", 10**400, "too large"),
        ("plain", True, "not a number"),
        ("plain", "#DIV/0!", "spreadsheet error"),
        ("plain", datetime.date(2026, 5, 2), "is a date"),
        ("money", "-$5", "negative"),
        ("money", "5 per year", "no unit for this value"),
        ("money", "5 %", "no unit for this value"),
        ("time", "3 m", "no unit of time"),
        ("time", "10-20", "not one duration"),
        ("time", "1 h 30", "not one duration"),
    ],
)
def test_a_doubtful_value_is_refused(dimension, cell, words):
    with pytest.raises(Unreadable, match=words):
        Quantity(dimension).read(cell, Context("day", mark=None))


@pytest.mark.parametrize(
    ("cell", "mark"), [("1.200 \u20ac", "."), ("$1,200", ","), ("30.000 EUR per year", ".")]
)
def test_a_price_is_never_read_as_having_three_decimals(cell, mark):
    with pytest.raises(Unreadable, match="could be"):
        Quantity("rate" if "per" in cell else "money").read(cell, Context("day", mark=mark))


def test_a_percentage_without_its_sign_gets_both_spellings():
    with pytest.raises(Unreadable, match=r"Write 98 % or 0\.98"):
        Quantity("share", most=1).read(98, Context())


@pytest.mark.parametrize(
    "cell", ["730; 1460", "1460|730", "730, 1460", "730 1460", "[1 month, 2 months]", [730, 1460]]
)
def test_a_list_fits_in_one_cell(cell):
    assert Quantities(Quantity("time")).read(cell, Context("hour")) == (730, 1460)


@pytest.mark.parametrize("cell", ["730,1460", "100 200", "100,200"])
def test_a_list_that_could_be_one_number_is_refused(cell):
    with pytest.raises(Unreadable, match="one number or several"):
        Quantities(Quantity("time")).read(cell, Context("hour"))


@pytest.mark.parametrize(
    ("text", "marks"),
    [
        ("1.200\n3,400", ""),
        ("2.5", "."),
        ("0,125", ","),
        ("1.234.567", ","),
        ("1234.567", "."),
        ("2,5\n2.5", ".,"),
    ],
)
def test_only_unambiguous_numbers_show_a_decimal_mark(text, marks):
    assert marks_shown(text) == set(marks)


@settings(max_examples=cases(300))
@given(
    st.lists(st.text("0123456789.,e-+ ", max_size=7), min_size=1, max_size=3),
    st.sampled_from([".", ",", None]),
)
def test_a_column_reads_the_same_at_once_as_cell_by_cell(cells, mark):
    def read(column):
        values, objections = read_column(column, Quantity(), Context(mark=mark))
        return repr(values[: len(cells)].tolist()), dict(objections)

    assert read(cells) == read([*cells, "n/a"])


@settings(max_examples=cases(300))
@given(
    st.text(st.sampled_from("0123456789.,:e%$ -/dhy\u00a0\u0663"), max_size=12),
    st.sampled_from(["time", "rate", "share"]),
)
def test_any_text_is_a_number_within_bounds_or_a_refusal(text, dimension):
    try:
        assert 0 <= Quantity(dimension).read(text, Context("hour")) <= 1e18
    except Unreadable as error:
        assert error.remedy.endswith(".")
