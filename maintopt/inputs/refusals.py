"""What becomes of the faults of some lists: all are raised at once, or their rows are skipped and listed."""

import itertools
from collections.abc import Iterator

import numpy as np

from maintopt.errors import Fault, InputError
from maintopt.inputs.files import MOST_FAULTS
from maintopt.inputs.records import Records
from maintopt.result import Column, Table
from maintopt.wording import count_of

_SKIPS_IN_WARNINGS = 20


def raise_any(faults: list[Fault], lists: list[Records], skip_bad_rows: bool) -> None:
    """Raise some faults with those of the lists, unless all that is wrong is rows that may be skipped."""
    faults = [*faults, *(fault for records in lists for fault in records.faults)]
    for records in (each for each in lists if skip_bad_rows and each.indivisible and each.row_fault_count):
        message = f"cannot have its bad rows skipped: {records.indivisible}"
        faults.append(Fault(message, "Mend them.", file=records.sheet.name))
    if not faults and all(
        not each.row_fault_count or (skip_bad_rows and (each.sound | each.aside).any()) for each in lists
    ):
        return
    listed = list(itertools.islice(itertools.chain(faults, _row_faults(lists)), MOST_FAULTS))
    raise InputError(listed, len(faults) + sum(each.row_fault_count for each in lists) - len(listed))


def _row_faults(lists: list[Records]) -> Iterator[Fault]:
    return (fault for records in lists for _, fault in records.row_faults())


def skipped(lists: list[Records]) -> tuple[list[str], dict[str, Table]]:
    """Return warnings about the rows that were skipped, and a table of them all."""
    if not (faults := list(_row_faults(lists))):
        return [], {}
    count = sum(int(np.count_nonzero(~records.sound & ~records.aside)) for records in lists)
    total = sum(len(records) for records in lists if records.row_fault_count)
    notes = [
        f"Skipped {count_of(count, 'bad row')} of {total:,}. The figures and any limits cover the "
        "other rows only; the table 'skipped' lists every fault.",
        *(f"Skipped {fault}" for fault in faults[:_SKIPS_IN_WARNINGS]),
    ]
    content = [
        (
            Column(key, label, style="number" if key == "line" else "text"),
            [getattr(each, name) for each in faults],
        )
        for key, label, name in (
            ("name", "Name", "item"),
            ("line", "Line", "line"),
            ("cell", "Cell", "cell"),
            ("key", "Column", "key"),
            ("value", "Value", "value"),
            ("fault", "Fault", "message"),
            ("remedy", "Remedy", "remedy"),
        )
    ]
    return notes, {"skipped": Table.of("Skipped rows", content)}
