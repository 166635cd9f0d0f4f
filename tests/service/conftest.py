import os
import uuid

import pytest
import sqlalchemy as sa

from benchmarks.servers import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    flags = ["--workers", 1, "--max-body-mb", 2, "--max-workbook-mb", 5]
    with Server(tmp_path_factory.mktemp("server"), *flags) as started:
        yield started


@pytest.fixture
def postgresql():
    """Return the address of a new, empty database."""
    if not (address := os.environ.get("TEST_POSTGRESQL")):
        pytest.skip("TEST_POSTGRESQL names no PostgreSQL server, as postgresql://USER@HOST/postgres")
    url, name = sa.make_url(address), f"maintopt_{uuid.uuid4().hex}"
    engine = sa.create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()


@pytest.fixture(params=["sqlite", "postgresql"])
def address(request, tmp_path):
    return (
        str(tmp_path / "jobs.sqlite") if request.param == "sqlite" else request.getfixturevalue("postgresql")
    )
