"""Plays plans in batches until there are enough runs, and estimates their figures.

The batches, and the test for having enough, depend on nothing but the plans and the seed.
"""

import itertools
import math
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import Fault, InputError, SolverError
from maintopt.evaluators.confidence import jackknife_margin, share_interval
from maintopt.evaluators.simulation.stops import TooManyStops
from maintopt.evaluators.simulation.tallies import Experiment, Tally
from maintopt.problems.subject import Estimate, Figure, Play, Played
from maintopt.solvers.clock import Clock
from maintopt.studies.executors import Lost, Workers
from maintopt.studies.schema import Runs
from maintopt.wording import percent

USUAL_PRECISION = 0.01
_WORK_OF_A_BATCH, _LARGEST_BATCH = 250_000, 32_768
# Where no precision is asked for, runs stop after about five seconds' work.
_USUAL_WORK = 5e7
_FIRST_BATCH = 125


class Outcome(NamedTuple):
    """The runs of one plan. ``left_out`` has each figure with every section of the runs left out in turn."""

    played: Played
    left_out: dict[str, Floats]
    precision: float
    ran_out_of_time: bool = False


class _Batch(NamedTuple):
    experiments: Sequence[Experiment]
    seed: int
    first: int
    size: int


def play_out(plays: Sequence[Play], asked: Runs, workers: Workers, clock: Clock) -> list[Outcome]:
    """Give some plans the same runs. The first decides how many."""
    main, experiments = plays[0], [each.experiment for each in plays]
    work = sum(each.work for each in experiments)
    usual = max(
        int(_USUAL_WORK / work), min(main.least_runs, 16), min(main.least_runs, int(4 * _USUAL_WORK / work))
    )
    most, wanted = asked.runs or (math.inf if asked.precision else usual), asked.precision or USUAL_PRECISION
    size = int(np.clip(max(_WORK_OF_A_BATCH / main.experiment.work, main.least_batch), 1, _LARGEST_BATCH))
    batches = (_Batch(experiments, asked.seed, *each) for each in _sizes(size, most))
    answers = workers.answers(_play, batches, min(most, 1e9) / size + 1, slow=work * size > _USUAL_WORK / 10)
    tallies: list[Tally] = []
    trace: list[tuple[int, Estimate]] = []
    runs, checked, late = 0, 0, False
    for batch in _in_order(answers):
        tallies = tallies or [each.empty() for each in batch]
        for tally, each in zip(tallies, batch, strict=True):
            tally.add(each)
        runs += int(batch[0].sums["runs"].sum())
        if runs >= 1.15 * checked:
            checked, outcome = runs, _outcome(main, tallies[0], trace)
            trace.append((runs, outcome.played.estimates[main.figures[0].key]))
            if not asked.runs and runs >= main.least_runs and outcome.precision <= wanted:
                break
        nearness = (
            0.0 if asked.runs else min((wanted / (outcome.precision or wanted)) ** 2, runs / main.least_runs)
        )
        known = f", to within {percent(outcome.precision, 2)}" if outcome.precision < 1 else ""
        clock.report(f"Played {runs:,} runs{known}", 0.1 + 0.8 * min(max(runs / most, nearness), 1.0))
        if late := runs < most and time.monotonic() > clock.deadline:
            break
    return [
        _outcome(play, tally, trace)._replace(ran_out_of_time=late)
        for play, tally in zip(plays, tallies, strict=True)
    ]


def difference(first: Outcome, second: Outcome, key: str) -> Estimate:
    """Return one plan's figure less another's. They met the same lives, so most of their errors cancel."""
    value = first.played.estimates[key].value - second.played.estimates[key].value
    margin = jackknife_margin(first.left_out[key] - second.left_out[key])
    return Estimate(value, value - margin, value + margin)


def _sizes(size: int, most: float) -> Iterator[tuple[int, int]]:
    """Yield each batch's first run and count. The first are small, to show how the estimate settles."""
    first = 0
    while first < most:
        yield first, (count := int(min(size, max(first, _FIRST_BATCH), most - first)))
        first += count


def _play(batch: _Batch) -> list[Tally]:
    try:
        return [
            each.play(batch.seed, np.arange(batch.first, batch.first + batch.size))
            for each in batch.experiments
        ]
    except TooManyStops:
        remedy = "Give a shorter one, and check for parts that fail almost at once."
        raise InputError([Fault("brings more stops than can be held", remedy, key="horizon")]) from None


def _in_order(answers: Iterator[tuple[int, list[Tally] | Lost]]) -> Iterator[list[Tally]]:
    early: dict[int, list[Tally]] = {}
    turns = itertools.count()
    turn = next(turns)
    for number, answer in answers:
        if isinstance(answer, Lost):
            raise SolverError(f"A batch of runs failed. {answer}")
        early[number] = answer
        while turn in early:
            yield early.pop(turn)
            turn = next(turns)


def _outcome(play: Play, tally: Tally, trace: Sequence[tuple[int, Estimate]]) -> Outcome:
    used, totals = tally.sums["runs"] > 0, {name: each.sum(axis=0) for name, each in tally.sums.items()}
    runs, estimates, left_out = int(totals["runs"]), {}, {}
    with np.errstate(all="ignore"):
        sets = {
            name: np.concatenate([[total], total - tally.sums[name][used]]) for name, total in totals.items()
        }
        for key, values in play.compute(sets).items():
            margin, left_out[key] = jackknife_margin(values[1:]), values[1:]
            ends = (
                share_interval(np.rint(values[0] * runs), runs)
                if key in play.counted
                else (values[0] - margin, values[0] + margin)
            )
            is_share = any(each.key == key and each.style == "percent" for each in play.figures)
            estimates[key] = Estimate(
                values[0], np.maximum(ends[0], 0.0), np.minimum(ends[1], 1.0 if is_share else np.inf)
            )
    watched = [
        _precision(each, estimates[each.key])
        for each in play.figures
        if each.key in play.watched and each.key in estimates
    ]
    return Outcome(Played(runs, estimates, totals, tally.sketch, trace), left_out, max(watched))


def _precision(figure: Figure, estimate: Estimate) -> float:
    """Return half the interval's width as a share of the figure; of a chance, of its distance from 0 or 1."""
    value, half = float(estimate.value), float(estimate.high - estimate.low) / 2
    size = min(value, 1 - value) if figure.style == "percent" else abs(value)
    if not math.isfinite(value) or half <= 1e-14 * abs(value):
        return 0.0
    return half / size if size > 0 and math.isfinite(half) else math.inf
