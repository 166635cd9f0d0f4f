"""What every request passes before a route sees it: Host, Origin, token and size. It also logs them."""

import hashlib
import hmac
import ipaddress
import logging
import socket
import time
import traceback
import uuid

import anyio
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from maintopt.inputs.files import MEGABYTE
from maintopt.service.monitoring import Metrics, log
from maintopt.service.refusals import Refusal, details_of, refuse
from maintopt.service.responses import refusal_response
from maintopt.service.settings import Settings

_SILENT_SECONDS = 30
_OPEN_TO_ALL = ("/", "/health", "/openapi.json")
_METHODS = ("GET", "HEAD", "POST", "DELETE", "OPTIONS")
_HEADERS = [(b"x-content-type-options", b"nosniff"), (b"cache-control", b"no-store")]


class Guard:
    """ASGI middleware. It leaves the request's ``id`` and ``owner`` in its state."""

    def __init__(self, app: ASGIApp, settings: Settings, metrics: Metrics) -> None:
        self._app, self._settings, self._metrics, self._owners = app, settings, metrics, settings.owners()
        own = [
            "localhost",
            settings.host,
            *settings.allowed_hosts,
            *[socket.gethostname()] * bool(self._owners),
        ]
        self._names, self._in_hand = {name.lower() for name in own}, 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, name, status = time.monotonic(), uuid.uuid4().hex, 0
        scope.setdefault("state", {})["id"] = name

        async def marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message.get("headers", ()),
                    *_HEADERS,
                    (b"x-request-id", name.encode()),
                ]
            await send(message)

        try:
            await self._admit(scope, receive, marked)
        except Exception as error:
            if not isinstance(error, Refusal):
                log("request failed", logging.ERROR, request=name, trace=traceback.format_exc())
            details = getattr(error, "details", None) or details_of(
                "internal", f"See request {name} in the log."
            )
            if not status:
                await refusal_response(details)(scope, receive, marked)
        self._record(scope, status, time.monotonic() - started)
        return None

    async def _admit(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers, settings = Headers(scope=scope), self._settings
        self._check_host(host := headers.get("host", "").lower())
        self._check_origin(headers.get("origin"), host)
        is_preflight = scope["method"] == "OPTIONS" and {"origin", "access-control-request-method"} <= set(
            headers
        )
        if not (scope["path"] in _OPEN_TO_ALL or scope["path"].startswith("/page/") or is_preflight):
            scope["state"]["owner"] = self._owner(headers.get("authorization", ""))
        self._check_size(int(headers.get("content-length") or 0))
        # These hold memory or a worker while they wait.
        heavy = scope["method"] == "POST" and not scope["path"].endswith("/cancel")
        heavy |= scope["path"].endswith("/result")
        if heavy and self._in_hand >= settings.max_requests:
            refuse(
                "busy", f"It has its limit of {settings.max_requests:,} requests in hand. Try again shortly."
            )
        self._in_hand += heavy
        try:
            await self._app(scope, self._counted(receive), send)
        finally:
            self._in_hand -= heavy

    def _check_host(self, host: str) -> None:
        """A web page can point a name of its own at this server, but not a number."""
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        try:
            known = ipaddress.ip_address(name).is_loopback or bool(self._owners)
        except ValueError:
            known = False
        if not (known or name.removesuffix(".") in self._names):
            refuse("unknown-host", "If the server is meant to go by this name, add it to allowed_hosts.")

    def _check_origin(self, origin: str | None, host: str) -> None:
        if origin is None or origin in self._settings.allowed_origins:
            return
        if origin.lower() not in (f"http://{host}", f"https://{host}"):
            refuse("foreign-origin", "If that site is meant to call this server, add it to allowed_origins.")

    def _owner(self, authorization: str) -> str:
        """Digests are all of one length, and every one is compared, so the time tells nothing."""
        if not self._owners:
            return ""
        scheme, _, token = authorization.partition(" ")
        given = hashlib.sha256(token.strip().encode()).digest()
        found = [owner for digest, owner in self._owners.items() if hmac.compare_digest(digest, given)]
        if not found or scheme.lower() != "bearer":
            refuse("unauthorized", "Send 'Authorization: Bearer SECRET', with no name before the secret.")
        return found[0]

    def _check_size(self, size: int) -> None:
        if size > (most := self._settings.max_body_mb) * MEGABYTE:
            refuse("too-large", f"The limit is {most:g} MB. Split the problem, or raise max_body_mb.")

    def _counted(self, receive: Receive) -> Receive:
        """A body may come in chunks, with no length declared."""
        size, more = 0, True

        async def counted() -> Message:
            nonlocal size, more
            try:
                with anyio.fail_after(_SILENT_SECONDS if more else None):
                    message = await receive()
            except TimeoutError:
                refuse("too-slow", f"Nothing came for {_SILENT_SECONDS} seconds.")
            size, more = size + len(message.get("body", b"")), message.get("more_body", False)
            self._check_size(size)
            return message

        return counted

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        """The route's pattern stands for the path, in which a caller may have put anything."""
        route = getattr(scope.get("route"), "path", "none")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.requests.labels(method, route, status).inc()
        self._metrics.request_seconds.labels(route).observe(seconds)
        if status >= 400 or route not in ("/health", "/metrics"):
            facts = {"method": method, "route": route, "status": status, "seconds": round(seconds, 4)}
            log("request", request=scope["state"]["id"], **facts, client=(scope.get("client") or [None])[0])
