"""Maintenance plans from a parts table, each with a proof of how far it can be from the best."""

import importlib
from typing import TYPE_CHECKING, Any

from maintopt.version import VERSION

__version__ = VERSION

# Names are imported on first use, so that the command line starts without the numerical libraries.
_HOMES = {
    "maintopt.api": (
        "compare",
        "evaluate",
        "fit",
        "lifetime",
        "load",
        "save",
        "schema",
        "simulate",
        "solve",
        "template",
    ),
    "maintopt.errors": ("Fault", "InputError", "MaintoptError", "MapNeeded", "ServiceError", "SolverError"),
    "maintopt.evaluators.renewal": ("renewal_function",),
    "maintopt.lifetimes": (
        "Exponential",
        "Gamma",
        "InverseGaussian",
        "Lifetime",
        "Lognormal",
        "Normal",
        "Weibull",
    ),
    "maintopt.lifetimes.discrete": ("DiscreteLifetime", "Geometric", "NegativeBinomial", "sum_of"),
    "maintopt.problems.rejuvenation.schema": ("RejuvenationLimits", "RejuvenationProblem", "Service", "Stop"),
    "maintopt.problems.intervals.schema": ("IntervalsProblem", "Limits"),
    "maintopt.problems.component": ("Component",),
    "maintopt.problems.calendar.schema": ("CalendarComponent", "CalendarProblem"),
    "maintopt.problems.opportunistic.schema": ("OpportunisticComponent", "OpportunisticProblem"),
    "maintopt.problems.system.schema": ("Part", "SystemProblem"),
    "maintopt.problems.redundancy.schema": ("Choice", "Design", "RedundancyProblem", "Subsystem"),
    "maintopt.problems.coincidence.schema": ("CoincidenceProblem",),
    "maintopt.problems.booking.schema": ("BookedSystem", "BookingProblem"),
    "maintopt.problems.booking.modes": ("Mode",),
    "maintopt.problems.fleet": ("System",),
    "maintopt.problems.life": ("Life",),
    "maintopt.problems.settings": ("SolverProfile",),
    "maintopt.result": ("Result",),
    "maintopt.service.client": ("Client",),
    "maintopt.service.models": ("Job",),
}

__all__ = [
    "BookedSystem",
    "BookingProblem",
    "CalendarComponent",
    "CalendarProblem",
    "Choice",
    "Client",
    "CoincidenceProblem",
    "Component",
    "Design",
    "DiscreteLifetime",
    "Exponential",
    "Fault",
    "Gamma",
    "Geometric",
    "InputError",
    "IntervalsProblem",
    "InverseGaussian",
    "Job",
    "Life",
    "Lifetime",
    "Limits",
    "Lognormal",
    "MaintoptError",
    "MapNeeded",
    "Mode",
    "NegativeBinomial",
    "Normal",
    "OpportunisticComponent",
    "OpportunisticProblem",
    "Part",
    "RedundancyProblem",
    "RejuvenationLimits",
    "RejuvenationProblem",
    "Result",
    "Service",
    "ServiceError",
    "SolverError",
    "SolverProfile",
    "Stop",
    "Subsystem",
    "System",
    "SystemProblem",
    "Weibull",
    "compare",
    "evaluate",
    "fit",
    "lifetime",
    "load",
    "renewal_function",
    "save",
    "schema",
    "simulate",
    "solve",
    "sum_of",
    "template",
]

if TYPE_CHECKING:
    from maintopt.api import compare, evaluate, fit, lifetime, load, save, schema, simulate, solve, template
    from maintopt.errors import Fault, InputError, MaintoptError, MapNeeded, ServiceError, SolverError
    from maintopt.evaluators.renewal import renewal_function
    from maintopt.lifetimes import Exponential, Gamma, InverseGaussian, Lifetime, Lognormal, Normal, Weibull
    from maintopt.lifetimes.discrete import DiscreteLifetime, Geometric, NegativeBinomial, sum_of
    from maintopt.problems.booking.modes import Mode
    from maintopt.problems.booking.schema import BookedSystem, BookingProblem
    from maintopt.problems.calendar.schema import CalendarComponent, CalendarProblem
    from maintopt.problems.coincidence.schema import CoincidenceProblem
    from maintopt.problems.component import Component
    from maintopt.problems.fleet import System
    from maintopt.problems.intervals.schema import IntervalsProblem, Limits
    from maintopt.problems.life import Life
    from maintopt.problems.opportunistic.schema import OpportunisticComponent, OpportunisticProblem
    from maintopt.problems.redundancy.schema import Choice, Design, RedundancyProblem, Subsystem
    from maintopt.problems.rejuvenation.schema import RejuvenationLimits, RejuvenationProblem, Service, Stop
    from maintopt.problems.settings import SolverProfile
    from maintopt.problems.system.schema import Part, SystemProblem
    from maintopt.result import Result
    from maintopt.service.client import Client
    from maintopt.service.models import Job
else:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(home), name)
        raise AttributeError(f"module 'maintopt' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
