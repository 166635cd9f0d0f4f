"""A server's settings: flags go over the environment, and that over a file."""

import hashlib
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from maintopt.errors import Fault, InputError
from maintopt.inputs.documents import Document, read_document
from maintopt.inputs.models import Model, validate
from maintopt.inputs.numbers import Unreadable
from maintopt.inputs.quantities import Quantity
from maintopt.inputs.values import Context, Text
from maintopt.studies.cluster import is_address

PREFIX = "MAINTOPT_"
_SECRETS = ("tokens", "database")
_TOKEN = re.compile(r"(?:([\w.-]{1,64}):)?([A-Za-z0-9._~+/=-]{16,512})", re.ASCII)


def _split(value: Any) -> Any:
    entries = value if isinstance(value, list | tuple) else [value]
    return [word for each in entries for word in str(each).replace(",", " ").split()]


def _checked(holds: Callable[[Any], object], message: str, remedy: str) -> AfterValidator:
    def check(value: Any) -> Any:
        if not holds(value):
            raise Unreadable(message, remedy)
        return value

    return AfterValidator(check)


def _one_name_each(tokens: tuple[str, ...]) -> bool:
    return len({each.rpartition(":")[2] for each in tokens}) == len(set(tokens))


_A_TOKEN = _checked(
    _TOKEN.fullmatch,
    "has one of under 16 characters, or with a sign that no header can hold",
    "Write each as SECRET or NAME:SECRET. 'openssl rand -hex 24' makes a good secret.",
)
_APART = _checked(_one_name_each, "has one secret under two names", "Give each name its own.")
_A_HOST = _checked(re.compile(r"[\w.-]+").fullmatch, "is no plain name", "Leave out any scheme, port or *.")
_AN_ORIGIN = _checked(
    re.compile(r"https?://[^/*\s]+").fullmatch, "is no origin", "Write it as https://cmms.example.com."
)
_AN_EXECUTOR = _checked(
    lambda name: name in ("local", "dask") or is_address(name),
    "is no executor",
    "Give local, dask, or a scheduler's address such as tcp://host:8786.",
)
_WORDS = BeforeValidator(_split)


class Settings(Model):
    """Each key is also a flag of ``maintopt serve``, and a variable such as ``MAINTOPT_MAX_QUEUE``."""

    format: Literal[1] = 1
    host: Annotated[str, Text()] = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    database: Annotated[str, Text()] = Field("maintopt-jobs.sqlite", repr=False)
    tokens: Annotated[tuple[Annotated[str, _A_TOKEN], ...], _WORDS, _APART] = Field((), repr=False)
    allowed_hosts: Annotated[tuple[Annotated[str, _A_HOST], ...], _WORDS] = ()
    allowed_origins: Annotated[tuple[Annotated[str, _AN_ORIGIN], ...], _WORDS] = ()
    executor: Annotated[str, Text(), _AN_EXECUTOR] = "local"
    workers: int | None = Field(None, ge=1, le=1024)
    max_seconds: Annotated[float, Quantity("time", open_below=True, most=1e7)] = 600.0
    max_memory_mb: int = Field(4096, ge=200, le=2**24)
    max_body_mb: float = Field(32, gt=0, le=512)
    max_workbook_mb: float = Field(256, gt=0, le=1024)
    max_queue: int = Field(1000, ge=1, le=10**7)
    max_requests: int = Field(100, ge=1, le=10**4)
    max_attempts: int = Field(3, ge=1, le=100)
    keep_days: float | None = Field(None, gt=0, le=10**5)

    def owners(self) -> dict[bytes, str]:
        """Return, for each token's digest, whose jobs it sees. Tokens of one name share theirs."""
        found = {}
        for match in filter(None, map(_TOKEN.fullmatch, self.tokens)):
            digest = hashlib.sha256(match[2].encode()).digest()
            found[digest] = f"name:{match[1]}" if match[1] else f"token:{digest.hex()[:32]}"
        return found


def read_settings(file: Path | None, flags: Mapping[str, Any]) -> Settings:
    """Return the settings, or raise the faults of all three sources. No fault repeats a secret."""
    file = file or (Path(named) if (named := os.environ.get(f"{PREFIX}CONFIG")) else None)
    environment = {
        key.removeprefix(PREFIX).lower(): value
        for key, value in os.environ.items()
        if value and key.startswith(PREFIX) and not _is_other(key.removeprefix(PREFIX), value)
    }
    sources = [
        (None, read_document(file) if file else Document({})),
        ("the environment", Document(environment)),
        ("the flags", Document({key: value for key, value in flags.items() if value not in (None, ())})),
    ]
    given: dict[str, Any] = {}
    faults: list[Fault] = []
    for place, document in sources:
        own, found = validate(Settings, document.data or {}, document, Context(time_unit="second"))
        faults += [_placed(each, place) for each in found]
        given |= {key: getattr(own, key) for key in own.model_fields_set} if own else {}
    if faults:
        raise InputError(dict.fromkeys(faults))
    return Settings.model_construct(**given)


def _is_other(key: str, value: str) -> bool:
    """Kubernetes and Docker describe a service called maintopt in variables that start as ours do."""
    return key == "CONFIG" or key.startswith(("SERVICE_", "PORT_")) or (key == "PORT" and "://" in value)


def _placed(fault: Fault, place: str | None) -> Fault:
    key = (fault.key or "").partition(".")[0]
    return replace(
        fault,
        file=place or fault.file,
        key=PREFIX + key.upper() if place == "the environment" else key or None,
        value=None if not key or key.startswith(_SECRETS) else fault.value,
    )
