"""The options that several verbs share. Numbers that may carry a unit are text, for the verbs to read."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

Repeated = Annotated[tuple[str, ...], Parameter(show_default=False, json_list=False)]
_Switch = Annotated[bool, Parameter(show_default=False)]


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
    json: _Switch = False
    set: Repeated = ()
    skip_bad_rows: _Switch = False


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Solving:
    """The options of the verbs that search.

    Parameters
    ----------
    solver
        auto, scipy, pyomo, or the path of a solver profile.
    gap
        Stop once the plan is proven to be this close to the best; 1e-4 by default.
    time_limit
        Stop with the best so far after so many seconds, or a time such as '5 min'; 60 by default. In a study,
        each point has as long.
    """

    solver: str = "auto"
    gap: str | None = None
    time_limit: str | None = None


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Sharing:
    """The options of the verbs that share their work out.

    Parameters
    ----------
    executor
        local, dask for a local cluster, or a Dask scheduler's address: tcp://HOST:PORT.
    workers
        How many processes; one for each core by default.
    """

    executor: str = "local"
    workers: int | None = None
