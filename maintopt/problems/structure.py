"""A structure as problems give it: its schema, and its reading into blocks with every fault found."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import Field, TypeAdapter
from pydantic_core import core_schema

from maintopt.arrays import Indices
from maintopt.errors import Fault, InputError
from maintopt.evaluators.structures.blocks import Block, Edge, Network, Vote
from maintopt.evaluators.structures.diagram import Diagram
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.inputs.models import Model
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, Flag, Text, squash
from maintopt.inputs.yaml_text import KeyPath
from maintopt.problems.kind import Lists
from maintopt.wording import count_of, listing, nearest, suggestion

_MOST_LEVELS = 64
_MOST_ENTRIES = 1_000_000
_MOST_FAULTS = 200
_TOP = ("structure",)


class _KOfN(Model):
    k: int = Field(ge=1, description="Give how many must work.")
    of: list[str | int | _Structure]


class _Network(Model):
    source: str | int
    sink: str | int
    directed: bool = Field(description="Give true if an edge carries only from its first node, else false.")
    edges: list[list[str | int | _Structure]] = Field(
        description="Give each as [from, to], or [from, to, part]."
    )
    junctions: list[str | int] = Field(
        [], description="Nodes that cannot fail, and that no block's edge names."
    )


class _Structure(Model):
    """A block has one of these keys."""

    series: list[str | int | _Structure] | None = None
    parallel: list[str | int | _Structure] | None = None
    k_of_n: _KOfN | None = None
    paths: list[list[str | int | _Structure]] | None = None
    network: _Network | None = None


@dataclass(frozen=True)
class Structured:
    """Marks a problem's structure. It is read against the list's names, so pydantic only describes it."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.any_schema()

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return handler(TypeAdapter(str | int | _Structure).core_schema)


def read_structure(lists: Lists, key: str, rows: Indices, counts: Indices) -> Block | None:
    """Return the structure over some rows, a series if none is given; or record why there is none."""
    records = lists[key]
    if (given := lists.document.data.get("structure")) is None:
        return Vote(None, tuple(range(len(rows))))
    records.indivisible = "the structure names them"
    reader, before = _Reader(lists, key, records["name"][rows].tolist(), counts), len(lists.faults)
    try:
        block = reader.block(given, _TOP, 0)
    except _GiveUp:
        return None
    if unused := [row for part, row in enumerate(rows) if part not in reader.used and records["name"][row]]:
        places = [
            records.place(row, "name") | {"item": records["name"][row]} for row in unused[:_MOST_FAULTS]
        ]
        remedy = "Put it in the structure, or remove it."
        lists.faults += [Fault("is not in the structure", remedy, **place) for place in places]
    return block if len(lists.faults) == before else None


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
    return InputError([lists.fault(_TOP, "is too entangled to evaluate exactly", remedy)])


def _filled(given: Any) -> bool:
    return given is not None and not (isinstance(given, str | list | tuple) and not given)


class _GiveUp(Exception):
    """The structure is too large or too faulty to read on."""


