"""What the doubt about a fitted law does to its service's trigger."""

from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats, run_starts
from maintopt.problems.fitted import unproven_wear
from maintopt.problems.plausible import EDITED, LATE, Plausible
from maintopt.problems.rejuvenation.evidence import Evidence
from maintopt.problems.rejuvenation.formulation import MEASURES, optimise
from maintopt.problems.rejuvenation.limits import limits_of
from maintopt.problems.rejuvenation.services import Services
from maintopt.problems.settings import Settings

_NO_PLAN = (
    "Under some laws that the data allows, no triggers keep the limits. The ranges leave those laws out."
)
_UNPROVEN = "the data cannot show that restarts pay, since the shape's interval includes 1."


def with_fitted_ranges(
    evidence: Evidence, services: Services, trigger: Floats, settings: Settings
) -> Evidence:
    """Plan again under the laws that the data also allows, and add the triggers' ranges."""
    if (laws := Plausible.of(services.records, services.rows)) is None:
        return evidence
    first, objective = run_starts(laws.owner), MEASURES[services.problem.objective]
    counts, found, notes = np.diff(first, append=len(laws.owner)), [trigger], []
    for turn in range(1, counts.max(initial=0)):
        records = laws.take(first + turn % counts).in_place(services.records, services.rows)
        other = replace(services, records=records)
        outcome = None if other.too_many_steps() else optimise(other, objective, limits_of(other), settings)
        if outcome and outcome.trigger is not None:
            found.append(outcome.trigger)
        elif outcome and outcome.bound == np.inf:
            notes.append(_NO_PLAN)
        else:
            return evidence._replace(warnings=[*evidence.warnings, LATE])
    ends, own = evidence.trigger.copy(), laws.owner[first]
    ends[:, own] = np.min(found, axis=0)[own], np.max(found, axis=0)[own]
    unproven = unproven_wear(services.records)[services.rows] & ~laws.edited
    notes += services.warn([(unproven, _UNPROVEN), (laws.edited, EDITED)])
    return evidence._replace(trigger=ends, warnings=[*evidence.warnings, *dict.fromkeys(notes)])
