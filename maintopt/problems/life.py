"""A life as problems give it: its schema, its checks, and the laws that it makes."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
from pydantic import Field, TypeAdapter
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
from maintopt.lifetimes.tabulated import Tabulated

Groups: TypeAlias = list[tuple[Indices, Law]]


class _Family(NamedTuple):
    """A family's key for its time scale, its key for its spread, and its makers from each with the spread."""

    size: str
    spread: str | None
    from_size: Callable[[Floats, Floats], Law]
    from_mean: Callable[[Floats, Floats], Law]


_FAMILIES = {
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
_PARAMETERS = ("scale", "shape", "mean", "mu", "sigma", "sd", "p", "successes")
_DISCRETE = ("geometric", "negative_binomial")
_SYNONYMS = {"weibull_2p": "weibull", "exp": "exponential", "lognorm": "lognormal", "gaussian": "normal"}
_STEEPEST_WEIBULL = 500
_NARROWEST_NORMAL = 1e-3
_WIDEST_PASSAGE = 10

_TIME = Quantity("time", open_below=True)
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
        Word((*_FAMILIES, *INNER_KINDS), _SYNONYMS),
        Headings(("dist", "law", "failure distribution")),
    ] = Field(None, description="Required, but a table with no such column holds Weibull laws.")
    scale: Annotated[
        float | str | None, _TIME, Headings(("eta", "\u03b7", "characteristic life", "weibull scale"))
    ] = Field(None, description="Weibull and gamma.")
    shape: Annotated[
        float | str | None, Quantity(least=0.05, most=1e5), Headings(("beta", "\u03b2", "weibull shape"))
    ] = Field(None, description="Weibull and gamma.")
    mean: Annotated[float | str | None, _TIME, Headings(("mean life", "mttf", "mtbf"))] = Field(
        None, description="The mean life; for a normal law, the mean before it is cut off at 0."
    )
    mu: Annotated[float | str | None, _MU, Headings(("\u03bc",))] = Field(
        None, description="Lognormal: the mean of the logarithm of the life, in the problem's time unit."
    )
    sigma: Annotated[float | str | None, _SIGMA, Headings(("\u03c3",))] = Field(
        None, description="Lognormal: the standard deviation of that logarithm."
    )
    sd: Annotated[float | str | None, _TIME, Headings(("standard deviation", "std dev", "stdev"))] = Field(
        None,
        description="The standard deviation: of an inverse Gaussian law, or of a normal law before the cut.",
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


@dataclass(frozen=True, eq=False)
class TimeOrLaw(Quantity):
    """Marks a time that may also be given as a ``Life``."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(value: Any, as_time: Callable[[Any], Any]) -> Any:
            return Life.model_validate(value) if isinstance(value, Life | Mapping) else as_time(value)

        return core_schema.no_info_wrap_validator_function(
            validate, super().__get_pydantic_core_schema__(source, handler)
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [self.json_schema(), handler(TypeAdapter(Life).core_schema)]}


def has_law(records: Records, prefix: str = "") -> Mask:
    """Return the rows that give any key of a law, rightly or not. ``prefix`` starts its columns' names."""
    keys = [prefix + key for key in ("distribution", *_PARAMETERS, *INNER_KINDS) if records.has(prefix + key)]
    given: Mask = np.logical_or.reduce(
        [np.zeros(len(records), dtype=bool), *(~records.blank(key) for key in keys)]
    )
    return given


def is_discrete(records: Records, key: str) -> Mask:
    """Return the rows whose distribution, in this column, counts whole steps."""
    return records.codes(key, _DISCRETE) >= 0


def check_time_to_failure(records: Records, rows: Mask) -> None:
    """Reject those of some rows whose life, or the degradation before it, is no law."""
    if rows.all() and not any(map(records.has, (*_PARAMETERS, *INNER_KINDS))):
        records.reject_table("life", "has no columns", "Add 'scale' and 'shape', or those of another law.")
    elif rows.any():
        check_laws(records, rows)
        check_laws(records, rows & has_law(records, "degradation_"), "degradation_")


def require_continuous(records: Records, rows: Mask, prefix: str = "") -> None:
    """Reject those of some rows whose law counts whole steps."""
    key, message = f"{prefix}distribution", "counts whole steps, and this is in continuous time"
    records.reject(rows & is_discrete(records, key), key, message, "Use the exponential or the gamma law.")


def check_duration(records: Records, key: str) -> None:
    """Reject the rows that give a duration both as a time and as a law, or as no sound law."""
    if (lawful := has_law(records, f"{key}_")).any():
        records.reject(
            records.given(key) & lawful, key, "is given beside a law for it", "Keep one of the two."
        )
        check_laws(records, lawful, f"{key}_")


def check_laws(records: Records, rows: Mask, prefix: str = "") -> None:
    """Reject those of some rows whose parameters do not make a law."""
    if prefix or records.has("distribution"):
        key = f"{prefix}distribution"
        records.reject(rows & records.blank(key), key, "is missing", "Name one, such as weibull.")
    else:
        records.notes.append(
            f"{records.sheet.name} has no 'distribution' column, so every life is a Weibull."
        )
    codes = _family_codes(records, prefix)
    for code, name in enumerate(_FAMILIES):
        if (own := rows & (codes == code)).any():
            _check_keys(records, own, name, prefix)
            _check_values(records, own, name, prefix)
    for name in INNER_KINDS:
        own = rows & (records.codes(f"{prefix}distribution", [name]) == 0)
        records.reject(own & records.blank(prefix + name), prefix + name, "is missing", "Give its path.")
        for key in (key for key in (*_PARAMETERS, *INNER_KINDS) if key != name):
            stray = own & records.given(prefix + key)
            records.reject(stray, prefix + key, f"is given beside a {name}", "Keep one of the two.")


def laws_of(records: Records, rows: Indices, prefix: str = "") -> Groups:
    """Return the laws of those of some sound rows that give one, each group with its places among them."""
    groups = []
    codes = _family_codes(records, prefix)[rows]
    for code, family in enumerate(_FAMILIES.values()):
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
    return _FAMILIES[name].from_size(size, spread)


def parameters_of(name: str) -> list[str]:
    """Return the keys of those two, or the one key of a family that has no other."""
    family = _FAMILIES[name]
    return [family.size, family.spread] if family.spread else ["mean"]


def times_to_failure(records: Records, rows: Indices) -> Groups:
    """Return the laws of some sound rows' lives, each added to its degradation where it has one."""
    stages, staged, groups = (
        laws_of(records, rows, "degradation_"),
        records.given("degradation_distribution"),
        [],
    )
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


def _family_codes(records: Records, prefix: str) -> Indices:
    key = f"{prefix}distribution"
    return records.codes(key, list(_FAMILIES), default=-1 if prefix or records.has(key) else 0)


def _check_keys(records: Records, rows: Mask, name: str, prefix: str) -> None:
    family = _FAMILIES[name]
    size = "mean" if name == "exponential" else family.size
    keys = [size if size == "mean" else f"{size} (or mean)", family.spread]
    takes = f"{name.capitalize()} takes {' and '.join(filter(None, keys))}."
    unsized = rows & records.blank(prefix + family.size) & records.blank(f"{prefix}mean")
    if name == "weibull" and not records.has(f"{prefix}distribution"):
        takes += " For a constant failure rate, add a column 'distribution' that says exponential."
    records.reject(unsized, prefix + size, "is missing", takes)
    if family.spread:
        records.reject(
            rows & records.blank(prefix + family.spread), prefix + family.spread, "is missing", takes
        )
    for key in (
        key for key in (*_PARAMETERS, *INNER_KINDS) if key not in (family.size, family.spread, "mean")
    ):
        stray = rows & records.given(prefix + key)
        if (name, key) == ("exponential", "shape"):
            stray &= records[prefix + key] != 1
        records.reject(stray, prefix + key, "is not a parameter of this law", f"{takes} Leave this blank.")


def _check_values(records: Records, rows: Mask, name: str, prefix: str) -> None:
    family = _FAMILIES[name]
    size, mean, spread = (records[prefix + key] for key in (family.size, "mean", family.spread or "shape"))

    def reject(which: Mask, key: str, message: str, remedy: str) -> None:
        records.reject(rows & which, prefix + key, message, remedy)

    if name == "weibull":
        remedy = "Check that scale and shape are not swapped."
        reject(spread > _STEEPEST_WEIBULL, "shape", f"is above {_STEEPEST_WEIBULL}", remedy)
    elif family.spread == "sd":
        narrow = spread < _NARROWEST_NORMAL * mean * (1 - 1e-12)
        reject(narrow, "sd", "is less than a thousandth of the mean", "Give at least that.")
        wide = (name == "inverse_gaussian") & (spread > _WIDEST_PASSAGE * mean)
        reject(
            wide, "sd", f"is more than {_WIDEST_PASSAGE} times the mean", "Check that both are in one unit."
        )
    elif name == "geometric":
        reject(size == 1, "p", "makes every time 0", "Give less than 1.")
        reject(mean < 1e-9, "mean", "makes every time 0", "Give a longer one.")
    elif name == "negative_binomial":
        reject(spread % 1 > 0, "successes", "is not a whole number", "Round it.")
        reject(mean < spread, "mean", "is less than the successes, each of which takes a step", "Raise it.")
    known = ~np.isnan(size + mean) & (~np.isnan(spread) | (family.spread is None))
    if family.size != "mean" and len(both := np.flatnonzero(rows & records.sound & known)):
        differs = np.abs(mean[both] / family.from_size(size[both], spread[both]).mean - 1) > 0.01
        message = f"is not the mean that {family.size} gives"
        records.reject(both[differs], f"{prefix}mean", message, "Keep one of the two.")
