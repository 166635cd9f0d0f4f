"""A part that follows one of several lives, such as a batch with some weak ones in it (Knopik 2007)."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from maintopt.evaluators.compounds import mixture_curve
from maintopt.inputs.models import Model
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.fields import POSITIVE_CHANCE
from maintopt.problems.kind import Form, Listed, Lists, Problem, Verb
from maintopt.problems.life import Life
from maintopt.problems.life_checks import check_laws, require_continuous
from maintopt.problems.unit import SUM_TOLERANCE, lives_of
from maintopt.wording import number


class _Share(Model):
    share: Annotated[float | str, POSITIVE_CHANCE]
    life: Life


class _Mixture(Problem):
    kind: Literal["mixture"] = "mixture"
    of: Annotated[Any, Listed(_Share)] = Field(description="The lives, each with its share of the parts.")


def _check(problem: _Mixture | None, lists: Lists, verb: Verb | None) -> None:
    records, every = lists["of"], np.ones(len(lists["of"]), dtype=bool)
    check_laws(records, every)
    require_continuous(records, every)
    if len(records) and abs((total := records["share"].sum()) - 1) > SUM_TOLERANCE:
        records.reject_table(None, f"has shares that sum to {number(total, 7)}", "Make them sum to 1.")


def _survival(problem: _Mixture, lists: Lists) -> Curve:
    records = lists["of"]
    return mixture_curve(
        records["share"] / records["share"].sum(), lives_of(records, np.arange(len(records)))
    )


FORM = Form(
    problem=_Mixture,
    lists={"of": _Share},
    most_rows={"of": (100, "Give fewer.")},
    check=_check,
    survival=_survival,
)
