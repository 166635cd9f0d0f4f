"""The design that a problem says is there today."""

import numpy as np

from maintopt.arrays import Indices, Mask
from maintopt.problems.kind import Verb
from maintopt.problems.redundancy.appraisal import MOST_MIXES, Layout
from maintopt.problems.redundancy.schema import MOST_UNITS
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.unit import typed_loss
from maintopt.wording import suggestion


def current_layout(subsystems: Subsystems) -> Layout | None:
    """Return today's design, if every subsystem gives its own."""
    counts, known = _counts(subsystems)
    unit = subsystems.column("unit_reliability")[subsystems.first]
    if not known.all() or np.isnan(unit[subsystems.designed]).any():
        return None
    return Layout(counts, np.where(subsystems.designed, typed_loss(unit), np.nan))


def _counts(subsystems: Subsystems) -> tuple[Indices, Mask]:
    """Return the units of each type, and which subsystems give them: by a mix, or on the types' own rows."""
    units, mixes = subsystems.column("units"), subsystems.setting("mix", None)
    known: Mask = np.bincount(subsystems.owner, ~np.isnan(units)) > 0
    counts = np.nan_to_num(units).astype(np.intp)
    for number, (mix, types) in enumerate(zip(mixes, subsystems.members, strict=True)):
        if mix is not None:
            counts[types], known[number] = [mix.get(subsystems.choices[each], 0) for each in types], True
        elif known[number] and len(types) > 1:
            # Beside a list of choices, 'units' is their total and not the first one's.
            known[number] = (
                ".choices." not in subsystems.records.place(subsystems.rows[types[0]], "choice")["key"]
            )
    return counts, known & subsystems.whole


def check_current(subsystems: Subsystems, verb: Verb | None) -> None:
    """Reject a design that is not whole where it is needed, or that the model has no figure for."""
    records, rows, whole = subsystems.records, subsystems.rows, subsystems.whole
    _check_counts(subsystems)
    missing = whole & (
        np.bincount(subsystems.owner, ~(records.blank("units") & records.blank("mix"))[rows]) == 0
    )
    unrated = subsystems.designed & records.blank("unit_reliability")[rows[subsystems.first]]
    if verb == "evaluate":
        remedy = "Give today's units; with several choices, give mix, as in {small: 2, large: 1}."
        subsystems.reject(missing, "units", "is needed to evaluate a design", remedy)
        subsystems.reject(unrated, "unit_reliability", "is needed to evaluate a design", "Give today's.")
        # With a choice skipped, what is left of a subsystem is not today's.
        records.sound[rows[~whole[subsystems.owner]]] = False
    elif (whole & ~missing).any():
        remark = "today's design is not given in full, so the plan is not compared with it."
        records.notes += subsystems.warn([(missing | unrated | ~whole, remark)])


def _check_counts(subsystems: Subsystems) -> None:
    (counts, known), mixes, reject = _counts(subsystems), subsystems.setting("mix", None), subsystems.reject
    has_mix = np.not_equal(mixes, np.array(None)) & subsystems.whole
    stated = np.bincount(subsystems.owner, subsystems.column("units", 0.0))
    remedy = "Give mix, as in {small: 2, large: 1}."
    given = np.bincount(subsystems.owner, ~np.isnan(subsystems.column("units"))) > 0
    reject(~known & given & subsystems.whole, "units", "does not say of which choices", remedy)
    for number in np.flatnonzero(has_mix):
        names = [name for each in subsystems.members[number] if (name := subsystems.choices[each])]
        for name in (name for name in mixes[number] if name not in names):
            known[number], remedy = False, suggestion(name, names) if names else "Give units in its place."
            reject(
                np.arange(len(subsystems)) == number, "mix", f"has '{name}', which is no choice here", remedy
            )
    totals = np.bincount(subsystems.owner, counts)
    reject(
        known & has_mix & given & (stated != totals),
        "units",
        "is not the total of the mix",
        "Keep one of the two.",
    )
    unlike = subsystems.cold & (np.bincount(subsystems.owner, counts > 0) > 1)
    many = np.bincount(subsystems.owner, np.log1p(counts)) > np.log(MOST_MIXES)
    for key, which in (("mix", known & has_mix), ("units", known & ~has_mix)):
        reject(
            which & (totals < subsystems.required), key, "gives fewer units than are required", "Give more."
        )
        reject(which & (totals > MOST_UNITS), key, f"gives more than {MOST_UNITS:,} units", "Give fewer.")
        message = "has unlike cold spares, which are only worked out where one unit runs and they are few"
        reject(which & unlike & ((subsystems.required > 1) | many), key, message, "Keep to one choice.")
