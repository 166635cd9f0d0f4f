"""Every error that the service answers with."""

from typing import Any, NoReturn

from maintopt.errors import Fault, InputError, MapNeeded
from maintopt.service.models import ProblemDetails
from maintopt.wording import count_of, printable

SORTS = {
    "bad-request": (400, "The request cannot be read"),
    "unknown-host": (400, "The Host is not this server's"),
    "unauthorized": (401, "The token is missing, or not known here"),
    "foreign-origin": (403, "The Origin is not this server's"),
    "not-found": (404, "There is no such thing"),
    "wrong-method": (405, "The method is not allowed here"),
    "too-slow": (408, "The body stopped arriving"),
    "wrong-state": (409, "The job's state does not allow that"),
    "too-large": (413, "The body is too large"),
    "wrong-media-type": (415, "The Content-Type is not known"),
    "bad-input": (422, "The input has faults"),
    "key-reused": (422, "The Idempotency-Key was used for another request"),
    "time-cap": (422, "The work passed the server's time cap"),
    "memory-cap": (422, "The work passed the server's memory cap"),
    "busy": (429, "The server has too much work waiting"),
    "worker-lost": (500, "The worker died"),
    "internal": (500, "The server failed"),
    "unavailable": (503, "The server cannot take work"),
}


class Refusal(Exception):
    """Carries problem details to where they are sent or stored."""

    def __init__(self, details: ProblemDetails) -> None:
        super().__init__(details)
        self.details = details


def details_of(sort: str, detail: str, **more: Any) -> ProblemDetails:
    """Return the details of one of the ``SORTS``."""
    status, title = SORTS[sort]
    return ProblemDetails(
        type=f"urn:maintopt:error:{sort}", title=title, status=status, detail=printable(detail), **more
    )


def refuse(sort: str, detail: str) -> NoReturn:
    """Raise an error that has no faults to list."""
    raise Refusal(details_of(sort, detail)) from None


def reject(key: str, message: str, remedy: str, value: str | None = None) -> NoReturn:
    """Raise one fault of the request itself."""
    raise InputError([Fault(message, remedy, key=key, value=value)]) from None


def details_of_input(error: InputError) -> ProblemDetails:
    """Return the details that list some faults."""
    faults = error.faults
    count = len(faults) + error.unlisted
    detail = f"{count_of(count, 'fault')}{', the first of them' * (count > 1)}: {faults[0] if faults else ''}"
    draft = error.draft if isinstance(error, MapNeeded) else None
    return details_of("bad-input", detail, faults=faults, unlisted=error.unlisted, draft=draft)