class _Reader:
    """Where a block is at fault, part 0 stands in for it, so that the reading can go on."""

    def __init__(self, lists: Lists, key: str, names: Sequence[str | None], counts: Indices) -> None:
        self._lists, self._key, self._names, self._counts = lists, key, names, counts.tolist()
        self._parts = {name: part for part, name in enumerate(names) if name is not None}
        self._spellings = {squash(name): name for name in self._parts}
        self._entries = self._faults = 0
        self.used: set[int] = set()

    def block(self, given: Any, path: KeyPath, level: int, listed: bool = False) -> Block:
        self._entries += 1
        if level > _MOST_LEVELS or self._entries > _MOST_ENTRIES:
            excess = f"{_MOST_LEVELS} levels" if level > _MOST_LEVELS else f"{_MOST_ENTRIES:,} entries"
            self._reject(_TOP, f"has more than {excess}", "Flatten it, or use count for like parts.")
            raise _GiveUp
        if isinstance(given, list | tuple):
            self._members(given, path, level)
            return self._reject(
                path, "is a list, with nothing to say how it joins", "Put series or parallel before it."
            )
        if not isinstance(given, Mapping):
            return self._part(given, path, listed)
        sorts = {key: value for key, value in given.items() if value is not None or len(given) == 1}
        if len(sorts) != 1:
            remedy = "Give each its own dash, and one of series, parallel, k_of_n, paths and network."
            self._reject(path, f"has {count_of(len(sorts), 'key')}, and a block has one", remedy)
        found = [self._of_sort(str(sort), value, (*path, str(sort)), level) for sort, value in sorts.items()]
        return found[0] if found else 0

    def _of_sort(self, sort: str, given: Any, path: KeyPath, level: int) -> Block:
        if sort in ("series", "parallel"):
            return Vote(None if sort == "series" else 1, self._members(given, path, level))
        if sort == "paths":
            paths = enumerate(self._list(given, path))
            return Vote(1, tuple(Vote(None, self._members(each, (*path, at), level)) for at, each in paths))
        if sort in ("k_of_n", "network"):
            return (self._vote if sort == "k_of_n" else self._network)(given, path, level)
        self._pardon(given)
        return self._reject(path, "is not a sort of block", suggestion(sort, list(_Structure.model_fields)))

    def _members(self, given: Any, path: KeyPath, level: int) -> tuple[Block, ...]:
        before, entries = self._faults, enumerate(self._list(given, path))
        members = tuple(self.block(each, (*path, at), level + 1, listed=True) for at, each in entries)
        twice = [part for part, count in Counter(members).items() if count > 1 and isinstance(part, int)]
        if twice and self._faults == before:
            self._lists[self._key].notes.append(
                f"{listing([str(self._names[part]) for part in twice])}: named twice in one list, and so "
                "one and the same part. Separate parts need names of their own, or a count."
            )
        return members

    def _vote(self, given: Any, path: KeyPath, level: int) -> Block:
        if not self._has_keys(given, path, _KOfN):
            return 0
        before, members = self._faults, self._members(given["of"], (*path, "of"), level)
        total = sum(self._counts[each] if isinstance(each, int) else 1 for each in members)
        needed = self._value(Quantity(least=1), given["k"], (*path, "k"))
        if needed and needed % 1:
            self._reject((*path, "k"), "is not a whole number", "Round it.", given["k"])
        elif needed and needed > total and (members or self._faults == before):
            names = listing(
                [str(self._names[each]) if isinstance(each, int) else "a block" for each in members]
            )
            message = f"is above n, which is {total:,} ({names})"
            self._reject((*path, "k"), message, f"Give a k from 1 to {total:,}.", given["k"])
        return Vote(int(needed or 1), members)

    def _network(self, given: Any, path: KeyPath, level: int) -> Block:
        if not self._has_keys(given, path, _Network):
            return 0
        before = self._faults
        source, sink = (self._value(Text(), given[key], (*path, key)) for key in ("source", "sink"))
        directed = self._value(Flag(), given["directed"], (*path, "directed"))
        listed = (
            self._list(given["junctions"], (*path, "junctions")) if _filled(given.get("junctions")) else []
        )
        known = {source, sink, *(self._value(Text(), each, (*path, "junctions")) for each in listed)}
        entries = enumerate(self._list(given["edges"], (*path, "edges")))
        edges = {at: edge for at, each in entries if (edge := self._edge(each, (*path, "edges", at), level))}
        known |= {node for edge in edges.values() if edge.block is not None for node in edge[:2]}
        parts: dict[str, Block] = {}
        for at, edge in edges.items():
            for end, node in enumerate(edge[:2]):
                if node in self._parts or node not in known:
                    parts[str(node)] = self._part(node, (*path, "edges", at, end), False, known)
        network = Network(source, sink, bool(directed), tuple(edges.values()), parts)
        self._note_near_names({node for edge in network.edges for node in edge[:2]} - set(parts))
        if self._faults == before:
            self._check_ends(network, path)
        return network

    def _edge(self, given: Any, path: KeyPath, level: int) -> Edge | None:
        self._entries += 1
        given = given.tolist() if hasattr(given, "tolist") else given
        if not (isinstance(given, list | tuple) and len(given) in (2, 3)):
            self._pardon(given)
            self._reject(path, "is not an edge", "Write [from, to], or [from, to, part].", given)
            return None
        start, end = (self._value(Text(), given[at], (*path, at)) for at in (0, 1))
        block = self.block(given[2], (*path, 2), level + 1) if len(given) == 3 else None
        return Edge(start, end, block) if start and end else None

    def _note_near_names(self, junctions: set[str]) -> None:
        """A node that misspells a part would quietly stand for one that never fails."""
        for node in sorted(junctions):
            if part := self._spellings.get(squash(node)):
                self._lists[self._key].notes.append(
                    f"The node '{node}' is taken as a junction that cannot fail, and not as '{part}'."
                )

    def _check_ends(self, network: Network, path: KeyPath) -> None:
        sure = [
            edge for edge in network.edges if edge.block is None and not set(edge[:2]) & set(network.parts)
        ]
        if network.sink not in (reached := network.distances()):
            remedy = f"Check the names and the directions: the source reaches {listing(list(reached))}."
            self._reject((*path, "sink"), "cannot be reached from the source", remedy, network.sink)
        elif (
            network.sink
            in Network(network.source, network.sink, network.directed, tuple(sure), {}).distances()
        ):
            message = "is reached from the source through no part, so this network cannot fail"
            self._reject(
                (*path, "sink"), message, "Name the part on each edge: [from, to, part].", network.sink
            )

    def _part(self, given: Any, path: KeyPath, listed: bool, nodes: set[Any] | None = None) -> int:
        if (name := self._value(Text(), given, path)) is None:
            return 0
        if (part := self._parts.get(name)) is None:
            others = (
                [*itertools.islice(self._parts, 2000), *filter(None, nodes or ())]
                if self._faults < 20
                else []
            )
            spelt = {each.lower(): each for each in others}
            match = spelt.get(nearest(name, spelt) or "")
            self.used.add(self._parts.get(match or "", -1))
            remedy = f"Add it to {self._key}" + (", or to junctions." if nodes else ", or correct it here.")
            message = f"is not the name of any of the {self._key}"
            return self._reject(path, message, f"Did you mean '{match}'?" if match else remedy, name)
        self.used.add(part)
        if self._counts[part] > 1 and not listed:
            remedy = f"Say how they join, as in {{parallel: [{name}]}}."
            self._reject(path, f"stands for {self._counts[part]:,} units", remedy, name)
        return part

    def _list(self, given: Any, path: KeyPath) -> Sequence[Any]:
        given = given.tolist() if hasattr(given, "tolist") else given
        if isinstance(given, list | tuple) and given:
            return given
        self._pardon(given)
        is_empty = given is None or isinstance(given, list | tuple)
        remedy = "List its members in brackets, as in [pump, valve]."
        self._reject(path, "is empty" if is_empty else "is not a list", remedy, None if is_empty else given)
        return []

    def _has_keys(self, given: Any, path: KeyPath, schema: type[Model]) -> bool:
        before, fields = self._faults, schema.model_fields
        if not isinstance(given, Mapping):
            self._reject(path, "is not a set of keys", f"Give {listing(list(fields))}.", given)
        else:
            for key in (str(key) for key in given if key not in fields):
                self._reject((*path, key), "is not a known key", suggestion(key, list(fields)))
            for key in (
                key for key, field in fields.items() if field.is_required() and given.get(key) is None
            ):
                self._reject((*path, key), "is missing", fields[key].description or "Add it.")
        if self._faults > before:
            self._pardon(given)
        return self._faults == before

    def _value(self, reader: Text | Flag | Quantity, given: Any, path: KeyPath) -> Any:
        try:
            if not _filled(given) and not isinstance(given, list | tuple):
                raise Unreadable("is empty", "Fill it in, or remove it.")
            return reader.read(given, Context())
        except Unreadable as error:
            self._reject(path, error.message, error.remedy, given)
            return None

    def _pardon(self, given: Any) -> None:
        """Count the names in a faulty block as used, so that they bring no further faults."""
        pending = [given]
        for each in pending:
            if isinstance(each, Mapping | list | tuple):
                pending += each.values() if isinstance(each, Mapping) else each
            else:
                self.used.update(
                    self._parts.get(name.strip(), -1) for name in (str(each), *str(each).split(","))
                )
            if len(pending) > _MOST_ENTRIES:
                return

    def _reject(self, path: KeyPath, message: str, remedy: str, value: object = None) -> int:
        self._lists.reject(path, message, remedy, value)
        self._faults += 1
        if self._faults >= _MOST_FAULTS:
            self._lists.reject(_TOP, f"was not read past its first {_MOST_FAULTS} faults", "Mend those.")
            raise _GiveUp
        return 0
