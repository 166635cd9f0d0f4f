"""The command that starts the service."""

from dataclasses import asdict, dataclass
from pathlib import Path

from cyclopts import Parameter

from maintopt.cli.options import Repeated
from maintopt.errors import Fault, InputError


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Flags:
    """The settings of a server.

    Parameters
    ----------
    host
        The address to listen on; 127.0.0.1 by default. Any but loopback needs tokens.
    port
        8000 by default; 0 takes a free one.
    database
        A SQLite file, maintopt-jobs.sqlite by default; or postgresql://USER:PASSWORD@HOST/NAME.
    tokens
        An API token, as SECRET or NAME:SECRET. Others on the machine can see flags: prefer MAINTOPT_TOKENS.
    allowed_hosts
        A further name by which the server may be called. May be repeated.
    allowed_origins
        Another site whose pages may call it. May be repeated.
    executor
        local, dask for a local cluster, or a Dask scheduler's address: tcp://HOST:PORT.
    workers
        How many jobs run at once, and how many direct calls; one for each core by default.
    max_seconds
        The cap on the time of one job or call; 600 by default.
    max_memory_mb
        The cap on its memory; 4096 by default.
    max_body_mb
        The largest request; 32 by default.
    max_workbook_mb
        The largest workbook, unpacked; 256 by default.
    max_queue
        How many jobs may be queued; 1000 by default.
    max_requests
        How many requests with a body may be in hand; 100 by default.
    max_attempts
        How often a job is started before it counts as failed; 3 by default.
    keep_days
        Delete jobs so many days after they end; never by default.
    """

    host: str | None = None
    port: int | None = None
    database: str | None = None
    tokens: Repeated = ()
    allowed_hosts: Repeated = ()
    allowed_origins: Repeated = ()
    executor: str | None = None
    workers: int | None = None
    max_seconds: str | None = None
    max_memory_mb: int | None = None
    max_body_mb: float | None = None
    max_workbook_mb: float | None = None
    max_queue: int | None = None
    max_requests: int | None = None
    max_attempts: int | None = None
    keep_days: float | None = None


_NONE = Flags()


def serve(*, config: Path | None = None, flags: Flags = _NONE) -> None:
    """Serve the API, and a page for planners.

    Parameters
    ----------
    config
        A YAML file of these settings, such as 'max_queue: 50'. MAINTOPT_MAX_QUEUE and its like go over it,
        and flags over those.
    """
    try:
        from maintopt.service import server, settings

        # Some packages are only imported as the server starts, such as the driver for PostgreSQL.
        server.serve(settings.read_settings(config, asdict(flags)))
    except ModuleNotFoundError as error:
        from maintopt.extras import how_to_install

        fault = Fault(f"needs {error.name}, which is not installed", how_to_install("service"), key="serve")
        raise InputError([fault]) from None
