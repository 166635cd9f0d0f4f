"""All that a review finds, before it is put into tables and words."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintopt.fitting.orders.parts import NamedParts, find_parts
from maintopt.fitting.orders.reading import read_orders
from maintopt.fitting.orders.windows import find_windows
from maintopt.fitting.review.bad_actors import Ranking
from maintopt.fitting.review.forecast import Forecast, make_forecast
from maintopt.fitting.review.history import History
from maintopt.fitting.review.lives import life_verdicts
from maintopt.fitting.review.programme import Programme, find_programme
from maintopt.fitting.review.quality import Finding, check_quality
from maintopt.fitting.sources import Sources
from maintopt.result import Table


@dataclass(frozen=True, eq=False)
class Findings:
    """``parts`` and ``codes`` are None where the unplanned orders name none."""

    history: History
    quality: list[Finding]
    programme: Programme
    assets: Ranking
    named: NamedParts
    parts: Ranking | None
    codes: Ranking | None
    forecast: Forecast
    lives: Table

    @classmethod
    def of(cls, sources: Sources, progress: Callable[[str, float], None]) -> "Findings":
        """Read some exports, and ask each question of them."""
        orders = read_orders(sources, all_planned=True)
        windows = find_windows(sources, orders, for_lives=False)
        progress("Finding the parts", 0.5)
        named = find_parts(sources, orders, in_text=True)
        lives = life_verdicts(sources, orders, windows, named)
        progress("Finding the programme", 0.6)
        history = History.of(sources, orders, windows)
        programme = find_programme(history)
        progress("Forecasting", 0.8)
        by_part, by_code = (
            Ranking.by_part(history, named),
            Ranking.by_label(history, *history.labels("code")[:2]),
        )
        return cls(
            history,
            check_quality(history, programme.of_order),
            programme,
            Ranking.by_label(history, windows.names, history.asset, of_assets=True),
            named,
            by_part if named.source != "none" and len(by_part.order) else None,
            by_code if len(by_code.order) else None,
            make_forecast(history),
            lives,
        )

    @property
    def finest(self) -> Ranking | None:
        """What tells one repair from another: the code where parts are only a column's few broad names."""
        broad = (
            self.parts
            and self.codes
            and self.named.source == "column"
            and 2 * len(self.parts.worst_first) < len(self.codes.worst_first)
        )
        return self.codes if broad else self.parts or self.codes

    @cached_property
    def asset_names(self) -> list[str]:
        """Each asset as a reader knows it: its number, with its name if the export gives one."""
        return _with_descriptions(self.history.windows.names, self.history.asset_descriptions)

    def names_of(self, ranking: Ranking) -> list[str]:
        """Return the names of some parts, or the codes with their descriptions."""
        return (
            _with_descriptions(ranking.names, self.code_descriptions)
            if ranking is self.codes
            else ranking.names
        )

    @cached_property
    def code_descriptions(self) -> list[str | None]:
        """What each code stands for, if the export says."""
        names, codes, _ = self.history.labels("code")
        return self.history.latest("code_description", codes, len(names), codes >= 0)

    def planned_share(self, key: str) -> float:
        """Return the planned orders' share of an amount, or of the ``orders``."""
        history = self.history
        booked = np.ones(len(history.rows)) if key == "orders" else getattr(history, key)
        whole = np.nansum(booked)
        return float(np.nansum(booked[history.planned]) / whole) if whole > 0 else np.nan

    @property
    def on_time_share(self) -> float:
        """The share of the active tasks' recent occurrences that were done on time."""
        own = self.programme.recurring
        due = np.nansum(self.programme.due[own])
        return float(np.nansum(self.programme.on_time[own]) / due) if due else np.nan


def _with_descriptions(names: list[str], texts: list[str | None]) -> list[str]:
    return [
        f"{name} {text}" if text and text != name else name for name, text in zip(names, texts, strict=True)
    ]
