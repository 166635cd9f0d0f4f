"""What goes over the wire besides problems and results. The server and the client share it."""

import datetime
from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from maintopt.errors import Fault

Verb: TypeAlias = Literal["solve", "evaluate", "simulate", "compare", "fit", "review"]
#: The verbs that take records and a map, and no problem.
OF_RECORDS = ("fit", "review")
State: TypeAlias = Literal["queued", "running", "done", "failed", "cancelled"]


class _Message(BaseModel):
    """Unknown keys are passed over, so that a client can read a later server."""

    model_config = ConfigDict(frozen=True)


class ProblemDetails(_Message):
    """An error, as in RFC 9457."""

    type: str = Field(description="Says which error this is, and never changes.")
    title: str
    status: int
    detail: str
    faults: list[Fault] = Field([], description="Each thing that is wrong, with its place and a remedy.")
    unlisted: int = Field(0, description="How many more faults there are.")
    draft: str | None = Field(None, description="For work orders with no map: one to fill in, in YAML.")

    @property
    def sort(self) -> str:
        """The last word of its ``type``, such as ``time-cap``."""
        return self.type.rpartition(":")[2]


class Progress(_Message):
    """How far a job has come."""

    stage: str
    done: float = Field(description="From 0 to 1.")


class Outcome(_Message):
    """A result in brief."""

    kind: str
    status: str = Field(description="optimal, feasible, infeasible, unknown or evaluated.")
    objective: float | None
    gap: float | None
    title: str
    headline: str
    formats: list[str] = Field(description="Those in which the result can be had.")


class Job(_Message):
    """A piece of work that a server has accepted."""

    id: str
    verb: Verb
    state: State
    progress: Progress
    attempts: int = Field(description="How often it has been started.")
    created: datetime.datetime
    started: datetime.datetime | None
    finished: datetime.datetime | None
    outcome: Outcome | None = Field(description="If it is done.")
    error: ProblemDetails | None = Field(description="If it has failed.")


class JobPage(_Message):
    """Some jobs, the newest first."""

    items: list[Job]
    next: str | None = Field(description="The cursor of the next page; null on the last.")


class Health(_Message):
    """Whether the server can take work."""

    status: Literal["ok"]
    version: str


class Example(_Message):
    """A made-up problem that runs as it is."""

    kind: str
    question: str
    verb: Verb
    list_key: str | None = Field(description="The key under which a problem of this kind names its table.")
    text: str = Field(description="The problem, in YAML.")


class Setting(_Message):
    """A key that the option ``set`` can change."""

    key: str
    description: str
    choices: list[str]
    value: str | None = Field(description="What the problem gives.")


class Grid(_Message):
    """A table as it was read: its first rows, and those with faults."""

    name: str
    lines: int = Field(description="How many it has.")
    rows: dict[int, list[str]] = Field(description="By line.")


class Check(_Message):
    """What reading a problem found."""

    kind: str | None
    error: ProblemDetails | None = Field(description="Null if no fault was found.")
    warnings: list[str]
    settings: list[Setting]
    tables: list[Grid]
