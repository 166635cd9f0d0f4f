"""The time that a system spends at one level or a better one."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import OutOfReach
from maintopt.evaluators.graded import deviation
from maintopt.evaluators.missions import Mission
from maintopt.evaluators.modes import NoExactForm, mixture_loss, stage_curve, switching_model
from maintopt.evaluators.states.first_failure import FirstFailure
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.continued import time_at_level
from maintopt.lifetimes.tabulated import Tabulated
from maintopt.problems.ageing.formulation import Ageing
from maintopt.problems.over_time import Attempts


@dataclass(frozen=True)
class Survival:
    """A figure that it does not have is NaN. ``reached`` is when the risk reaches its limit."""

    loss: Callable[[Floats], Floats] = lambda times: np.full(len(times), np.nan)
    mean: float = math.nan
    deviation: float = math.nan
    reached: float = math.nan


@dataclass(frozen=True)
class Level:
    """Under modes it has the papers' mixture too, with the life in each mode; and why it may not be exact."""

    exact: Survival
    mixture: Survival = Survival()
    in_modes: tuple[Lifetime | None, ...] = ()
    inexact: str = ""


def level_of(ageing: Ageing, level: int, attempt: Attempts) -> Level:
    """Work one level out. It may raise ``TooLarge``."""
    stages, risk = ageing.stages(level), ageing.problem.threshold
    if ageing.sort is None:
        life = Tabulated.of(stage_curve(stages[0], ageing.counts))
        return Level(
            Survival(life.cumulative_hazard, float(life.mean), deviation(life), float(life.quantile(risk)))
        )
    if ageing.sort == "phase":
        return Level(_mission(Mission(stages, ageing.durations, ageing.counts), risk))
    lives: list[Lifetime | None] = [None] * len(stages)
    for mode, stage in enumerate(stages):
        with contextlib.suppress(NoExactForm):
            lives[mode] = Tabulated.of(stage_curve(stage, ageing.counts))
    mixture = _mixture(ageing.switching.shares, lives, risk)
    try:
        first = FirstFailure(switching_model(stages, ageing.counts, ageing.switching.model))
        moments = first.moments
    except (NoExactForm, OutOfReach) as reason:
        return Level(Survival(), mixture, tuple(lives), str(reason))

    def loss(times: Floats) -> Floats:
        return attempt("the reliability", lambda: first.loss(times), np.full(len(times), np.nan))

    reached = attempt("the time to the threshold", lambda: first.time_to(risk), math.nan)
    return Level(Survival(loss, moments.mean, moments.deviation, reached), mixture, tuple(lives))


def _mission(mission: Mission, risk: float) -> Survival:
    end, level = float(mission.durations.sum()), -math.log1p(-risk)

    def loss(times: Floats) -> Floats:
        return np.where(times <= end * (1 + 1e-12), mission.loss(np.minimum(times, end)), np.nan)

    within = mission.loss(np.array([end]))[0] >= level
    return Survival(loss, reached=time_at_level(mission.loss, level, end) if within else math.nan)


def _mixture(shares: Floats, lives: list[Lifetime | None], risk: float) -> Survival:
    def loss(times: Floats) -> Floats:
        return mixture_loss(shares, lives, times)

    mortal = [(share, life) for share, life in zip(shares, lives, strict=True) if life and share > 0]
    if sum(share for share, _ in mortal) <= risk:
        return Survival(loss, math.inf, math.inf, math.inf)
    weights, means, spreads = np.array(
        [(share, float(life.mean), deviation(life)) for share, life in mortal]
    ).T
    reached = time_at_level(loss, -math.log1p(-risk), float(means.min()))
    if len(mortal) < np.count_nonzero(shares):
        return Survival(loss, math.inf, math.inf, reached)
    mean = float(weights @ means)
    return Survival(loss, mean, math.sqrt(weights @ (spreads**2 + (means - mean) ** 2)), reached)
