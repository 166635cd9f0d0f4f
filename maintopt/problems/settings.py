"""How to solve: a solver profile, and what it comes to for one solve."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, cast, get_args

from pydantic import Field

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import DOCUMENT_SUFFIXES, Document, read_document
from maintopt.inputs.models import Model, validate
from maintopt.inputs.values import Context, Text, Word
from maintopt.problems.fields import CHANCE, POSITIVE_TIME
from maintopt.solvers.backend import Backend, BackendName
from maintopt.solvers.clock import Clock, Progress
from maintopt.wording import nearest, suggestion

_BACKENDS = get_args(BackendName)
_SCIPY_OPTIONS = ("presolve", "node_limit", "mip_rel_gap")


class SolverProfile(Model):
    """A backend and its options."""

    format: Literal[1] = 1
    backend: Annotated[str, Word(_BACKENDS)] = "auto"
    solver: Annotated[str, Text()] = Field("highs", description="Pyomo's name for the MILP solver.")
    executable: Annotated[str | None, Text()] = Field(None, description="Its path, if it is not on PATH.")
    gap: Annotated[float, CHANCE] = Field(1e-4, description="The gap at which to stop.")
    time_limit: Annotated[float, POSITIVE_TIME] = Field(60.0, description="In seconds.")
    options: dict[str, Any] = Field(default_factory=dict, description="Passed to the MILP solver.")


@dataclass(frozen=True)
class Settings:
    """The backend, the gap and the clock of one solve."""

    backend: Backend
    gap: float
    clock: Clock


def read_profile(
    solver: str | os.PathLike[str] | SolverProfile, gap: float | None, time_limit: float | None
) -> tuple[SolverProfile, Path | None]:
    """Return the profile that a name, a path or a profile gives, with any gap and time limit on top."""
    if isinstance(solver, SolverProfile):
        document = Document(dict(solver))
    elif solver in _BACKENDS:
        document = Document({"backend": solver})
    elif Path(solver).suffix.lower() in DOCUMENT_SUFFIXES:
        document = read_document(Path(solver))
    else:
        match = nearest(str(solver), _BACKENDS)
        remedy = f"Did you mean '{match}'?" if match else f"Give {', '.join(_BACKENDS)} or a profile's path."
        raise InputError([Fault("is no backend", remedy, key="solver", value=str(solver))])
    context = Context(time_unit="second")
    given = {key: value for key, value in {"gap": gap, "time_limit": time_limit}.items() if value is not None}
    profile, faults = validate(SolverProfile, document.data, document, context)
    on_top, more = validate(SolverProfile, given, Document(given), context)
    if profile is None or on_top is None or (faults := _check(profile, document)):
        raise InputError([*faults, *more])
    return profile.model_copy(update={key: getattr(on_top, key) for key in given}), document.path


def settings_of(profile: SolverProfile, started: float, progress: Progress | None) -> Settings:
    """Return the settings of a solve that began at a time on the monotonic clock."""
    backend = Backend(cast(BackendName, profile.backend), profile.solver, profile.executable, profile.options)
    return Settings(backend, profile.gap, Clock(started + profile.time_limit, progress))


def _check(profile: SolverProfile, document: Document) -> list[Fault]:
    found: list[tuple[tuple[str, ...], str, str]] = []
    if profile.backend != "pyomo" and profile.solver != "highs":
        found.append((("solver",), "is only used by the backend pyomo", "Add 'backend: pyomo'."))
    if profile.executable and profile.solver == "highs":
        found.append((("executable",), "is not used by highs, which is built in", "Name the 'solver' too."))
    for name, value in profile.options.items():
        if isinstance(value, Mapping | list) or value is None:
            found.append(
                (("options", name), "is not a single value", "Give a number, a word, true or false.")
            )
        elif profile.backend == "scipy" and name not in _SCIPY_OPTIONS:
            found.append((("options", name), "is not an option of scipy", suggestion(name, _SCIPY_OPTIONS)))
        elif profile.backend == "auto":
            found.append((("options", name), "needs a backend to be for", "Set 'backend' to scipy or pyomo."))
    return [
        Fault(message, remedy, key=".".join(path), **document.place(path)) for path, message, remedy in found
    ]
