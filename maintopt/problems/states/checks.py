"""Faults that lie between the states and the transitions."""

import numpy as np

from maintopt.inputs.values import squash
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life import has_law
from maintopt.problems.life_checks import check_duration, require_continuous
from maintopt.problems.references import Index
from maintopt.problems.states.schema import StatesProblem
from maintopt.problems.transitions import check_moves, check_paths, start_of
from maintopt.wording import listing

_OPPOSITES = ("down", "isdown", "failed", "failure", "status", "available", "isup")


def check(problem: StatesProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject what names no state, contradicts itself, or cannot be reached."""
    states, moves = lists["states"], lists.get("transitions")
    states.indivisible = "the transitions name them"
    for heading in (
        each for each in states.carried_headings if squash(each) in _OPPOSITES and not states.has("up")
    ):
        states.reject_table(
            heading, "is not read, so every state would count as up", "Give a column 'up' in its place."
        )
    if moves is None or not len(states):
        return
    index, before = Index(states["name"], "states"), len(lists.faults)
    source, target = check_moves(moves, index)
    otherwise = index.places(moves, "otherwise")
    check_duration(moves, "needs")
    require_continuous(moves, has_law(moves, "needs_"), "needs_")
    sure = moves.blank("success") & moves.blank("needs") & ~has_law(moves, "needs_")
    remedy = "Give success or needs, or remove it."
    moves.reject(
        sure & moves.given("otherwise"), "otherwise", "is for a transition that can go wrong", remedy
    )
    down = states.given("up") & (states["up"] == np.False_)
    states.reject(
        down & (states["failure_rate"] > 0), "failure_rate", "is for a state that is up", "Remove it."
    )
    given = problem.start if problem else None
    start = (
        start_of(given, index, len(states), lists) if isinstance(given, dict) else np.eye(1, len(states))[0]
    )
    known = (source >= 0) & (target >= 0) & (moves.blank("otherwise") | (otherwise >= 0))
    if problem and known.all() and states.sound.all() and len(lists.faults) == before:
        check_paths(
            states, moves, source, np.array([target, np.where(otherwise < 0, target, otherwise)]), start
        )
        _note_twins(lists, (source * len(states) + target)[moves.given("rate") & moves.blank("probability")])


def _note_twins(lists: Lists, pairs: np.ndarray) -> None:
    names, (distinct, counts) = lists["states"]["name"], np.unique(pairs, return_counts=True)
    if twins := [
        f"{names[pair // len(names)]} to {names[pair % len(names)]}" for pair in distinct[counts > 1]
    ]:
        lists["transitions"].notes.append(f"{listing(twins)}: given more than once, so the rates add up.")
