"""Tells planned from unplanned order types where no map does: by their names, or by what their orders say.

A site's own codes mean nothing by themselves. PM01 is corrective at one plant and preventive at the next.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.fitting.orders import vocabulary
from maintopt.fitting.orders.descriptions import Descriptions
from maintopt.inputs.values import squash
from maintopt.wording import whole_percent

PLANNED, UNPLANNED, OTHER = "planned", "unplanned", "other"
_LOOKING = (
    "insp|inspection|inspections|inspect|pdm|predictive|cbm|cal|calibration|lube|lubrication|test|round|rounds|"
    "inspektion|inspecci\u00f3n|predictivo"
)
_NAMES = {
    PLANNED: f"{_LOOKING}|pm|ppm|prev|preventive|preventative|planned|scheduled|routine|"
    "statutory|service|overhaul|wartung|vorbeugend|geplant|pr\u00e9ventif|preventif|pr\u00e9ventive|preventivo|preventiva|preventief",
    UNPLANNED: "cm|em|bd|bm|corr|emer|corrective|emergency|breakdown|reactive|unplanned|unscheduled|"
    "repair|failure|fault|st\u00f6rung|instandsetzung|reparatur|ungeplant|correctif|curatif|panne|"
    "correctivo|corretiva|correttiva|aver\u00eda|correctief|storing",
    OTHER: "project|capital|capex|modification|improvement|admin|administration|training|projekt",
}
_MEANING = {word: meaning for meaning, words in _NAMES.items() for word in words.split("|")}
#: The headings of a yes-or-no column that stands in for a type, and what a yes means under each.
FLAGS = {
    **dict.fromkeys(["preventive", "preventative", "planned", "scheduled", "pm"], PLANNED),
    **dict.fromkeys(["corrective", "unplanned", "breakdown", "emergency", "reactive"], UNPLANNED),
}
_YES = {"true", "yes", "y", "1", "10", "x", "t", "wahr", "ja", "vrai", "oui"}
_NO = {"false", "no", "n", "0", "00", "f", "blank", "falsch", "nein", "faux", "non"}
_FEWEST_ORDERS = 10


class Recognised(NamedTuple):
    """What a type was taken to mean, and on what grounds."""

    meaning: str
    grounds: str


def is_flag(names: Sequence[str]) -> bool:
    """Return whether a column holds nothing but yes and no."""
    return bool(names) and set(map(squash, names)) <= _YES | _NO


def only_looks(name: str) -> bool:
    """Return whether a type's name is that of work which renews nothing, such as an inspection."""
    return not set(_LOOKING.split("|")).isdisjoint(re.findall(r"\w+", name.casefold()))


def by_name(name: str, heading: str) -> Recognised | None:
    """Recognise a type by its own words, or a yes or a no by its column's heading."""
    yes = FLAGS.get(re.sub("^is|(flag|maintenance)$", "", squash(heading)))
    if yes and is_flag([name]):
        meaning = yes if squash(name) in _YES else UNPLANNED if yes == PLANNED else PLANNED
        return Recognised(meaning, f"the column is headed '{heading[:40]}'")
    words = re.findall(r"[^\W_]+", name.casefold())
    if any(word.isdecimal() for word in words):
        words = [word for word in words if len(word) > 3]
    found = {_MEANING[word] for word in words if word in _MEANING}
    if len(found) != 1 or {"not", "non", "no", "un"}.intersection(words):
        return None
    return Recognised(found.pop(), "its name")


def by_orders(
    types: Indices, count: int, rows: Mask, texts: Descriptions, has_pm: Mask
) -> list[Recognised | None]:
    """Recognise each type by the share of its orders that have a PM number, or tell of a fault."""
    totals = np.bincount(types[rows], minlength=count)

    def share(marked: Mask) -> Floats:
        return np.bincount(types[rows & marked], minlength=count) / np.maximum(totals, 1)

    faulty = texts.say(vocabulary.FAILED | vocabulary.SYMPTOMS | vocabulary.REPAIRING)
    usual = texts.say(vocabulary.ROUTINE) & ~faulty
    numbered, faults, routine = share(has_pm), share(faulty), share(usual)
    either = share(usual | (texts.say(vocabulary.RENEWING) & ~faulty))
    enough = totals >= _FEWEST_ORDERS
    found: list[Recognised | None] = [None] * count
    for at in np.flatnonzero(enough).tolist():
        # Parts are replaced after failures too, so that word tells only beside a type that holds the faults.
        replaces = either[at] >= 0.6 and faults[at] <= 0.2 and faults[enough].max() >= 0.4
        if numbered[at] >= 0.5:
            found[at] = Recognised(PLANNED, f"{whole_percent(numbered[at])} of its orders have a PM number")
        elif faults[at] >= 0.4 and faults[at] >= 3 * routine[at]:
            found[at] = Recognised(
                UNPLANNED, f"{whole_percent(faults[at])} of its texts tell of a fault or a repair"
            )
        elif replaces or (routine[at] >= 0.5 and routine[at] >= 3 * faults[at]):
            work = "routine work or a replacement, and of no fault"
            found[at] = Recognised(PLANNED, f"{whole_percent(either[at])} of its texts tell of {work}")
    return found
