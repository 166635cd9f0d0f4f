"""What every verb's command does: call the verb, write the reports, print the result, and give a status."""

import contextlib
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from maintopt.cli.options import Common
from maintopt.cli.progress import ProgressDisplay
from maintopt.errors import InputError
from maintopt.wording import printable

if TYPE_CHECKING:
    from maintopt.result import Result

FAILED, BAD_INPUT = 1, 2
_EXITS = {"infeasible": 3, "unknown": 4}


def answer(verb: str, files: Sequence[Path], common: Common, options: dict[str, Any]) -> int:
    """Do one of the verbs of ``api``, and return the exit status."""
    started, unwritten = time.monotonic(), None
    with ProgressDisplay() as progress:
        from maintopt.reports.files import check_targets, write_reports

        check_targets(common.output, list(map(str, files)), attached=verb == "review")
        result = _call(verb, files, common, options, progress, started)
        progress.show("Writing", 0.9)
        try:
            write_reports(result, common.output)
        except InputError as error:
            # The result is still printed, so that a long solve is not lost to a bad path.
            unwritten = error
    for warning in result.warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr)
    _print(result, common.json)
    if unwritten:
        print(unwritten, file=sys.stderr)
        return _EXITS.get(result.status, BAD_INPUT)
    if common.output:
        print(printable(f"Wrote {', '.join(map(str, common.output))}"), file=sys.stderr)
    return _EXITS.get(result.status, 0)


def _call(
    verb: str,
    files: Sequence[Path],
    common: Common,
    options: dict[str, Any],
    progress: ProgressDisplay,
    started: float,
) -> "Result":
    from maintopt import api
    from maintopt.inputs.overrides import parse_assignments

    own: dict[str, Any] = {"overrides": parse_assignments(common.set), "skip_bad_rows": common.skip_bad_rows}
    if verb == "evaluate":
        progress.show("Evaluating", 0.1)
    else:
        own["progress"] = progress.show
    if verb in ("solve", "simulate") and options["time_limit"] is not None:
        own["time_limit"] = _time_left(options["time_limit"], started)
    result: Result = getattr(api, verb)(*files, **options | own)
    return result


def _time_left(time_limit: Any, started: float) -> Any:
    """The user's clock has been running through the imports. A bad limit is left for the verb to refuse."""
    from maintopt.problems.settings import read_profile

    with contextlib.suppress(InputError):
        seconds = read_profile("auto", None, time_limit)[0].time_limit
        return max(seconds - (time.monotonic() - started), seconds / 10)
    return time_limit


def _print(result: "Result", as_json: bool) -> None:
    if as_json:
        from maintopt.reports.data import write_json

        write_json(result, sys.stdout.buffer)
    else:
        from maintopt.reports.terminal import summarise

        sys.stdout.write(summarise(result))
    sys.stdout.flush()
