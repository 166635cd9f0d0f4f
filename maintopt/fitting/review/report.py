"""The result of a review."""

from collections.abc import Callable

import numpy as np

from maintopt.fitting.orders.draft import draft_map
from maintopt.fitting.orders.fates import LOSSES, REASONS
from maintopt.fitting.review import text
from maintopt.fitting.review.bad_actors import IMPROVING, WORSENING
from maintopt.fitting.review.charts import review_charts
from maintopt.fitting.review.findings import Findings
from maintopt.fitting.review.lives import WEARS
from maintopt.fitting.review.problem import next_year
from maintopt.fitting.review.tables import review_tables
from maintopt.fitting.sources import Sources, fingerprint
from maintopt.inputs.stamps import date_of
from maintopt.result import Attachment, Result, Scalar, Story
from maintopt.wording import count_of, listing


def review_orders(sources: Sources, progress: Callable[[str, float], None]) -> Result:
    """Review some exports of work orders."""
    found = Findings.of(sources, progress)
    history, (problem, lists) = found.history, next_year(found)
    story = Story(
        sources.settings.map.title or "Review of the work orders",
        text.headline(found),
        text.lead(found),
        text.highlights(found),
        review_charts(found),
        text.ASSUMPTIONS,
    )
    counts = np.bincount(history.orders.ledger.fate, minlength=max(LOSSES) + 1)
    warnings = [
        f"Left out {count_of(int(counts[fate]), 'order')}{', each' * int(counts[fate] > 1)} because "
        f"{REASONS[fate]}."
        for fate in LOSSES
        if counts[fate]
    ]
    for source in sources.each:
        if unused := source.unused:
            warnings.append(
                f"{source.sheet.name}: no use is made of "
                f"{listing([repr(each) for each in unused], 15)}. To use one, give --column "
                "ROLE=HEADING."
            )
    drafted = Attachment(draft_map(sources, history.orders.types, history.orders.statuses))
    hashed = fingerprint(
        sources.settings, history.asset, history.day, history.planned, history.cost, history.labour
    )
    return Result(
        "review",
        "evaluated",
        _summary(found),
        story,
        review_tables(found) | lists,
        warnings=warnings,
        provenance={"problem_hash": hashed},
        attachments={"yaml": problem, "map.yaml": drafted},
    )


def _summary(found: Findings) -> dict[str, Scalar]:
    history, programme, forecast = found.history, found.programme, found.forecast
    error, naive = forecast.mean_errors()
    return {
        **history.orders.ledger.counts(),
        "orders": len(history.rows),
        "planned": int(history.planned.sum()),
        "unplanned": int((~history.planned).sum()),
        "observed_from": date_of(history.start),
        "observed_until": date_of(history.end),
        "assets": history.size,
        "assets_in_service": int(history.in_service.sum()),
        "assets_worsening": int((found.assets.trend == WORSENING).sum()),
        "assets_improving": int((found.assets.trend == IMPROVING).sum()),
        "active_tasks": int(programme.recurring.sum()),
        "on_time_share": found.on_time_share,
        **{f"planned_share_{key}": found.planned_share(key) for key in ("orders", "labour", "cost")},
        "unplanned_with_part": len(np.unique(found.parts.order)) if found.parts else 0,
        "repeats": len(np.unique(found.finest.repeats.order)) if found.finest else None,
        "forecast": round(float(forecast.fleet.mean[0]), 1),
        "forecast_low": forecast.fleet.low[0],
        "forecast_high": forecast.fleet.high[0],
        "backtest_coverage": forecast.coverage,
        "backtest_fleet_coverage": forecast.years_in_range / len(forecast.backtests)
        if forecast.backtests
        else None,
        "backtest_error": error,
        "backtest_last_year_error": naive,
        "parts_wearing_out": int((np.asarray(found.lives.cells["verdict"]) == WEARS).sum()),
    }
