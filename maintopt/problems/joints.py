"""Standby and load sharing in a structure: their checks, their names, and their lives."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from maintopt.arrays import Indices
from maintopt.errors import OutOfReach
from maintopt.evaluators.compounds import is_exponential, sharing_curve, standby_curve
from maintopt.evaluators.structures.assembly import Assembly
from maintopt.evaluators.structures.blocks import Block, Joint, Vote, mentions, spread
from maintopt.evaluators.structures.logic import TooLarge
from maintopt.lifetimes import Lifetime
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.tabulated import Curve, Tabulated
from maintopt.problems.kind import Lists
from maintopt.problems.structure import Layout, diagram_of
from maintopt.wording import listing, number

_AS_STATES = "Give them one life, or write the block as a problem of kind states."


def are_alike(lives: Lives) -> bool:
    """Return whether some lives follow one law."""
    ages = lives.at(Lifetime.age_at, np.array([[1e-6], [0.1], [1.0], [8.0]]))
    return bool(np.allclose(ages, ages[:, :1], rtol=1e-9, atol=0))


def parts_in(layout: Layout, block: Block, count: int) -> list[int]:
    """Return the parts in a block, through its joints, where there are so many parts in all."""
    inner = (
        [each] if each < count else parts_in(layout, Vote(1, layout.joints[each - count][0].members), count)
        for each in mentions(block)
    )
    return [part for parts in inner for part in parts]


def check_joints(lists: Lists, layout: Layout, counts: Indices, lives: Lives | None) -> None:
    """Record the joints that have no exact form. ``lives`` is only needed if there are any."""
    if lives is None:
        return
    names, count = lists["components"]["name"], len(counts)
    named = Counter(part for block in layout.structures for part in parts_in(layout, block, count))
    living = {part for own, _ in lives.groups for part in own.tolist()}
    for joint, path in layout.joints:
        inside = [Counter(parts_in(layout, member, count)) for member in joint.members]
        if shared := [names[part] for own in inside for part in own if own[part] < named[part]]:
            message = f"has {listing(list(dict.fromkeys(shared)))}, which is also named elsewhere"
            lists.reject(path, message, "Put what the members share in series with the block.")
        elif lifeless := [names[part] for own in inside for part in own if part not in living]:
            lists.reject(
                path, f"has {listing(lifeless)} with no life", "Give one: a plain chance will not do here."
            )
        elif not joint.standby or joint.needed > 1:
            parts = [each for each in joint.members if isinstance(each, int) and each < count]
            own = lives.take(np.array(parts, dtype=np.intp))
            if len(parts) < len(joint.members) or not are_alike(own):
                sort = "standby with k above 1" if joint.standby else "load sharing"
                lists.reject(path, f"has unlike members, and {sort} is only exact for like parts", _AS_STATES)
            elif (
                joint.standby
                and joint.dormancy
                and not (joint.switch == 1 and all(is_exponential(life) for _, life in own.groups))
            ):
                message = (
                    "has warm spares and a k above 1, which is only exact for constant rates and a sure "
                    "switch"
                )
                lists.reject(path, message, "Make the spares cold, or use kind states.")


def with_joints(lists: Lists, layout: Layout, counts: Indices, lives: Lives) -> Lives:
    """Return the lives of some parts, with a group more for each joint."""
    all_counts = np.append(counts, [1] * len(layout.joints)).astype(np.intp)
    for place, (joint, path) in enumerate(layout.joints, start=len(counts)):
        try:
            curve = _curve(lists, joint, all_counts, lives)
        except (OutOfReach, TooLarge):
            message = "has lives too narrow, or too far apart, for its curve to be worked out"
            raise lists.refusal(path, message, "Check the units, and the spreads.") from None
        lives = Lives(
            [*lives.groups, (np.array([place]), Tabulated([curve], np.zeros(1, np.intp), np.ones(1)))]
        )
    return lives


def _curve(lists: Lists, joint: Joint, counts: Indices, lives: Lives) -> Curve:
    def life_of(member: Block) -> Lifetime:
        parts = list(dict.fromkeys(mentions(member)))
        own = lives.take(np.array(parts))
        if isinstance(member, int):
            return own.groups[0][1]
        place = {part: at for at, part in enumerate(parts)}
        inner = Assembly(spread(member, lambda part: [place[part]]), counts[parts])
        return Tabulated.of(inner.curve(diagram_of(lists, inner.structure, inner.counts), own))

    units = [int(counts[each]) if isinstance(each, int) else 1 for each in joint.members]
    if not joint.standby:
        return sharing_curve(life_of(joint.members[0]), sum(units), joint.needed, joint.exponent)
    queue = [
        life for each, count in zip(joint.members, units, strict=True) for life in [life_of(each)] * count
    ]
    return standby_curve(queue, joint.needed, joint.switch, joint.dormancy)


def _sort_of(joint: Joint) -> str:
    return "load sharing" if not joint.standby else "warm standby" if joint.dormancy else "cold standby"


def joint_names(layout: Layout, names: Sequence[str]) -> list[str]:
    """Return the names of the parts, and then one for each joint."""
    inside = (parts_in(layout, len(names) + at, len(names)) for at in range(len(layout.joints)))
    return [
        *names,
        *(
            f"{_sort_of(joint)} of {listing([names[part] for part in dict.fromkeys(parts)], 3)}"
            for (joint, _), parts in zip(layout.joints, inside, strict=True)
        ),
    ]


def drawn(layout: Layout, count: int) -> Block:
    """Return the first structure as it is drawn, with each joint's members side by side."""

    def opened(part: int) -> list[Block]:
        if part < count:
            return [part]
        joint = layout.joints[part - count][0]
        remark = _sort_of(joint) + f", {number(joint.needed)} needed" * (joint.needed > 1)
        return [spread(Vote(joint.needed, joint.members, remark), opened)]

    return spread(layout.structures[0], opened) if layout.joints else layout.structures[0]
