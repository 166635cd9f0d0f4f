"""Checks a document against a pydantic model, and turns what is wrong into faults."""

import reprlib
import types
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from maintopt.errors import Fault
from maintopt.inputs.documents import Document
from maintopt.inputs.files import MOST_FAULTS
from maintopt.inputs.numbers import MOST_BITS, Unreadable
from maintopt.inputs.phrases import MISPLACED_KEY, UNKNOWN_KEY
from maintopt.inputs.values import Context, Headings, Reader, squash
from maintopt.inputs.yaml_text import KeyPath
from maintopt.wording import nearest, suggestion


class Model(BaseModel):
    """The base of every schema: frozen, and strict about keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


ModelType = TypeVar("ModelType", bound=Model)


@dataclass(frozen=True)
class Field:
    """A field of a model as a column: the keys of a nested model stand beside the others."""

    path: tuple[str, ...]
    reader: Reader
    required: bool
    headings: Headings

    @property
    def key(self) -> str:
        """The column's own name."""
        return key_of(self.path)


def key_of(path: tuple[str, ...]) -> str:
    """Return the column for a path: ``recovery_duration``, but the keys of ``life`` stand alone."""
    return "_".join(path[1:] if path[0] == "life" and path[1:] else path)


def fields_of(
    model: type[BaseModel], prefix: tuple[str, ...] = (), stems: tuple[str, ...] = ("",)
) -> Iterator[Field]:
    """Yield the fields of a model that have a reader. ``stems`` start a nested one's headings."""
    for attribute, field in model.model_fields.items():
        name = field.alias or attribute
        own = next((each for each in field.metadata if isinstance(each, Headings)), Headings(()))
        words = tuple(f"{stem} {word}".strip() for stem in stems for word in (name, *own.words))
        if nested := _nested_model(field.annotation):
            yield from fields_of(nested, (*prefix, name), stems if name == "life" else words)
        for reader in (each for each in field.metadata if isinstance(each, Reader)):
            yield Field(
                (*prefix, name), reader, field.is_required(), Headings((*words[1:], *own.alone), own.hints)
            )


def shown(value: object) -> str:
    """Write a value for a fault, briefly however large it is."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, int) and value.bit_length() > MOST_BITS:
        return "a number of hundreds of digits"
    return reprlib.repr(value) if isinstance(value, Mapping | list | tuple) else str(value)


def validate(
    model: type[ModelType], data: Any, document: Document, context: Context, at: KeyPath = ()
) -> tuple[ModelType | None, list[Fault]]:
    """Return the model of some data that stands at a path in a document, or else all its faults."""
    try:
        return model.model_validate(_without_nulls(model, data), context=context), []
    except ValidationError as error:
        details = error.errors()
    faults = []
    # Looking for the key that each of so many was meant for would take minutes.
    if len(details) > MOST_FAULTS:
        message = f"has {len(details):,} keys at fault, of which the first are listed"
        faults = [Fault(message, "Check that it is the right file.", **document.place(at))]
        details = details[: MOST_FAULTS - 1]
    misspelt = {
        (*each["loc"][:-1], nearest(str(each["loc"][-1]), _keys_at(model, each["loc"][:-1])))
        for each in details
        if each["type"] == "extra_forbidden"
    }
    for detail in details:
        if detail["type"] != "missing" or detail["loc"] not in misspelt:
            path = (*at, *detail["loc"])
            message, remedy, value = _explain(model, detail)
            key = ".".join(map(str, path)) or None
            faults.append(Fault(message, remedy, key=key, value=value, **document.place(path)))
    return None, faults


def _explain(model: type[BaseModel], detail: Any) -> tuple[str, str, str | None]:
    path, cause = detail["loc"], detail.get("ctx", {}).get("error")
    if detail["type"] in ("extra_forbidden", "invalid_key"):
        known = _keys_at(model, path[:-1])
        nested = [field.path for field in fields_of(model) if squash(field.path[-1]) == squash(str(path[-1]))]
        if nested and len(nested[0]) > len(path):
            return MISPLACED_KEY, f"Put it under '{nested[0][-2]}'.", None
        return UNKNOWN_KEY, suggestion(str(path[-1]), known), None
    if detail["type"] == "missing":
        return "is missing", "Add it.", None
    if isinstance(cause, Unreadable):
        return cause.message, cause.remedy, shown(detail["input"])
    if detail["type"] in ("int_parsing", "int_from_float"):
        return "is not a whole number", "Give a plain count, with no unit.", shown(detail["input"])
    if detail["type"] == "model_type":
        return (
            "is not a set of keys",
            f"Give keys such as {_keys_at(model, path)[0]}.",
            shown(detail["input"]),
        )
    return "is not valid", f"{detail['msg']}.", shown(detail["input"])


def _without_nulls(model: type[BaseModel], data: Any) -> Any:
    """A known key that is left empty is the same as one left out."""
    if not isinstance(data, Mapping):
        return data
    kept = {key: value for key, value in data.items() if value is not None or key not in model.model_fields}
    for key, field in model.model_fields.items():
        if key in kept and (nested := _nested_model(field.annotation)):
            kept[key] = _without_nulls(nested, kept[key])
        elif isinstance(kept.get(key), list) and (entry := _model_within(field.annotation)):
            kept[key] = [_without_nulls(entry, each) for each in kept[key]]
    return kept


def _nested_model(annotation: Any) -> type[BaseModel] | None:
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    options = typing.get_args(annotation) if is_union else [annotation]
    return next((each for each in options if isinstance(each, type) and issubclass(each, BaseModel)), None)


def _model_within(annotation: Any) -> type[BaseModel] | None:
    """Return a field's model, or that of the entries of its list."""
    return next(filter(None, map(_nested_model, [annotation, *typing.get_args(annotation)])), None)


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for key in path:
        field = model.model_fields.get(str(key))
        model = (field and _model_within(field.annotation)) or model
    return list(model.model_fields)
