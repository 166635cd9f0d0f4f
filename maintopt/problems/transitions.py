"""Transitions as problems give them, between states or between modes: their keys, checks and moves."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy import sparse

from maintopt.arrays import Floats, Indices, Mask
from maintopt.evaluators.states.model import Clocks, Moves
from maintopt.evaluators.states.visits import reached
from maintopt.inputs.models import Model
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.records import Records
from maintopt.inputs.values import Context, Headings, Named, Reader, Text
from maintopt.lifetimes import Gamma, Lifetime, Weibull
from maintopt.problems.fields import CHANCE, RATE, TIME, Typed
from maintopt.problems.kind import Lists
from maintopt.problems.life import Life, continuous, has_law, laws_of
from maintopt.problems.life_checks import check_laws, require_continuous
from maintopt.problems.references import Index
from maintopt.problems.unit import SUM_TOLERANCE
from maintopt.wording import number

_MOST_WITH_LAWS = 20_000


class Move(Model):
    """A transition takes one of ``rate``, ``life`` and ``duration``. Those out of one state race."""

    source: Annotated[str, Text(), Headings(("source", "from state"))] = Field(alias="from")
    to: Annotated[str, Text(), Headings(("target", "to state"))]
    rate: Annotated[Typed, RATE, Headings(("transition rate", "lambda"))] = Field(
        None, description="A constant rate, per time."
    )
    life: Life | None = Field(None, description="The law of the time until it happens.")
    duration: Annotated[Typed, TIME] = Field(None, description="A fixed time until it happens.")
    probability: Annotated[Typed, CHANCE] = Field(
        None, description="Of the transitions out of a state that give this, one is picked on entering."
    )


class Start(Reader):
    """A name, or names with their chances."""

    def read(self, cell: Any, context: Context) -> dict[str, float]:
        if not isinstance(cell, Mapping):
            return {Text().read(cell, context): 1.0}
        chances = {
            Text().read(name, context): each for name, each in Named(CHANCE).read(cell, context).items()
        }
        if abs((total := sum(chances.values())) - 1) > SUM_TOLERANCE:
            raise Unreadable(f"has chances that sum to {number(total, 7)}", "Make them sum to 1.")
        return chances

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [Text().json_schema(), Named(CHANCE).json_schema()]}


def start_of(given: Mapping[str, float], index: Index, count: int, lists: Lists) -> Floats:
    """Return each state's chance at time 0, and record the names that are unknown."""
    start = np.zeros(count)
    for name, chance in given.items():
        if (place := index.get(name)) < 0:
            lists.reject(("start",), *index.objection(name), name)
        start[place] += chance
    return start / float(start.sum())


def check_moves(records: Records, index: Index) -> tuple[Indices, Indices]:
    """Reject the transitions that contradict themselves or each other, and return the ends of each."""
    records.indivisible = "the other transitions would mean something else"
    source, target, lawful = index.places(records, "from"), index.places(records, "to"), has_law(records)
    if lawful.any():
        check_laws(records, lawful)
        require_continuous(records, lawful)
    rated, fixed = ~records.blank("rate"), ~records.blank("duration")
    remedy = "Give one of rate, life and duration; 'duration: 0' takes no time."
    records.reject(~(rated | fixed | lawful), "rate", "is missing", remedy)
    records.reject(rated & (fixed | lawful), "rate", "is given beside a life or a duration", remedy)
    records.reject(fixed & lawful, "duration", "is given beside a life", remedy)
    if (lawful | fixed).sum() > _MOST_WITH_LAWS:
        message = (
            f"has {(lawful | fixed).sum():,} transitions with a life or a duration, past {_MOST_WITH_LAWS:,}"
        )
        records.reject_table(None, message, "Give rates where those are constant.")
    picked = records.given("probability") & (source >= 0)
    records.reject(
        picked & (records["rate"] == 0), "rate", "would never end the stay", "Give a rate above 0."
    )
    # Where a row's state or chance could not be read, no sum can be known.
    doubted = ~records.blank("probability") & ~picked
    totals = np.bincount(source[picked], records["probability"][picked])
    first = np.flatnonzero(picked)[np.unique(source[picked], return_index=True)[1]]
    for row in first[np.abs(totals[source[first]] - 1) > SUM_TOLERANCE][:200] if not doubted.any() else ():
        message = (
            f"and the other probabilities out of '{records['from'][row]}' sum to "
            f"{number(totals[source[row]], 7)}"
        )
        records.reject(np.array([row]), "probability", message, "Make them sum to 1.")
    _check_ties(records, source, picked)
    return source, target


def _check_ties(records: Records, source: Indices, picked: Mask) -> None:
    seen: dict[tuple[int, float], bool] = {}
    for row in np.flatnonzero(records.given("duration") & (source >= 0)).tolist():
        if (key := (source[row], records["duration"][row])) in seen and not (seen[key] and picked[row]):
            message = "is also that of another transition out of this state, so neither comes first"
            records.reject(np.array([row]), "duration", message, "Give each a probability.")
        seen[key] = seen.get(key, True) and picked[row]


def check_paths(states: Records, moves: Records, source: Indices, ends: Indices, start: Floats) -> None:
    """Reject the states that cannot be reached, and those from which no time ever passes.

    ``ends`` has a row for each way in which a transition can end.
    """

    def graph(rows: Mask, backwards: bool = False) -> sparse.csr_array:
        pairs = np.tile(source[rows], len(ends)), ends[:, rows].ravel()
        places = pairs[::-1] if backwards else pairs
        return sparse.csr_array((np.ones(len(pairs[0])), places), shape=(len(states), len(states)))

    remedy = "Add a transition to it, or remove it."
    states.reject(~reached(graph(source >= 0), start > 0), "name", "cannot be reached from the start", remedy)
    chance = moves.numbers("probability", 1.0)
    if (instant := (moves["duration"] == 0) & (chance > 0)).any():
        hurried = np.bincount(source[instant], chance[instant], len(states)) > 1 - SUM_TOLERANCE
        stuck = ~reached(graph(instant, backwards=True), ~hurried)
        states.reject(stuck, "name", "is in a loop of transitions that take no time", "Give one a time.")


def clocks_of(records: Records, fixed: Floats, rate: Floats, prefix: str = "") -> Clocks:
    """Return the times of sound rows. An exponential law is taken as its rate."""
    rate, laws = rate.copy(), list[tuple[Indices, Lifetime]]()
    groups = laws_of(records, np.arange(len(records)), prefix) if has_law(records, prefix).any() else []
    for own, law in continuous(groups):
        plain = law.shape == 1 if isinstance(law, Weibull | Gamma) else np.zeros(len(own), dtype=bool)
        rate[own[plain]] = 1 / law.mean[plain]
        laws += [(own[~plain], law.take(np.flatnonzero(~plain)))] * (not plain.all())
    return Clocks(np.array(fixed), rate, laws)


def moves_of(records: Records, index: Index) -> Moves:
    """Return the moves of checked transitions, all of them sure to go well."""
    source, target = index.places(records, "from"), index.places(records, "to")
    chance = records["probability"]
    chance = chance / np.bincount(source, np.nan_to_num(chance)).clip(min=0.5)[source]
    clocks = clocks_of(records, records["duration"], records["rate"])
    return Moves(source, target, clocks, chance, np.ones(len(records)), Clocks.at_once(len(records)), target)


def possible(moves: Moves) -> Moves:
    """Return the moves without those that can never happen."""
    never = (moves.clocks.rate == 0) | (moves.probability == 0)
    return moves.take(np.flatnonzero(~never)) if never.any() else moves
