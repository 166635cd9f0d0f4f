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
    return counts, known


def check_current(subsystems: Subsystems, verb: Verb | None) -> None:
    """Reject a design that is not whole where it is needed, or that the model has no figure for."""
    records, (counts, known) = subsystems.records, _counts(subsystems)
    totals, mixes = np.bincount(subsystems.owner, counts), subsystems.setting("mix", None)
    stated = np.bincount(subsystems.owner, subsystems.column("units", 0.0))
    misnamed = np.zeros(len(subsystems), dtype=bool)
    for number, mix in ((number, mix) for number, mix in enumerate(mixes) if mix is not None):
        rows = (
            np.flatnonzero(records["name"] == subsystems.names[number])
            if not records.sound.all()
            else subsystems.rows[subsystems.members[number]]
        )
        names = [name for name in records["choice"][rows] if name]
        for name in (name for name in mix if name not in names):
            misnamed[number], remedy = True, suggestion(name, names) if names else "Give units in its place."
            subsystems.reject(
                np.arange(len(subsystems)) == number, "mix", f"has '{name}', which is no choice here", remedy
            )
    has_mix = np.not_equal(mixes, np.array(None)) & ~misnamed
    subsystems.reject(
        has_mix & (stated > 0) & (stated != totals),
        "units",
        "is not the total of the mix",
        "Keep one of the two.",
    )
    vague = ~known & (stated > 0)
    subsystems.reject(
        vague, "units", "does not say of which choices", "Give mix, as in {small: 2, large: 1}."
    )
    known &= ~misnamed
    for key, which in (("mix", has_mix), ("units", ~has_mix)):
        subsystems.reject(
            known & which & (totals < subsystems.required),
            key,
            "gives fewer units than are required",
            "Give more.",
        )
        subsystems.reject(
            known & which & (totals > MOST_UNITS), key, f"gives more than {MOST_UNITS:,} units", "Give fewer."
        )
        unlike = known & which & subsystems.cold & (np.bincount(subsystems.owner, counts > 0) > 1)
        many = np.exp(np.bincount(subsystems.owner, np.log1p(counts))) > MOST_MIXES
        message = "has unlike cold spares, which are only worked out where one unit runs and they are few"
        subsystems.reject(unlike & ((subsystems.required > 1) | many), key, message, "Keep to one choice.")
    unrated = subsystems.designed & records.blank("unit_reliability")[subsystems.rows[subsystems.first]]
    missing = (
        ~known
        & ~vague
        & ~misnamed
        & (
            np.bincount(subsystems.owner, ~(records.blank("units") & records.blank("mix"))[subsystems.rows])
            == 0
        )
    )
    if verb == "evaluate":
        remedy = "Give today's units; with several choices, give mix, as in {small: 2, large: 1}."
        subsystems.reject(missing, "units", "is needed to evaluate a design", remedy)
        subsystems.reject(unrated, "unit_reliability", "is needed to evaluate a design", "Give today's.")
    elif known.any():
        records.notes += subsystems.warn(
            [(missing | unrated, "today's design is not given in full, so the plan is not compared with it.")]
        )
