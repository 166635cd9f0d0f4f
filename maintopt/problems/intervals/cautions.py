"""What a user should know before acting on the figures."""

import numpy as np

from maintopt.arrays import Mask
from maintopt.problems.component import BEST
from maintopt.problems.intervals.appraisal import Appraisal
from maintopt.problems.intervals.formulation import limited_measures, objective_measure
from maintopt.problems.intervals.limits import NOUNS
from maintopt.problems.intervals.parts import COST, DOWNTIME, LABOUR, LIMITS
from maintopt.problems.intervals.rates import MOST_FAILURES
from maintopt.problems.intervals.reasons import at_trusted_age
from maintopt.wording import percent

_ENDLESS = (
    "never renewed under minimal_repair, so the failures have no long-run rate. "
    "Give a max_interval, or the failure_cost or repair_duration that is missing."
)
_NARROW = (
    "a block interval of over 20 lives, with a very narrow law: the count of failures may be off by one."
)
_FADING = (
    "this is the longest interval within the default cap, the age that 1 in 1,000 reach or the "
    "oldest in a fit's data. Under minimal_repair this law's hazard falls to 0, which makes never renewing "
    "look free. Give max_interval to say how long the part can really be kept."
)
_UNTRUSTED_TODAY = (
    "current_interval is past the age that 1 in 1,000 reach, where minimal_repair makes this law look better "
    "than it can be; so today's cost, and the saving on it, are in doubt. Give max_interval."
)
_LONG_STOPS = "a stop lasts longer than half the mean life. Check that all the times are in the right units."
_SWAPPED = "the shape is very steep, and larger than the scale. Check that the two are not swapped."
# Headings that would change a row's meaning, if they were used.
_UNUSED = {
    **dict.fromkeys(["crews", "kijima"], "it is a key of the problem, and not of a part"),
    **dict.fromkeys(
        ["qty", "quantity", "count"], "each row is one part, so repeat the rows of identical ones"
    ),
    **dict.fromkeys(
        ["gamma", "threshold", "locationparameter"], "a Weibull life here has no location parameter"
    ),
}
_DISCOUNTED_IN_USE = (
    "the parts differ in usage_per_day, and this one's costs are discounted over its running time, and not "
    "over the calendar. Plan the parts of each usage in a problem of their own for exact present values."
)
_FAR_ABOVE = 50
ONLY_SIMULATED = "The formulas leave out crews and restoration. Run simulate to see what those change."


def cautions(appraisal: Appraisal) -> list[str]:
    """Return the warnings about some intervals, and about input that is valid but unlikely to be meant."""
    parts, interval = appraisal.parts, appraisal.interval
    cases = [
        (~(appraisal.figures.failures < MOST_FAILURES), _ENDLESS),
        (_beyond_renewal_table(appraisal), _NARROW),
    ]
    stop = np.maximum(parts.per_pm[DOWNTIME], parts.per_failure[DOWNTIME])
    cases.append((stop > parts.fleet.mean_life / 2, _LONG_STOPS))
    cases.append(((parts.use != 1) & bool(parts.problem.discount_rate), _DISCOUNTED_IN_USE))
    cases.append((parts.column("shape") > np.maximum(parts.column("scale"), 100), _SWAPPED))
    cases += _on_policies(appraisal)
    if appraisal.planned:
        cases.append((at_trusted_age(parts, interval), _FADING))
        cases.append((appraisal.current.figures.interval > parts.trusted_age, _UNTRUSTED_TODAY))
    else:
        cases.append(
            (
                appraisal.outside,
                "its interval is outside min_interval, max_interval or max_failure_probability.",
            )
        )
    found = [
        *parts.warn(cases),
        *parts.usage_cautions(),
        *parts.records.unused_columns(_UNUSED),
        *_idle_limits(appraisal),
    ]
    if (yearly := (parts.problem.discount_rate or 0.0) * (parts.units.per_year or 0.0)) > 1:
        found.append(
            f"discount_rate comes to {percent(yearly)} a year. A plain number is per "
            f"{parts.units.time_unit}; write a yearly one as '4 % per year'."
        )
    return found + [ONLY_SIMULATED] * bool(parts.problem.crews or parts.records.given("restoration").any())


def _on_policies(appraisal: Appraisal) -> list[tuple[Mask, str]]:
    parts, interval = appraisal.parts, appraisal.interval
    best, costed = parts.stated_policy == BEST, parts.records.given("inspection_cost")[parts.rows]
    unsaid = best & costed & ~parts.has_delay & ~parts.records.given("hidden")[parts.rows]
    return [
        (
            unsaid & ~parts.hidden,
            "inspection_cost is not used. Give a delay, or say that its failures are hidden.",
        ),
        (
            unsaid & parts.hidden,
            "it has an inspection_cost and no pm_cost, so its failures are taken as hidden.",
        ),
        (best & parts.has_delay & ~costed, "it has a delay, but no inspection_cost to weigh inspections by."),
        (
            parts.hidden & (parts.per_inspection[DOWNTIME] > 0) & parts.is_coupled & (parts.hidden.sum() > 1),
            "the time under test is priced as if it fell at random. Tested one after another, they are "
            "down together less; tested at once, far more.",
        ),
        (
            (appraisal.figures.rate[DOWNTIME] > 1) & (parts.hidden | parts.by_calendar),
            "it is down for most of the time, since its downtime costs too little to prevent that.",
        ),
        (
            parts.inspected & (interval < 2 * parts.per_inspection[DOWNTIME]),
            "an inspection lasts over half its interval. Check that both are in the right units.",
        ),
    ]


def _idle_limits(appraisal: Appraisal) -> list[str]:
    parts, units, found = appraisal.parts, appraisal.units, []
    for measure in (COST, LABOUR):
        limit = getattr(parts.problem.limits, LIMITS[measure]) or 0.0
        if units.factor > _FAR_ABOVE and limit > _FAR_ABOVE * appraisal.totals[measure] > 0:
            found.append(
                f"limits.{LIMITS[measure]} is far above what is used. A plain number is per "
                f"{units.time_unit}; if it is meant for a year, write '{limit:g} per year'."
            )
    for measure in sorted({objective_measure(parts.problem), *limited_measures(parts.problem)} - {COST}):
        used = parts.per_pm[measure] + parts.per_failure[measure] + parts.per_inspection[measure]
        if not (used.any() or (measure == DOWNTIME and parts.hidden.any())):
            keys = "pm_duration or repair_duration" if measure == DOWNTIME else "pm_labour or repair_labour"
            found.append(f"No part has a {keys}, so {NOUNS[measure]} plays no part in the plan.")
    return found


def _beyond_renewal_table(appraisal: Appraisal) -> Mask:
    parts, mean = appraisal.parts, appraisal.parts.fleet.mean_life
    far = parts.under("block") & (appraisal.interval > 20 * mean) & (appraisal.interval < np.inf)
    if far.any():
        far &= parts.lives.gather(lambda life, _: life.quantile(0.84) - life.quantile(0.16)) < 0.1 * mean
    return far
