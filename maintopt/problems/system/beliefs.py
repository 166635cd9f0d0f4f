"""Chances that are only known as intervals, and evidence from several sources."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.evidence import MOST_SETS, Masses, belief, combine, commonality, plausibility
from maintopt.evaluators.structures.chances import loss_of
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.inputs.records import Records
from maintopt.problems.kind import Lists
from maintopt.problems.references import Index
from maintopt.problems.unit import SUM_TOLERANCE, states_reliability, typed_loss
from maintopt.result import Column, Content, Table
from maintopt.wording import number, percent

_WORKS, _FAILS = frozenset(["works"]), frozenset(["fails"])
_ENDS = ("reliability_low", "reliability_high")
_STRONG_CONFLICT = 0.5


def _check_intervals(records: Records) -> Mask:
    ranged = ~records.blank(_ENDS[0]) | ~records.blank(_ENDS[1])
    for key in _ENDS:
        records.reject(ranged & records.blank(key), key, "is missing", "Give both ends of the interval.")
    records.reject(records[_ENDS[0]] > records[_ENDS[1]], _ENDS[0], "is above reliability_high", "Swap them.")
    return ranged


def check_evidence(lists: Lists) -> Mask:
    """Reject what is no evidence, and return the parts whose reliability is an interval."""
    parts, evidence = lists["components"], lists.get("evidence")
    believed, remedy = _check_intervals(parts), "Keep one of the two."
    parts.reject(
        believed & states_reliability(parts), _ENDS[0], "is given beside a life or a reliability", remedy
    )
    if evidence is None:
        return believed
    parts.indivisible = "the evidence names them"
    evidence.indivisible = "the other rows would mean something else"
    index, ranged = Index(parts["name"], "components"), _check_intervals(evidence)
    part = np.array([index.get(name) for name in evidence["about"]], dtype=np.intp)
    for key in ("one_of", "mass"):
        evidence.reject(
            ~ranged & evidence.blank(key), key, "is missing", "Give one_of and mass, or an interval."
        )
        evidence.reject(ranged & evidence.given(key), key, "is given beside an interval", remedy)
    sided = np.array([set(each or ()) <= _WORKS | _FAILS for each in evidence["one_of"]], dtype=bool)
    for row in np.flatnonzero(
        (part < 0) & evidence.given("about") & (ranged | (sided & evidence.given("one_of")))
    ):
        evidence.reject(np.array([row]), "about", *index.objection(evidence["about"][row]))
    evidence.reject((part >= 0) & ~sided, "one_of", "is not an answer about a part", "Use works and fails.")
    message = "has a life, a reliability or an interval of its own"
    stated = np.append(believed | states_reliability(parts), False)
    evidence.reject(stated[part], "about", message, "Give that as one more source.")
    believed[part[part >= 0]] = True
    if evidence.sound.all():
        _check_sources(evidence)
    return believed


def _sources(evidence: Records) -> dict[str, dict[str, tuple[int, Masses]]]:
    """Return, for each question and source, its first row and its masses."""
    found: defaultdict[str, dict[str, tuple[int, dict[frozenset[str], float]]]] = defaultdict(dict)
    keys = ("about", "source", "one_of", "mass", *_ENDS)
    for row, (about, source, answers, mass, low, high) in enumerate(
        zip(*(evidence[key] for key in keys), strict=True)
    ):
        masses = found[about].setdefault(source, (row, {}))[1]
        said = (
            {frozenset(answers): mass}
            if answers
            else {_WORKS: low, _FAILS: 1 - high, _WORKS | _FAILS: high - low}
        )
        masses |= {each: masses.get(each, 0.0) + share for each, share in said.items()}
    return {about: dict(sources) for about, sources in found.items()}


def _check_sources(evidence: Records) -> None:
    for sources in _sources(evidence).values():
        totals = {row: sum(masses.values()) for row, masses in sources.values()}
        for row in (wrong := [row for row, total in totals.items() if abs(total - 1) > SUM_TOLERANCE]):
            message = f"has masses on this question that sum to {number(totals[row], 7)}"
            evidence.reject(
                np.array([row]), "source", message, "Make them sum to 1: what is unsure goes on all answers."
            )
        try:
            if not wrong and not combine(masses for _, masses in sources.values())[0]:
                message = "has sources that flatly contradict each other"
                evidence.reject(
                    np.array([min(totals)]), "about", message, "Leave one out, or let one be unsure."
                )
        except TooLarge:
            message = f"has sources that meet in more than {MOST_SETS:,} sets of answers"
            evidence.reject(np.array([min(totals)]), "about", message, "Give fewer sources.")


class Beliefs:
    """``fused`` has the masses and the conflict on each question."""

    def __init__(self, lists: Lists, rows: Indices) -> None:
        self._parts, self._rows = lists["components"], rows
        sources = _sources(lists["evidence"]) if "evidence" in lists else {}
        self.fused = {
            about: combine(masses for _, masses in each.values()) for about, each in sources.items()
        }

    @cached_property
    def losses(self) -> Floats:
        """Each part's -ln R at the low end of its interval, and in a second row at the high; else NaN."""
        losses = np.array([typed_loss(self._parts[key][self._rows]) for key in _ENDS])
        for place, name in enumerate(self._parts["name"][self._rows] if self.fused else ()):
            if name in self.fused:
                masses = self.fused[name][0]
                working = np.array([belief(masses, _WORKS), plausibility(masses, _WORKS)])
                losses[:, place] = loss_of(
                    working, np.array([plausibility(masses, _FAILS), belief(masses, _FAILS)])
                )
        return losses

    @property
    def any(self) -> bool:
        """Whether any part's reliability is an interval."""
        return not np.isnan(self.losses).all()

    def warnings(self) -> list[str]:
        """Dempster's rule drops the conflict, and so makes much of what little is left."""
        return [
            f"{about}: the sources conflict by {percent(conflict, 2)}, so their joined verdict is not to be "
            "trusted."
            for about, (_, conflict) in self.fused.items()
            if conflict > _STRONG_CONFLICT
        ]

    def table(self) -> Table:
        """Return a row for each set of answers that has any mass."""
        rows = [
            (about, answers, masses, conflict)
            for about, (masses, conflict) in self.fused.items()
            for answers in sorted(masses, key=lambda each: (len(each), sorted(each)))
        ]
        figures = {"mass": lambda masses, answers: masses[answers], "belief": belief}
        figures |= {"plausibility": plausibility, "commonality": commonality}
        content: Content = [
            (Column("about", "About", style="text", detail=0), [row[0] for row in rows]),
            (Column("one_of", "One of", style="text", detail=0), [sorted(row[1]) for row in rows]),
            *(
                (
                    Column(key, key.capitalize(), style="percent", detail=0),
                    [figure(row[2], row[1]) for row in rows],
                )
                for key, figure in figures.items()
            ),
            (Column("conflict", "Conflict of the sources", style="percent"), [row[3] for row in rows]),
        ]
        return Table.of(
            "Evidence", content, "The sources are taken as independent, and joined by Dempster's rule."
        )
