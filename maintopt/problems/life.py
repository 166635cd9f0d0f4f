"""A life as problems give it: its schema, its checks, and the laws that it makes."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from maintopt.arrays import Floats, Indices, Mask
from maintopt.inputs.models import Model
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.records import Records
from maintopt.inputs.values import Headings, Word
from maintopt.lifetimes import Exponential, Gamma, Lifetime, Lognormal, Normal, Weibull
from maintopt.lifetimes.lives import Lives


class _Family(NamedTuple):
    """A family's key for its time scale, its key for its spread, and its makers from each with the spread."""

    size: str
    spread: str | None
    from_size: Callable[[Floats, Floats], Lifetime]
    from_mean: Callable[[Floats, Floats], Lifetime]


_FAMILIES = {
    "weibull": _Family("scale", "shape", Weibull, Weibull.from_mean),
    "exponential": _Family(
        "scale", None, lambda scale, _: Exponential(scale), lambda mean, _: Exponential(mean)
    ),
    "lognormal": _Family("mu", "sigma", Lognormal, Lognormal.from_mean),
    "gamma": _Family("scale", "shape", lambda scale, shape: Gamma(shape, scale), Gamma.from_mean),
    "normal": _Family("mean", "sd", Normal, Normal),
}
_PARAMETERS = ("scale", "shape", "mean", "mu", "sigma", "sd")
_SYNONYMS = {"weibull_2p": "weibull", "exp": "exponential", "lognorm": "lognormal", "gaussian": "normal"}
_STEEPEST_WEIBULL = 500
_NARROWEST_NORMAL = 1e-3

_TIME = Quantity("time", open_below=True)
_MU = Quantity(
    least=-40, most=40, advice="mu is the logarithm of the median life; or give 'mean' in its place."
)
_SIGMA = Quantity(
    least=0.002, most=5, advice="sigma is the deviation of the log of the life, from 0.002 to 5."
)


class Life(Model):
    """A law of the time to failure. ``mean`` may stand in place of ``scale`` or ``mu``."""

    distribution: Annotated[
        str | None, Word(tuple(_FAMILIES), _SYNONYMS), Headings(("dist", "law", "failure distribution"))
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
        None, description="Normal: the standard deviation before the cut."
    )


def check_lives(records: Records) -> None:
    """Reject the rows whose parameters do not make a law."""
    if not any(map(records.has, _PARAMETERS)):
        records.reject_table("life", "has no columns", "Add 'scale' and 'shape', or those of another law.")
        return
    if records.has("distribution"):
        records.reject(
            records.blank("distribution"), "distribution", "is missing", "Name one, such as weibull."
        )
    else:
        records.notes.append(
            f"{records.sheet.name} has no 'distribution' column, so every life is a Weibull."
        )
    codes = _family_codes(records)
    for code, (name, family) in enumerate(_FAMILIES.items()):
        if (rows := codes == code).any():
            _check_family(records, rows, name, family)


def lives_of(records: Records, rows: Indices) -> Lives:
    """Return the lives of some sound rows."""
    groups = []
    codes = _family_codes(records)[rows]
    for code, family in enumerate(_FAMILIES.values()):
        sized = records.given(family.size)[rows]
        for own, key, make in ((sized, family.size, family.from_size), (~sized, "mean", family.from_mean)):
            if len(parts := np.flatnonzero(own & (codes == code))):
                spread = records[family.spread or "shape"][rows[parts]]
                groups.append((parts, make(records[key][rows[parts]], spread)))
    return Lives(groups)


def _family_codes(records: Records) -> Indices:
    return records.codes("distribution", list(_FAMILIES), default=-1 if records.has("distribution") else 0)


def _check_family(records: Records, rows: Mask, name: str, family: _Family) -> None:
    size = "mean" if family.size == "mean" or not family.spread else f"{family.size} (or mean)"
    takes = f"{name.capitalize()} takes {' and '.join(filter(None, [size, family.spread]))}."
    unsized = rows & records.blank(family.size) & records.blank("mean")
    records.reject(unsized, family.size if family.spread else "mean", "is missing", takes)
    if family.spread:
        records.reject(rows & records.blank(family.spread), family.spread, "is missing", takes)
    for key in (key for key in _PARAMETERS if key not in (family.size, family.spread, "mean")):
        stray = rows & records.given(key)
        if (name, key) == ("exponential", "shape"):
            stray &= records["shape"] != 1
        records.reject(stray, key, "is not a parameter of this law", f"{takes} Leave this blank.")
    if name == "weibull":
        steep = rows & (records["shape"] > _STEEPEST_WEIBULL)
        records.reject(
            steep, "shape", f"is above {_STEEPEST_WEIBULL}", "Check that scale and shape are not swapped."
        )
    if name == "normal":
        narrow = rows & (records["sd"] < _NARROWEST_NORMAL * records["mean"] * (1 - 1e-12))
        records.reject(narrow, "sd", "is less than a thousandth of the mean", "Give at least that.")
    elif len(
        both := np.flatnonzero(rows & records.sound & records.given(family.size) & records.given("mean"))
    ):
        spread = records[family.spread or "shape"][both]
        known = ~np.isnan(spread) | (family.spread is None)
        implied = family.from_size(records[family.size][both[known]], spread[known]).mean
        differs = np.abs(records["mean"][both[known]] / implied - 1) > 0.01
        message = f"is not the mean that {family.size} gives"
        records.reject(both[known][differs], "mean", message, "Keep one of the two.")
