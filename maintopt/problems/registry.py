"""The kinds of problem. Each is a package here whose ``KIND`` says what it does."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from maintopt.errors import Fault, InputError
from maintopt.wording import suggestion

if TYPE_CHECKING:
    from maintopt.problems.kind import Form, Kind

KINDS = (
    "intervals",
    "rejuvenation",
    "system",
    "redundancy",
    "coincidence",
    "booking",
    "calendar",
    "programme",
    "opportunistic",
    "states",
    "ageing",
    "capacity",
    "spares",
)
KIND_OF_A_BARE_TABLE = "intervals"
# The kinds that are asked whether a table is theirs, once it has failed as one of those.
OTHER_KINDS_OF_A_TABLE = ("programme",)


def kind_named(name: str, **place: Any) -> Kind[Any]:
    """Import a kind. ``place`` says where its name stood, should that be wrong."""
    if (known := name.strip().lower()) not in KINDS:
        raise InputError([Fault("is not a kind of problem", suggestion(name, KINDS), value=name, **place)])
    kind: Kind[Any] = importlib.import_module(f"maintopt.problems.{known}").KIND
    return kind


def form_named(name: str) -> Form[Any]:
    """Import a kind, or else a sort of life that has keys of its own."""
    if name in KINDS:
        return kind_named(name)
    form: Form[Any] = importlib.import_module(f"maintopt.problems.lives.{name}").FORM
    return form
