"""A table of lives, as what is known of each."""

import re
from typing import Any, NamedTuple

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, combinations, offsets, spans
from maintopt.errors import Fault
from maintopt.fitting.roles import Role
from maintopt.fitting.sources import Sources
from maintopt.fitting.statistics.observations import Observations
from maintopt.inputs.labels import labels_of
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.sheet import HEADER_ROW
from maintopt.inputs.values import Context, Word
from maintopt.wording import count_of

_FAILED = "failure fail f broken dead event exact interval i"
_RUNNING = "s suspended suspension c censored right rightcensored survived working ok inservice alive end pm"
_WORDS = dict.fromkeys(_FAILED.split(), "failed") | dict.fromkeys(_RUNNING.split(), "running")
_WORDS |= dict.fromkeys(["l", "left_censored"], "left") | {
    "still_running": "running",
    "interval_censored": "failed",
}
_YES, _NO = ("1", "true", "yes", "y"), ("0", "false", "no", "n")
_ENDINGS, _STILL, _LEFT = ("failed", "running", "left"), 1, 2
_MOST_ROWS = 20_000_000


class _Ending(Word):
    def read(self, cell: Any, context: Context) -> str:
        try:
            return super().read(cell, context)
        except Unreadable:
            remedy = "Give 1 or 0, F or S, or failed or running; 'left' is for a unit that was found failed."
            raise Unreadable("does not say whether the unit failed", remedy) from None


def ending(yes: str, no: str, **others: str) -> Word:
    """Return the reader of how a life ended, where 1 and 0 stand for these two."""
    return _Ending(_ENDINGS, _WORDS | dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no) | others)


TIME = Role(
    "time",
    Quantity("time"),
    "age|life|lifetime|time to failure|ttf|hours|days|weeks|months|years|cycles|km|miles|operating hours|"
    "running hours|failure time|lower|duration",
)
ENTRY = Role(
    "entry", Quantity("time"), "entry age|entry time|age at entry|left truncation", "start|truncation"
)
COUNT = Role("count", Quantity(most=1e12), hints="n|qty|quantity|number|frequency|freq|units|number in state")
GROUP = Role("group", hints="part|component|model|name")
ROLES = (
    TIME,
    Role(
        "event",
        ending("failed", "running"),
        "failed|failure|status|state|f/s|outcome",
        "fail|type",
    ),
    Role("censored", ending("running", "failed"), "suspended|right censored|is censored"),
    ENTRY,
    COUNT,
    Role(
        "upper", Quantity("time", words={"inf": np.inf, "infinity": np.inf}), "time upper|upper time", "right"
    ),
    GROUP,
    Role("cause", hints="mode|failure mode"),
)


class Lives(NamedTuple):
    """Each series' name, its group and cause if there are any, and the observations."""

    names: list[str]
    groups: list[str]
    causes: list[str] | None
    seen: Observations


def read_counts(sources: Sources) -> Floats:
    """Return how many each row stands for."""
    count = sources.numbers("count", 1.0)
    sources.reject(count % 1 > 0, "count", "is not a whole number", "Give how many the row stands for.")
    return count


def read_lives(sources: Sources) -> Lives:
    """Read the tables, with all their faults."""
    sources.read(ROLES, ["time"])
    low, high = _bounds(sources)
    entry, count = sources.numbers("entry", 0.0), read_counts(sources)
    # A unit that was found failed is known to have worked when it entered.
    low = np.where((low == 0) & (high > 0) & (high < np.inf), np.minimum(entry, high), low)
    remedy = "Give the age at which watching began; the time counts from new, and not from then."
    sources.reject(entry > low, "entry", "is after the time", remedy)
    groups, group = sources.series("group")
    causes, cause, _ = sources.labels("cause")
    if sources.has("cause"):
        sources.reject(
            (cause < 0) & (high < np.inf), "cause", "is missing for a failure", "Give one, or 'unknown'."
        )
    sources.settle()
    _note_repeated_units(sources)
    rows = np.flatnonzero(sources.sound & (count > 0))
    if not len(rows):
        sources.refuse("has no units", "Give a count above 0.")
    used, group = np.unique(group[rows], return_inverse=True)
    groups = [groups[at] for at in used]
    sources.check_size(len(groups), "groups")
    seen = Observations.of(len(groups), group, entry[rows], low[rows], high[rows], count[rows])
    if not (sources.has("cause") and seen.failed.any()):
        return Lives(groups, groups, None, seen)
    return _by_cause(sources, seen, groups, causes, cause[rows][np.argsort(group, kind="stable")])


