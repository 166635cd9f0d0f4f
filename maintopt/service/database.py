"""The job database, on SQLite or PostgreSQL: its tables, its clock, and opening it at the latest version."""

import contextlib
import sqlite3
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import sqlalchemy as sa

from maintopt.errors import Fault, InputError
from maintopt.inputs.files import refuse

METADATA = sa.MetaData()
VERSION_TABLE = "maintopt_version"
# Any number will do, if every server takes the same.
_TURN = 0x6D61696E746F7074
_LOCK_SECONDS = 30
# What a database raises when it is away, as opposed to refusing a statement.
OUTAGES = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)


def _job_key() -> sa.Column[str]:
    return sa.Column(
        "job", sa.String(32), sa.ForeignKey("maintopt_jobs.id", ondelete="CASCADE"), primary_key=True
    )


# Times are seconds since 1970. What is large stands apart, since SQLite writes a whole row at each heartbeat.
JOBS = sa.Table(
    "maintopt_jobs",
    METADATA,
    sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
    sa.Column("id", sa.String(32), nullable=False, unique=True),
    sa.Column("owner", sa.Text, nullable=False),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("fingerprint", sa.String(64), nullable=False),
    sa.Column("verb", sa.Text, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("stage", sa.Text, nullable=False),
    sa.Column("done", sa.Double, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("claim", sa.String(32)),
    sa.Column("lease", sa.Double),
    sa.Column("created", sa.Double, nullable=False),
    sa.Column("started", sa.Double),
    sa.Column("finished", sa.Double),
    sa.Column("outcome", sa.Text),
    sa.Column("error", sa.Text),
    sa.UniqueConstraint("owner", "idempotency_key", name="maintopt_jobs_idempotency"),
    sa.Index("maintopt_jobs_state", "state", "number"),
    sa.Index("maintopt_jobs_owner", "owner", "number"),
    sqlite_autoincrement=True,
)
CALLS = sa.Table("maintopt_calls", METADATA, _job_key(), sa.Column("text", sa.Text, nullable=False))
FILES = sa.Table(
    "maintopt_files",
    METADATA,
    _job_key(),
    sa.Column("place", sa.Integer, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
RESULTS = sa.Table(
    "maintopt_results", METADATA, _job_key(), sa.Column("content", sa.LargeBinary, nullable=False)
)


class Database:
    """An open database. ``now`` is its own clock, so that servers need not agree on the time."""

    def __init__(self, address: str) -> None:
        url = _url_of(address)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.name = url.difference_update_query(["password", "sslpassword"]).render_as_string()
        self.now: sa.ColumnElement[float] = sa.literal_column(
            "((julianday('now') - 2440587.5) * 86400.0)"
            if self.is_sqlite
            else "CAST(extract(epoch FROM clock_timestamp()) AS double precision)",
            sa.Double(),
        )
        # SQLite's own waiting is by sleeps, in which a heartbeat could lose its turn again and again.
        self._writer = threading.Lock() if self.is_sqlite else contextlib.nullcontext()
        try:
            self.engine = _sqlite(url) if self.is_sqlite else _postgresql(url)
            self._migrate()
        except (sa.exc.DBAPIError, OSError) as error:
            cause = cause_of(error).splitlines()[0]
            refuse(self.name, f"cannot be opened as the job database ({cause})", "Check 'database'.")

    @contextlib.contextmanager
    def writing(self, in_turn: bool = False) -> Iterator[sa.Connection]:
        """Yield a transaction. Those that are ``in_turn`` run one at a time, over all servers."""
        with self._writer, self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif in_turn:
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_TURN)))
            yield connection

    def _migrate(self) -> None:
        from alembic import command
        from alembic.config import Config
        from alembic.util import CommandError

        config = Config()
        config.set_main_option(
            "script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%")
        )
        try:
            with self.writing(in_turn=True) as connection:
                config.attributes["connection"] = connection
                command.upgrade(config, "head")
        except CommandError:
            refuse(self.name, "was written by a later version of maintopt", "Upgrade this server.")


def cause_of(error: Exception) -> str:
    """Return the driver's own words for an error, without the statement."""
    return str(getattr(error, "orig", error))


def _url_of(address: str) -> sa.URL:
    """The address may hold a password, so no fault repeats it."""
    remedy = "Give a file's path, sqlite:///PATH, or postgresql://USER:PASSWORD@HOST/NAME."
    fault = InputError([Fault("is no database that can keep jobs", remedy, key="database")])
    try:
        url = sa.make_url(address) if "://" in address else sa.URL.create("sqlite", database=address)
    except (sa.exc.ArgumentError, ValueError):
        raise fault from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise fault
    return sa.URL.create("sqlite", database=str(Path(url.database or "").expanduser().resolve()))


def _sqlite(url: sa.URL) -> sa.Engine:
    path = Path(url.database or "")
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():
        path.touch(mode=0o600)
    engine = sa.create_engine(
        url, connect_args={"timeout": _LOCK_SECONDS}, max_overflow=-1, hide_parameters=True
    )

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _: object) -> None:
        connection.isolation_level = None
        _write_ahead(connection)
        # FULL makes an accepted job outlast a power cut.
        for pragma in ("synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _write_ahead(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for a lock to change its journal, as it does for other statements."""
    deadline = time.monotonic() + _LOCK_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _postgresql(url: sa.URL) -> sa.Engine:
    # Without these, a server that is cut off would wait for minutes on a connection that is dead.
    patience = {
        "connect_timeout": 5,
        "keepalives_idle": 10,
        "keepalives_interval": 2,
        "tcp_user_timeout": 20_000,
    }
    return sa.create_engine(
        url,
        connect_args={key: value for key, value in patience.items() if key not in url.query},
        pool_pre_ping=True,
        pool_size=10,
        max_overflow=10,
        hide_parameters=True,
    )
