"""``simulate``: from a problem to the result of playing its plan out."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from maintopt.errors import InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.models import validate
from maintopt.inputs.values import Context
from maintopt.problems.subject import BEST, CURRENT, Play
from maintopt.result import Result
from maintopt.solvers.clock import Clock
from maintopt.studies.estimates import result_of
from maintopt.studies.executors import Workers
from maintopt.studies.request import Planned, Request, subject_of
from maintopt.studies.runs import play_out
from maintopt.studies.schema import Runs


def simulate_problem(
    request: Request, plan: str, asked: Mapping[str, Any], executor: str | Executor, count: int | None
) -> Result:
    """Play one plan, and beside the best one the kind's rivals to it."""
    workers = Workers(executor, count)
    request.report("Solving", 0.0)
    planned, notes = _plan_to_play(request, plan)
    runs, faults = validate(
        Runs,
        asked,
        Document(asked),
        Context(planned.subject.units.time_unit, pace=planned.subject.units.pace),
    )
    if runs is None:
        raise InputError(faults)
    if planned.result and planned.result.status in ("infeasible", "unknown"):
        return planned.loaded.complete(planned.result, request.started)
    plays = {planned.label: play_of(planned, runs.horizon)}
    unfit = set()
    for rival in planned.subject.rivals() if planned.plan == BEST else ():
        try:
            other = request.changed([*rival.overrides.items()]).planned(rival.plan, for_runs=True)
            plays[rival.name] = play_of(other, runs.horizon, like=plays[planned.label])
            if other.result and other.result.summary.get("within_limits") is False:
                unfit.add(rival.name)
        except InputError as error:
            notes.append(f"{rival.name} is left out. {error.faults[0]}")
    patience = math.inf if runs.runs and not request.has_time_limit else request.profile.time_limit
    with workers:
        outcomes = play_out(
            list(plays.values()), runs, workers, Clock(request.started + patience, request.progress)
        )
    result = result_of(planned, runs, dict(zip(plays, outcomes, strict=True)), plays[planned.label], unfit)
    return planned.loaded.complete(replace(result, warnings=[*notes, *result.warnings]), request.started)


def play_of(planned: Planned, horizon: float | None, like: Play | None = None) -> Play:
    """Return a plan ready for runs.

    With no horizon it must come to measure what another does, if one is given.
    """
    with planned.loaded.within_reach():
        play = planned.subject.play(planned.plan, planned.result, horizon)
    if like is None or play.span == like.span:
        return play
    if like.long_run:
        raise InputError(
            [
                planned.loaded.lists.fault(
                    ("horizon",), "is needed, since this plan has no long run", "Give one."
                )
            ]
        )
    return planned.subject.play(planned.plan, planned.result, like.horizon)


def _plan_to_play(request: Request, plan: str) -> tuple[Planned, list[str]]:
    """A problem that only states today's plan need not be fit to solve."""
    try:
        return request.planned(plan, for_runs=True), []
    except InputError as error:
        try:
            if plan == BEST and any(each.plan == CURRENT for each in subject_of(request.load()).rivals()):
                note = f"Today's plan was played, since the problem cannot be solved. {error.faults[0]}"
                return request.planned(CURRENT), [note]
        except InputError:
            pass
        raise error from None
