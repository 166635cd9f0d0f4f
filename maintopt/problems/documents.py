"""Makes a document of whatever a verb takes: a file, a table, a dict, a typed problem or a result."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import DOCUMENT_SUFFIXES, Document, read_document
from maintopt.inputs.models import Model
from maintopt.inputs.tables import is_frame
from maintopt.inputs.yaml_text import parse_yaml
from maintopt.lifetimes.keys import with_laws_as_keys
from maintopt.problems.kind import Problem
from maintopt.problems.registry import (
    KIND_OF_A_BARE_TABLE,
    kind_named,
)
from maintopt.result import Result


def document_of(source: Any) -> Document:
    """Return the document of anything that a verb takes. It is a new one, so overrides may change it."""
    is_path = isinstance(source, str | os.PathLike)
    if isinstance(source, Document):
        document = replace(source, overridden=list(source.overridden))
    elif is_path and Path(source).suffix.lower() in DOCUMENT_SUFFIXES:
        document = read_document(Path(source))
    elif is_path or is_frame(source) or (isinstance(source, Result) and source.kind == "fit"):
        document = bare_table(source)
    elif isinstance(source, Result) and "yaml" in source.attachments:
        document = _attached(source)
    elif isinstance(source, Problem | Mapping):
        keys = {key: dict(each) if isinstance(each, Model) else each for key, each in dict(source).items()}
        document = Document(with_laws_as_keys(keys))
    else:
        raise TypeError(f"A problem is a path, a dict, a typed problem or a DataFrame, not {type(source)}.")
    if isinstance(document.data, dict) and document.data.get("kind") == "fit" and "items" in document.data:
        return bare_table(source)
    if isinstance(document.data, dict) and document.data.get("kind") == "review" and "items" in document.data:
        try:
            return _attached(Result.from_dict(document.data))
        except (KeyError, TypeError, ValueError, AttributeError):
            remedy = "Run maintopt review again, with -o programme.yaml."
            raise InputError(
                [Fault("is not a whole review", remedy, file=str(document.path or "The problem"))]
            ) from None
    if not isinstance(document.data, dict):
        remedy = f"Start from what 'maintopt init {KIND_OF_A_BARE_TABLE}' prints."
        raise InputError([Fault("is not a problem, which is a set of keys", remedy, file=str(document.path))])
    return document


def _attached(result: Result) -> Document:
    """Return the problem that comes with a result."""
    attached = result.attachments["yaml"]
    tables = {key: result.content[name] for key, name in attached.lists.items()}
    lists: dict[str, Any] = {key: table.to_frame() if len(table) else [] for key, table in tables.items()}
    return Document(parse_yaml(attached.text, result.kind) | lists)


def bare_table(table: Any, kind: str = KIND_OF_A_BARE_TABLE) -> Document:
    """Return the problem that a table by itself stands for."""
    return Document({"kind": kind, kind_named(kind).list_key: table}, is_lone_table=True)
