"""``compare``: works out the points of a study, on any executor and from where it last stopped."""

import hashlib
import os
import time
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
import orjson

from maintopt.errors import InputError
from maintopt.problems.subject import BEST
from maintopt.result import Result, Scalar, Table
from maintopt.solvers.clock import Clock
from maintopt.studies.cautions import cautions
from maintopt.studies.checkpoint import Checkpoint
from maintopt.studies.executors import Lost, Workers
from maintopt.studies.findings import Findings
from maintopt.studies.outline import Outline
from maintopt.studies.points import Job, Point, Row, work_out
from maintopt.studies.reading import read_study
from maintopt.studies.request import Request
from maintopt.studies.runs import play_out
from maintopt.studies.schema import Runs
from maintopt.studies.simulation import play_of
from maintopt.studies.story import story
from maintopt.studies.tables import tables
from maintopt.version import VERSION
from maintopt.wording import percent

# A frontier stops at this share of the cheapest plan's shortfall from 1, where it could go on for ever.
_DEEPEST = 1e-3


def run_study(
    request: Request, executor: str | Executor, count: int | None, path: str | os.PathLike[str] | None
) -> Result:
    """Run every point, and report them."""
    workers = Workers(executor, count)
    request.report("Reading the study", 0.0)
    outline = read_study(request)
    points, identity = list(outline.points()), _identity(outline)
    with Checkpoint(path, _digest(identity, points)) as checkpoint, workers:
        with outline.bundle.used(sealed=False):
            job = Job(
                replace(outline.request, progress=None),
                outline.bundle,
                points[0] if points else Point("frontier", ""),
            )
            job = job._replace(fixed=_fixed_plan(outline), runs=_shared_runs(outline, points, workers))
        points += _frontier_points(outline, job)
        rows, resumed = _rows(job, points, identity, checkpoint, workers, request)
    result = _result(Findings(outline, points, rows, job.runs))
    provenance = {
        "version": VERSION,
        "backend": next((row.backend for row in rows if row.backend != "scipy"), "scipy"),
        "seed": job.runs.seed if job.runs else None,
        "problem_hash": _digest(outline.loaded.fingerprint(), points),
        "seconds": round(time.monotonic() - request.started, 4),
        "resumed_points": resumed,
    }
    warnings = [*result.warnings, *checkpoint.notes]
    sources = [*outline.files, str(checkpoint.path.resolve())]
    return replace(
        result,
        content={**result.content, **outline.loaded.tables},
        provenance=provenance,
        warnings=warnings,
        sources=sources,
    )


def _result(findings: Findings) -> Result:
    problem, best = findings.outline.loaded.problem, findings.best
    summary: dict[str, Scalar] = {
        "problem_kind": problem.kind,
        "compared_by": findings.figure.key,
        "best": None if best is None else findings.points[best].name,
        "points": len(findings.rows),
        **findings.lacking,
        "runs": findings.runs.runs if findings.runs else None,
        "time_unit": problem.time_unit,
    }
    objective = None if best is None else findings.value[best]
    return Result(
        "study",
        "evaluated",
        summary,
        story(findings),
        tables(findings),
        objective,
        warnings=cautions(findings),
    )


def _digest(*parts: Any) -> str:
    def plain(value: Any) -> Any:
        return (
            list(value)
            if isinstance(value, tuple)
            else value.to_csv()
            if hasattr(value, "to_csv")
            else repr(value)
        )

    return hashlib.sha256(
        orjson.dumps(parts, default=plain, option=orjson.OPT_NON_STR_KEYS | orjson.OPT_SERIALIZE_NUMPY)
    ).hexdigest()


def _identity(outline: Outline) -> str:
    """Return a hash of all that decides a row, besides its own point."""
    request, study = outline.request, outline.study
    files = sorted(hashlib.sha256(each).hexdigest() for each in outline.bundle.files.values())
    settings = request.overrides, request.skip_bad_rows, request.profile.model_dump(), study.robustness
    return _digest(VERSION, outline.loaded.fingerprint(), files, request.document.data.get("kind"), settings)


