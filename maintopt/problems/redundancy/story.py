"""What the report of a design says and draws."""

import numpy as np

from maintopt.arrays import Indices
from maintopt.evaluators.structures.chances import chances
from maintopt.problems.redundancy.appraisal import Appraisal
from maintopt.problems.redundancy.subsystems import Subsystems
from maintopt.problems.redundancy.trade_off import TradeOff
from maintopt.problems.sketch import sketch
from maintopt.problems.unit import typed_loss
from maintopt.result import Chart, Highlight, Series
from maintopt.wording import chance, count_of, listing, number, percent, with_unit

_MOST_BARS = 20
# The loss of a subsystem with one chance in a million.
_HOPELESS = 13.8


def title_of(subsystems: Subsystems) -> str:
    """Return the title of the reports."""
    return subsystems.problem.title or "Redundancy allocation"


def _amount(subsystems: Subsystems, measure: int, value: float) -> str:
    return with_unit(number(value, 5), subsystems.unit_of(measure))


def headline(appraisal: Appraisal, planned: bool) -> str:
    """Return the decision and what it gives."""
    subsystems, units = appraisal.subsystems, count_of(int(appraisal.units.sum()), "unit")
    time = subsystems.problem.mission_time
    over = f" over {subsystems.units.time(time)}" if time and subsystems.measure == "reliability" else ""
    noun = "an availability" if subsystems.measure == "availability" else "a reliability"
    gives = f"{noun} of {chance(*appraisal.chances)}{over}"
    if not planned:
        return (
            f"Today's design of {units} has {gives}{'' if appraisal.kept.all() else ', and misses a limit'}."
        )
    if objective := subsystems.objective:
        spent = _amount(subsystems, objective, appraisal.totals[objective])
        return f"Fit {units}, with a {subsystems.resources[objective - 1]} of {spent}, for {gives}."
    return f"Fit {units} in {count_of(len(subsystems), 'subsystem')}, for {gives}."


def highlights(appraisal: Appraisal, today: Appraisal | None) -> list[Highlight]:
    """Return the reliability, and each limit's use."""
    subsystems, target = appraisal.subsystems, appraisal.subsystems.target
    remarks = (
        [f"target {chance(target, 1 - target)}{'' if appraisal.kept[0] else ', missed'}"] if target else []
    )
    remarks += [f"today {chance(*today.chances)}"] if today else []
    remark = "; ".join(remarks) or f"un{subsystems.measure} {number(appraisal.chances[1])}"
    found = [Highlight(subsystems.measure.capitalize(), chance(*appraisal.chances), remark)]
    for measure, name in enumerate(subsystems.resources, start=1):
        use, limit = appraisal.totals[measure], subsystems.limits[measure]
        remarks = (
            [f"limit {number(limit, 5)}, {number(100 * use / limit, 3)} % used"] if 0 < limit < np.inf else []
        )
        remarks += [f"today {number(today.totals[measure], 5)}"] if today else []
        found.append(
            Highlight(name[:1].upper() + name[1:], _amount(subsystems, measure, use), "; ".join(remarks))
        )
    return found


def lead(appraisal: Appraisal, today: Appraisal | None, curve: TradeOff | None) -> list[str]:
    """Say where the design is weak, and what a larger budget would do."""
    subsystems, lines = appraisal.subsystems, []
    harm = "downtime" if subsystems.measure == "availability" else "risk"
    if len(subsystems) > 1 and len(weakest := _weakest(appraisal)[:3]):
        names = [
            f"{subsystems.names[each]} ({percent(float(appraisal.criticality[each]))})" for each in weakest
        ]
        lines.append(f"The weakest subsystems, by their share of the {harm}: {listing(names)}.")
    if today and today.chances[1] and (change := appraisal.chances[1] / today.chances[1] - 1):
        way = "more" if change > 0 else "less"
        lines.append(f"This design has {percent(abs(change), 2)} {way} {harm} than today's.")
    if curve and (larger := [point for point in curve.points if point.budget > curve.budget]):
        better = next((point for point in larger if point.loss < 0.99 * appraisal.totals[0]), None)
        budget = _amount(subsystems, curve.measure, (better or larger[-1]).budget)
        lines.append(
            f"A {curve.resource} budget of {budget} would reach {chance(*map(float, chances(better.loss)))}."
            if better
            else f"More {curve.resource} alone does little: up to {budget}, no design found is 1 % better."
        )
    full = (appraisal.units == subsystems.most) & (subsystems.most > subsystems.fewest)
    if curve and full.any():
        lines.append(
            f"At their max_units: {listing([subsystems.names[each] for each in np.flatnonzero(full)])}."
        )
    return lines


