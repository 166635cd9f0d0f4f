"""Reads a structure into blocks, with every fault found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from maintopt.arrays import Indices
from maintopt.evaluators.structures.blocks import Block, Edge, Joint, Line, Network, Vote
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Flag, Text, squash
from maintopt.inputs.yaml_text import KeyPath
from maintopt.problems.fields import CHANCE
from maintopt.problems.kind import Lists
from maintopt.problems.structure.cursor import MOST_ENTRIES, Cursor, GiveUp, filled
from maintopt.problems.structure.schema import (
    Consecutive,
    KOfN,
    Links,
    LoadSharing,
    SlidingWindow,
    Standby,
    Structure,
)
from maintopt.wording import count_of, listing, suggestion

_MOST_LEVELS = 64
_MOST_SPARES, _MOST_SHARING = 50, 250


class Reader(Cursor):
    """Where a block is at fault, part 0 stands in for it, so that the reading can go on.

    ``joints`` collects the blocks of dependent members, each with its path. ``refusal`` is the remedy where
    the problem cannot have any.
    """

    def __init__(
        self, lists: Lists, key: str, names: Sequence[str | None], counts: Indices, refusal: str | None
    ) -> None:
        super().__init__(lists, key, names, counts)
        self._spellings = {squash(name): name for name in self._parts}
        self._entries, self._refusal = 0, refusal
        self.joints: list[tuple[Joint, KeyPath]] = []

    def read(self, given: Any, path: KeyPath) -> Block | None:
        """Return a whole structure, or None if it is too large or too faulty to read to its end."""
        self._top = path
        try:
            return self.block(given, path, 0)
        except GiveUp:
            return None

    def block(self, given: Any, path: KeyPath, level: int, listed: bool = False) -> Block:
        self._entries += 1
        if level > _MOST_LEVELS or self._entries > MOST_ENTRIES:
            excess = f"{_MOST_LEVELS} levels" if level > _MOST_LEVELS else f"{MOST_ENTRIES:,} entries"
            self._reject(self._top, f"has more than {excess}", "Flatten it, or use count for like parts.")
            raise GiveUp
        if isinstance(given, list | tuple):
            self._members(given, path, level)
            return self._reject(
                path, "is a list, with nothing to say how it joins", "Put series or parallel before it."
            )
        if not isinstance(given, Mapping):
            return self._part(given, path, listed)
        sorts = {key: value for key, value in given.items() if value is not None or len(given) == 1}
        if len(sorts) != 1:
            remedy = f"Give each its own dash, and one of {listing(list(Structure.model_fields), 9)}."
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
        if sort in ("consecutive", "sliding_window"):
            return self._line(given, path, level, sort == "consecutive")
        if sort in ("standby", "load_sharing"):
            return self._joint(given, path, level, sort == "standby")
        self._pardon(given)
        return self._reject(path, "is not a sort of block", suggestion(sort, list(Structure.model_fields)))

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

    def _counted(self, given: Any, path: KeyPath, level: int) -> tuple[tuple[Block, ...], int, str]:
        """Return a block's members, how many units those are, and words for that."""
        before, members = self._faults, self._members(given["of"], (*path, "of"), level)
        total = sum(self._counts[each] if isinstance(each, int) else 1 for each in members)
        named = [isinstance(each, int) and each < len(self._names) and self._names[each] for each in members]
        names = listing([each or "a block" for each in named])
        return (
            members,
            total if members or self._faults == before else MOST_ENTRIES,
            f"n, which is {total:,} ({names})",
        )

    def _vote(self, given: Any, path: KeyPath, level: int) -> Block:
        if not self._has_keys(given, path, KOfN):
            return 0
        members, total, words = self._counted(given, path, level)
        return Vote(self._whole(given, path, "k", total, words), members)

    def _line(self, given: Any, path: KeyPath, level: int, consecutive: bool) -> Block:
        if not self._has_keys(given, path, Consecutive if consecutive else SlidingWindow):
            return 0
        members, total, words = self._counted(given, path, level)
        circular, ones = self._optional(Flag(), given, (*path, "circular"), False), (1.0,) * len(members)
        window = self._whole(given, path, "k" if consecutive else "window", total, words)
        if consecutive:
            return Line(members, ones, window, 1.0, 1, circular)
        before, windows = self._faults, total if circular else total - window + 1
        short = self._whole(given, path, "k", windows, f"the {windows:,} windows that there are")
        demand = self._optional(Quantity(open_below=True), given, (*path, "demand"), 1.0)
        at = (*path, "capacities")
        listed = ones if given.get("capacities") is None else self._list(given["capacities"], at)
        capacities = tuple(
            self._value(Quantity(), each, (*at, place)) or 0.0 for place, each in enumerate(listed)
        )
        if self._faults == before and len(capacities) != len(members):
            self._reject(
                at, f"has {len(capacities):,} for {count_of(len(members), 'member')}", "Give one for each."
            )
        line = Line(members, capacities, window, demand, short, circular)
        if self._faults == before and members and self._starts_failed(line):
            self._reject((*path, "demand"), "is missed even with all members working", "Lower it.", demand)
        return line

    def _starts_failed(self, line: Line) -> bool:
        units = np.repeat(
            line.capacities, [self._counts[each] if isinstance(each, int) else 1 for each in line.members]
        )
        totals = np.cumsum(np.concatenate([[0.0], units, units[: (line.window - 1) * line.circular]]))
        return bool(
            (totals[line.window :] - totals[: -line.window] < line.demand * (1 - 1e-10)).sum() >= line.short
        )

    def _joint(self, given: Any, path: KeyPath, level: int, standby: bool) -> Block:
        if self._refusal:
            self._pardon(given)
            return self._reject(path, "is a block of dependent parts, which cannot stand here", self._refusal)
        if not self._has_keys(given, path, Standby if standby else LoadSharing):
            return 0
        members, total, words = self._counted(given, path, level)
        needed = self._whole(given, path, "k", total, words)
        switch = self._optional(CHANCE, given, (*path, "switch_reliability"), 1.0)
        dormancy = self._optional(CHANCE, given, (*path, "dormancy"), 0.0)
        exponent = self._optional(Quantity(most=10), given, (*path, "exponent"), 1.0)
        most = _MOST_SPARES if standby else _MOST_SHARING
        if members and (total - needed > most or needed > 1000) and (standby or exponent != 1):
            message = (
                f"has {total:,} units of which {needed:,} must work; the limits are 1,000 and {most} more"
            )
            self._reject(path, message, "Give fewer.")
        self.joints.append((Joint(members, needed, standby, switch, dormancy, exponent), path))
        self._counts.append(1)
        return len(self._counts) - 1

    def _network(self, given: Any, path: KeyPath, level: int) -> Block:
        if not self._has_keys(given, path, Links):
            return 0
        before = self._faults
        source, sink = (self._value(Text(), given[key], (*path, key)) for key in ("source", "sink"))
        directed = self._value(Flag(), given["directed"], (*path, "directed"))
        listed = (
            self._list(given["junctions"], (*path, "junctions")) if filled(given.get("junctions")) else []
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
