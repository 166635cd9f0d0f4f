"""Jobs as their owners see them: accepted, read, listed, cancelled and deleted."""

import datetime
import json
import re
import uuid
from typing import Any, NoReturn

import sqlalchemy as sa

from maintopt.service.calls import Call
from maintopt.service.database import CALLS, FILES, JOBS, RESULTS, Database
from maintopt.service.models import Job, JobPage, Progress, State
from maintopt.service.refusals import refuse

_OPEN = ("queued", "running")


class Store:
    """One owner's jobs. Another's are answered for as if they did not exist."""

    def __init__(self, database: Database, owner: str) -> None:
        self._database, self._owner, self._own = database, owner, JOBS.c.owner == owner

    def admit(self, call: Call, key: str | None, most_queued: int) -> Job | None:
        """Return the job that a retry stands for; or None, if there is room for a new one."""
        with self._database.engine.connect() as connection:
            return self._admit(connection, call.fingerprint(), key, most_queued)

    def add(self, call: Call, key: str | None, most_queued: int) -> tuple[Job, bool]:
        """Store a job for good. Return it, and whether it is new."""
        name, fingerprint, text = uuid.uuid4().hex, call.fingerprint(), call.text
        values = {"id": name, "owner": self._owner, "idempotency_key": key, "fingerprint": fingerprint}
        values |= {"verb": call.verb, "state": "queued", "stage": "Queued"}
        files = [
            {"job": name, "place": place, "name": file, "content": content}
            for place, (file, content) in enumerate(call.files.items())
        ]
        with self._database.writing(in_turn=True) as connection:
            if earlier := self._admit(connection, fingerprint, key, most_queued):
                return earlier, False
            insert = JOBS.insert().values(**values, done=0.0, attempts=0, created=self._database.now)
            row = connection.execute(insert.returning(JOBS)).one()
            connection.execute(CALLS.insert(), {"job": name, "text": text})
            if files:
                connection.execute(FILES.insert(), files)
        return _job(row), True

    def _admit(self, connection: sa.Connection, fingerprint: str, key: str | None, most: int) -> Job | None:
        same = JOBS.select().where(self._own, JOBS.c.idempotency_key == key)
        if key is not None and (row := connection.execute(same).first()):
            if row.fingerprint != fingerprint:
                refuse("key-reused", f"It belongs to the job {row.id}. Use a new key for new work.")
            return _job(row)
        if (
            connection.execute(sa.select(sa.func.count()).where(JOBS.c.state == "queued")).scalar_one()
            >= most
        ):
            refuse("busy", f"The queue holds its limit of {most:,} jobs. Try again shortly.")
        return None

    def get(self, name: str) -> Job:
        """Return a job."""
        with self._database.engine.connect() as connection:
            return _job(connection.execute(JOBS.select().where(self._named(name))).first() or _missing())

    def page(self, limit: int, cursor: str | None, state: State | None) -> JobPage:
        """Return the jobs before a cursor. New jobs do not shift the pages."""
        query = JOBS.select().where(self._own).order_by(JOBS.c.number.desc()).limit(limit + 1)
        query = query.where(JOBS.c.number < int(cursor)) if cursor else query
        with self._database.engine.connect() as connection:
            rows = connection.execute(query.where(JOBS.c.state == state) if state else query).all()
        following = str(rows[limit - 1].number) if len(rows) > limit else None
        return JobPage(items=list(map(_job, rows[:limit])), next=following)

    def result(self, name: str) -> bytes:
        """Return the JSON of a job that is done."""
        query = sa.select(RESULTS.c.content).join_from(RESULTS, JOBS).where(self._named(name))
        with self._database.engine.connect() as connection:
            return bytes(connection.execute(query).scalar() or _missing())

    def cancel(self, name: str) -> Job:
        """End a job that is queued or running. The server that runs it finds its claim gone."""
        change = JOBS.update().where(self._named(name), JOBS.c.state.in_(_OPEN))
        with self._database.writing() as connection:
            connection.execute(
                change.values(state="cancelled", stage="Cancelled", claim=None, finished=self._database.now)
            )
        if (job := self.get(name)).state != "cancelled":
            refuse("wrong-state", f"The job is {job.state} already.")
        return job

    def delete(self, name: str) -> None:
        """Remove a job with all that belongs to it."""
        with self._database.writing() as connection:
            if not connection.execute(JOBS.delete().where(self._named(name))).rowcount:
                _missing()

    def _named(self, name: str) -> sa.ColumnElement[bool]:
        return sa.and_(self._own, JOBS.c.id == name) if re.fullmatch("[0-9a-f]{32}", name) else _missing()


def _missing() -> NoReturn:
    refuse("not-found", "You have no job of this id.")


def _job(row: Any) -> Job:
    times = {key: getattr(row, key) for key in ("created", "started", "finished")}
    return Job.model_validate(
        {key: getattr(row, key) for key in ("id", "verb", "state", "attempts")}
        | {
            key: value and datetime.datetime.fromtimestamp(value, datetime.UTC)
            for key, value in times.items()
        }
        | {key: json.loads(getattr(row, key) or "null") for key in ("outcome", "error")}
        | {"progress": Progress(stage=row.stage, done=row.done)}
    )
