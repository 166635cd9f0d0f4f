"""The commands. Each imports what it needs when it runs, so that help is instant."""

import io
import json
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import App, CycloptsError, Parameter

from maintopt.cli.progress import ProgressDisplay
from maintopt.cli.serving import serve
from maintopt.errors import InputError, MaintoptError, MapNeeded
from maintopt.version import VERSION
from maintopt.wording import printable

if TYPE_CHECKING:
    from maintopt.result import Result

_FAILED, _BAD_INPUT = 1, 2
_EXITS = {"infeasible": 3, "unknown": 4}

app = App(
    name="maintopt",
    version=f"maintopt {VERSION}",
    help="Maintenance plans from a parts table, each with a proof of how far it can be from the best.",
    help_epilogue="Exit status: 0 a result, 2 bad input, 3 infeasible, 4 no plan in time.\n",
    default_parameter=Parameter(negative=()),
)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Common:
    """The options of every verb.

    Parameters
    ----------
    output
        Write a report, by its suffix: .html, .xlsx, .csv, .json, .txt or .ics; or an import sheet, such as
        plan.maximo.csv, plan.sap.xlsx or plan.odoo-orders.csv. May be repeated.
    json
        Print the result as JSON, in place of the summary.
    set
        Override a key, as KEY=VALUE: limits.availability=0.98. May be repeated.
    skip_bad_rows
        Leave out the rows that have faults, and list them.
    """

    output: Annotated[tuple[Path, ...], Parameter(name=["--output", "-o"], show_default=False)] = ()
    json: Annotated[bool, Parameter(show_default=False)] = False
    set: Annotated[tuple[str, ...], Parameter(show_default=False, json_list=False)] = ()
    skip_bad_rows: Annotated[bool, Parameter(show_default=False)] = False


_DEFAULTS = Common()


@app.command(sort_key=1)
def solve(
    file: Path,
    /,
    *,
    common: Common = _DEFAULTS,
    solver: str = "auto",
    gap: float | None = None,
    time_limit: float | None = None,
) -> int:
    """Find the best plan, and prove how far from the best it can be.

    Parameters
    ----------
    file
        A problem (YAML, JSON, TOML) or a table of parts (CSV, TSV, xlsx).
    solver
        auto, scipy, pyomo, or the path of a solver profile.
    gap
        Stop once the plan is proven to be this close to the best; 1e-4 by default.
    time_limit
        Stop after so many seconds, with the best plan so far; 60 by default.
    """
    started = time.monotonic()

    def work(progress: ProgressDisplay, **options: Any) -> "Result":
        from maintopt import api

        # The user's clock has been running through the imports.
        waited = time.monotonic() - started
        left = max(time_limit - waited, time_limit / 10) if time_limit and time_limit > 0 else time_limit
        return api.solve(file, solver=solver, gap=gap, time_limit=left, progress=progress.show, **options)

    return _answer(work, [file], common)


@app.command(sort_key=2)
def evaluate(file: Path, /, *, common: Common = _DEFAULTS) -> int:
    """Price what the file already says, such as each part's current interval.

    Parameters
    ----------
    file
        A problem (YAML, JSON, TOML) or a table of parts (CSV, TSV, xlsx).
    """

    def work(progress: ProgressDisplay, **options: Any) -> "Result":
        from maintopt import api

        progress.show("Evaluating", 0.1)
        return api.evaluate(file, **options)

    return _answer(work, [file], common)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Spread:
    """The options of the verbs that share their work out.

    Parameters
    ----------
    executor
        local, dask for a local cluster, or a Dask scheduler's address: tcp://HOST:PORT.
    workers
        How many processes; one for each core by default.
    solver
        auto, scipy, pyomo, or the path of a solver profile.
    gap
        The gap at which a solve stops; 1e-4 by default.
    time_limit
        Seconds for a simulation, or for each point of a study; 60 by default.
    """

    executor: str = "local"
    workers: int | None = None
    solver: str = "auto"
    gap: float | None = None
    time_limit: float | None = None


_LOCALLY = Spread()


@app.command(sort_key=3)
def simulate(
    file: Path,
    /,
    *,
    runs: int | None = None,
    horizon: str | None = None,
    seed: int = 0,
    precision: str | None = None,
    plan: str = "best",
    common: Common = _DEFAULTS,
    spread: Spread = _LOCALLY,
) -> int:
    """Solve if need be, and play the plan out with random lives.

    Parameters
    ----------
    file
        A problem (YAML, JSON, TOML) or a table of parts (CSV, TSV, xlsx).
    runs
        How many; by default they go on until the precision is reached.
    horizon
        The time to play from today, such as '5 years'. Without it, rates are long-run ones.
    seed
        The same seed and runs give the same result, on any number of workers.
    precision
        Half the width of the 95 % confidence intervals, as a share; 0.01 by default.
    plan
        best, current, or one of the kind's simple rules, such as run_to_failure.
    """

    def work(progress: ProgressDisplay, **options: Any) -> "Result":
        from maintopt import api

        options |= asdict(spread) | {"runs": runs, "horizon": horizon, "seed": seed, "precision": precision}
        return api.simulate(file, plan=plan, progress=progress.show, **options)

    return _answer(work, [file], common)


