"""A call of a verb, with all that it may read. It names nothing on the server."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import Field

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.models import Model, validate
from maintopt.inputs.values import Context, Text
from maintopt.problems.fields import CHANCE, POSITIVE_TIME
from maintopt.service.models import Verb
from maintopt.solvers.backend import BackendName
from maintopt.version import FORMAT

_THE_SERVERS = ("executor", "workers", "checkpoint", "executable", "output")
_CELL = re.compile(r"[A-Z]{1,2}[1-9][0-9]{0,6}")
_USUAL_SECONDS = 60.0


class Options(Model):
    """The options of every verb."""

    set: list[str] | dict[str, Any] = Field(
        [],
        description="Overrides, each as KEY=VALUE; in JSON also as an object.",
        examples=[["limits.availability=0.98"]],
    )
    skip_bad_rows: bool = Field(False, description="Leave out the rows that have faults, and list them.")
    cells: dict[str, dict[str, str]] = Field(
        {},
        description="Corrections: for a table's name as faults give it, the new text of some cells.",
        examples=[{"parts.csv": {"D3": "2.6"}}],
    )


class SolveOptions(Options):
    """The options of solve and compare."""

    solver: BackendName = Field("auto", description="The backend.")
    gap: Annotated[float | None, CHANCE] = Field(
        None, description="Stop once the plan is proven this close to the best; 1e-4 if left out."
    )
    time_limit: Annotated[float | None, POSITIVE_TIME] = Field(
        None, description="Stop after so many seconds with the best plan so far; 60 if left out."
    )


class SimulateOptions(SolveOptions):
    """The options of simulate."""

    plan: Annotated[str, Text()] = Field("best", description="best, current, or one of the kind's rules.")
    runs: int | None = Field(None, ge=1, le=10**12, description="If left out, as the precision needs.")
    horizon: float | str | None = Field(None, description="The time to play, such as '5 years'.")
    seed: int = Field(0, ge=0, lt=2**63, description="The same seed and runs give the same result.")
    precision: float | str | None = Field(
        None, description="Half a 95 % interval, as a share; 0.01 if left out."
    )


class ReviewOptions(Options):
    """The options of review."""

    column: list[str] | dict[str, str] = Field(
        [],
        description="Roles of columns, each as ROLE=HEADING; in JSON also as an object.",
        examples=[["time=hours"]],
    )
    map: str | None = Field(None, description="sap-pm, maximo, odoo, or the name of an uploaded map.")


class FitOptions(ReviewOptions):
    """The options of fit."""

    distribution: list[str] | str = Field([], description="The laws to fit, or all.")
    shape: float | str | None = Field(None, description="A Weibull or gamma shape to hold fixed.")
    data: Literal["lives", "repairs", "readings", "orders"] | None = Field(
        None, description="What the rows are; told from the columns if left out."
    )
    limit: float | str | None = Field(None, description="For readings: the level that is a failure.")
    warm_up: float | str | None = Field(None, description="For readings: the time to leave out of each run.")


OPTIONS: Mapping[Verb, type[Options]] = {
    "solve": SolveOptions,
    "evaluate": Options,
    "simulate": SimulateOptions,
    "compare": SolveOptions,
    "fit": FitOptions,
    "review": ReviewOptions,
}


@dataclass(frozen=True)
class Call:
    """``problem`` is a document's data, or the name of one of the ``files``."""

    verb: Verb
    problem: Any
    options: Mapping[str, Any]
    files: Mapping[str, bytes]

    @property
    def text(self) -> str:
        """All but the files, as JSON."""
        return json.dumps({"format": FORMAT, "problem": self.problem, "options": self.options})

    @classmethod
    def stored(cls, verb: Verb, text: str, files: Mapping[str, bytes]) -> "Call":
        """Return the call that gave a text."""
        data = json.loads(text)
        return cls(verb, data["problem"], data["options"], files)

    def fingerprint(self) -> str:
        """Return a hash that is the same for a retry."""
        files = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        whole = json.dumps([self.verb, self.problem, self.options, files], sort_keys=True)
        return hashlib.sha256(whole.encode()).hexdigest()

    def within(self, seconds: float) -> "Call":
        """Return the call with a time limit that ends the search before a cap would end the call."""
        if seconds >= _USUAL_SECONDS or "time_limit" not in OPTIONS[self.verb].model_fields:
            return self
        # A simulation of so many runs is only cut short by a limit that the caller gave.
        return (
            self if "runs" in self.options else replace(self, options={"time_limit": seconds, **self.options})
        )


def read_options(verb: Verb, given: Any, most_seconds: float) -> dict[str, Any]:
    """Return the options that were given, as plain data."""
    options, faults = validate(
        OPTIONS[verb], given, Document(given), Context(time_unit="second"), ("options",)
    )
    if options is None:
        raise InputError({_plainly(each).key: _plainly(each) for each in faults}.values())
    read = {key: getattr(options, key) for key in options.model_fields_set}
    if read.get("time_limit", 0) > most_seconds:
        message = f"is above this server's cap of {most_seconds:g} seconds"
        faults.append(
            Fault(message, "Ask for less.", key="options.time_limit", value=f"{read['time_limit']:g}")
        )
    faults += [
        Fault("is no cell and text", "Write it as D3.", key=f"options.cells.{name}", value=cell)
        for name, cells in options.cells.items()
        for cell, text in cells.items()
        if not _CELL.fullmatch(cell) or "\0" in text
    ]
    if faults:
        raise InputError(faults)
    return read


def _plainly(fault: Fault) -> Fault:
    """Pydantic gives a fault for each type that an option may have."""
    path = (fault.key or "").split(".")[:2]
    if path[-1] in _THE_SERVERS:
        return replace(fault, message="is the server's to choose", remedy="Leave it out.")
    return replace(fault, key=".".join(path))
