"""A structure as problems give it: blocks over the names of a list."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from maintopt.arrays import Indices
from maintopt.errors import Fault, InputError
from maintopt.evaluators.structures.blocks import Block, Joint, Vote
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.inputs.yaml_text import KeyPath
from maintopt.problems.kind import Lists
from maintopt.problems.structure.cursor import MOST_FAULTS
from maintopt.problems.structure.reading import Reader
from maintopt.problems.structure.schema import Structured

__all__ = ["Layout", "Structured", "diagram_of", "read_layout", "read_structure", "too_large"]

_TOP = ("structure",)
_AS_A_LIFE = "Put it in a problem of kind system, and give that as one part's life: {diagram: PATH}."


class Layout(NamedTuple):
    """Some structures over one list, and the joints that they number after its parts, each with its path."""

    structures: list[Block]
    joints: list[tuple[Joint, KeyPath]]


def read_structure(lists: Lists, key: str, rows: Indices, counts: Indices) -> Block | None:
    """Return the structure over some rows, a series if none is given; or record why there is none."""
    layout = read_layout(lists, key, rows, counts, refusal=_AS_A_LIFE)
    return layout.structures[0] if layout else None


def read_layout(
    lists: Lists,
    key: str,
    rows: Indices,
    counts: Indices,
    given: Sequence[tuple[KeyPath, Any]] = (),
    refusal: str | None = None,
    excused: Collection[str] = (),
) -> Layout | None:
    """Read the problem's own structure, or some that are given with their paths.

    Every part must stand in one of them, but for those that are ``excused``. A ``refusal`` forbids joints.
    """
    records, given = lists[key], given or [(_TOP, lists.document.data.get("structure"))]
    names = records["name"][rows].tolist()
    series = Vote(None, tuple(part for part, name in enumerate(names) if name not in excused))
    if all(each is None for _, each in given):
        return Layout([series] * len(given), [])
    records.indivisible = "the structure names them"
    reader, before = Reader(lists, key, names, counts, refusal), len(lists.faults)
    blocks = {path: series if each is None else reader.read(each, path) for path, each in dict(given).items()}
    if any(block is None for block in blocks.values()):
        return None
    unused = [
        part for part, name in enumerate(names) if name and part not in reader.used and name not in excused
    ]
    for part in () if series in blocks.values() else unused[:MOST_FAULTS]:
        place = records.place(rows[part], "name") | {"item": names[part]}
        lists.faults.append(
            Fault("is not in the structure", "Put it in the structure, or remove it.", **place)
        )
    found = [block for path, _ in given if (block := blocks[path]) is not None]
    return Layout(found, reader.joints) if len(lists.faults) == before else None


def diagram_of(lists: Lists, structure: Block, counts: Indices) -> Diagram:
    """Return the evaluator of a problem's structure."""
    try:
        return Diagram(structure, counts)
    except TooLarge:
        raise too_large(lists) from None


def too_large(lists: Lists) -> InputError:
    """Return the refusal of a structure whose decision diagram would blow up."""
    remedy = (
        "Estimate it by simulation (maintopt simulate), or give parts that always act together one name. "
        "Listing parts that are near each other together can help too."
    )
    return lists.refusal(_TOP, "is too entangled to evaluate exactly", remedy)
