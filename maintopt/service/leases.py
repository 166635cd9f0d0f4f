"""Jobs as the servers see them. A claim lasts while it is renewed, and only its holder can end the job."""

import uuid
from collections.abc import Mapping
from typing import Any, NamedTuple

import sqlalchemy as sa

from maintopt.service.calls import Call
from maintopt.service.database import CALLS, FILES, JOBS, RESULTS, Database
from maintopt.service.models import Verb
from maintopt.service.tasks import Answer, Watch

LEASE_SECONDS = 5.0
_QUEUED = {"state": "queued", "stage": "Queued", "done": 0.0, "claim": None}


class Claim(NamedTuple):
    """The right to run a job once."""

    job: str
    verb: Verb
    attempt: int
    mark: str


class Leases:
    """Every step is one transaction, so a server may die between any two."""

    def __init__(self, database: Database, most_attempts: int) -> None:
        self._database, self._most_attempts, self._now = database, most_attempts, database.now

    def claim(self) -> Claim | None:
        """Take the oldest job that is queued."""
        mark, queued = uuid.uuid4().hex, JOBS.c.state == "queued"
        oldest = sa.select(JOBS.c.number).where(queued).order_by(JOBS.c.number).limit(1)
        change = JOBS.update().where(
            JOBS.c.number == oldest.with_for_update(skip_locked=True).correlate(None).scalar_subquery()
        )
        change = change.values(state="running", stage="Starting", claim=mark, attempts=JOBS.c.attempts + 1)
        change = change.values(started=self._now, lease=self._now + LEASE_SECONDS)
        with self._database.writing() as connection:
            row = connection.execute(change.returning(JOBS.c.id, JOBS.c.verb, JOBS.c.attempts)).first()
        return None if row is None else Claim(row.id, row.verb, row.attempts, mark)

    def call(self, claim: Claim) -> Call | None:
        """Return what a job is to do; None if it has been deleted."""
        files = (
            sa.select(FILES.c.name, FILES.c.content).where(FILES.c.job == claim.job).order_by(FILES.c.place)
        )
        with self._database.engine.connect() as connection:
            contents = {row.name: bytes(row.content) for row in connection.execute(files)}
            text = connection.execute(sa.select(CALLS.c.text).where(CALLS.c.job == claim.job)).scalar()
        return None if text is None else Call.stored(claim.verb, text, contents)

    def renew(self, running: Mapping[Claim, Watch]) -> list[Claim]:
        """Extend some claims and store their progress. Return those that no longer hold."""
        lost = []
        with self._database.writing() as connection:
            for claim, watch in running.items():
                values = {"lease": self._now + LEASE_SECONDS, "stage": watch.stage, "done": watch.done}
                lost += [claim] * (not connection.execute(_held(claim).values(values)).rowcount)
        return lost

    def recover(self) -> list[str]:
        """Queue the jobs whose servers have gone silent, or fail them. Return their ids."""
        silent = sa.select(JOBS.c.number).where(JOBS.c.state == "running", JOBS.c.lease < self._now)
        silent = silent.with_for_update(skip_locked=True).correlate(None)
        with self._database.writing() as connection:
            return self._retry(connection, JOBS.update().where(JOBS.c.number.in_(silent)))

    def retry(self, claim: Claim) -> None:
        """Likewise a job whose worker has died."""
        with self._database.writing() as connection:
            self._retry(connection, _held(claim))

    def _retry(self, connection: sa.Connection, change: sa.Update) -> list[str]:
        detail = f"Its worker or its server died in each of {self._most_attempts} attempts."
        failed = self._ended(Answer.failed("worker-lost", detail))
        spent = JOBS.c.attempts >= self._most_attempts
        steps = change.where(spent).values(failed), change.where(~spent).values(_QUEUED)
        return [name for step in steps for name in connection.execute(step.returning(JOBS.c.id)).scalars()]

    def release(self, claim: Claim) -> None:
        """Give a job back, without counting the attempt against it."""
        with self._database.writing() as connection:
            connection.execute(_held(claim).values(**_QUEUED, attempts=JOBS.c.attempts - 1))

    def finish(self, claim: Claim, answer: Answer) -> bool:
        """Store the answer, if the claim still holds."""
        with self._database.writing() as connection:
            if not connection.execute(_held(claim).values(self._ended(answer))).rowcount:
                return False
            if answer.error is None:
                connection.execute(RESULTS.insert(), {"job": claim.job, "content": answer.body})
        return True

    def _ended(self, answer: Answer) -> dict[str, Any]:
        values = {"claim": None, "finished": self._now}
        if answer.error:
            return values | {"state": "failed", "stage": "Failed", "error": answer.error.model_dump_json()}
        assert answer.outcome is not None
        return values | {
            "state": "done",
            "stage": "Done",
            "done": 1.0,
            "outcome": answer.outcome.model_dump_json(),
        }

    def forget(self, days: float) -> None:
        """Delete some of the jobs that ended longer ago than so many days."""
        old = sa.select(JOBS.c.number).where(JOBS.c.finished < self._now - days * 86_400).limit(100)
        with self._database.writing() as connection:
            connection.execute(JOBS.delete().where(JOBS.c.number.in_(old.correlate(None))))

    def counts(self) -> dict[str, int]:
        """Return how many jobs are in each state."""
        query = sa.select(JOBS.c.state, sa.func.count()).group_by(JOBS.c.state)
        with self._database.engine.connect() as connection:
            return {row[0]: row[1] for row in connection.execute(query)}


def _held(claim: Claim) -> sa.Update:
    return JOBS.update().where(JOBS.c.id == claim.job, JOBS.c.claim == claim.mark)
