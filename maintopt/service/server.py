"""Runs the application on uvicorn."""

import ipaddress
import socket

import uvicorn

from maintopt.service.app import create_app
from maintopt.service.backing import Backing
from maintopt.service.monitoring import log, start_logging
from maintopt.service.refusals import reject
from maintopt.service.settings import Settings
from maintopt.version import VERSION

_GOODBYE_SECONDS = 5
# Longer than proxies and clients keep an idle connection, so that they are the ones to close it.
_IDLE_SECONDS = 75


def serve(settings: Settings) -> None:
    """Serve until a signal says to stop."""
    with _listener(settings) as listener:
        start_logging()
        backing = Backing(settings)
        config = uvicorn.Config(
            create_app(backing),
            log_config=None,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_keep_alive=_IDLE_SECONDS,
            timeout_graceful_shutdown=_GOODBYE_SECONDS,
        )
        host, port = listener.getsockname()[:2]
        listener.listen(config.backlog)
        url = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        log("listening", url=url, database=backing.database.name, workers=backing.workers, version=VERSION)
        uvicorn.Server(config).run([listener])


def _listener(settings: Settings) -> socket.socket:
    """The address that is checked is the very one that is bound."""
    try:
        found = socket.getaddrinfo(settings.host, settings.port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        reject("host", "is no address", "Give one of this machine's, such as 127.0.0.1.", settings.host)
    family, sort, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    if not (settings.tokens or ipaddress.ip_address(address[0]).is_loopback):
        remedy = "Set MAINTOPT_TOKENS to one or more secrets, or leave the host at 127.0.0.1."
        reject(
            "host", "can be reached from other machines, and there are no API tokens", remedy, settings.host
        )
    listener = socket.socket(family, sort, protocol)
    # On Windows, this option would let a second server take the same port.
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, not hasattr(socket, "SO_EXCLUSIVEADDRUSE"))
    try:
        listener.bind(address)
    except OSError as error:
        listener.close()
        reject(
            "port",
            f"cannot be used on {settings.host} ({error.strerror})",
            "Choose another.",
            str(settings.port),
        )
    return listener
