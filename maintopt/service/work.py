"""What a worker process does. It reads the files that came with a call, and never the disk."""

import contextlib
import gc
import io
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import orjson

from maintopt import api
from maintopt.errors import InputError, SolverError
from maintopt.inputs.corrections import Corrections
from maintopt.inputs.files import MEGABYTE, Bundle
from maintopt.inputs.overrides import parse_assignments, parse_headings
from maintopt.problems.loading import load_problem
from maintopt.reports.files import formats_of, write_report
from maintopt.result import Result
from maintopt.service.calls import Call
from maintopt.service.fit_input import fit_input
from maintopt.service.forms import column_settings, grids_of, settings_of
from maintopt.service.models import OF_RECORDS, Check, Outcome, ProblemDetails
from maintopt.service.refusals import details_of_input
from maintopt.service.tasks import Answer, Checking, Rendering, Running, Task
from maintopt.solvers.child import serve
from maintopt.solvers.clock import Progress

_SECONDS_BETWEEN_NOTES = 0.1


def main() -> None:
    """Answer tasks until the server goes away."""
    gc.set_threshold(50_000)
    if sys.platform != "win32":
        # The server's own answers and heartbeats come first.
        os.nice(5)
    serve(_answer)


def _answer(request: tuple[Task, int], note: Callable[[Any], None]) -> Answer:
    task, megabytes = request
    _limit_memory(megabytes)
    note(("Starting", 0.0))
    try:
        if isinstance(task, Running):
            return _report(_run(task.call, _now_and_then(note)), task.format)
        if isinstance(task, Rendering):
            return _report(Result.from_dict(orjson.loads(task.result)), task.format)
        return _check(task)
    except InputError as error:
        return Answer(error=details_of_input(error))
    except MemoryError:
        return Answer.failed("memory-cap", f"It needs more than {megabytes:,} MB.")
    except Exception as error:
        detail = str(error) if isinstance(error, SolverError) else "The cause is in the server's log."
        return Answer.failed("internal", detail, traceback.format_exc())


def _limit_memory(megabytes: int) -> None:
    """The parent watches the memory in use. This stops what would grow faster than it looks."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError, OSError):
            most = resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, ((2 * megabytes + 1024) * MEGABYTE, most))


def _now_and_then(note: Callable[[Any], None]) -> Progress:
    last = time.monotonic()
    stages: set[str] = set()

    def tell(stage: str, done: float) -> None:
        nonlocal last
        if time.monotonic() - last > _SECONDS_BETWEEN_NOTES or (stage not in stages and len(stages) < 20):
            last = time.monotonic()
            stages.add(stage)
            note((stage, done))

    return tell


@contextlib.contextmanager
def _sealed(call: Call, corrections: Corrections, warnings: list[str]) -> Iterator[dict[str, Any]]:
    """Yield the verb's arguments, while only the call's own files can be read. Warn of any that is not."""
    options = {key: value for key, value in call.options.items() if key != "cells"}
    given = options.pop("set", {})
    options["overrides"] = given if isinstance(given, Mapping) else parse_assignments(given)
    bundle = Bundle(dict(call.files))
    with bundle.used(sealed=True), corrections.used():
        yield options
    # A study would make a failed row of this, and go on.
    if bundle.lacked:
        raise InputError(dict.fromkeys(bundle.lacked))
    warnings += [
        f"{name} is not used: the problem does not name it." for name in call.files if name not in bundle.read
    ]


def _run(call: Call, progress: Progress) -> Result:
    corrections, unused = Corrections(call.options.get("cells", {})), list[str]()
    with _sealed(call, corrections, unused) as options:
        result = _verb(call, options, progress)
    progress("Writing", 0.9)
    return replace(result, warnings=[*corrections.warnings(), *unused, *result.warnings])


def _verb(call: Call, options: dict[str, Any], progress: Progress | None) -> Result:
    """A call has one core: the server shares its own out among calls."""
    if call.verb == "solve":
        return api.solve(call.problem, progress=progress, **options)
    if call.verb == "evaluate":
        return api.evaluate(call.problem, **options)
    if call.verb == "simulate":
        return api.simulate(call.problem, workers=1, progress=progress, **options)
    if call.verb == "compare":
        return api.compare(call.problem, workers=1, checkpoint=os.devnull, progress=progress, **options)
    tables, options["map"] = fit_input(call)
    columns = options.pop("column", {})
    options["columns"] = columns if isinstance(columns, Mapping) else parse_headings(columns)
    if call.verb == "review":
        return api.review(*tables, progress=progress, **options)
    options["distribution"] = options.get("distribution") or None
    return api.fit(*tables, progress=progress, **options)


def _report(result: Result, format: str) -> Answer:
    write_report(result, f"result.{format}", stream := io.BytesIO())
    brief = {key: getattr(result, key) for key in ("kind", "status", "objective", "gap")}
    story = result.story
    outcome = Outcome(**brief, title=story.title, headline=story.headline, formats=formats_of(result))
    return Answer(stream.getvalue(), outcome)


def _check(task: Checking) -> Answer:
    call, error, warnings = task.call, None, list[str]()
    corrections = Corrections(call.options.get("cells", {}), seen={} if task.for_forms else None)
    try:
        with _sealed(call, corrections, warnings) as options:
            warnings += _read(call, options)
    except InputError as found:
        error = details_of_input(found)
    if not task.for_forms:
        return Answer(error=error)
    return Answer(_described(call, corrections, error, warnings).model_dump_json().encode())


def _read(call: Call, options: dict[str, Any]) -> Sequence[str]:
    """Do the part of a verb that finds faults, and return its warnings. For records that is all of it."""
    overrides, skip = options["overrides"], options.get("skip_bad_rows", False)
    if call.verb == "fit" or call.verb == "review":
        return _verb(call, options, None).warnings
    if call.verb == "compare":
        from maintopt.studies.reading import read_study
        from maintopt.studies.request import Request

        return read_study(Request.of(call.problem, overrides, skip, ("auto", None, None), None)).loaded.notes
    return load_problem(
        call.problem, [*overrides.items()], skip, None if call.verb == "simulate" else call.verb
    ).notes


def _described(
    call: Call, corrections: Corrections, error: ProblemDetails | None, warnings: list[str]
) -> Check:
    with Bundle(dict(call.files)).used(sealed=True):
        kind, settings = settings_of(call)
    tables = grids_of(corrections.seen or {}, error.faults if error else [], corrections.cells)
    settings += column_settings(tables) if call.verb in OF_RECORDS else []
    return Check(kind=kind, error=error, warnings=warnings, settings=settings, tables=tables)
