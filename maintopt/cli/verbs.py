"""The commands of the verbs. Their docstrings are their help."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from maintopt.cli.answers import answer
from maintopt.cli.options import Common, Repeated, Sharing, Solving
from maintopt.errors import MapNeeded

_COMMON, _SOLVING, _SHARING = Common(), Solving(), Sharing()


def solve(file: Path, /, *, common: Common = _COMMON, solving: Solving = _SOLVING) -> int:
    """Find the best plan, and prove how far from the best it can be.

    Parameters
    ----------
    file
        A problem (YAML, JSON, TOML) or a table of parts (CSV, TSV, xlsx).
    """
    return answer("solve", [file], common, asdict(solving))


def evaluate(file: Path, /, *, common: Common = _COMMON) -> int:
    """Price what the file already says, such as each part's current interval.

    Parameters
    ----------
    file
        A problem (YAML, JSON, TOML) or a table of parts (CSV, TSV, xlsx).
    """
    return answer("evaluate", [file], common, {})


def simulate(
    file: Path,
    /,
    *,
    runs: int | None = None,
    horizon: str | None = None,
    seed: int = 0,
    precision: str | None = None,
    plan: str = "best",
    common: Common = _COMMON,
    solving: Solving = _SOLVING,
    sharing: Sharing = _SHARING,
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
    own = {"runs": runs, "horizon": horizon, "seed": seed, "precision": precision, "plan": plan}
    return answer("simulate", [file], common, own | asdict(solving) | asdict(sharing))


def compare(
    file: Path,
    /,
    *,
    checkpoint: Path | None = None,
    common: Common = _COMMON,
    solving: Solving = _SOLVING,
    sharing: Sharing = _SHARING,
) -> int:
    """Set policies or scenarios side by side, and sweep any key.

    Parameters
    ----------
    file
        A study, or a plain problem to set beside its simple alternatives.
    checkpoint
        Keep the finished points in this file. Even without it, an interrupted study goes on where it stopped.
    """
    return answer("compare", [file], common, {"checkpoint": checkpoint} | asdict(solving) | asdict(sharing))


def fit(
    *tables: Path,
    distribution: Repeated = (),
    shape: str | None = None,
    column: Repeated = (),
    map: str | None = None,
    data: str | None = None,
    limit: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None,
    warm_up: str | None = None,
    common: Common = _COMMON,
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
        A map's path, or a built-in one: sap-pm, maximo or odoo. An ordinary export needs none.
    data
        lives, repairs, readings or orders; told from the columns by default.
    limit
        For readings: the level that is a failure.
    warm_up
        For readings: the time to leave out as each run starts, such as '2 hours'.
    """
    from maintopt.inputs.overrides import parse_headings

    laws = {"distribution": distribution or None, "shape": shape}
    reading = {
        "columns": parse_headings(column),
        "map": map,
        "data": data,
        "limit": limit,
        "warm_up": warm_up,
    }
    return _with_draft("fit", tables, common, {**laws, **reading})


def review(*exports: Path, column: Repeated = (), map: str | None = None, common: Common = _COMMON) -> int:
    """Review work orders: today's programme, the worst assets and parts, and a forecast.

    With -o programme.yaml it writes next year's programme for solve, and with -o NAME.map.yaml how it read
    the export, to correct and give back with --map.

    Parameters
    ----------
    exports
        One export or several (CSV, TSV, xlsx), which together make one history.
    column
        Give a column its role, as ROLE=HEADING: asset=Equipment. May be repeated.
    map
        A map's path, or a built-in one: sap-pm, maximo or odoo. An ordinary export needs none.
    """
    from maintopt.inputs.overrides import parse_headings

    return _with_draft("review", exports, common, {"columns": parse_headings(column), "map": map})


def _with_draft(verb: str, tables: tuple[Path, ...], common: Common, options: dict[str, Any]) -> int:
    try:
        return answer(verb, tables, common, options)
    except MapNeeded as error:
        print(error.draft, end="", file=sys.stderr if common.json else sys.stdout, flush=True)
        raise
