"""Runs the migrations within the transaction that the server has opened."""

from alembic import context

from maintopt.service.database import METADATA, VERSION_TABLE

context.configure(
    connection=context.config.attributes["connection"], target_metadata=METADATA, version_table=VERSION_TABLE
)
context.run_migrations()
