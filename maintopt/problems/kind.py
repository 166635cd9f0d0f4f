"""What a kind of problem supplies, and the keys that every kind has."""

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import GenericAlias
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, TypeAlias, TypeVar

from pydantic import Field, GetJsonSchemaHandler, TypeAdapter
from pydantic_core import core_schema

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document
from maintopt.inputs.headings import Vocabulary
from maintopt.inputs.models import Model, fields_of, shown
from maintopt.inputs.nesting import Nesting, with_names
from maintopt.inputs.records import Records
from maintopt.inputs.sheet import Sheet
from maintopt.inputs.tables import TableFile
from maintopt.inputs.values import TIME_UNIT, Headings, Text
from maintopt.inputs.yaml_text import KeyPath
from maintopt.lifetimes.tabulated import Curve
from maintopt.problems.settings import Settings
from maintopt.result import Result

if TYPE_CHECKING:
    from maintopt.evaluators.states.process import Rewarded

Verb: TypeAlias = Literal["solve", "evaluate", "lifetime"]

_PARTS = ("part name", "component name", "part", "component", "id", "part id", "tag", "item", "asset")
PART_NAMES = Headings((*_PARTS, "equipment", "asset id", "part no", "part number"))
PM_COSTS = Headings(("preventive cost", "preventive maintenance cost", "cost of pm"))
FAILURE_COSTS = Headings(("cm cost", "corrective cost", "repair cost", "cost of failure", "breakdown cost"))


class Problem(Model):
    """The keys of every problem."""

    kind: str
    format: Literal[1] = Field(1, description="The version of the problem format.")
    title: Annotated[str | None, Text()] = Field(None, description="A title for the reports.")
    time_unit: Annotated[str | None, TIME_UNIT] = Field(
        None,
        description="The unit of plain times. With it, times may carry units, and figures come per year.",
    )
    currency: Annotated[str | None, Text()] = Field(None, description="A label for money in the reports.")


class Lists(dict[str, Records]):
    """The records of each list that a problem gives, with its document and the faults of its other keys."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.faults: list[Fault] = []

    def fault(self, path: KeyPath, message: str, remedy: str, value: object = None) -> Fault:
        """Return a fault in a key of the document."""
        key, found = ".".join(map(str, path)), None if value is None else shown(value)
        return Fault(message, remedy, key=key, value=found, **self.document.place(path))

    def refusal(self, path: KeyPath, message: str, remedy: str, value: object = None) -> InputError:
        """Return the error for such a fault, where it only shows once the work has begun."""
        return InputError([self.fault(path, message, remedy, value)])

    def reject(self, path: KeyPath, message: str, remedy: str, value: object = None) -> None:
        """Record a fault in a key of the document."""
        self.faults.append(self.fault(path, message, remedy, value))


@dataclass(frozen=True)
class Listed:
    """Marks a problem's list. It is read a column at a time, so pydantic only describes it."""

    entry: type[Model]
    bare_values: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        to_json = core_schema.plain_serializer_function_ser_schema(self._as_entries, when_used="json")
        return core_schema.any_schema(serialization=to_json)

    def _as_entries(self, value: Any) -> Any:
        """Write a DataFrame as a list in a document, which has no room for its other columns."""
        if not hasattr(value, "notna"):
            return value
        entries: list[dict[str, Any]] = [{} for _ in range(len(value))]
        vocabulary = Vocabulary(with_names(fields_of(self.entry), (), map(str, value.columns)))
        for heading, series in value.items():
            if (match := vocabulary.match(str(heading))) and match.rank == 0 and not match.unit:
                for entry, cell, given in zip(entries, series.tolist(), series.notna(), strict=True):
                    for key in match.field.path[:-1] if given else ():
                        entry = entry.setdefault(key, {})
                    if given:
                        entry[match.field.path[-1]] = "never" if cell == math.inf else cell
            elif match:
                raise ValueError(
                    f"Pass the problem through load first: '{heading}' is not a key of a document."
                )
        if "distribution" not in value.columns:
            # A table may leave that out for the Weibull, and a document may not.
            for entry in (entry for entry in entries if "life" in entry):
                entry["life"].setdefault("distribution", "weibull")
        return entries

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        entries: Any = GenericAlias(list, self.entry | float | str if self.bare_values else self.entry)
        return handler(TypeAdapter(entries | str | TableFile).core_schema)


