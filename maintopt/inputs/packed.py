"""A column of text held as one string: a tenth of the memory of its cells, and quick to scan."""

from collections.abc import Iterator
from functools import cached_property

# No text file that is read holds this character.
SEPARATOR = "\0"


class PackedText:
    """Cells with ``SEPARATOR`` between them, which are split apart only if one is asked for."""

    def __init__(self, text: str, length: int) -> None:
        self.text, self._length = text, length

    def split(self) -> list[str]:
        """Return the cells, without keeping them."""
        return self.text.split(SEPARATOR) if self._length else []

    @cached_property
    def _cells(self) -> list[str]:
        return self.split()

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return iter(self.split())

    def __getitem__(self, row: int) -> str:
        return self._cells[row]
