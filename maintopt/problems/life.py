"""A life as problems give it: its keys, and the laws that it makes."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
from pydantic import Field, TypeAdapter, model_validator
from pydantic_core import core_schema

from maintopt.arrays import Floats, Indices, Mask
from maintopt.inputs.models import Model
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.records import Records
from maintopt.inputs.values import Context, Headings, Reader, Word, tidy
from maintopt.lifetimes import (
    Exponential,
    Gamma,
    Geometric,
    InverseGaussian,
    Lifetime,
    Lognormal,
    NegativeBinomial,
    Normal,
    Weibull,
    sum_of,
)
from maintopt.lifetimes.discrete import Law
from maintopt.lifetimes.keys import keys_of_law
from maintopt.lifetimes.tabulated import Tabulated
from maintopt.problems.fields import POSITIVE_TIME

Groups: TypeAlias = list[tuple[Indices, Law]]


class _Family(NamedTuple):
    """A family's key for its time scale, its key for its spread, and its makers from each with the spread."""

    size: str
    spread: str | None
    from_size: Callable[[Floats, Floats], Law]
    from_mean: Callable[[Floats, Floats], Law]


FAMILIES = {
    "weibull": _Family("scale", "shape", Weibull, Weibull.from_mean),
    "exponential": _Family(
        "scale", None, lambda scale, _: Exponential(scale), lambda mean, _: Exponential(mean)
    ),
    "lognormal": _Family("mu", "sigma", Lognormal, Lognormal.from_mean),
    "gamma": _Family("scale", "shape", lambda scale, shape: Gamma(shape, scale), Gamma.from_mean),
    "normal": _Family("mean", "sd", Normal, Normal),
    "inverse_gaussian": _Family("mean", "sd", InverseGaussian, InverseGaussian),
    "geometric": _Family("p", None, lambda p, _: Geometric(p), lambda mean, _: Geometric(1 / (1 + mean))),
    "negative_binomial": _Family(
        "p", "successes", lambda p, count: NegativeBinomial(count, p), NegativeBinomial.from_mean
    ),
}
# Lives that are documents of their own: the key of each, and the kinds that it may be, the usual first.
INNER_KINDS = {
    "diagram": ("system", "ageing", "capacity"),
    "state_model": ("states",),
    "mixture": ("mixture",),
    "stress_strength": ("stress_strength",),
}
PARAMETERS = ("scale", "shape", "mean", "mu", "sigma", "sd", "p", "successes")
_DISCRETE = ("geometric", "negative_binomial")
_SYNONYMS = {"weibull_2p": "weibull", "exp": "exponential", "lognorm": "lognormal", "gaussian": "normal"}

_MU = Quantity(
    least=-40,
    most=40,
    logarithmic=True,
    advice="mu is the logarithm of the median life; or give 'mean' in its place.",
)
_SIGMA = Quantity(
    least=0.002, most=5, advice="sigma is the deviation of the log of the life, from 0.002 to 5."
)


class InnerProblem(Reader):
    """A problem inside another, or its path. It is read once all of its list has been."""

    def read(self, cell: Any, context: Context) -> Any:
        if not isinstance(cell, str | os.PathLike | Mapping | Model):
            raise Unreadable("is not a problem", "Give the path of one, or its keys.")
        return tidy(cell) if isinstance(cell, str) else cell

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["string", "object"]}


