"""Kind ``booking``: who goes to the maintenance unit when, and who runs gently until then."""

from pathlib import Path

from maintopt.problems.booking.checks import check
from maintopt.problems.booking.plan import evaluate, solve
from maintopt.problems.booking.schema import BookedSystem, BookingProblem, PreviousBooking
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=BookingProblem,
    lists={"systems": BookedSystem, "previous_plan": PreviousBooking},
    step_key="slot",
    check=check,
    solve=solve,
    evaluate=evaluate,
    subject=f"{__name__}.study",
    template=Path(__file__).with_name("template.yaml").read_text(encoding="utf-8"),
)
