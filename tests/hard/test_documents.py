"""Any document of any kind gives a valid result or a clear refusal: no traceback, no NaN and no hang."""

import faulthandler

import pytest
import yaml

import maintopt
from maintopt.problems.registry import KINDS
from tests.documents import JUNK, answer, document
from tests.effort import LONG, cases


@pytest.fixture(autouse=True)
def no_hang():
    """A hang ends the worker with its stack, in place of the whole run going quiet."""
    faulthandler.dump_traceback_later(240, exit=True, file=2)
    yield
    faulthandler.cancel_dump_traceback_later()


@pytest.mark.parametrize("kind", KINDS)
def test_a_document_that_is_changed_at_random_is_answered_or_refused(kind):
    results = [answer(document(kind, seed), time_limit=0.2, gap=0.05) for seed in range(cases(24))]
    assert any(results), "Every document was refused, so nothing was tried."


@pytest.mark.parametrize("kind", KINDS)
def test_junk_under_any_key_is_refused_clearly_or_read(kind):
    template, refused = yaml.safe_load(maintopt.template(kind)), 0
    for at, key in enumerate(maintopt.schema(kind)["properties"]):
        for junk in JUNK if LONG else JUNK[at % 8 :: 8]:
            try:
                maintopt.load(template | {key: junk})
            except maintopt.InputError as error:
                assert all(fault.message and fault.remedy for fault in error.faults)
                refused += 1
    assert refused


def test_python_data_that_holds_itself_or_repeats_without_end_is_refused():
    loop, wide = [], [1] * 10
    loop.append(loop)
    for _ in range(12):
        wide = [wide] * 10
    template = yaml.safe_load(maintopt.template("booking"))
    for key in ("derating", "closed", "systems", "title"):
        assert answer(template | {key: loop}) is answer(template | {key: wide}) is None
