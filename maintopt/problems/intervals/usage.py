"""Parts that run for only some of each day, whose figures per year are for a calendar year.

Where all parts are used alike, every figure stays per operating time, and a year has fewer hours. Where they
differ, each part's costs, labour and counts are weighted by its use, and so are per calendar time.
"""

import contextlib

import numpy as np

from maintopt.arrays import Floats
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.records import Records
from maintopt.inputs.units import SECONDS
from maintopt.inputs.values import Context
from maintopt.problems.fields import POSITIVE_TIME
from maintopt.problems.kind import Lists


def paces(records: Records, usual: float | None, time_unit: str | None) -> Floats:
    """Return the use of each sound part in a unit of calendar time."""
    if not time_unit or not (usual or records.has("usage_per_day")):
        return np.ones(1)
    day = SECONDS["day"] / SECONDS[time_unit]
    return np.asarray(records.numbers("usage_per_day", usual or day)[records.sound] / day)


def is_alike(pace: Floats) -> bool:
    """Return whether all parts have the same use."""
    return bool(len(pace) and pace.max() <= pace.min() * (1 + 1e-9))


def common_pace(lists: Lists, time_unit: str | None) -> float:
    """Return the use that all parts share, or 1 if they differ. The problem's keys are not yet checked."""
    usual = None
    with contextlib.suppress(Unreadable):
        if (given := lists.document.data.get("usage_per_day")) is not None:
            usual = POSITIVE_TIME.read(given, Context(time_unit))
    pace = paces(lists["components"], usual, time_unit) if "components" in lists else np.ones(1)
    return float(pace[0]) if is_alike(pace) else 1.0
