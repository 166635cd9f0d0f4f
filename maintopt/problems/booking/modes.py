"""The gentler modes that a system can run in, as a list or in one cell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, Field, TypeAdapter

from maintopt.inputs.models import Model, fields_of, shown
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, NeedsContext, Reader, Text, is_blank, squash, tidy
from maintopt.problems.fields import RATE
from maintopt.wording import suggestion

FULL_LOAD = "full load"
_MOST_MODES = 20
_IN_A_CELL = re.compile(r"([^:]*):(.*?)(?: at |@)(.*)", re.DOTALL | re.IGNORECASE)
_AGEING = Quantity(
    "share", least=1e-3, most=10, advice="Give its share of the ageing at full load, such as 50 %."
)


class Mode(Model):
    """One way to run at less than full load."""

    name: Annotated[str, Text()]
    ageing_rate: Annotated[float | str, _AGEING] = Field(description="1 at full load.")
    cost_rate: Annotated[float | str, RATE] = Field(description="The output lost, per time.")


def is_full_load(name: str) -> bool:
    """Return whether a name stands for running in no mode."""
    return squash(name) in ("fullload", "full", "none") or is_blank(name)


@dataclass(frozen=True, eq=False)
class Modes(Reader):
    """A list of modes; in a cell, ``slow: 0.5 at 14; crawl: 0.25 at 30``, or ``none``."""

    def read(self, cell: Any, context: Context) -> tuple[dict[str, Any], ...]:
        if isinstance(cell, str):
            entries: Any = (
                [] if is_full_load(cell) else [each for each in re.split("[;|\n]", cell) if tidy(each)]
            )
        else:
            entries = cell if isinstance(cell, list | tuple) else [cell]
        if len(entries) > _MOST_MODES:
            raise Unreadable(f"has more than {_MOST_MODES} modes", "Keep those that differ most.")
        modes: list[dict[str, Any]] = []
        errors: list[tuple[str, Unreadable]] = []
        for entry in entries:
            if isinstance(entry, str) and (match := _IN_A_CELL.fullmatch(entry[:300])):
                entry = dict(zip(Mode.model_fields, map(tidy, match.groups()), strict=True))
            if isinstance(entry, Mapping | BaseModel):
                modes.append(_read_mode(dict(entry), context, errors))
            else:
                remedy = (
                    "Give name, ageing_rate and cost_rate; in a cell, as 'slow: 0.5 at 14; crawl: 0.25 at "
                    "30'."
                )
                errors.append((f"'{shown(entry)[:40]}'", Unreadable("is not a mode", remedy)))
        names = [mode["name"].casefold() for mode in modes if "name" in mode]
        for name in dict.fromkeys(name for name in names if names.count(name) > 1 or is_full_load(name)):
            errors.append((f"the name '{name}'", Unreadable("is taken", "Give each mode its own.")))
        if errors:
            raise Unreadable.of_entries(errors)
        return tuple(modes)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return handler(TypeAdapter(list[Mode] | Mode | str).core_schema)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["array", "object", "string"]}


def _read_mode(
    given: dict[Any, Any], context: Context, errors: list[tuple[str, Unreadable]]
) -> dict[str, Any]:
    mode, keys = {}, list(Mode.model_fields)
    for key in (str(key) for key in given if key not in keys):
        errors.append((f"the key '{key[:40]}'", Unreadable("is not known", suggestion(key, keys))))
    for field in fields_of(Mode):
        value = given.get(field.key)
        try:
            if value is None or value == "":
                raise Unreadable("is missing", f"Give each mode its {field.key}.")
            mode[field.key] = field.reader.read(value, context)
        except NeedsContext:
            raise
        except Unreadable as error:
            errors.append((f"{field.key} of '{shown(given.get('name') or 'a mode')[:40]}'", error))
    return mode
