"""A table that ``fit`` wrote, as a problem's list: which rows to plan on, and how far to trust them."""

import contextlib
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Mask
from maintopt.errors import Fault, InputError
from maintopt.fitting import verdicts
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.labels import distinct
from maintopt.inputs.records import Records
from maintopt.inputs.sheet import Sheet
from maintopt.inputs.values import is_blank, squash
from maintopt.problems.life import INNER_KINDS
from maintopt.wording import count_of, listing

_SIZES = ("scale", "mean", "mu", *INNER_KINDS)
_COSTS = {"pm_cost": "a PM", "failure_cost": "a failure"}
_MODES = (
    "The rows are causes of failure, and each is planned as a part of its own. If one PM renews them all, "
    "fit again without the cause."
)
_PART_TIME = (
    "the lives are in operating time, and it runs for only part of each day. This plan counts operating time "
    "too, so its year is 8,760 running hours and its dates come too soon. For calendar figures, fit without "
    "hours_per_day."
)


def rows_to_plan(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """Return a fit's table without the laws that were not chosen, or not found; any other as it is."""
    columns = {squash(heading): cells for heading, cells in zip(sheet.headings, sheet.columns, strict=True)}
    if not {"fitverdict", "name"} <= set(columns) or "scale" not in vocabulary.fields:
        return sheet
    names, matches = list(map(str, columns["name"])), map(vocabulary.match, sheet.headings)
    lawful = np.zeros(len(sheet), dtype=bool)
    for match, cells in zip(matches, sheet.columns, strict=True):
        if match and match.field.key in _SIZES:
            lawful |= ~np.array(list(map(is_blank, cells)), dtype=bool)
    no_life = np.array([str(cell).strip() == verdicts.NO_LIFE for cell in columns["fitverdict"]], dtype=bool)
    lawful &= ~no_life
    marked = [
        str(cell).strip().lower() in ("true", "yes", "1", "1.0", "x", "wahr", "vrai")
        for cell in columns.get("chosen", ())
    ]
    chosen = lawful & (marked or False)
    chosen[[flaw.row for flaw in sheet.flaws]] = lawful[[flaw.row for flaw in sheet.flaws]] = True
    counts = Counter(names)
    rows = [
        row for row in np.flatnonzero(lawful).tolist() if chosen[row] or counts[names[row]] == 1 or not marked
    ]
    if no_life.any() and not rows:
        message = "has no life to plan on, since the orders behind it do not renew a named part"
        remedy = (
            "Run maintopt review on the export, with -o programme.yaml, to plan the work that is done today."
        )
        raise InputError([Fault(message, remedy, sheet.name)])
    if len(sheet) and not rows:
        remedy = (
            "The column 'advice' says what would help. Or fill in a law from a handbook, and mark it as "
            "chosen."
        )
        raise InputError([Fault("has no law to plan on in any row", remedy, sheet.name)])
    planned, notes = {names[row] for row in rows}, list(sheet.notes)
    left_out = [name for name in dict.fromkeys(names) if name not in planned]
    unsupported = {names[row] for row in np.flatnonzero(no_life)}
    if own := [name for name in left_out if name in unsupported]:
        notes.append(
            f"{listing(own)}: left out, since its orders are not the ends of one part's lives. To plan "
            "on its law all the same, clear its fit_verdict."
        )
    if lawless := [name for name in left_out if name not in unsupported]:
        notes.append(f"{listing(lawless)}: left out, since it has no chosen law. Fill one in to plan for it.")
    if np.count_nonzero(lawful) > len(rows):
        notes.append(f"{sheet.name} has several laws for a name, and only the one marked 'chosen' is used.")
    kept = sheet if len(rows) == len(sheet) else sheet.take(rows)
    caveat = f"This leaves out {count_of(len(left_out), 'part')} whose records give no life to plan on."
    return replace(kept, notes=notes, caveat=caveat * bool(left_out))


def fit_column(records: Records, key: str) -> Any:
    """Return one of a fit's own columns as text; blanks where there is none."""
    if not (cells := records.beside(key)) or not records.beside("fit_verdict"):
        return np.full(len(records), "", dtype=object)
    return np.array(["" if is_blank(cell) else str(cell) for cell in cells], dtype=object)


def unproven_wear(records: Records) -> Mask:
    """Return the rows whose fitted shape has an interval that includes 1."""
    unproven: Mask = fit_column(records, "wear_out") == verdicts.UNPROVEN
    return unproven


def does_not_age(records: Records) -> Mask:
    """Return the rows whose failure rate never rises with age."""
    law = records["distribution"]
    shaped = (law == "weibull") | (law == "gamma") | records.blank("distribution")
    return np.asarray((law == "exponential") | (shaped & (records["shape"] <= 1)))


def needs_no_pm(records: Records) -> Mask:
    """Return the rows that show no wear, and give nothing else that would call for a PM or its cost."""
    calls = ("max_interval", "max_failure_probability", "inspection_cost", "delay", "delay_distribution")
    free = ~np.isfinite(records["current_interval"]) & records.blank("degradation_distribution")
    free &= np.logical_and.reduce([records.blank(key) for key in calls])
    unproven = unproven_wear(records) & records.blank("repair_duration_distribution")
    return np.asarray(free & (does_not_age(records) | unproven))


def fit_numbers(records: Records, key: str) -> Floats:
    """Return one of a fit's own columns of numbers; NaN where there is none."""
    if not (column := fit_column(records, key)).any():
        return np.full(len(records), np.nan)
    cells, which = distinct(column)
    values = np.full(len(cells), np.nan)
    for at, cell in enumerate(cells):
        with contextlib.suppress(ValueError):
            values[at] = float(cell.replace(",", "."))
    return values[which]


def heed_fit(records: Records, list_key: str) -> None:
    """Say which costs a fit left open, and pass its doubts on."""
    if records.beside("fit_verdict") is None or "scale" not in records.fields:
        return
    verdict = fit_column(records, "fit_verdict")
    # Where a part may be tested in place of renewed, the schema leaves it to the policy to ask for a pm_cost.
    tested = records.given("inspection_cost") if "inspection_cost" in records.fields else None
    for key in (key for key in _COSTS if key in records.fields):
        if not records.fields[key].required and tested is None:
            continue
        needed = (
            np.ones(len(records), dtype=bool) if records.fields[key].required or tested is None else ~tested
        )
        if key == "pm_cost" and tested is not None:
            needed &= ~needs_no_pm(records)
        message = f"is still to be filled in: the history gave no cost for {_COSTS[key]}"
        remedy = f"Type it in the table, or give it for all with --set '{list_key}.*.{key}=AMOUNT'."
        records.explain_blanks(needed, key, message, remedy)
    advice = fit_column(records, "advice")
    for word in (verdicts.THIN, verdicts.UNFIT):
        for text in dict.fromkeys(advice[verdict == word]):
            names = list(map(str, records["name"][(verdict == word) & (advice == text)]))
            records.notes.append(f"{listing(names)}: the fit's verdict is '{word}'. {text}".strip())
    if "usage_per_day" not in records.fields and (usage := fit_numbers(records, "usage_per_day") > 0).any():
        records.notes.append(f"{listing(list(map(str, records['name'][usage])))}: {_PART_TIME}")
    records.notes += [_MODES] * bool(fit_column(records, "cause").any())
