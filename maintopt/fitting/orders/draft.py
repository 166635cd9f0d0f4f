"""A map of what was made of an export, with a blank for each open question, ready to edit."""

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
    "parts": "{seal: [seal, gland], bearing: [bearing, brg]}  # in place of those that are found",
    "rename_parts": "{ram: cylinder, site: null}  # to correct the parts that were found",
    "assets": "{P-101: {in_service: true}}  # for one that is idle, and not gone",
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
        ("types", types, "planned, unplanned or other"),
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
    lines = ["# A map for maintopt review and fit. Check the columns and the types, and fill in any blanks."]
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
            "# planned, unplanned or other. Where every order of a type makes its part new, say so with",
            "# failure (it had failed) or renewal (it had not); neither is for a type that never does.",
            "types:",
        ]
        lines += _word_lines(types, types.counts.argsort(kind="stable")[::-1].tolist())
    if statuses.unknown or given.get("statuses"):
        lines += ["# done, cancelled or open", "statuses:", *_word_lines(statuses, statuses.unknown)]
        lines += [f"  {_written(key)}: {value}" for key, value in given.get("statuses", {}).items() if value]
    lines += ["", *(f"# {key}: {text}" for key, text in _OPTIONS.items() if key not in given)]
    return "\n".join(map(printable, lines)) + "\n"


def _is_untyped(source: Source) -> bool:
    return not (source.own.every_row or {"type", "pm_number"} & set(source.columns))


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
    lacking = [
        key for key in ("asset", "date") if key not in unwanted and not any(key in each for each in found)
    ]
    yield "columns:" if common or unwanted or lacking else "columns: {}"
    headings = listing([each for each in sources.each[0].sheet.headings if each], 20, "or", 30)
    yield from (f"  {key}:  # {headings}" for key in lacking)
    yield from (f"  {key}: {_written(heading)}" for key, heading in (common | unwanted).items())
    files: dict[str, list[str]] = {}
    for source, own in zip(sources.each, found, strict=True):
        lines = [
            f"    {key}: {_written(value)}"
            for key, value in source.own
            if value is not None and key != "columns" and value != getattr(sources.settings.map, key, None)
        ]
        lines += ["    every_row:  # planned, unplanned, failure or renewal"] * _is_untyped(source)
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