def assumptions(subsystems: Subsystems) -> list[str]:
    """Say what the figures rest on."""
    cold = subsystems.cold
    lines = ["Units fail independently: no common cause, and no extra load on those that are left."]
    if demand := subsystems.problem.demand:
        lines.append(
            f"A subsystem works while the capacities of its working units add up to {number(demand)}."
        )
    if not cold.all():
        lines.append(
            f"{'Other spares' if cold.any() else 'All units'} are active: they run, and age, from the start."
        )
    if cold.any():
        lines.insert(1, "Cold spares do not age until switched in. One failed switching fails the subsystem.")
    if subsystems.problem.structure is None:
        lines.append("The subsystems are in series.")
    if subsystems.measure == "availability":
        return [*lines, "Every failed unit is repaired at once, as new, without waiting for a crew."]
    return [*lines, "All units start new, and nothing is repaired during the mission."]


def cautions(appraisal: Appraisal, today: Appraisal | None, planned: bool) -> list[str]:
    """Return what the user should know of the design."""
    subsystems = appraisal.subsystems
    cases = [
        (~subsystems.diagram.matters, "cannot affect the system, as the structure is written."),
        (appraisal.losses > _HOPELESS, "all but certain to fail. Check its figures, and their units."),
    ]
    if not planned:
        return [*_breaches(appraisal), *subsystems.warn(cases)]
    remark = "held to one choice, since unlike cold spares are only worked out where one unit runs."
    found = subsystems.warn([*cases, (subsystems.may_mix & ~subsystems.mixes, remark)])
    if not subsystems.objective and not np.isfinite(subsystems.limits[1:]).any():
        found.append("No resource is limited, so each subsystem simply has its most reliable units.")
    return [*found, *(_breaches(today) if today else [])]


def _breaches(today: Appraisal) -> list[str]:
    subsystems, unit = today.subsystems, today.layout.unit_loss
    least, most = typed_loss(subsystems.reliability_range[::-1])
    cases = [
        (
            (today.units < subsystems.fewest) | (today.units > subsystems.most),
            "today's design is outside min_units and max_units.",
        ),
        (today.unlike & ~subsystems.may_mix, "today's design mixes choices, though mixing is false."),
        (
            (unit < least * (1 - 1e-6)) | (unit > most * (1 + 1e-6)),
            "today's design is outside min_reliability and max_reliability.",
        ),
    ]
    names = [subsystems.measure, *subsystems.resources]
    return [
        *(f"Today's design misses limits.{names[each]}." for each in np.flatnonzero(~today.kept)),
        *subsystems.warn(cases),
    ]


def charts(appraisal: Appraisal, curve: TradeOff | None) -> list[Chart]:
    """Return the diagram, the trade-off, the limits' use and the weakest subsystems."""
    subsystems, (working, failed) = appraisal.subsystems, chances(appraisal.losses)

    def label(each: int) -> tuple[str, str]:
        needed, units = subsystems.required[each], int(appraisal.units[each])
        size = f"{needed} of {units}" if needed > 1 else count_of(units, "unit")
        return subsystems.names[each], f"{size}, {chance(working[each], failed[each])}"

    weakest = _weakest(appraisal)
    key = f"Each box gives a subsystem's units and its {subsystems.measure}; the weakest is orange."
    found = [sketch(subsystems.structure, label, weakest[:1].tolist(), key)]
    if curve and curve.points:
        found.append(_curve_chart(appraisal, curve))
    if len(limited := np.flatnonzero((subsystems.limits[1:] > 0) & (subsystems.limits[1:] < np.inf))):
        shares = 100 * appraisal.totals[limited + 1] / subsystems.limits[limited + 1]
        bars = Series("Use", [subsystems.resources[each] for each in limited], shares.tolist(), "bars")
        found.append(Chart("Use of each limit", "Share of the limit (%)", "", [bars]))
    if len(weakest) > 1:
        top = weakest[:_MOST_BARS]
        bars = Series(
            "Criticality",
            [subsystems.names[each] for each in top],
            (100 * appraisal.criticality[top]).tolist(),
            "bars",
        )
        found.append(Chart("The weakest subsystems", "Criticality (%)", "", [bars]))
    return found


def _curve_chart(appraisal: Appraisal, curve: TradeOff) -> Chart:
    """Near 1, only the shortfall on a log scale shows a difference."""
    subsystems, word = appraisal.subsystems, appraisal.subsystems.measure
    budgets = [point.budget for point in curve.points]
    losses = np.array([point.loss for point in curve.points])
    by_shortfall = 0 < losses.min() < 1e-3 and losses.max() > 10 * losses.min()
    values = (chances(losses)[1] if by_shortfall else 100 * chances(losses)[0]).tolist()
    own = values[budgets.index(curve.budget)]
    series = [
        Series("Best design found", budgets, values),
        Series("This design", [curve.budget], [own], "chosen"),
    ]
    unit = subsystems.unit_of(curve.measure)
    x_label = f"Budget of {curve.resource}" + f" ({unit})" * bool(unit)
    y_label = f"Un{word} (lower is better)" if by_shortfall else f"{word.capitalize()} (%)"
    return Chart(
        f"{word.capitalize()} against budget",
        x_label,
        y_label,
        series,
        y_scale="log" if by_shortfall else "linear",
    )


def _weakest(appraisal: Appraisal) -> Indices:
    shares = np.nan_to_num(appraisal.criticality)
    return np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)]
