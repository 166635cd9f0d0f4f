"""Faults in the keys of a life."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.inputs.records import Records
from maintopt.problems.life import FAMILIES, INNER_KINDS, PARAMETERS, family_codes, has_law, is_discrete

_STEEPEST_WEIBULL = 500
_NARROWEST_NORMAL = 1e-3
_WIDEST_PASSAGE = 10


def check_time_to_failure(records: Records, rows: Mask) -> None:
    """Reject those of some rows whose life, or the degradation before it, is no law."""
    if rows.all() and not any(map(records.has, (*PARAMETERS, *INNER_KINDS))):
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
    codes = family_codes(records, prefix)
    for code, name in enumerate(FAMILIES):
        if (own := rows & (codes == code)).any():
            _check_keys(records, own, name, prefix)
            _check_values(records, own, name, prefix)
    for name in INNER_KINDS:
        own = rows & (records.codes(f"{prefix}distribution", [name]) == 0)
        records.reject(own & records.blank(prefix + name), prefix + name, "is missing", "Give its path.")
        for key in (key for key in (*PARAMETERS, *INNER_KINDS) if key != name):
            stray = own & records.given(prefix + key)
            records.reject(stray, prefix + key, f"is given beside a {name}", "Keep one of the two.")


def _check_keys(records: Records, rows: Mask, name: str, prefix: str) -> None:
    family = FAMILIES[name]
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
        key for key in (*PARAMETERS, *INNER_KINDS) if key not in (family.size, family.spread, "mean")
    ):
        stray = rows & records.given(prefix + key)
        if (name, key) == ("exponential", "shape"):
            stray &= records[prefix + key] != 1
        records.reject(stray, prefix + key, "is not a parameter of this law", f"{takes} Leave this blank.")


def _check_values(records: Records, rows: Mask, name: str, prefix: str) -> None:
    family = FAMILIES[name]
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
