"""What a review says first: its headline, its figures, and its findings in plain words."""

import numpy as np

from maintopt.fitting.review.bad_actors import IMPROVING, REPEAT_DAYS, WORSENING, Ranking
from maintopt.fitting.review.findings import Findings
from maintopt.fitting.review.forecast import SHORTEST_HISTORY
from maintopt.fitting.review.lives import NO_WEAR, UNTOLD, WEARS
from maintopt.fitting.review.tables import frequencies_of
from maintopt.inputs.stamps import date_of
from maintopt.result import Highlight
from maintopt.wording import count_of, listing, number, shorten, whole_percent

_UNSURE = 0.7
ASSUMPTIONS = (
    "A task is its PM number, else its job plan, else its code, else its text without dates and numbers. Its "
    "frequency is the standard one that best explains its recent gaps, allowing for late, skipped and "
    "doubled orders.",
    "A job is on time if it came within a tenth of its interval, or 2 days, after its due date. Where the "
    "export has no due dates, it is due one interval after the job before, and a skipped job counts as late.",
    "Trends are tested against a renewal process (Lewis and Robinson), with a 5 % chance of any false "
    "alarm in a table.",
    "The forecast is for the assets in service, if they are run, maintained and recorded as they are now. "
    "Recent years count for more, and an asset with few orders leans on the others.",
)


def _worst(ranking: Ranking, most: int) -> list[int]:
    """Return the few that lead: those that together hold half, and have any."""
    order = ranking.worst_first[:most]
    order = order[ranking.measure[order] > 0]
    return list(order[: np.searchsorted(np.cumsum(ranking.shares[order]), 0.5) + 1].tolist())


def _range(found: Findings) -> str:
    return f"{number(found.forecast.fleet.low[0])} to {number(found.forecast.fleet.high[0])}"


def headline(found: Findings) -> str:
    """Return where it hurts, what is done, and what is coming, with any doubt that goes with it."""
    history, assets, tasks = found.history, found.assets, int(found.programme.recurring.sum())
    span = f"{date_of(history.start)[:7]} to {date_of(history.end)[:7]}"
    sentences = [
        f"{count_of(len(history.rows), 'order')} on {count_of(history.size, 'asset')}, {span}, show "
        + (
            f"{count_of(tasks, 'task')} done at a fixed interval today."
            if tasks
            else "no task that is done at a fixed interval today."
        )
    ]
    if history.planned.all():
        return f"{sentences[0]} None of them is unplanned."
    if history.size > 1 and (worst := _worst(assets, 3)):
        names = [
            shorten(found.asset_names[at], 40) + " (out of service)" * bool(history.windows.retired[at])
            for at in worst
        ]
        verb = "has" if len(worst) == 1 else "have"
        sentences.append(
            f"{listing(names)} {verb} {whole_percent(assets.shares[worst].sum())} of the unplanned "
            f"{assets.ranked_by}."
        )
    forecast = found.forecast
    if not np.isnan(forecast.fleet.mean[0]):
        held, tried = forecast.years_in_range, len(forecast.backtests)
        doubt = f", though such a range held in only {held} of {count_of(tried, 'past year')}" * (
            held < 0.7 * tried
        )
        doubt += ", from too short a history to test" * (not tried)
        sentences.append(
            f"Expect about {number(round(forecast.fleet.mean[0]))} unplanned orders in the year from "
            f"{date_of(history.end)[:7]} (90 % range {_range(found)}{doubt})."
        )
    return " ".join(sentences)


def highlights(found: Findings) -> list[Highlight]:
    """Return the figures to lead with."""
    history, forecast = found.history, found.forecast
    gone = int(history.windows.retired.sum())
    shares = [
        f"{whole_percent(share)} of {key}"
        for key in ("labour", "cost")
        if not np.isnan(share := found.planned_share(key))
    ]
    figures = [
        Highlight("Assets in service", f"{history.size - gone:,}", f"{gone:,} left service" * bool(gone)),
        Highlight("Planned share of orders", whole_percent(found.planned_share("orders")), ", ".join(shares)),
    ]
    if not np.isnan(found.on_time_share):
        figures.append(
            Highlight("Recurring jobs on time", whole_percent(found.on_time_share), "in the last years")
        )
    if not np.isnan(mean := forecast.fleet.mean[0]):
        figures.append(
            Highlight("Unplanned orders next year", number(round(mean)), f"90 % range {_range(found)}")
        )
    return figures


def lead(found: Findings) -> list[str]:
    """Return a paragraph on each question."""
    grave = [each.detail for each in found.quality if each.grave]
    others = len(found.quality) - len(grave[:3])
    quality = " ".join(grave[:3]) or ("No fault spoils much." if others else "No fault was found.")
    paragraphs = {
        "The programme": _programme(found),
        "Where it hurts": _bad_actors(found),
        "Trends": _trends(found),
        "The forecast": _forecast(found),
        "Lives": _lives(found),
        "The records": quality
        + f" The table of data quality has {count_of(others, 'lesser finding')}." * bool(others),
    }
    return [f"{title}: {text}" for title, text in paragraphs.items() if text]


