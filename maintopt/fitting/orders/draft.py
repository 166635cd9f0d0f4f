"""A map for an export whose types have no meanings yet, ready to edit."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from maintopt.errors import Fault
from maintopt.fitting.orders.meanings import Words
from maintopt.fitting.roles import Source
from maintopt.fitting.sources import Sources
from maintopt.inputs.sheet import HEADER_ROW
from maintopt.wording import count_of, listing, printable

_MOST_WORDS = 200
_PLAIN = re.compile(r"(?!(?i:true|false|null|yes|no|on|off)$)[A-Za-z][\w./-]*( [\w./-]+)*", re.ASCII)
_OPTIONS = {
    "parts": "{seal: [seal, gland], bearing: [bearing, brg]}  # to find parts in the descriptions",
    "installed": "2015-01-01    # when all was new; without it, first lives have no start and are left out",
    "observed_until": "2020-12-31  # the day of the export; without it, the day of the last order",
    "hours_per_day": "16        # for lives in operating hours",
    "after_failure": "repaired  # if a failure is only patched, and leaves the part as old as it was",
    "group_by": "all            # what shares a law: part, asset, asset_and_part or all",
    "pm_cost": "500             # where the history has none",
    "failure_cost": "5000       # likewise",
}


def unanswered(sources: Sources, types: Words, statuses: Words) -> list[Fault]:
    """Return a fault for all that only the user can say."""
    faults = []
    for key, words, choices in (
        ("types", types, "failure, renewal or neither"),
        ("statuses", statuses, "done, cancelled or open"),
    ):
        if unknown := words.unknown:
            found = listing(
                [f"{words.names[at][:40]} ({count_of(int(words.counts[at]), 'row')})" for at in unknown], 30
            )
            remedy = f"Save the draft as a map, mark each as {choices}, and give it with --map."
            faults.append(Fault(f"have no meaning yet: {found}", remedy, key=key))
    for source in filter(_is_untyped, sources.each):
        remedy = "Name one with --column type=HEADING, or say in the map what every_row of this file means."
        faults.append(Fault("has no column", remedy, key="type", **source.sheet.place(HEADER_ROW, None)))
    return faults


def draft_map(sources: Sources, types: Words, statuses: Words) -> str:
    """Return the map so far, with the columns that were found and a blank for each open question."""
    given = {key: value for key, value in sources.settings.document.data.items() if value is not None}
    lines = ["# A map for maintopt fit. Check the columns, and fill in the blanks."]
    lines += ["# For SAP PM, Maximo or Odoo, start from --map sap-pm, maximo or odoo."] * (
        "based_on" not in given
    )
    lines += [f"# {note}" for source in sources.each for note in source.notes]
    kept = [key for key in given if key not in ("columns", "files", "types", "statuses")]
    lines += [f"{key}: {_written(given[key])}" for key in kept]
    lines += _column_lines(sources, given)
    if (
        any("day_first" in fault.remedy for source in sources.each for fault in source.faults)
        and "day_first" not in given
    ):
        lines.append("day_first:  # true if 03/04/2020 is in April, false if it is in March")
    if types.counts.any():
        lines += [
            "# failure: it had failed. renewal: it was made new before that. neither: all else.",
            "types:",
        ]
        lines += _word_lines(types, types.counts.argsort(kind="stable")[::-1].tolist())
    if statuses.unknown or given.get("statuses"):
        lines += ["# done, cancelled or open", "statuses:", *_word_lines(statuses, statuses.unknown)]
        lines += [f"  {_written(key)}: {value}" for key, value in given.get("statuses", {}).items() if value]
    lines += ["", *(f"# {key}: {text}" for key, text in _OPTIONS.items() if key not in given)]
    return "\n".join(map(printable, lines)) + "\n"


def _is_untyped(source: Source) -> bool:
    return not (source.own.every_row or "type" in source.columns)


def _written(value: Any) -> str:
    """JSON is YAML too, and keeps any text a text."""
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    return json.dumps(value, default=str, ensure_ascii=False)


def _column_lines(sources: Sources, given: dict[str, Any]) -> Iterator[str]:
    found = [{key: source.address(at) for key, at in source.columns.items()} for source in sources.each]
    common = {
        key: heading for key, heading in found[0].items() if all(each.get(key) == heading for each in found)
    }
    unwanted = {key: None for key, heading in given.get("columns", {}).items() if not heading}
    yield "columns:" if common or unwanted else "columns: {}"
    yield from (f"  {key}: {_written(heading)}" for key, heading in (common | unwanted).items())
    files: dict[str, list[str]] = {}
    for source, own in zip(sources.each, found, strict=True):
        lines = [
            f"    {key}: {_written(value)}"
            for key, value in source.own
            if value is not None and key != "columns" and value != getattr(sources.settings.map, key, None)
        ]
        lines += ["    every_row:  # failure, renewal or neither"] * _is_untyped(source)
        if others := [f"{key}: {_written(heading)}" for key, heading in own.items() if key not in common]:
            lines.append(f"    columns: {{{', '.join(others)}}}")
        if lines:
            files[Path(source.sheet.files[0]).name if source.sheet.files else source.sheet.name] = lines
    yield from ["files:"] * bool(files)
    for name, lines in files.items():
        yield from (f"  {_written(name)}:", *lines)


def _word_lines(words: Words, order: list[int]) -> list[str]:
    used = [at for at in order if words.counts[at]]
    lines = [
        f"  {_written(words.names[at])}: {words.meanings[at] or ''}".ljust(24)
        + f"  # {count_of(int(words.counts[at]), 'row')}"
        for at in used[:_MOST_WORDS]
    ]
    return lines + [f'  "*":  # the {len(used) - _MOST_WORDS:,} rarer ones'] * (len(used) > _MOST_WORDS)
