"""The routes of jobs."""

from typing import Annotated

from anyio.to_thread import run_sync
from fastapi import APIRouter, Header, Path, Query, Request, Response

from maintopt.inputs.phrases import UNKNOWN_KEY
from maintopt.service.backing import backing_of
from maintopt.service.bodies import job_call
from maintopt.service.calls import Call
from maintopt.service.models import Job, JobPage, State
from maintopt.service.refusals import Refusal, refuse, reject
from maintopt.service.responses import format_of, report_response
from maintopt.service.tasks import Checking, Rendering
from maintopt.wording import suggestion

router = APIRouter(tags=["Jobs"], generate_unique_id_function=lambda route: route.name)

_CHECK_SECONDS = 5.0
_OF_A_LIST = ("limit", "cursor", "state")
_Id = Annotated[str, Path(description="The job's id.", examples=["0f8fad5bd9cb469fa16570867728950e"])]
_Key = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern="^[ -~]{1,255}$",
        description="With the same key and the same request, a retry gets the job that the first one made.",
    ),
]


@router.post("/v1/jobs", status_code=202)
async def submit_job(request: Request, response: Response, key: _Key = None) -> Job:
    """Check the input and queue the work. Once this has answered, the job outlasts any crash."""
    backing = backing_of(request)
    call = await job_call(request, backing.settings)
    store, most = backing.store(request), backing.settings.max_queue
    job, is_new = await run_sync(store.admit, call, key, most), False
    if job is None:
        await _check(request, call)
        job, is_new = await run_sync(store.add, call, key, most)
        backing.dispatcher.wake()
    response.headers["location"] = f"/v1/jobs/{job.id}"
    response.headers["idempotency-replayed"] = str(not is_new).lower()
    return job


async def _check(request: Request, call: Call) -> None:
    """What is too slow to check now is accepted, and any faults then come as the job's error."""
    backing = backing_of(request)
    try:
        await backing.answer(request, backing.desk, Checking(call), _CHECK_SECONDS)
    except Refusal as refusal:
        if refusal.details.sort not in ("time-cap", "memory-cap", "worker-lost"):
            raise


@router.get("/v1/jobs")
def list_jobs(
    request: Request,
    limit: Annotated[int, Query(ge=1, le=200, description="How many on a page.")] = 50,
    cursor: Annotated[
        str | None, Query(pattern="^[0-9]{1,18}$", description="The last page's `next`.")
    ] = None,
    state: Annotated[State | None, Query(description="Only the jobs in this state.")] = None,
) -> JobPage:
    """List your jobs, the newest first."""
    for key in (key for key in request.query_params if key not in _OF_A_LIST):
        reject(key, UNKNOWN_KEY, suggestion(key, _OF_A_LIST))
    return backing_of(request).store(request).page(limit, cursor, state)


@router.get("/v1/jobs/{id}")
def get_job(request: Request, id: _Id) -> Job:
    """Give a job's state and progress."""
    return backing_of(request).store(request).get(id)


@router.get("/v1/jobs/{id}/result", response_class=Response)
async def get_result(request: Request, id: _Id) -> Response:
    """Give the result of a job that is done, or the error of one that has failed."""
    backing, format = backing_of(request), format_of(request)
    job = await run_sync(backing.store(request).get, id)
    if job.error:
        raise Refusal(job.error)
    if job.state != "done":
        refuse("wrong-state", f"The job is {job.state}, and has no result.")
    body = await run_sync(backing.store(request).result, id)
    if format != "json":
        body = (await backing.answer(request, backing.desk, Rendering(body, format))).body
    return report_response(body, format)


@router.post("/v1/jobs/{id}/cancel")
def cancel_job(request: Request, id: _Id) -> Job:
    """Take a job off the queue, or stop its work. Cancelling it again changes nothing."""
    backing = backing_of(request)
    job = backing.store(request).cancel(id)
    backing.dispatcher.stop(id)
    return job


@router.delete("/v1/jobs/{id}", status_code=204)
def delete_job(request: Request, id: _Id) -> None:
    """Stop a job if need be, and remove it with its input and its result."""
    backing = backing_of(request)
    backing.store(request).delete(id)
    backing.dispatcher.stop(id)
