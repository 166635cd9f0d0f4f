"""What a kind of problem supplies, and the keys that every kind has."""

from collections.abc import Callable
from dataclasses import dataclass
from types import GenericAlias
from typing import Annotated, Any, Generic, Literal, TypeAlias, TypeVar

from pydantic import Field, GetJsonSchemaHandler, TypeAdapter

from maintopt.inputs.models import Model
from maintopt.inputs.records import Records
from maintopt.inputs.tables import TableFile
from maintopt.inputs.units import SECONDS, TIME_WORDS
from maintopt.inputs.values import Text, Word
from maintopt.problems.settings import Settings
from maintopt.result import Result

Verb: TypeAlias = Literal["solve", "evaluate"]

TIME_UNIT = Word(tuple(SECONDS), {word: unit for word, unit in TIME_WORDS.items() if word != unit})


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


@dataclass(frozen=True)
class Listed:
    """Marks a problem's list. It is read a column at a time, so pydantic only describes it."""

    entry: type[Model]

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        entries: Any = GenericAlias(list, self.entry)
        return handler(TypeAdapter(entries | str | TableFile).core_schema)


ProblemType = TypeVar("ProblemType", bound=Problem)


@dataclass(frozen=True)
class Kind(Generic[ProblemType]):
    """A kind of problem.

    Attributes
    ----------
    problem, entry
        The schemas of the problem, and of one entry of the list under ``list_key``.
    check
        Rejects the rows that are wrong in ways that no single cell shows. It is given no problem where that
        has faults of its own, and no verb where the problem is only loaded.
    solve, evaluate
        Work on the rows that are sound.
    template
        A commented problem that runs as it is.
    """

    problem: type[ProblemType]
    entry: type[Model]
    list_key: str
    check: Callable[[ProblemType | None, Records, Verb | None], None]
    solve: Callable[[ProblemType, Records, Settings], Result]
    evaluate: Callable[[ProblemType, Records], Result]
    template: str
