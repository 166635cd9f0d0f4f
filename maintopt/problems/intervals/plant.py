"""Some parts at their intervals as a plant to simulate, over a horizon that memory can hold."""

import math
from dataclasses import replace

import numpy as np

from maintopt.arrays import Floats
from maintopt.errors import Fault, InputError
from maintopt.evaluators.simulation.chance import Times, keys_of
from maintopt.evaluators.simulation.inspections import Inspected
from maintopt.evaluators.simulation.parts import Parts as PlayedParts
from maintopt.evaluators.simulation.plant import Plant
from maintopt.problems.figures import round_times
from maintopt.problems.intervals.parts import Parts
from maintopt.wording import number

_YEARS, _MOST_PERIODS = 10, 50
USUAL_STOPS, _MOST_STOPS = 2_000_000, 8_000_000
# One part's stops follow each other, so each takes as long as some hundreds side by side.
_IN_TURN = 20


def plant_of(parts: Parts, interval: Floats, costs: Floats, horizon: float | None) -> Plant:
    """Return the plant. With no horizon it measures the long run, if it has one that can be reached."""
    played, mean = _played(parts, interval), parts.lives.gather(lambda life, _: life.mean)
    crews = (
        None
        if parts.system.suspended or (parts.problem.crews or math.inf) >= len(parts)
        else parts.problem.crews
    )

    inspected = _inspected(parts, played)
    structure = parts.layout.structure if parts.layout and parts.is_coupled else None

    def size(span: float | Floats) -> float:
        stops = _stops_within(played, mean, span)
        # A cycle's inspections are made side by side, and a structure looks at every part at every stop.
        in_turn = np.where(parts.inspected, span / mean + 1, stops)
        whole = float(stops.sum()) * (max(len(parts) / 30, 2) if structure else 1)
        return max(whole, _IN_TURN * float(in_turn.sum() if crews else in_turn.max()))

    period = parts.units.per_year or float(round_times(float(np.median(mean)), 1)[0])
    span = horizon or _YEARS * period
    while not horizon and size(span) > USUAL_STOPS / 5 and size(span / 10) < size(span) / 2:
        span /= 10
    if not size(span) <= _MOST_STOPS:
        stops = _stops_within(played, mean, span)
        message = (
            f"would take about {number(min(stops.sum(), 1e99), 2)} stops in one run, most for "
            f"'{parts.names[stops.argmax()]}'"
        )
        raise InputError(
            [Fault(message, "Give a shorter one, and more runs.", key="horizon", value=number(span))]
        )
    finished = span + 2 * np.where(played.by_age, np.minimum(interval, mean), interval)
    departs = parts.problem.crews or parts.records.given("restoration").any() or structure is not None
    long_run = (
        not (horizon or departs) and bool(np.isfinite(finished).all()) and size(finished) <= _MOST_STOPS
    )
    stop_count = float(_stops_within(played, mean, finished if long_run else span).sum())
    periods = int(np.clip(math.ceil(span / period - 1e-9), 1, _MOST_PERIODS))
    timing = span, period, periods, long_run, stop_count
    outage_cost = parts.problem.downtime_cost * parts.by_calendar
    discount = parts.problem.discount_rate or 0.0
    return Plant(
        played, costs, parts.system.suspended, crews, *timing, inspected, structure, outage_cost, discount
    )


def _inspected(parts: Parts, played: PlayedParts) -> Inspected | None:
    if not len(own := np.flatnonzero(parts.inspected & (played.interval < np.inf))):
        return None
    duration, hidden = parts.column("inspection_duration", 0.0)[own], parts.hidden[own]
    together = parts.layout is not None and parts.layout.phases is not None
    queue = np.cumsum(duration * hidden) - duration * hidden if together else None
    delay = Times.of(parts.column("delay", 0.0), parts.stop_laws("delay")).take(own)
    return Inspected(
        own,
        replace(played.take(own), lives=parts.onsets.take(own)),
        hidden,
        delay,
        duration,
        queue,
        parts.problem.discount_rate or 0.0,
    )


def _played(parts: Parts, interval: Floats) -> PlayedParts:
    # Under a constant hazard a repair is as good as a renewal, and so ends a cycle.
    constant = parts.lives.gather(lambda life, _: (life.never_falls & ~life.ages).astype(float)) > 0
    patched, restored = parts.under("minimal_repair") & ~constant, parts.column("restoration")
    kept = np.where(np.isnan(restored), patched.astype(float), 1 - restored)
    pm, repair = (
        Times.of(parts.column(key, 0.0), parts.stop_laws(key)) for key in ("pm_duration", "repair_duration")
    )
    kept[parts.inspected] = 0.0
    by_age = parts.under("age") | parts.inspected | ((interval == np.inf) & (kept == 0))
    cumulative = np.full(len(parts), parts.problem.kijima == "2")
    return PlayedParts(
        keys_of(parts.names),
        parts.lives,
        parts.age,
        interval,
        by_age,
        kept,
        cumulative,
        pm,
        repair,
    )


def _stops_within(parts: PlayedParts, mean: Floats, span: float | Floats) -> Floats:
    """Return roughly how many stops each part has in some time."""
    stretch, start = np.minimum(parts.interval, span), np.where(parts.interval == np.inf, parts.age, 0.0)
    # Where each repair shrinks all of the wear, the virtual age stays within some lives.
    reach = np.where(parts.cumulative & (parts.kept < 1), mean / np.maximum(1 - parts.kept, 1e-9), np.inf)
    gained = np.minimum(parts.kept * stretch, reach).clip(min=1e-9 * mean)
    before, after = parts.lives.at(lambda life, age: life.cumulative_hazard(age), [start, start + gained])
    with np.errstate(all="ignore"):
        failures = np.fmax(np.where(parts.kept > 0, (after - before) / gained, 0.0), 1 / mean) * stretch
        stops: Floats = (failures + (parts.interval <= span)) * span / stretch + 1
    return stops
