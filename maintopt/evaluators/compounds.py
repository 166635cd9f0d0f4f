"""Lives that are made of others: mixtures, units that share a load, and spares that wait."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import special

from maintopt.arrays import Floats, chunks
from maintopt.evaluators.graded import convolution_rule, cuts_of
from maintopt.evaluators.states.first_failure import FirstFailure
from maintopt.evaluators.states.model import Moves, StateModel
from maintopt.evaluators.structures.chances import chances, loss_of
from maintopt.lifetimes import Gamma, Lifetime, Weibull
from maintopt.lifetimes.continued import tabulate_body
from maintopt.lifetimes.lives import Lives
from maintopt.lifetimes.tabulated import Curve, Tabulated, tabulate

_BODY = 1e-22, 90.0


def mixed_loss(log_shares: Floats, losses: Floats) -> Floats:
    """Return the loss of a mixture, from a row of losses for each of its shares."""
    failed = np.exp(log_shares) @ chances(losses)[1]
    with np.errstate(all="ignore"):
        return np.where(
            failed < 0.5, -np.log1p(-failed), -special.logsumexp(log_shares[:, None] - losses, axis=0)
        )


def mixture_curve(shares: Floats, lives: Lives) -> Curve:
    """Return the curve of a part that follows each of some lives with some chance."""

    def loss(times: Floats) -> Floats:
        return mixed_loss(np.log(shares), lives.at(Lifetime.cumulative_hazard, times[:, None]).T)

    return tabulate(loss, float(lives.gather(lambda life, _: life.final_hazard).min()), lives.tolerance)


def is_exponential(life: Lifetime) -> bool:
    """Return whether all the parts of a law fail at constant rates."""
    return isinstance(life, Weibull | Gamma) and bool((life.shape == 1).all())


def _run_down(rates: Floats, switch: float = 1.0) -> Curve:
    """Return the curve of a run of exponential stages, each of which leads on with one chance."""
    stages = np.arange(count := len(rates))
    moves = Moves.at_rates(
        np.tile(stages, 2),
        np.append(stages + 1, [count] * count),
        np.append(rates * switch, rates * (1 - switch)),
    )
    up = np.arange(count + 1) < count
    return FirstFailure(StateModel(up, np.eye(1, count + 1)[0], moves, np.zeros(count + 1))).curve()


def sharing_curve(life: Lifetime, units: int, needed: int, exponent: float) -> Curve:
    """Return the curve of like units whose hazard is multiplied by their load, to a power.

    On the scale of one unit's cumulative hazard, that is a run of exponential stages whatever its law.
    """
    left = np.arange(units, needed - 1, -1)
    rates = left * (units / left) ** exponent
    stages = Gamma(len(rates), 1 / units) if exponent == 1 else Tabulated.of(_run_down(rates))
    final = float(stages.final_hazard * life.final_hazard.item())
    tolerance = max(life.tolerance, stages.tolerance * 10)
    return tabulate(lambda times: stages.cumulative_hazard(life.cumulative_hazard(times)), final, tolerance)


def standby_curve(lives: Sequence[Lifetime], needed: int, switch: float, dormancy: float) -> Curve:
    """Return the curve of units that take turns. A spare ages at ``dormancy`` of its usual pace.

    Each spare takes one switching, also if it is found failed. Where several are needed the units must
    be alike, and unless they are exponential, cold.
    """
    if (
        all(map(is_exponential, lives))
        and len({life.mean.item() for life in lives}) == 1
        and (switch == 1 or not dormancy)
    ):
        waiting = np.arange(len(lives) - needed, -1, -1)
        return _run_down((needed + dormancy * waiting) / lives[0].mean.item(), switch)
    spares = len(lives) - needed
    ends = [lives[0]]
    for life in lives[1 : spares + 1]:
        ends.append(_followed_by(ends[-1], life, dormancy))
    reached = np.power(switch, np.arange(spares + 1), dtype=float)
    tolerance = max(each.tolerance for each in ends)
    if needed > 1:
        loss = partial(_places_loss, ends, needed, reached)
        return tabulate_body(
            loss, lives[0].mean.item(), _BODY, lambda: 10 * tolerance, lives[0].final_hazard.item()
        )
    shares = reached - np.append(reached[1:], 0.0)
    kept = np.flatnonzero(shares)
    return mixture_curve(shares[kept], Lives([(np.array([at]), ends[each]) for at, each in enumerate(kept)]))


def _followed_by(first: Lifetime, spare: Lifetime, dormancy: float) -> Lifetime:
    """Return the time at which both are over. At a time t, a spare that took over at x is t - x + d x old."""
    early, late = cuts_of([first], np.empty(0)), cuts_of([spare], np.empty(0))

    def some(times: Floats) -> Floats:
        cuts = (late[:, None] - dormancy * times) / max(1 - dormancy, 1e-12)
        row, ended, since, weight = convolution_rule(times, early, cuts)
        worn, hazard = first.wear(ended.ravel())
        mass = weight.ravel() * np.minimum(hazard, 1e300) * np.exp(-worn)
        terms = chances(spare.cumulative_hazard((since + dormancy * ended).ravel()))
        working, failed = (
            np.bincount(row, (mass * each).reshape(weight.shape).sum(axis=1), len(times)) for each in terms
        )
        return loss_of(working + first.sf(times), failed.astype(float))

    def loss(times: Floats) -> Floats:
        return np.concatenate([some(times[own]) for own in chunks(len(times), 64)])

    final = min(first.final_hazard.item(), spare.final_hazard.item())
    tolerance = max(1e-9, 1.2 * first.tolerance, spare.tolerance)
    return Tabulated.of(
        tabulate_body(loss, (first.mean + spare.mean).item(), _BODY, lambda: tolerance, final)
    )


def _places_loss(ends: Sequence[Lifetime], places: int, reached: Floats, times: Floats) -> Floats:
    """Return the loss of places that draw on one store. ``ends`` has when one has had 1, 2, ... failures."""
    working, failed = chances(np.array([each.cumulative_hazard(times) for each in ends]))
    between = np.where(failed[:-1] < 0.5, -np.diff(failed, axis=0), np.diff(working, axis=0)).clip(min=0)
    # The chances of 0, 1, ... failures; the last is for more than there are spares.
    total = own = np.vstack([working[:1], between, failed[-1:]])
    for _ in range(places - 1):
        summed = np.zeros((2 * len(own) - 1, *own.shape[1:]))
        for count, chance in enumerate(own):
            summed[count : count + len(own)] += chance * total
        total = np.concatenate([summed[: len(own) - 1], [summed[len(own) - 1 :].sum(axis=0)]])
    return loss_of(reached @ total[:-1], total[-1] + (1 - reached) @ total[:-1])
