"""Reports and errors as HTTP responses."""

from collections.abc import Mapping

from starlette.requests import Request
from starlette.responses import Response

from maintopt.reports.files import FORMATS
from maintopt.service.models import ProblemDetails
from maintopt.service.refusals import reject
from maintopt.wording import suggestion

PROBLEM_TYPE = "application/problem+json"
MEDIA_TYPES = {
    "json": "application/json",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "ics": "text/calendar",
    "txt": "text/plain",
    "yaml": "application/yaml",
}
# A report holds users' text. It is escaped, and this would keep it harmless even if it were not.
_INERT = "sandbox; default-src 'none'; style-src 'unsafe-inline'"


def format_of(request: Request) -> str:
    """Return the format that the query asks for, or else the first that Accept names, or else JSON."""
    if len(asked := request.query_params.getlist("format")) > 1:
        reject("format", "is given twice", "Keep one.")
    if asked and asked[0] not in FORMATS:
        reject("format", "is no format of a report", suggestion(asked[0], FORMATS), asked[0])
    first = request.headers.get("accept", "").split(",")[0].partition(";")[0].strip().lower()
    # Some libraries put HTML first in an Accept that they send by default.
    # YAML is a file that comes with a review, and no form of the result, so only the query asks for it.
    is_sole = "," not in request.headers.get("accept", "")
    return (
        asked[0]
        if asked
        else next(
            (key for key, name in MEDIA_TYPES.items() if is_sole and name == first and key != "yaml"), "json"
        )
    )


def report_response(body: bytes, format: str) -> Response:
    """Return a report."""
    suffix = format.rpartition(".")[2]
    shown = "inline" if suffix in ("json", "html", "txt") else "attachment"
    headers = {"content-disposition": f'{shown}; filename="plan.{format}"', "content-security-policy": _INERT}
    return Response(body, media_type=MEDIA_TYPES[suffix], headers=headers | {"vary": "Accept"})


def refusal_response(details: ProblemDetails, headers: Mapping[str, str] | None = None) -> Response:
    """Return an error."""
    own = {401: {"www-authenticate": "Bearer"}, 429: {"retry-after": "2"}, 503: {"retry-after": "5"}}
    body = details.model_dump_json(exclude={"draft"} if details.draft is None else None)
    return Response(body, details.status, {**own.get(details.status, {}), **(headers or {})}, PROBLEM_TYPE)
