"""The versions of the job database, for Alembic. A server applies them as it starts."""
