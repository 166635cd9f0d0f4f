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
        "review",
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
    "maintopt.problems.settings": ("SolverProfile",),
    "maintopt.result": ("Result",),
    "maintopt.service.client": ("Client",),
    "maintopt.service.models": ("Job",),
}

__all__ = [
    "Client",
    "DiscreteLifetime",
    "Exponential",
    "Fault",
    "Gamma",
    "Geometric",
    "InputError",
    "InverseGaussian",
    "Job",
    "Lifetime",
    "Lognormal",
    "MaintoptError",
    "MapNeeded",
    "NegativeBinomial",
    "Normal",
    "Result",
    "ServiceError",
    "SolverError",
    "SolverProfile",
    "Weibull",
    "compare",
    "evaluate",
    "fit",
    "kinds",
    "lifetime",
    "load",
    "renewal_function",
    "review",
    "save",
    "schema",
    "simulate",
    "solve",
    "sum_of",
    "template",
]

if TYPE_CHECKING:
    from maintopt import kinds
    from maintopt.api import (
        compare,
        evaluate,
        fit,
        lifetime,
        load,
        review,
        save,
        schema,
        simulate,
        solve,
        template,
    )
    from maintopt.errors import Fault, InputError, MaintoptError, MapNeeded, ServiceError, SolverError
    from maintopt.evaluators.renewal import renewal_function
    from maintopt.lifetimes import Exponential, Gamma, InverseGaussian, Lifetime, Lognormal, Normal, Weibull
    from maintopt.lifetimes.discrete import DiscreteLifetime, Geometric, NegativeBinomial, sum_of
    from maintopt.problems.settings import SolverProfile
    from maintopt.result import Result
    from maintopt.service.client import Client
    from maintopt.service.models import Job
else:

    def __getattr__(name: str) -> Any:
        if name == "kinds":
            return importlib.import_module("maintopt.kinds")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(home), name)
        raise AttributeError(f"module 'maintopt' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
