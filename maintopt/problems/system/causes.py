"""Common causes: shocks that several parts share, and beta factors."""

import numpy as np

from maintopt.evaluators.structures.assembly import Cause
from maintopt.evaluators.structures.blocks import mentions
from maintopt.inputs.records import Records
from maintopt.problems.joints import are_alike, parts_in
from maintopt.problems.kind import Lists
from maintopt.problems.life import has_law
from maintopt.problems.references import Index
from maintopt.problems.structure import Layout
from maintopt.problems.unit import lives_of
from maintopt.wording import listing


def check_causes(lists: Lists) -> set[str]:
    """Reject the causes that contradict themselves or name no part, and return the names of the shocks."""
    parts, causes = lists["components"], lists.get("common_causes")
    if causes is None:
        return set()
    parts.indivisible = "the common causes name them"
    causes.indivisible = "the system would look better than it is"
    index = Index(parts["name"], "components")
    source, shocks = index.places(causes, "cause"), set(causes["cause"][causes.given("cause")])
    remedy = "Give cause, the name of a component; or else beta."
    causes.reject(causes.blank("cause") & causes.blank("beta"), "cause", "is missing", remedy)
    causes.reject(causes.given("cause") & causes.given("beta"), "beta", "is given beside a cause", remedy)
    causes.reject((source >= 0) & (parts["count"][source] > 1), "cause", "has a count", "Name a single part.")
    shares = np.zeros(len(parts))
    for row in np.flatnonzero(causes.given("parts")).tolist():
        names, own = causes["parts"][row], np.array([row])
        struck = np.array([index.get(name) for name in names])
        for name in (name for name in names if index.get(name) < 0):
            message, remedy = index.objection(name)
            causes.reject(own, "parts", f"has '{name}', which {message}", remedy)
        if chained := shocks.intersection(names):
            message = f"has '{min(chained)}', which is a cause itself"
            causes.reject(own, "parts", message, "Name the parts that it strikes in its place.")
        elif causes.given("beta")[row] and (struck >= 0).all() and parts.sound[struck].all():
            if shares[struck].any():
                causes.notes.append(f"{listing(names)}: under more than one beta factor, so those add up.")
            shares[struck] += causes["beta"][row]
            if parts.numbers("count", 1.0)[struck].sum() < 2 or not _alike(parts, struck):
                message = "are not several like units, which a beta factor is for"
                causes.reject(
                    own, "parts", message, "For unlike parts, add the shock as a component and a cause."
                )
            elif shares[struck].max() >= 1:
                causes.reject(own, "beta", "brings a part's beta factors to 1 or more", "Lower them.")
    return shocks


def _alike(parts: Records, rows: np.ndarray) -> bool:
    lawful = has_law(parts)[rows]
    keys = (
        "reliability",
        "unreliability",
        "reliability_low",
        "reliability_high",
        "availability",
        "repair_duration",
    )
    same = all(len(np.unique(parts[key][rows])) == 1 for key in keys)
    return same and (are_alike(lives_of(parts, rows)) if lawful.all() else not lawful.any())


def causes_of(lists: Lists, layout: Layout) -> list[Cause]:
    """Return checked causes. A shock may strike a whole joint; any other that reaches into one is a fault."""
    parts, causes = lists["components"], lists.get("common_causes")
    if causes is None:
        return []
    index, found = Index(parts["name"], "components"), []
    tops = {each: set(parts_in(layout, each, len(parts))) for each in mentions(layout.structures[0])}
    for row, (names, cause, beta) in enumerate(
        zip(causes["parts"], causes["cause"], causes["beta"], strict=True)
    ):
        struck = set(map(index.get, names))
        whole = [each for each, own in tops.items() if own <= struck and (cause or each < len(parts))]
        in_joint = any(index.get(cause) in own for each, own in tops.items() if each >= len(parts))
        if in_joint or struck != set().union(*(tops[each] for each in whole)):
            message = "reach into standby or load sharing, where only a shock to the whole block is exact"
            causes.reject(
                np.array([row]), "parts", message, "Name all its parts under a cause, or use kind states."
            )
        elif cause or beta > 0:
            found.append(Cause(whole, index.get(cause) if cause else None, 0.0 if cause else beta))
    return found
