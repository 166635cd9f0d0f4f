"""What the report says, and its charts."""

import math
from collections.abc import Mapping

import numpy as np

from maintopt.problems.opportunistic.formulation import Parts
from maintopt.problems.opportunistic.practices import Apart, ByThreshold
from maintopt.result import Chart, Column, Content, Series, Table
from maintopt.wording import percent, shorten

WORDS = {"together": "All together", "apart": "Each by itself", "threshold": "By a threshold"}
ASSUMPTIONS = (
    "All parts start new, fail independently, and are as good as new when renewed. Stops take no time.",
    "A stop costs the set-up, failure_cost for a part that failed, and pm_cost for each other that is "
    "renewed.",
    "Nothing is done at the horizon itself, and the life that is left then is worth nothing.",
    "The proof covers the common interval. The threshold is the best of a grid, and its cost is simulated.",
)


def title_of(parts: Parts) -> str:
    """Return the title of the reports."""
    return parts.problem.title or "Shared stops"


def together(parts: Parts, interval: float) -> str:
    """Say how all are renewed together."""
    when = (
        f"at a failure or after {parts.units.time(interval)}" if interval < math.inf else "at failures only"
    )
    return f"{'the parts together' if len(parts) > 1 else shorten(parts.names[0])} {when}"


def cheapest(cost: float, apart: Apart | None, threshold: ByThreshold | None) -> str:
    """Return the cheapest practice. A threshold must win by more than the error of its simulation."""
    costs = {"together": cost * (1 - 1e-5), "apart": float(apart.cost.sum()) if apart else math.inf}
    costs["threshold"] = (threshold.cost + threshold.margin) * (1 + 1e-5) if threshold else math.inf
    return min(costs, key=lambda key: costs[key])


def decision(
    parts: Parts, interval: float, cost: float, apart: Apart | None, threshold: ByThreshold | None
) -> str:
    """Return the headline of a plan: the cheapest practice, and what it saves on the common interval."""
    money, horizon = parts.units.money, parts.units.time(parts.problem.horizon)
    best = cheapest(cost, apart, threshold)
    if apart is None or best == "together":
        others = " No other way was found to be cheaper." * (apart is not None)
        return f"Renew {together(parts, interval)}. That costs {money(cost)} over {horizon}.{others}"
    way, least = "each part by itself, for", float(apart.cost.sum())
    if threshold and best == "threshold":
        way, least = "by a threshold, for about", threshold.cost
    return (
        f"Renew {way} {money(least)} over {horizon}. That saves {money(cost - least)} "
        f"({percent(1 - least / cost, 2)}) on renewing {together(parts, interval)}."
    )


def verdict(parts: Parts, cost: float, apart: Apart | None, threshold: ByThreshold | None) -> list[str]:
    """Say which practice is cheapest, and then how the others stand."""
    if apart is None:
        return []
    money, best, alone = parts.units.money, cheapest(cost, apart, threshold), float(apart.cost.sum())

    def less(other: float) -> str:
        return f"{money(cost - other)} ({percent(1 - other / cost, 2)}) less"

    found = ["That is the cheapest way." if best == "together" else ""]
    if best == "apart":
        found = [f"Renewing each part by itself is cheaper: {less(alone)}."]
    else:
        found.append(f"Renewing each part by itself costs {money(alone)}.")
    if threshold and best == "threshold":
        found[0] = f"Renewing by a threshold is cheaper: {less(threshold.cost)}."
        found.append(
            "By a threshold: stop when a part fails or is due, and renew each that is past its age in the "
            "table."
        )
    elif threshold:
        close = threshold.cost - threshold.margin < min(cost, alone)
        found.append(
            f"Renewing by a threshold costs {money(threshold.cost)}, give or take {money(threshold.margin)}"
            + ", which is too close to tell apart" * close
            + "."
        )
    return found


def practice_table(
    parts: Parts, cost: float, failures: float, apart: Apart, threshold: ByThreshold | None
) -> Table:
    """Return the practices side by side."""
    rows = [("together", cost, np.nan, failures), ("apart", apart.cost.sum(), np.nan, apart.failures.sum())]
    rows += [("threshold", threshold.cost, threshold.margin, threshold.failures.sum())] if threshold else []
    names, costs, margins, counts = zip(*rows, strict=True)
    money = parts.units.costs
    content: Content = [
        (Column("plan", "Plan", style="text", detail=2), names),
        (Column("name", "Renewed", style="text", detail=0), [WORDS[name] for name in names]),
        (Column("cost", "Cost", money, detail=0), np.array(costs)),
        (Column("cost_low", "At least", money, detail=0), np.subtract(costs, margins)),
        (Column("cost_high", "At most", money, detail=0), np.add(costs, margins)),
        (Column("failures", "Failures", detail=0), np.array(counts)),
    ]
    return Table.of("Ways to renew", content, "A simulated cost comes with its 95 % confidence interval.")


def cost_chart(parts: Parts, tried: Mapping[float, float], chosen: float, cost: float) -> Chart:
    """Return the cost against the common interval, with its jumps."""
    horizon, money = parts.problem.horizon, parts.units.costs
    middle = min(chosen, horizon / 2, float(parts.group.marks[3]))
    ages = np.linspace(middle / 3, min(2.5 * middle, horizon), 40)
    jumps = (
        horizon / np.arange(math.ceil(horizon / ages[-1]), math.floor(horizon / ages[0]) + 1)
        if horizon < 14 * middle
        else np.empty(0)
    )
    ages = np.unique(np.concatenate([ages, jumps, jumps * (1 - 1e-7)]))
    costs = np.array([tried.get(each) or parts.cost(parts.counts(each)) for each in ages.tolist()])
    kept = costs <= 2.5 * max(cost, costs.min())
    series = [Series("Cost", ages[kept].tolist(), costs[kept].tolist())]
    if chosen <= ages[-1]:
        series.append(Series(f"At {parts.units.time(chosen)}", [chosen], [cost], "chosen"))
    else:
        series.append(
            Series("With no stop on schedule", [float(ages[0]), float(ages[-1])], [cost] * 2, "level")
        )
    return Chart(
        "Cost against the common interval",
        f"Interval ({parts.units.times})",
        f"Cost ({money})",
        series,
        leads=True,
    )


def threshold_chart(parts: Parts, threshold: ByThreshold) -> Chart:
    """Return the cost against the threshold."""
    series = [
        Series(
            "Simulated cost", (100 * threshold.trials[0]).tolist(), threshold.trials[1].tolist(), "points"
        ),
        Series("Chosen", [100 * threshold.share], [threshold.cost], "chosen"),
    ]
    label = "Threshold (% of each part's best age with a free set-up)"
    return Chart("Cost against the threshold", label, f"Cost ({parts.units.costs})", series)
