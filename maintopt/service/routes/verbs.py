"""The routes that answer directly."""

from collections.abc import Awaitable, Callable

from fastapi import APIRouter, Request, Response

from maintopt.service.backing import backing_of
from maintopt.service.bodies import direct_call, job_call
from maintopt.service.models import Check, Verb
from maintopt.service.responses import format_of, report_response
from maintopt.service.tasks import Checking, Running

router = APIRouter(tags=["Direct"], generate_unique_id_function=lambda route: route.name)

_SUMMARIES: dict[Verb, str] = {
    "solve": "Find the best plan, and prove how far from the best it can be",
    "evaluate": "Price what the problem already says",
    "simulate": "Solve if need be, and play the plan out with random lives",
    "compare": "Run a study, or set a problem's best plan beside the simple ones",
    "fit": "Fit lives to failure records, readings or work orders",
    "review": "Review work orders: today's programme, the worst assets and parts, and a forecast",
}
_DIRECT = "The work stops if the caller hangs up. An infeasible problem is a result: see its `status`."


def _route(verb: Verb) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        backing, format = backing_of(request), format_of(request)
        call = await direct_call(request, verb, backing.settings)
        task = Running(call.within(backing.settings.max_seconds), format)
        return report_response((await backing.answer(request, backing.direct, task)).body, format)

    return answer


for _verb, _summary in _SUMMARIES.items():
    router.add_api_route(
        f"/v1/{_verb}",
        _route(_verb),
        methods=["POST"],
        name=_verb,
        summary=_summary,
        description=_DIRECT,
        response_class=Response,
    )


@router.post("/v1/check", response_model=Check)
async def check(request: Request) -> Response:
    """Read what would be a job, and give its faults, its settings and its tables, for a form to show."""
    backing = backing_of(request)
    task = Checking(await job_call(request, backing.settings), for_forms=True)
    return Response((await backing.answer(request, backing.desk, task)).body, media_type="application/json")
