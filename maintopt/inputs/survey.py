"""What a workbook's markup shows before it is read: its size, and the cells that would be lost."""

from dataclasses import dataclass, field
from typing import TypeAlias

from maintopt.inputs.files import MEGABYTE, refuse
from maintopt.inputs.sheet import column_letters

# A row and a column, counted from 0.
Address: TypeAlias = tuple[int, int]

MOST_SPANNED_CELLS = 30_000_000
_MOST_TEXT_MEGABYTES = 256
ERROR, UNCALCULATED = "#ERROR", "#FORMULA never calculated"


@dataclass
class Survey:
    """One sheet. ``unseen`` has a text for each cell that would wrongly read as empty."""

    name: str
    rows: int = 0
    columns: int = 0
    unseen: dict[Address, str] = field(default_factory=dict)
    merged: list[tuple[Address, Address]] = field(default_factory=list)

    def reach(self, rows: int, columns: int) -> None:
        """Take in a filled cell. The reader holds all up to it, so one stray cell can take gigabytes."""
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)
        if self.rows * self.columns > MOST_SPANNED_CELLS:
            corner = f"{column_letters(self.columns - 1)}{self.rows}"
            message = f"reaches to {corner}, which is more than {MOST_SPANNED_CELLS:,} cells"
            refuse(self.name, message, "Clear any stray cell far from the table, or save the table as CSV.")


def check_text(size: int, name: str) -> None:
    """Refuse too many bytes of text. A workbook stores a repeated text once, and the reader copies it."""
    if size > _MOST_TEXT_MEGABYTES * MEGABYTE:
        message = f"has more than {_MOST_TEXT_MEGABYTES} MB of text in its cells"
        refuse(name, message, "Remove the columns that are not needed, or save the table as CSV.")
