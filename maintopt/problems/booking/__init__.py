"""Kind ``booking``: who goes to the maintenance unit when, and who runs gently until then."""

from maintopt.problems.booking.checks import check
from maintopt.problems.booking.plan import evaluate, solve
from maintopt.problems.booking.schema import BookedSystem, BookingProblem, PreviousBooking
from maintopt.problems.kind import Kind

KIND = Kind(
    problem=BookingProblem,
    lists={"systems": BookedSystem, "previous_plan": PreviousBooking},
    step_key="slot",
    most_rows={"systems": (20_000, "Split the fleet by the units that serve it.")},
    check=check,
    solve=solve,
    evaluate=evaluate,
)
