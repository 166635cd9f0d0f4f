"""Checks that the lists of many kinds share."""

from maintopt.inputs.records import Records


def require_whole(records: Records, *keys: str) -> None:
    """Reject the rows that give a fraction in any of some columns of counts."""
    for key in keys:
        records.reject(records[key] % 1 > 0, key, "is not a whole number", "Round it.")


def is_too_long(records: Records, most: int, entries: str, remedy: str) -> bool:
    """Return whether a list has more than so many rows, and if so reject it."""
    if len(records) > most:
        records.reject_table(None, f"has {len(records):,} {entries}, past the limit of {most:,}", remedy)
    return len(records) > most