ProblemType = TypeVar("ProblemType", bound=Problem)


@dataclass(frozen=True, kw_only=True)
class Form(Generic[ProblemType]):
    """How a sort of document is read: a kind of problem, or a life with keys and a list of its own.

    Attributes
    ----------
    problem, lists
        The schema of the problem, and of an entry of each of its lists. The first list is that of the items.
    check
        Rejects the rows that are wrong in ways that no single cell shows. It is given no problem where that
        has faults of its own, and no verb where the problem is only loaded.
    most_rows
        For a list that has a limit of its own: that, and the remedy. It is refused before its cells are read.
    lone_item
        If given, an item's keys may stand at the top of the problem: as the defaults of the list or, with no
        list, as one item of this name.
    nesting
        If given, an item may hold a list of its own, and is then a row for each entry of that.
    own_names
        Gives, from the document's data, names that a table may use as headings for a ``Named`` field.
    work_lists
        The lists whose rows are work on named things: their names may repeat, and they may be empty.
    prepare
        Rewrites the sheet of the items where it is laid out as another system exports it. It is given the
        document and the time unit too.
    step_key
        In a kind with dates, the key that gives the step of its time.
    pace
        Where its times count use: gives the use in a unit of calendar time, from its lists and its time unit.
    survival
        If given, such a document can be the life of a part in another.
    state_model
        If given, such a part has states too, and so an availability and perhaps an output.
    takes_states
        Whether those states will do for its parts, given its data, so that they need no survival curve.
    """

    problem: type[ProblemType]
    lists: Mapping[str, type[Model]]
    check: Callable[[ProblemType | None, Lists, Verb | None], None]
    most_rows: Mapping[str, tuple[int, str]] = field(default_factory=dict)
    lone_item: str | None = None
    nesting: Nesting | None = None
    own_names: Callable[[Mapping[str, Any]], Sequence[str]] = lambda data: ()
    work_lists: Sequence[str] = ()
    prepare: Callable[[Sheet, Vocabulary, Document, str | None], Sheet] = lambda sheet, *_: sheet
    step_key: str | None = None
    pace: Callable[[Lists, str | None], float] = lambda lists, time_unit: 1.0
    survival: Callable[[ProblemType, Lists], Curve] | None = None
    state_model: Callable[[ProblemType, Lists], "Rewarded"] | None = None
    takes_states: Callable[[Mapping[str, Any]], bool] = lambda data: False

    @property
    def list_key(self) -> str:
        """The key of the list of items."""
        return next(iter(self.lists))


@dataclass(frozen=True, kw_only=True)
class Kind(Form[ProblemType]):
    """A kind of problem. Its ``study.py`` and ``template.yaml`` stand beside its schema.

    Attributes
    ----------
    solve, evaluate
        Work on the rows that are sound.
    lone_table
        If given, a table alone can be such a problem. It gives the problem's other keys for a sheet that
        it recognises, and else None.
    """

    solve: Callable[[ProblemType, Lists, Settings], Result]
    evaluate: Callable[[ProblemType, Lists], Result]
    lone_table: Callable[[Sheet, Vocabulary], dict[str, Any] | None] | None = None

    @property
    def subject(self) -> str:
        """The module whose ``Subject`` says how the kind is simulated and compared: ``study`` beside it."""
        return f"{self._package}.study"

    @property
    def _package(self) -> str:
        return self.problem.__module__.partition(".schema")[0]

    @property
    def template(self) -> str:
        """A commented problem that runs as it is."""
        package = Path(sys.modules[self._package].__file__ or "")
        return package.with_name("template.yaml").read_text(encoding="utf-8")
