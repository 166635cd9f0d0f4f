"""The routes that describe the server: its page, its examples, its health and its metrics."""

import contextlib
import typing
from pathlib import Path

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from maintopt.service.backing import backing_of
from maintopt.service.database import OUTAGES
from maintopt.service.models import Example, Health, State
from maintopt.service.refusals import refuse
from maintopt.version import VERSION

router = APIRouter(tags=["Server"], generate_unique_id_function=lambda route: route.name)

_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_ASSETS = {
    each.name: each for each in (Path(__file__).parents[1] / "page").iterdir() if each.suffix in _TYPES
}
# A report is shown in a frame that takes this policy over, and its styles are inline.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


@router.get("/", include_in_schema=False)
def page() -> Response:
    """Give the page for planners."""
    return asset("index.html")


@router.get("/page/{name}", include_in_schema=False)
def asset(name: str) -> Response:
    """Give one of its files."""
    path = _ASSETS.get(name) or refuse("not-found", "The page has no such file.")
    return Response(
        path.read_bytes(), media_type=_TYPES[path.suffix], headers={"content-security-policy": _POLICY}
    )


@router.get("/v1/examples")
def list_examples() -> list[Example]:
    """Give a problem of each kind that runs as it is."""
    # It imports every kind, which the server's own process has no other use for.
    from maintopt.service.examples import examples

    return examples()


@router.head("/health", include_in_schema=False)
@router.get("/health")
async def health(request: Request) -> Health:
    """Say whether the server reaches its database, and its cluster if it has one. It waits for no worker."""
    backing = backing_of(request)
    if not backing.dispatcher.in_touch:
        refuse("unavailable", "The job database does not answer.")
    if backing.cluster and not backing.cluster.in_touch:
        refuse("unavailable", "The Dask cluster does not answer, or has no workers. Jobs wait for it.")
    return Health(status="ok", version=VERSION)


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {"schema": {}}}}})
def metrics(request: Request) -> Response:
    """Give the metrics, for Prometheus."""
    backing = backing_of(request)
    with contextlib.suppress(*OUTAGES):
        counts = backing.leases.counts()
        for state in typing.get_args(State):
            backing.metrics.jobs.labels(state).set(counts.get(state, 0))
    return Response(generate_latest(backing.metrics.registry), media_type=CONTENT_TYPE_LATEST)
