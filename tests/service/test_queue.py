"""The queue's rules, on both databases."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import maintopt
from maintopt.service.calls import Call
from maintopt.service.database import JOBS, METADATA, VERSION_TABLE, Database
from maintopt.service.leases import Leases
from maintopt.service.models import Outcome
from maintopt.service.refusals import Refusal
from maintopt.service.store import Store
from maintopt.service.tasks import Answer, Watch

CALL = Call("fit", {"title": "\0'; --\u00e9"}, {"shape": 2}, {"b.csv": b"\0\xff", "a.csv": b""})
OUTCOME = Outcome(
    kind="fit", status="evaluated", objective=None, gap=None, title="\0", headline="", formats=[]
)


@pytest.fixture
def databases(address):
    """Four servers, which start at the same moment."""
    with ThreadPoolExecutor(4) as threads:
        opened = list(threads.map(Database, [address] * 4))
    yield opened
    for each in opened:
        each.engine.dispose()


def change(database, **values):
    with database.writing() as connection:
        connection.execute(JOBS.update().values(values))


def rows(database):
    with database.engine.connect() as connection:
        return [
            connection.scalar(sa.select(sa.func.count()).select_from(each))
            for each in METADATA.tables.values()
        ]


def test_the_migrations_make_the_tables_and_a_later_database_is_left_alone(databases, address):
    with databases[0].writing() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, METADATA) == []
        connection.exec_driver_sql(f"UPDATE {VERSION_TABLE} SET version_num = '999'")
    with pytest.raises(maintopt.InputError, match="later version"):
        Database(address)


def test_a_new_file_that_another_server_is_setting_up_is_waited_for(tmp_path):
    other = sqlite3.connect(tmp_path / "jobs.sqlite", isolation_level=None, check_same_thread=False)
    other.execute("BEGIN IMMEDIATE")
    threading.Timer(0.3, other.close).start()
    with Database(str(tmp_path / "jobs.sqlite")).engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def test_racing_servers_keep_the_limit_the_keys_and_one_claim_a_job(databases):
    def add(number):
        with suppress(Refusal):
            return number % 30, Store(databases[number % 4], "").add(CALL, str(number % 30), 20)[0].id

    with ThreadPoolExecutor(8) as threads:
        accepted = set(filter(None, threads.map(add, range(60))))
        claims = list(filter(None, threads.map(lambda at: Leases(databases[at % 4], 3).claim(), range(40))))
    assert len(accepted) == len(dict(accepted)) == 20
    assert sorted(each.job for each in claims) == sorted(dict(accepted).values())


def test_a_server_that_was_taken_for_dead_cannot_store_a_second_result(databases):
    store, leases = Store(databases[0], ""), Leases(databases[1], 3)
    name, first = store.add(CALL, None, 9)[0].id, leases.claim()
    assert (leases.call(first), list(leases.call(first).files), leases.recover()) == (
        CALL,
        list(CALL.files),
        [],
    )
    change(databases[0], lease=0)
    assert leases.recover() == [name]
    second = leases.claim()
    assert leases.renew({first: Watch(), second: Watch("Searching", 0.5)}) == [first]
    assert store.get(name).progress.done == 0.5
    ends = [
        leases.finish(claim, Answer(body, OUTCOME))
        for claim, body in ((first, b"1"), (second, b"2"), (second, b"3"))
    ]
    assert (ends, store.result(name), rows(databases[0])) == ([False, True, False], b"2", [1, 1, 2, 1])
    leases.forget(1)
    assert store.get(name).attempts == 2
    change(databases[0], finished=0)
    leases.forget(1)
    assert rows(databases[0]) == [0, 0, 0, 0]


def test_attempts_are_capped_and_a_job_given_back_loses_none(databases):
    store, leases = Store(databases[0], ""), Leases(databases[0], 2)
    name = store.add(CALL, None, 9)[0].id
    leases.release(leases.claim())
    leases.retry(leases.claim())
    assert leases.claim().attempt == 2
    change(databases[0], lease=0)
    leases.recover()
    assert (store.get(name).state, store.get(name).error.status, leases.claim()) == ("failed", 500, None)


def test_pages_hold_each_of_an_owners_jobs_once_while_more_arrive(databases):
    own, other = Store(databases[0], "a"), Store(databases[0], "b")
    names, seen, cursor = [own.add(CALL, None, 99)[0].id for _ in range(6)], [], None
    for _ in range(3):
        other.add(CALL, None, 99)
        page = own.page(2, cursor, "queued")
        own.add(CALL, None, 99)
        seen, cursor = seen + [each.id for each in page.items], page.next
    assert (seen, cursor) == (names[::-1], None)
