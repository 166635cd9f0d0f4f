"""Lifetime laws over arrays of parts."""

from maintopt.lifetimes.base import Lifetime
from maintopt.lifetimes.discrete import Geometric, NegativeBinomial, sum_of
from maintopt.lifetimes.gamma import Gamma
from maintopt.lifetimes.inverse_gaussian import InverseGaussian
from maintopt.lifetimes.normal import Lognormal, Normal
from maintopt.lifetimes.weibull import Exponential, Weibull

__all__ = [
    "Exponential",
    "Gamma",
    "Geometric",
    "InverseGaussian",
    "Lifetime",
    "Lognormal",
    "NegativeBinomial",
    "Normal",
    "Weibull",
    "sum_of",
]