@app.command(sort_key=4)
def compare(
    file: Path, /, *, checkpoint: Path | None = None, common: Common = _DEFAULTS, spread: Spread = _LOCALLY
) -> int:
    """Set policies or scenarios side by side, and sweep any key.

    Parameters
    ----------
    file
        A study, or a plain problem to set beside its simple alternatives.
    checkpoint
        Keep the finished points in this file. Even without it, an interrupted study goes on where it stopped.
    """

    def work(progress: ProgressDisplay, **options: Any) -> "Result":
        from maintopt import api

        return api.compare(file, checkpoint=checkpoint, progress=progress.show, **asdict(spread), **options)

    return _answer(work, [file], common)


@app.command(sort_key=5)
def fit(
    *tables: Path,
    distribution: Annotated[tuple[str, ...], Parameter(show_default=False)] = (),
    shape: str | None = None,
    column: Annotated[tuple[str, ...], Parameter(show_default=False, json_list=False)] = (),
    map: str | None = None,
    data: str | None = None,
    limit: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    warm_up: str | None = None,
    common: Common = _DEFAULTS,
) -> int:
    """Fit lives to failure records, readings or work orders, and write a table of parts.

    Parameters
    ----------
    tables
        One table or several (CSV, TSV, xlsx), which together make one history.
    distribution
        weibull, exponential, lognormal, gamma, normal or all. May be repeated.
    shape
        A Weibull or gamma shape to hold fixed.
    column
        Give a column its role, as ROLE=HEADING: time=hours. May be repeated.
    map
        A map's path, or a built-in one: sap-pm, maximo or odoo. Work orders with none get a draft of one.
    data
        lives, repairs, readings or orders; told from the columns by default.
    limit
        For readings: the level that is a failure.
    warm_up
        For readings: the time to leave out as each run starts, such as '2 hours'.
    """

    def work(progress: ProgressDisplay, **options: Any) -> "Result":
        from maintopt import api
        from maintopt.inputs.overrides import parse_headings

        options |= {"shape": shape, "map": map, "data": data, "limit": limit, "warm_up": warm_up}
        options |= {"distribution": distribution or None, "columns": parse_headings(column)}
        return api.fit(*tables, progress=progress.show, **options)

    try:
        return _answer(work, tables, common)
    except MapNeeded as error:
        print(error.draft, end="", file=sys.stderr if common.json else sys.stdout, flush=True)
        raise


@app.command(sort_key=6)
def init(kind: str, /) -> None:
    """Print a commented problem that runs as it is.

    Parameters
    ----------
    kind
        The kind of problem, such as intervals.
    """
    from maintopt import api

    sys.stdout.write(api.template(kind))


@app.command(sort_key=7)
def schema(kind: str, /) -> None:
    """Print the JSON Schema of a kind of problem.

    Parameters
    ----------
    kind
        The kind of problem, such as intervals.
    """
    from maintopt import api

    print(json.dumps(api.schema(kind), indent=2))


app.command(serve, sort_key=8)


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A bare C locale claims ASCII, though its terminal nearly always shows UTF-8.
            stream.reconfigure(encoding="utf-8" if stream.encoding == "ascii" else None, errors="replace")
    try:
        command, bound, _ = app.parse_args(arguments, exit_on_error=False, print_error=True)
        return command(*bound.args, **bound.kwargs) or 0
    except CycloptsError:
        return _BAD_INPUT
    except MaintoptError as error:
        print(error, file=sys.stderr)
        return _BAD_INPUT if isinstance(error, InputError) else _FAILED


def _answer(work: Callable[..., "Result"], files: Sequence[Path], common: Common) -> int:
    """Do a verb's work, write the reports, and print the result."""
    from maintopt.inputs.overrides import parse_assignments
    from maintopt.reports.files import check_targets, write_reports

    check_targets(common.output, list(map(str, files)))
    unwritten = None
    with ProgressDisplay() as progress:
        result = work(progress, overrides=parse_assignments(common.set), skip_bad_rows=common.skip_bad_rows)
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
        return _EXITS.get(result.status, _BAD_INPUT)
    if common.output:
        print(printable(f"Wrote {', '.join(map(str, common.output))}"), file=sys.stderr)
    return _EXITS.get(result.status, 0)


def _print(result: "Result", as_json: bool) -> None:
    if as_json:
        from maintopt.reports.data import write_json

        write_json(result, sys.stdout.buffer)
    else:
        from maintopt.reports.terminal import summarise

        sys.stdout.write(summarise(result))
    sys.stdout.flush()