class Life(Model):
    """A law of the time to failure. ``mean`` may stand in place of ``scale`` or ``mu``."""

    distribution: Annotated[
        str | None,
        Word((*FAMILIES, *INNER_KINDS), _SYNONYMS),
        Headings(("dist", "law", "failure distribution")),
    ] = Field(None, description="Required, but a table with no such column holds Weibull laws.")
    scale: Annotated[
        float | str | None, POSITIVE_TIME, Headings(("eta", "\u03b7", "characteristic life", "weibull scale"))
    ] = Field(None, description="Weibull and gamma.")
    shape: Annotated[
        float | str | None, Quantity(least=0.05, most=1e5), Headings(("beta", "\u03b2", "weibull shape"))
    ] = Field(None, description="Weibull and gamma.")
    mean: Annotated[float | str | None, POSITIVE_TIME, Headings(("mean life", "mttf", "mtbf"))] = Field(
        None, description="The mean life; for a normal law, the mean before it is cut off at 0."
    )
    mu: Annotated[float | str | None, _MU, Headings(("\u03bc",))] = Field(
        None, description="Lognormal: the mean of the logarithm of the life, in the problem's time unit."
    )
    sigma: Annotated[float | str | None, _SIGMA, Headings(("\u03c3",))] = Field(
        None, description="Lognormal: the standard deviation of that logarithm."
    )
    sd: Annotated[float | str | None, POSITIVE_TIME, Headings(("standard deviation", "std dev", "stdev"))] = (
        Field(
            None,
            description="The standard deviation; for a normal law, before it is cut off at 0.",
        )
    )
    p: Annotated[float | str | None, Quantity("share", least=1e-9, most=1)] = Field(
        None, description="Geometric (on 0, 1, ...) and negative binomial: the chance of success in a step."
    )
    successes: Annotated[float | str | None, Quantity(least=1, most=1e5)] = Field(
        None, description="Negative binomial: the life is the count of steps to so many successes."
    )
    diagram: Annotated[Any, InnerProblem()] = Field(
        None, description="In place of a law: a problem of kind system, ageing or capacity, or its path."
    )
    state_model: Annotated[Any, InnerProblem()] = Field(
        None, description="In place of a law: a problem of kind states, or its path."
    )
    mixture: Annotated[Any, InnerProblem()] = Field(
        None, description="In place of a law: {of: [{share, life}, ...]}, or its path."
    )
    stress_strength: Annotated[Any, InnerProblem()] = Field(
        None,
        description="In place of a law: {mean, sd, decline, loads: [{mean, sd, rate}, ...]}, or its path.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_law(cls, given: Any) -> Any:
        return keys_of_law(given)


@dataclass(frozen=True, eq=False)
class TimeOrLaw(Quantity):
    """Marks a time that may also be given as a ``Life``."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(value: Any, as_time: Callable[[Any], Any]) -> Any:
            value = keys_of_law(value)
            return Life.model_validate(value) if isinstance(value, Life | Mapping) else as_time(value)

        return core_schema.no_info_wrap_validator_function(
            validate, super().__get_pydantic_core_schema__(source, handler)
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [self.json_schema(), handler(TypeAdapter(Life).core_schema)]}


def has_law(records: Records, prefix: str = "") -> Mask:
    """Return the rows that give any key of a law, rightly or not. ``prefix`` starts its columns' names."""
    keys = [prefix + key for key in ("distribution", *PARAMETERS, *INNER_KINDS) if records.has(prefix + key)]
    given: Mask = np.logical_or.reduce(
        [np.zeros(len(records), dtype=bool), *(~records.blank(key) for key in keys)]
    )
    return given


def is_discrete(records: Records, key: str) -> Mask:
    """Return the rows whose distribution, in this column, counts whole steps."""
    return records.codes(key, _DISCRETE) >= 0


def laws_of(records: Records, rows: Indices, prefix: str = "") -> Groups:
    """Return the laws of those of some sound rows that give one, each group with its places among them."""
    groups = []
    codes = family_codes(records, prefix)[rows]
    for code, family in enumerate(FAMILIES.values()):
        if code not in codes:
            continue
        sized = records.given(prefix + family.size)[rows]
        # With no column 'distribution' every row has the Weibull's code, whether or not it gives a law.
        by_mean = ~sized & records.given(f"{prefix}mean")[rows]
        for own, key, make in ((sized, family.size, family.from_size), (by_mean, "mean", family.from_mean)):
            if len(parts := np.flatnonzero(own & (codes == code))):
                spread = records[prefix + (family.spread or "shape")][rows[parts]]
                groups.append((parts, make(records[prefix + key][rows[parts]], spread)))
    for key in (prefix + name for name in INNER_KINDS):
        if len(parts := np.flatnonzero(records.given(key)[rows])):
            lives = records[key][rows[parts]]
            places = {life: place for place, life in enumerate(dict.fromkeys(lives))}
            which, scale = np.array([places[life] for life in lives]), [life.scale for life in lives]
            groups.append((parts, Tabulated([life.curve for life in places], which, np.array(scale))))
    return groups


def law_from(name: str, size: Floats, spread: Floats) -> Law:
    """Return laws of one family from the parameter that sets their time scale, and the other one."""
    return FAMILIES[name].from_size(size, spread)


def parameters_of(name: str) -> list[str]:
    """Return the keys of those two, or the one key of a family that has no other."""
    family = FAMILIES[name]
    return [family.size, family.spread] if family.spread else ["mean"]


def times_to_failure(records: Records, rows: Indices) -> Groups:
    """Return the laws of some sound rows' lives, each added to its degradation where it has one."""
    stages = laws_of(records, rows, "degradation_")
    staged = records.given("degradation_distribution")
    groups = []
    for parts, life in laws_of(records, rows):
        if len(plain := np.flatnonzero(~staged[rows[parts]])):
            groups.append((parts[plain], life.take(plain)))
        for others, stage in stages:
            both, in_life, in_stage = np.intersect1d(parts, others, assume_unique=True, return_indices=True)
            if len(both):
                groups.append((both, sum_of(stage.take(in_stage), life.take(in_life))))
    return groups


def continuous(groups: Groups) -> list[tuple[Indices, Lifetime]]:
    """Return the groups whose laws are in continuous time."""
    return [(parts, law) for parts, law in groups if isinstance(law, Lifetime)]


def family_codes(records: Records, prefix: str) -> Indices:
    """Return each row's place in ``FAMILIES``, or -1."""
    key = f"{prefix}distribution"
    return records.codes(key, list(FAMILIES), default=-1 if prefix or records.has(key) else 0)
