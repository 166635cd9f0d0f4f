"""Several families fitted to the same series: their ranking, the law to plan on, and how far to trust it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintopt.arrays import Floats, Indices, Mask, first_that_holds
from maintopt.fitting import verdicts
from maintopt.fitting.statistics.estimates import Estimates, estimate
from maintopt.fitting.statistics.families import EXPONENTIAL, FAMILIES, WEIBULL
from maintopt.fitting.statistics.observations import Observations
from maintopt.fitting.statistics.survival import Survival, survival_of

FEWEST_FAILURES = 5
# The median life over the oldest age seen, past which the law is mostly extrapolation.
FURTHEST_REACH = 3.0
# A smaller lead in AICc is no evidence (Burnham and Anderson, Model Selection, 2002, section 2.6).
CLEAR_LEAD = 2.0
_WIDEST_MISS = 0.1
_REJECTION = 6.635

_NO_FAILURES = "There are no failures. Pool like parts, watch for longer, or take a law from a handbook."
_NO_SURVIVAL = "No unit is known to have lasted for any time. Add the units that were found working."
_ONE_AGE = (
    "No estimate exists: every failure could be at one age that nothing outlived. "
    "Give a shape from experience, with --shape."
)
_NO_PEAK = (
    "No best fit: the ages are too alike, or too far apart, for this law. Use another, or give a shape with "
    "--shape."
)
_NO_OTHER = "No law that can show wear has a fit, so this one may hide it. Give a shape with --shape."
_WRONG_SHAPE = "The data rejects the shape that was given. Fit it without one."
_FEW = (
    f"Fewer than {FEWEST_FAILURES} failures. Pool like parts, or give a shape from experience with --shape."
)
_FEW_HELD = f"Fewer than {FEWEST_FAILURES} failures. Pool like parts, or watch for longer."
_BEYOND = (
    f"The median life may be over {FURTHEST_REACH:g} times the oldest age seen. The failures may be those of "
    "a weak few: fit those apart, or watch for longer."
)
_MISSES = (
    "It misses the observed survival by over 10 points. Try other laws, or split the data by cause or duty."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Arrays run over the laws, and then the series.

    In a ``process`` the rows are repairs, and not lives. ``unfit`` gives the series that a test of the
    caller's own finds unfit to plan on, and why; ``no_lives`` those whose times cannot be taken as lives at
    all, each with its verdict.
    """

    seen: Observations
    laws: Sequence[Estimates]
    shape: float | None
    unfit: Sequence[tuple[Mask, str]] = ()
    process: bool = False
    no_lives: Sequence[tuple[Mask, str, str]] = ()

    @classmethod
    def of(cls, seen: Observations, names: Sequence[str], shape: float | None) -> "Comparison":
        """Fit the families that are named. With none, fit all, or the Weibull if a shape is given."""
        names = names or (["weibull"] if shape else list(FAMILIES))
        return cls(seen, [estimate(FAMILIES[name], seen, shape) for name in names], shape)

    @cached_property
    def found(self) -> Mask:
        """Which laws have an estimate."""
        return np.array([law.found for law in self.laws])

    @cached_property
    def any_found(self) -> Mask:
        """Which series have a law to plan on."""
        return np.asarray(self.of_chosen(self.found))

    @cached_property
    def aicc(self) -> Floats:
        """Akaike's criterion, corrected for the count of units; NaN where they are too few for that."""
        count = np.array([[1 + law.free] for law in self.laws])
        spare = self.seen.units - count - 1
        found: Floats = self._aic + 2 * count * (count + 1) / np.where(spare > 0, spare, np.nan)
        return found

    @cached_property
    def order(self) -> Indices:
        """The laws of each series, best first."""
        return np.lexsort((self._aic, self.aicc), axis=0)

    @cached_property
    def chosen(self) -> Indices:
        """The law to plan on: the Weibull, unless another has a clear lead.

        The exponential is only taken if no other was asked for, since it would hide any wear.
        """
        handicap = np.array([[0.0 if law.family is WEIBULL else CLEAR_LEAD] for law in self.laws])
        score = np.nan_to_num(self._aic + handicap, nan=1e200)
        score[[law.family is EXPONENTIAL for law in self.laws]] = np.inf
        return np.asarray(np.argmin(score, axis=0))

    @cached_property
    def survival(self) -> Survival:
        """The estimate with no law."""
        return survival_of(self.seen)

    @cached_property
    def weibull(self) -> Estimates:
        """The Weibull laws, whose shape is the test for wear whichever law is used."""
        return next((law for law in self.laws if law.family is WEIBULL), None) or estimate(WEIBULL, self.seen)

    @cached_property
    def wear_out(self) -> Any:
        """What each series shows of a failure rate that rises with age."""
        void: list[tuple[Mask, str | None]] = [(holds, None) for holds, *_ in self.no_lives]
        if self.shape is not None:
            return first_that_holds([*void, (self.any_found, verdicts.ASSUMED)], None)
        _, low, high = self.weibull.spread
        cases = [(low > 1, verdicts.SHOWN), (high < 1, verdicts.NONE)]
        return first_that_holds([*void, *cases, (self.any_found, verdicts.UNPROVEN)], None)

    @cached_property
    def judged(self) -> tuple[Any, Any]:
        """Each law's verdict, and what would help."""
        cases = [self._cases(law) for law in self.laws]
        verdict = [
            first_that_holds([(holds, word) for holds, word, _ in own], verdicts.FITTED) for own in cases
        ]
        advice = [first_that_holds([(holds, words) for holds, _, words in own], None) for own in cases]
        return np.array(verdict), np.array(advice)

    def law_of(self, series: int) -> Estimates:
        """Return the laws of the family to plan on for one series."""
        return self.laws[int(self.chosen[series])]

    def of_chosen(self, values: Any) -> Any:
        """Return, from values by law and series, those of the laws to plan on."""
        return np.asarray(values)[self.chosen, np.arange(self.seen.size)]

    @cached_property
    def _aic(self) -> Floats:
        return np.array([2 * (1 + law.free) - 2 * law.log_likelihood for law in self.laws])

    def _cases(self, law: Estimates) -> list[tuple[Mask, str, str]]:
        seen, few = self.seen, self.seen.failures < FEWEST_FAILURES
        # A law with a short tail would hide how little of the life has been seen.
        median = np.fmax(law.quantile(0.5).value, self.weibull.quantile(0.5).value)
        cases = [
            (seen.failures == 0, verdicts.NO_DATA, _NO_FAILURES),
            *self.no_lives,
            (~seen.has_survival, verdicts.NO_DATA, _NO_SURVIVAL),
            (seen.fits_one_age & law.free, verdicts.NO_DATA, _ONE_AGE),
            (~law.found & few, verdicts.NO_DATA, _NO_PEAK),
            (~law.found, verdicts.NO_FIT, _NO_PEAK),
            (seen.fits_one_age & (self.shape is None), verdicts.THIN, _ONE_AGE),
            (~self.any_found, verdicts.UNFIT, _NO_OTHER),
            (self._rejects_shape(law), verdicts.UNFIT, _WRONG_SHAPE),
            (few, verdicts.THIN, _FEW if self.shape is None else _FEW_HELD),
            (median > FURTHEST_REACH * seen.oldest, verdicts.UNFIT, _BEYOND),
        ]
        cases += [(holds, verdicts.UNFIT, why) for holds, why in self.unfit]
        return cases if self.process else [*cases, (self._misses(law), verdicts.UNFIT, _MISSES)]

    def _rejects_shape(self, law: Estimates) -> Mask:
        """Return the series that reject a given shape, by the likelihood ratio at the 1 % level."""
        if self.shape is None:
            return np.zeros(self.seen.size, dtype=bool)
        return np.asarray(
            2 * (estimate(law.family, self.seen).log_likelihood - law.log_likelihood) > _REJECTION
        )

    def _misses(self, law: Estimates) -> Mask:
        """Return the series whose law is far from the observed survival, and by more than chance explains."""
        series, time, _, _, observed, error = self.survival
        with np.errstate(all="ignore"):
            entered = law.cumulative_hazard(series, self.seen.first_entry[series])
            fitted = np.exp(entered - law.cumulative_hazard(series, time))
            # Ages are often rounded, so the law may lie anywhere within a step.
            before = np.minimum(observed / (1 - self.survival.failures / self.survival.at_risk), 1.0)
            gap = np.maximum(observed - fitted, fitted - before)
            chance = np.maximum(
                3 * error * np.maximum(observed, fitted), 1 / np.sqrt(self.seen.failures[series])
            )
            missed = (gap > _WIDEST_MISS) & (gap > chance)
        return np.bincount(series, missed, self.seen.size) > 0
