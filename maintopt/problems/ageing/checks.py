"""Faults that lie between the parts, their lives, and the modes or phases."""

import numpy as np

from maintopt.evaluators.states.visits import recurrent
from maintopt.inputs.records import Records
from maintopt.lifetimes import Lifetime
from maintopt.problems.ageing.formulation import Ageing, conditions_of, layout_of
from maintopt.problems.ageing.schema import AgeingProblem
from maintopt.problems.joints import check_joints
from maintopt.problems.kind import Lists, Verb
from maintopt.problems.life import has_law
from maintopt.problems.life_checks import check_laws, require_continuous
from maintopt.problems.references import Index
from maintopt.problems.rows import require_whole
from maintopt.problems.transitions import check_moves, check_paths, start_of
from maintopt.problems.unit import counts_of

# The shares that have failed at the ages at which levels are compared. Laws of unlike shapes cross somewhere.
_COMPARED = -np.log1p(-np.array([[0.01], [0.1], [0.5], [0.9], [0.99]]))


def check(problem: AgeingProblem | None, lists: Lists, verb: Verb | None) -> None:
    """Reject what names nothing, contradicts itself, or leaves a part without a life."""
    for records in lists.values():
        records.indivisible = "the other rows would mean something else"
    parts, counts = lists["components"], counts_of(lists["components"])
    if (lawful := has_law(parts)).any():
        check_laws(parts, lawful)
        require_continuous(parts, lawful)
    _check_keys(problem, lists)
    if "lives" in lists and len(lists["lives"]):
        _check_lives(lists["lives"], lists)
    if "modes" in lists and "transitions" in lists and len(lists["modes"]):
        _check_modes(problem, lists)
    if len(parts) and parts.has("name"):
        layout_of(lists, counts)
    if problem and _all_sound(lists):
        _check_whole(Ageing(problem, lists), lists)


def _all_sound(lists: Lists) -> bool:
    return not lists.faults and all(each.sound.all() and not each.faults for each in lists.values())


def _check_keys(problem: AgeingProblem | None, lists: Lists) -> None:
    given = {key for key, value in lists.document.data.items() if value is not None}
    if {"modes", "phases"} <= given:
        lists.reject(("phases",), "is given beside modes", "Keep one of the two.")
    if "modes" in given and "transitions" not in given:
        lists.reject(("transitions",), "is missing", "Say how the modes follow each other.")
    for key in {"transitions", "start"} & given if "modes" not in given else ():
        lists.reject((key,), "is for modes, and there are none", "Give modes, or remove it.")
    if "phases" in given and "mission_time" in given:
        lists.reject(("mission_time",), "is given beside phases, which make the mission", "Remove it.")
    if problem and problem.critical_level % 1:
        lists.reject(("critical_level",), "is not a whole number", "Round it.", problem.critical_level)


def _check_lives(lives: Records, lists: Lists) -> None:
    every = np.ones(len(lives), dtype=bool)
    check_laws(lives, every)
    require_continuous(lives, every)
    Index(lists["components"]["name"], "components").places(lives, "part")
    require_whole(lives, "level")
    for key in ("mode", "phase"):
        if lists.document.data.get(f"{key}s") is None or f"{key}s" in lists:
            Index(lists[f"{key}s"]["name"] if f"{key}s" in lists else [], f"{key}s").places(lives, key)
    keys = list(
        zip(lives["part"], lives.numbers("level", 0.0), lives[conditions_of(lists)[0] or "mode"], strict=True)
    )
    seen: set[tuple[str, float, str | None]] = set()
    by_stage = {part: stage for part, level, stage in keys if stage and not level}
    for row, (part, level, stage) in enumerate(keys):
        if (part, level, stage) in seen and lives.sound[row]:
            lives.reject(np.array([row]), "part", "has a life for this case already", "Keep one of the two.")
        elif level and not stage and part in by_stage:
            message = f"holds in every case, and another row gives '{by_stage[part]}' at every level"
            lives.reject(np.array([row]), "level", message, "Give both keys in each of this part's rows.")
        seen.add((part, level, stage))


def _check_modes(problem: AgeingProblem | None, lists: Lists) -> None:
    modes, moves = lists["modes"], lists["transitions"]
    index = Index(modes["name"], "modes")
    source, target = check_moves(moves, index)
    stated = problem.start if problem and isinstance(problem.start, dict) else None
    start = start_of(stated, index, len(modes), lists) if stated else np.eye(1, len(modes))[0]
    if problem and _all_sound(lists):
        check_paths(modes, moves, source, target[None], start)
    if (
        problem
        and _all_sound(lists)
        and not stated
        and not recurrent(Ageing(problem, lists).switching.jumps).all()
    ):
        lists.reject(("start",), "is needed, since some modes are left for good", "Name the first mode.")


def _check_whole(ageing: Ageing, lists: Lists) -> None:
    parts, missing = lists["components"], ageing.sources < 0
    if ageing.critical >= ageing.levels:
        message = f"is above the best level, which is {ageing.levels}"
        lists.reject(("critical_level",), message, "Lower it.", ageing.problem.critical_level)
    parts.reject(
        never := np.asarray(missing.all(axis=(0, 1))),
        "name",
        "has no life",
        "Give it one, here or in the list of lives.",
    )
    for level in range(ageing.levels):
        gaps = (missing[level] & ~missing.all(axis=0)).any(axis=0) & ~never & parts.sound
        parts.reject(gaps, "name", f"has no life at level {level + 1}", "Give one for each level from 1 up.")
    if not _all_sound(lists):
        return
    for stage in range(len(ageing.stage_names)):
        own = np.flatnonzero(~missing[0, stage])
        lives = [ageing.lives(level, stage) for level in range(ageing.levels)]
        ages = np.array([each.take(own).at(Lifetime.age_at, _COMPARED) for each in lives])
        for level, place in np.argwhere((ages[1:] > ages[:-1] * (1 + 1e-9)).any(axis=1))[:200]:
            _out_of_order(lists, ageing.sources[level : level + 2, stage, own[place]], int(level) + 1)
        for each in lives if ageing.layout.joints else ():
            check_joints(lists, ageing.layout, ageing.part_counts, None if lists.faults else each)


def _out_of_order(lists: Lists, rows: np.ndarray, lower: int) -> None:
    lives = lists["lives"]
    if lives.sound[row := rows[1] if rows[1] < len(lives) and lives["level"][rows[1]] > 0 else rows[0]]:
        message = (
            f"is out of order: the part would stay at level {lower + 1} or better for longer than at "
            f"{lower} or better"
        )
        remedy = "Level 1 is the worst that still works, so it has the longest life."
        lives.reject(np.array([row]), "level", message, remedy)
