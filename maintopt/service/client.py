"""A client of the service, with the verbs and the results of the library."""

import json
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Self, TypeAlias, TypedDict, Unpack

from pydantic import ValidationError

from maintopt.errors import InputError, MapNeeded, ServiceError
from maintopt.extras import how_to_install
from maintopt.result import Result
from maintopt.service.models import Job, JobPage, ProblemDetails, State, Verb
from maintopt.service.uploads import parts_of

_Path: TypeAlias = str | os.PathLike[str]
_RETRIED = (429, 502, 503, 504)


class Options(TypedDict, total=False):
    """The arguments of the library's verbs, and ``files``: the paths of those that the problem names."""

    files: _Path | Sequence[_Path]
    overrides: Mapping[str, Any]
    skip_bad_rows: bool
    solver: str
    gap: float | str
    time_limit: float | str
    plan: str
    runs: int
    horizon: float | str
    seed: int
    precision: float | str
    distribution: str | Sequence[str]
    shape: float | str
    columns: Mapping[str, str]
    map: _Path | Mapping[str, Any]
    data: str
    limit: float | str
    warm_up: float | str


class Client:
    """Calls a server. A problem is a path, a dict, a typed problem or a DataFrame.

    Bad input raises ``InputError``, and any other refusal ``ServiceError``. A server that is busy or away is
    tried again for ``patience`` seconds.
    """

    def __init__(
        self, url: str = "http://127.0.0.1:8000", token: str | None = None, *, patience: float = 30
    ) -> None:
        try:
            import httpx
        except ImportError:
            raise ImportError(f"The client needs httpx. {how_to_install('client')}") from None
        # Refused here, since httpx would repeat the token in its own error.
        if (token := (token or "").strip()) and not (token.isascii() and token.isprintable()):
            raise ValueError("The token has a character that no header can hold.")
        headers = {"authorization": f"Bearer {token}"} if token else {}
        self._http = httpx.Client(base_url=url, headers=headers, timeout=httpx.Timeout(None, connect=10))
        self._patience = patience

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Drop the connections."""
        self._http.close()

    def solve(self, problem: Any, **options: Unpack[Options]) -> Result:
        """As ``maintopt.solve``."""
        return self._direct("solve", problem, options)

    def evaluate(self, problem: Any, **options: Unpack[Options]) -> Result:
        """As ``maintopt.evaluate``."""
        return self._direct("evaluate", problem, options)

    def simulate(self, problem: Any, **options: Unpack[Options]) -> Result:
        """As ``maintopt.simulate``."""
        return self._direct("simulate", problem, options)

    def compare(self, problem: Any, **options: Unpack[Options]) -> Result:
        """As ``maintopt.compare``."""
        return self._direct("compare", problem, options)

    def fit(self, *tables: Any, **options: Unpack[Options]) -> Result:
        """As ``maintopt.fit``."""
        return self._direct("fit", list(tables), options)

    def review(self, *exports: Any, **options: Unpack[Options]) -> Result:
        """As ``maintopt.review``."""
        return self._direct("review", list(exports), options)

    def submit(
        self, verb: Verb, problem: Any, *, idempotency_key: str | None = None, **options: Unpack[Options]
    ) -> Job:
        """Queue a job. For fit and review, the problem is a table or a list of them.

        ``idempotency_key`` makes it safe to call this again, as after a crash of your own.
        """
        parts = [("verb", (None, verb.encode())), *parts_of(verb, problem, options)]
        headers = {"idempotency-key": idempotency_key or uuid.uuid4().hex}
        return Job.model_validate_json(self._send("POST", "/v1/jobs", files=parts, headers=headers))

    def job(self, job: Job | str) -> Job:
        """Return a job as it is now."""
        return Job.model_validate_json(self._send("GET", _route(job)))

    def jobs(self, state: State | None = None) -> Iterator[Job]:
        """Yield your jobs, the newest first."""
        query: dict[str, str] = {"state": state} if state else {}
        while True:
            page = JobPage.model_validate_json(self._send("GET", "/v1/jobs", params=query))
            yield from page.items
            if page.next is None:
                return
            query["cursor"] = page.next

    def wait(
        self,
        job: Job | str,
        *,
        timeout: float | None = None,
        progress: Callable[[str, float], None] | None = None,
    ) -> Result:
        """Return a job's result once it has one. After ``timeout`` seconds, raise ``TimeoutError``."""
        started = time.monotonic()
        while (job := self.job(job)).state in ("queued", "running"):
            if progress:
                progress(job.progress.stage, job.progress.done)
            if timeout is not None and time.monotonic() - started > timeout:
                raise TimeoutError(f"The job {job.id} is still {job.state}.")
            time.sleep(min(0.05 + (time.monotonic() - started) / 10, 2.0))
        return Result.from_dict(json.loads(self.report(job, "json")))

    def report(self, job: Job | str, format: str) -> bytes:
        """Return the result of a job that is done, as html, xlsx, ics, maximo.csv and so on."""
        return self._send("GET", f"{_route(job)}/result", params={"format": format})

    def cancel(self, job: Job | str) -> Job:
        """Stop a job."""
        return Job.model_validate_json(self._send("POST", f"{_route(job)}/cancel"))

    def delete(self, job: Job | str) -> None:
        """Remove a job and its result."""
        self._send("DELETE", _route(job))

    def _direct(self, verb: Verb, problem: Any, options: Options) -> Result:
        return Result.from_dict(
            json.loads(self._send("POST", f"/v1/{verb}", files=parts_of(verb, problem, options)))
        )

    def _send(self, method: str, route: str, **request: Any) -> bytes:
        import httpx

        give_up, pause = time.monotonic() + self._patience, 0.2
        while True:
            try:
                response = self._http.request(method, route, **request)
                if response.is_success:
                    return response.content
                error = _error(response.status_code, response.content)
            except httpx.TransportError as cause:
                error = ServiceError(f"The server does not answer: {cause}")
            if getattr(error, "status", 0) not in (None, *_RETRIED) or time.monotonic() + pause > give_up:
                raise error
            time.sleep(pause)
            pause = min(2 * pause, 5.0)


def _route(job: Job | str) -> str:
    name = job if isinstance(job, str) else job.id
    if not name.isalnum():
        raise ValueError(f"{name!r} is no job's id.")
    return f"/v1/jobs/{name}"


def _error(status: int, content: bytes) -> Exception:
    try:
        details = ProblemDetails.model_validate_json(content)
    except ValidationError:
        return ServiceError(f"The server answered with the status {status}.", status)
    if details.draft:
        return MapNeeded(details.faults, details.unlisted, details.draft)
    if details.faults:
        return InputError(details.faults, details.unlisted)
    return ServiceError(f"{details.title}. {details.detail}", status)