def _bounds(sources: Sources) -> tuple[Floats, Floats]:
    """Return the ages between which each row failed."""
    time, upper = sources["time"], sources["upper"]
    event, stated = _events(sources)
    left, bounded = event == _LEFT, upper < np.inf
    running = np.where(stated, event == _STILL, sources.within("upper") & ~bounded)
    sources.reject(sources.blank("time") & ~bounded, "time", "is missing", "Give the age.")
    sources.reject(upper < time, "upper", "is before the time", "Swap them, or leave it blank.")
    remedy = "Leave it blank, or mark the row as failed."
    sources.reject(
        running & bounded & (upper > time), "upper", "is given for a unit that had not failed", remedy
    )
    sources.reject(
        ~running & (upper == np.inf), "upper", "is infinite for a failure", "Give an age, or none."
    )
    if count := int(np.count_nonzero(running & ~stated & np.isnan(upper))):
        sources.notes.append(
            f"{count_of(count, 'row')} with no upper and no event counted as still running. For a failure at "
            "a known age, give that age as the upper too."
        )
    low = np.where(left & ~bounded, 0.0, np.nan_to_num(time))
    high = np.where(running, np.inf, np.where(bounded, upper, time))
    remedy = "Leave out a unit that never worked, or give the age by which it was found failed as its upper."
    sources.reject(high == 0, "time", "is a failure at age 0, which no law here allows", remedy)
    return low, high


def _events(sources: Sources) -> tuple[Indices, Mask]:
    """Return how each life ended, and which rows say so."""
    event, censored = (sources.codes(key, _ENDINGS) for key in ("event", "censored"))
    direct, inverse = sources.within("event"), sources.within("censored")
    remedy = "Give 1 or failed for a failure, and 0 or running for a unit that had not failed."
    sources.reject(direct & sources.blank("event"), "event", "is missing", remedy)
    sources.reject(inverse & ~direct & sources.blank("censored"), "censored", "is missing", "Give 1 or 0.")
    differs = direct & inverse & ~sources.blank("censored") & ((event == _STILL) != (censored == _STILL))
    sources.reject(
        differs, "censored", "contradicts the event", "Mend it, or give --column censored= to ignore it."
    )
    for source in sources.each:
        heading = source.sheet.headings[source.columns["event"]] if "event" in source.columns else ""
        if re.search("(?<!un)cens|suspen", heading.lower()):
            source.notes.append(
                f"In '{heading}', 1 is a failure. If it is not, give --column 'censored={heading}'."
            )
        elif not heading and "censored" in source.columns:
            source.notes.append(f"{source.sheet.name}: a censored value of 1 is a unit that had not failed.")
        elif not heading and (
            unclear := [at for word in ("cens", "censor", "censoring") for at in source.find(word)]
        ):
            name = source.address(unclear[0])
            remedy = (
                f"If 1 is a failure, give --column 'event={name}'; if it is not, --column 'censored={name}'."
            )
            place = source.sheet.place(HEADER_ROW, unclear[0])
            source.faults.append(Fault("could mean either of two things", remedy, key=name, **place))
        elif not (heading or "upper" in source.columns):
            source.notes.append(
                f"{source.sheet.name} has no event column, so every row is a failure. Units that are still "
                "running belong in it too: without them, lives come out too short."
            )
    return np.where(direct, event, censored), direct | inverse


def _note_repeated_units(sources: Sources) -> None:
    for source in sources.each:
        for at in (at for at in source.find("unit") if at not in source.columns.values()):
            if 1 < len(labels_of(source.sheet.columns[at]).names) < len(source.sheet):
                source.notes.append(
                    f"{source.sheet.name}: some units have several rows, and each row is taken as a life "
                    "from new. If the times are ages at which one unit was repaired, give --data repairs."
                )


def _by_cause(
    sources: Sources, seen: Observations, groups: list[str], causes: list[str], cause: Indices
) -> Lives:
    """Give each cause all the rows of its group, in which the other causes' failures were still running."""
    failures = np.flatnonzero(seen.failed)
    first = failures[combinations(seen.series[failures], cause[failures])[0]]
    # A group with no failures keeps a row, which says so.
    quiet = np.flatnonzero(seen.failures == 0)
    group, own = np.append(seen.series[first], quiet), np.append(cause[first], np.full(len(quiet), -1))
    group, own = group[order := np.argsort(group, kind="stable")], own[order]
    sizes = np.bincount(seen.series, minlength=seen.size)
    sources.check_size(len(group), "causes over all its groups")
    if sizes[group].sum() > _MOST_ROWS:
        sources.refuse(f"has more than {_MOST_ROWS:,} rows times causes", "Join the rare causes as one.")
    rows, series = spans(offsets(sizes)[group], sizes[group]), np.repeat(np.arange(len(group)), sizes[group])
    mine = cause[rows] == own[series]
    # Another cause struck somewhere within its range, so this one had its chance for about half of that.
    low = np.where(~mine & seen.between[rows], (seen.low + seen.high)[rows] / 2, seen.low[rows])
    if seen.between.any():
        sources.notes.append(
            "A failure between two ages counts, for the other causes, as running until midway. That is an "
            "approximation, and poor if the ranges are wide."
        )
    split = Observations(
        len(group), series, seen.entry[rows], low, np.where(mine, seen.high[rows], np.inf), seen.count[rows]
    )
    of_group, of_cause = [groups[at] for at in group], [causes[at] if at >= 0 else "" for at in own]
    both = [": ".join(filter(None, pair)) for pair in zip(of_group, of_cause, strict=True)]
    return Lives(both if sources.has("group") else of_cause, of_group, of_cause, split)
