"""Jobs, their calls, their files and their results."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def _job() -> sa.Column[str]:
    owner = sa.ForeignKey("maintopt_jobs.id", ondelete="CASCADE")
    return sa.Column("job", sa.String(32), owner, primary_key=True)


def _needed(kind: "sa.types.TypeEngine[Any]", *names: str) -> "list[sa.Column[Any]]":
    return [sa.Column(name, kind, nullable=False) for name in names]


def upgrade() -> None:
    """Make the tables."""
    op.create_table(
        "maintopt_jobs",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("id", sa.String(32), nullable=False, unique=True),
        *_needed(sa.Text(), "owner", "verb", "state", "stage"),
        *_needed(sa.String(64), "fingerprint"),
        *_needed(sa.Double(), "done", "created"),
        *_needed(sa.Integer(), "attempts"),
        sa.Column("claim", sa.String(32)),
        *(sa.Column(name, sa.Double) for name in ("lease", "started", "finished")),
        *(sa.Column(name, sa.Text) for name in ("idempotency_key", "outcome", "error")),
        sa.UniqueConstraint("owner", "idempotency_key", name="maintopt_jobs_idempotency"),
        sqlite_autoincrement=True,
    )
    op.create_index("maintopt_jobs_state", "maintopt_jobs", ["state", "number"])
    op.create_index("maintopt_jobs_owner", "maintopt_jobs", ["owner", "number"])
    op.create_table("maintopt_calls", _job(), *_needed(sa.Text(), "text"))
    op.create_table(
        "maintopt_files",
        _job(),
        sa.Column("place", sa.Integer, primary_key=True),
        *_needed(sa.Text(), "name"),
        *_needed(sa.LargeBinary(), "content"),
    )
    op.create_table("maintopt_results", _job(), *_needed(sa.LargeBinary(), "content"))
