"""The ASGI application: the routes behind the guard, with every error as problem details."""

import contextlib
import functools
import logging
from collections.abc import AsyncIterator
from typing import Any

from anyio.to_thread import run_sync
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.openapi.utils import get_openapi
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect
from starlette.routing import Route

from maintopt.errors import Fault, InputError
from maintopt.service.backing import Backing
from maintopt.service.database import OUTAGES, cause_of
from maintopt.service.guard import Guard
from maintopt.service.monitoring import log
from maintopt.service.refusals import Refusal, details_of, details_of_input
from maintopt.service.responses import refusal_response
from maintopt.service.routes import jobs, site, verbs
from maintopt.version import VERSION
from maintopt.wording import printable

_ROUTERS = (verbs.router, jobs.router, site.router)
_ABOUT = (
    "Maintenance plans, each with a proof of how far it can be from the best. Errors are RFC 9457 problem "
    "details. A token is needed if the server has any."
)


def create_app(backing: Backing) -> FastAPI:
    """Return the application. It starts and closes its backing."""

    @contextlib.asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        backing.start()
        yield
        await run_sync(backing.close)

    # FastAPI's own pages of docs would load scripts from elsewhere.
    app = FastAPI(lifespan=lifespan, openapi_url=None, redirect_slashes=False)
    app.state.backing = backing
    for router in _ROUTERS:
        app.include_router(router)
    app.add_api_route("/openapi.json", openapi, response_model=None)
    for sort in (Refusal, InputError, RequestValidationError, HTTPException, ClientDisconnect, *OUTAGES):
        app.add_exception_handler(sort, _refusal)
    app.add_middleware(Guard, settings=backing.settings, metrics=backing.metrics)
    if origins := backing.settings.allowed_origins:
        allowed: dict[str, Any] = {"allow_methods": ["GET", "POST", "DELETE"], "allow_headers": ["*"]}
        app.add_middleware(CORSMiddleware, allow_origins=origins, expose_headers=["*"], **allowed)
    return app


@functools.cache
def openapi() -> dict[str, Any]:
    """Return the OpenAPI document."""
    # It imports every kind, which would hold up the server's start.
    from maintopt.service.description import completed

    routes = [route for router in _ROUTERS for route in router.routes]
    return completed(get_openapi(title="maintopt", version=VERSION, description=_ABOUT, routes=routes))


def _allowed(request: Request) -> dict[str, str]:
    """Starlette would name only the methods of the first route that has the path."""
    routes = [route for router in _ROUTERS for route in router.routes if isinstance(route, Route)]
    own = [route.methods or set() for route in routes if route.path_regex.match(request.scope["path"])]
    return {"allow": ", ".join(sorted(set[str]().union(*own))) or "GET"}


async def _refusal(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = InputError(
            Fault(
                "is not valid",
                f"{each['msg']}.",
                key=str(each["loc"][-1]),
                value=printable(str(each["input"])),
            )
            for each in error.errors()
        )
    if isinstance(error, InputError | Refusal):
        return refusal_response(error.details if isinstance(error, Refusal) else details_of_input(error))
    if isinstance(error, HTTPException):
        sort = {404: "not-found", 405: "wrong-method"}.get(error.status_code, "bad-request")
        detail = error.detail if sort == "bad-request" else "/openapi.json lists the routes."
        return refusal_response(
            details_of(sort, detail), _allowed(request) if sort == "wrong-method" else None
        )
    if isinstance(error, ClientDisconnect):
        return refusal_response(details_of("bad-request", "The body was cut short."))
    log("database unavailable", logging.ERROR, request=request.state.id, cause=cause_of(error))
    return refusal_response(details_of("unavailable", "The job database does not answer. Try again shortly."))
