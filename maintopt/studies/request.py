"""A problem as a caller handed it over, and any plan of any variant of it."""

import contextlib
import importlib
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.overrides import Overrides
from maintopt.problems.documents import document_of
from maintopt.problems.kind import Verb
from maintopt.problems.loading import Loaded, load_problem
from maintopt.problems.settings import SolverProfile, read_profile, settings_of
from maintopt.problems.subject import BEST, CURRENT, Subject
from maintopt.result import Result
from maintopt.solvers.clock import Progress
from maintopt.wording import suggestion


class Planned(NamedTuple):
    """A problem with one plan's result.

    That is None only where a kind with no choice has no formula for it.
    """

    loaded: Loaded
    subject: Subject[Any]
    plan: str
    result: Result | None

    @property
    def label(self) -> str:
        """What the reports call the plan."""
        return {BEST: "The best plan", CURRENT: "Today's plan", **self.subject.rules}[self.plan]


@dataclass(frozen=True)
class Request:
    """Without its ``progress`` it can be sent to another process."""

    document: Document
    overrides: Overrides
    skip_bad_rows: bool
    profile: SolverProfile
    has_time_limit: bool
    files: list[str]
    started: float
    progress: Progress | None

    @classmethod
    def of(
        cls,
        source: Any,
        overrides: Mapping[str, Any] | None,
        skip_bad_rows: bool,
        solving: tuple[str | os.PathLike[str] | SolverProfile, float | None, float | None],
        progress: Progress | None,
    ) -> "Request":
        """Read the document and the profile. ``solving`` is the solver, the gap and the time limit."""
        started, (profile, path) = time.monotonic(), read_profile(*solving)
        pairs, files = [*(overrides or {}).items()], [str(path.resolve())] if path else []
        return cls(
            document_of(source),
            pairs,
            skip_bad_rows,
            profile,
            solving[2] is not None,
            files,
            started,
            progress,
        )

    def changed(self, overrides: Overrides) -> "Request":
        """Return the request with further overrides."""
        return replace(self, overrides=[*self.overrides, *overrides])

    def report(self, stage: str, done: float) -> None:
        """Tell the listener, if there is one."""
        if self.progress:
            self.progress(stage, done)

    def load(self, verb: Verb | None = None) -> Loaded:
        """Read and check the problem."""
        loaded = load_problem(self.document, self.overrides, self.skip_bad_rows, verb)
        loaded.files.extend(self.files)
        return loaded

    def planned(self, plan: str, for_runs: bool = False) -> Planned:
        """Return the result of the best plan, of today's, or of a rule."""
        loaded = self.load("solve" if plan == BEST else "evaluate" if plan == CURRENT else None)
        subject, result = subject_of(loaded), None
        check_plan(subject, plan)
        with contextlib.suppress(*[InputError] * (for_runs and not subject.chooses)):
            if plan == BEST:
                result = loaded.solve(settings_of(self.profile, time.monotonic(), None))
            else:
                result = loaded.evaluate() if plan == CURRENT else subject.by_rule(plan)
        return Planned(loaded, subject, plan, result)


def subject_of(loaded: Loaded) -> Subject[Any]:
    """Return a problem as its kind studies it."""
    subject: Subject[Any] = importlib.import_module(loaded.kind.subject).Subject(loaded.problem, loaded.lists)
    return subject


def check_plan(subject: Subject[Any], plan: object, key: str = "plan", **place: Any) -> None:
    """Refuse a plan that the kind does not have."""
    if plan not in (known := [BEST, CURRENT, *subject.rules]):
        remedy = suggestion(str(plan), known)
        raise InputError([Fault("is not a plan of this kind", remedy, key=key, value=str(plan), **place)])