def _programme(found: Findings) -> str:
    own = found.programme
    if not len(own):
        return "No order is planned."
    rows = np.flatnonzero(own.recurring)
    kinds: dict[tuple[str, str], int] = {}
    for at, often in zip(rows.tolist(), frequencies_of(own.interval[rows]), strict=True):
        key = (shorten(own.labels["description"][at] or own.task[at], 45), often)
        kinds[key] = kinds.get(key, 0) + 1
    commonest = sorted(kinds, key=lambda key: -kinds[key])[:4]
    told = "; ".join(
        f"{name}, {often} on {count_of(kinds[name, often], 'asset')}" for name, often in commonest
    )
    irregular, stopped = (
        own.jobs_per_year[np.isnan(own.interval)].sum(),
        int((~own.active & ~np.isnan(own.interval)).sum()),
    )
    sentences = [
        f"The {'commonest tasks are' if len(kinds) > 1 else 'one regular task is'} {told}."
        if told
        else "No planned work comes at a fixed interval today."
    ]
    sentences += [
        f"Planned work with no rhythm comes to about {count_of(round(irregular), 'job')} a year."
    ] * bool(irregular > 0.5)
    sentences += [
        f"{count_of(stopped, 'task')} that had a rhythm {'has' if stopped == 1 else 'have'} stopped."
    ] * bool(stopped)
    if unsure := int((own.confidence[rows] < _UNSURE).sum()):
        sentences.append(
            f"Check the frequency of {count_of(unsure, 'task')} whose dates are too ragged to be sure of it."
        )
    return " ".join(sentences)


def _bad_actors(found: Findings) -> str:
    if (ranking := found.finest) is None:
        return "" if found.history.planned.all() else "The unplanned orders name no parts or codes."
    names, noun = found.names_of(ranking), "part" if ranking is found.parts else "code"
    worst = [f"{shorten(names[at], 45)} ({whole_percent(ranking.shares[at])})" for at in _worst(ranking, 5)]
    sentences = [
        f"By unplanned {ranking.ranked_by}, the worst {noun}{'s are' if len(worst) > 1 else ' is'} "
        f"{listing(worst)}."
    ] * bool(worst)
    if chronic := [
        names[at] for at in np.argsort(-ranking.count, kind="stable")[:3] if ranking.pattern[at] == "chronic"
    ]:
        sentences.append(f"Frequent and cheap each time: {listing(chronic)}.")
    if again := len(np.unique(ranking.repeats.order)):
        share = whole_percent(again / np.count_nonzero(~found.history.planned))
        sentences.append(
            f"{share} of the unplanned orders came within {REPEAT_DAYS} days of another for the same "
            f"asset and {noun}."
        )
    return " ".join(sentences)


def _trends(found: Findings) -> str:
    assets, sentences = found.assets, []
    for trend, words in ((WORSENING, "more"), (IMPROVING, "less")):
        own = assets.worst_first[((assets.trend == trend) & found.history.in_service)[assets.worst_first]]
        if len(own):
            sentences.append(
                f"Unplanned orders come {words} often than they did on "
                f"{listing([found.asset_names[at] for at in own])}."
            )
    return " ".join(sentences) or "No asset in service shows a trend beyond chance." * bool(len(assets.order))


def _forecast(found: Findings) -> str:
    forecast = found.forecast
    if np.isnan(forecast.fleet.mean[0]):
        short = found.history.end - found.history.start < SHORTEST_HISTORY
        return f"There is none, since the records cover under {SHORTEST_HISTORY} days." * bool(short)
    if not forecast.backtests:
        return (
            "Under two years of records are too few to test it, so its range rests partly on an "
            "assumed spread."
        )
    own, naive = (number(each, 2) for each in forecast.mean_errors())
    return (
        f"Made in past years, its range held the fleet's true count in {forecast.years_in_range} of "
        f"{len(forecast.backtests)}, and for "
        f"{whole_percent(forecast.coverage)} of single assets. It missed an asset's year by {own} orders on "
        f"average, and 'as last year' by {naive}."
    )


def _lives(found: Findings) -> str:
    names, verdict = (np.asarray(found.lives.cells[key]) for key in ("name", "verdict"))
    if not len(names):
        return "No order says that a named part was made new, so there is no life to plan on."
    wear, steady, untold = (list(names[verdict == each]) for each in (WEARS, NO_WEAR, UNTOLD))
    sentences = [
        f"These wear out, so renewing them in time may pay: {listing(wear)}."
        if wear
        else "No part is shown to wear out."
    ]
    sentences += [
        f"These show no wear, though a name may stand for several parts: {listing(steady)}."
    ] * bool(steady)
    sentences += [f"For {count_of(len(untold), 'part')} the records cannot tell."] * bool(untold)
    return " ".join(sentences)
