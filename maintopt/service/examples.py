"""The kinds' own templates, as examples."""

import functools
import re

from maintopt import api
from maintopt.problems.registry import KINDS, kind_named
from maintopt.service.models import Example

ALL_KINDS = (*KINDS, "study")


@functools.cache
def examples() -> list[Example]:
    """A template opens with its question, and then says which command to run."""
    return [_example(kind, api.template(kind)) for kind in ALL_KINDS]


def _example(kind: str, text: str) -> Example:
    question, verb = re.match(r"# (.*?[?.])", text), re.search(r"maintopt (solve|evaluate|compare)", text)
    assert question and verb, kind
    own = {
        "question": question[1],
        "verb": verb[1],
        "list_key": kind_named(kind).list_key if kind in KINDS else None,
    }
    return Example.model_validate({"kind": kind, "text": text, **own})
