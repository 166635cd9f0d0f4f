"""The kinds of problem. Each is a package here whose ``KIND`` says what it does."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from maintopt.errors import Fault, InputError
from maintopt.wording import suggestion

if TYPE_CHECKING:
    from maintopt.problems.kind import Kind

KINDS = (
    "intervals",
    "rejuvenation",
    "system",
    "redundancy",
    "coincidence",
    "booking",
    "calendar",
    "opportunistic",
)
KIND_OF_A_BARE_TABLE = "intervals"


def kind_named(name: str, **place: Any) -> Kind[Any]:
    """Import a kind. ``place`` says where its name stood, should that be wrong."""
    if (known := name.strip().lower()) not in KINDS:
        raise InputError([Fault("is not a kind of problem", suggestion(name, KINDS), value=name, **place)])
    kind: Kind[Any] = importlib.import_module(f"maintopt.problems.{known}").KIND
    return kind