def _fixed_plan(outline: Outline) -> Table | None:
    if not outline.study.robustness:
        return None
    result = outline.request.planned(BEST).result
    if result is None or result.objective is None:
        message = "needs a plan to fix, and the unchanged problem has none"
        raise InputError(
            [outline.loaded.lists.fault(("robustness",), message, result.story.headline if result else "")]
        )
    return result.content["items"]


def _shared_runs(outline: Outline, points: list[Point], workers: Workers) -> Runs | None:
    """Every point must have the same runs, so the best plan of the first one that has any decides them."""
    if (runs := outline.study.simulate) is None:
        return None
    for point in sorted(points, key=lambda each: (each.place, each.plan != BEST))[:20]:
        try:
            planned = outline.request.changed(point.overrides).planned(point.plan, for_runs=True)
            if planned.result and planned.result.objective is None:
                continue
            play = play_of(planned, runs.horizon)
        except InputError:
            continue
        outline.request.report("Finding how many runs it takes", 0.02)
        patience = Clock().within(outline.request.profile.time_limit)
        count = runs.runs or play_out([play], runs, workers, patience)[0].played.runs
        return runs.model_copy(
            update={
                "runs": count,
                "horizon": runs.horizon
                or (play.horizon if play.picks_horizon and not play.long_run else None),
            }
        )
    return runs.model_copy(update={"runs": runs.runs or 100})


def _frontier_points(outline: Outline, job: Job) -> list[Point]:
    """Ask for chances that are evenly spaced in the logarithm of their shortfall from 1."""
    frontier, count = outline.subject.frontier(), outline.study.frontier
    if not (frontier and count):
        return []
    cheapest = Point("frontier", "Cheapest", overrides=[*frontier.cheapest.items()])
    low, high = (
        work_out(job._replace(point=cheapest._replace(overrides=[*each.items()]), fixed=None)).summary
        for each in (frontier.cheapest, frontier.surest)
    )
    key = frontier.chance.key
    if low.get(key) is None or not (most := 1 - low[key]) > 0:
        return [cheapest]
    best = high.get(key) or high.get(f"best_{key}_within_other_limits") or high.get(f"best_{key}") or 1.0
    # The very best may only be approached, so the last point stays just short of it.
    least = max(1 - best + 0.002 * (best - low[key]), _DEEPEST * most, 1e-12)
    limits = (
        [float(f"{1 - each:.15g}") for each in np.geomspace(most, least, count)[1:]] if least < most else []
    )
    return [
        cheapest,
        *(
            Point(
                "frontier",
                f"At least {percent(each)}",
                overrides=[*cheapest.overrides, (frontier.limit, each)],
            )
            for each in limits
        ),
    ]


def _rows(
    job: Job, points: list[Point], identity: str, checkpoint: Checkpoint, workers: Workers, request: Request
) -> tuple[list[Row], int]:
    """Return each point's row, and how many came from the checkpoint."""
    runs = job.runs and job.runs.model_dump()
    keys = [_digest(identity, runs, each.part == "frontier", each.plan, each.overrides) for each in points]
    rows = {key: checkpoint.rows[key] for key in keys if key in checkpoint.rows}
    resumed = sum(key in rows for key in keys)
    left = list({key: point for key, point in zip(keys, points, strict=True) if key not in rows}.items())
    jobs = (
        job._replace(point=point, fixed=None if point.part == "frontier" else job.fixed) for _, point in left
    )
    for done, (number, row) in enumerate(workers.answers(work_out, jobs, len(left)), start=1):
        key = left[number][0]
        rows[key] = Row("failed", reason=str(row)) if isinstance(row, Lost) else row
        if not isinstance(row, Lost):
            checkpoint.keep(key, row)
        earlier = f", after {resumed:,} from before" * bool(resumed)
        request.report(f"Point {done:,} of {len(left):,}{earlier}", 0.05 + 0.85 * done / len(left))
    return [rows[key] for key in keys], resumed
