"""What the other practices add to the table of parts, and to the summary."""

from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.practices import Apart, ByThreshold
from maintopt.result import Column, Content, Scalar


def other_practices(
    parts: Parts, apart: Apart | None, threshold: ByThreshold | None
) -> tuple[Content, dict[str, Scalar]]:
    """Return the other practices' columns for the parts, and their figures."""
    content: Content = []
    summary: dict[str, Scalar] = {}
    if apart:
        content.append(
            (
                Column("own_interval", "By itself: due at", parts.units.times, detail=0, blank="never"),
                apart.interval,
            )
        )
        summary["apart_cost"] = float(apart.cost.sum())
    if threshold:
        own, times = threshold.experiment, parts.units.times
        content += [
            (
                Column("threshold_interval", "By threshold: due at", times, detail=0, blank="never"),
                own.interval,
            ),
            (
                Column("threshold_earliest_age", "At any stop from", times, detail=0, blank="never"),
                own.threshold,
            ),
        ]
        summary |= {"threshold_share": threshold.share, "threshold_cost": threshold.cost}
        summary |= {
            f"threshold_cost_{end}": threshold.cost + sign * threshold.margin
            for end, sign in (("low", -1), ("high", 1))
        }
    return content, summary
