"""The tables of a fleet's risk of conflicts."""

import numpy as np

from maintopt.arrays import Floats
from maintopt.evaluators.coincidence.sampling import LONGEST_CHAIN
from maintopt.evaluators.confidence import mean_margin, share_interval
from maintopt.problems.coincidence.formulation import Risk
from maintopt.problems.figures import carried_columns, round_times
from maintopt.result import Column, Content, Table

_MOST_PAIRS = 5000
_PAIRS_ON_THE_PAGE = 120
# A mean of counts that fewer runs than this have a share in has no trustworthy interval.
_FEWEST_RUNS = 100


def tables(risk: Risk) -> dict[str, Table]:
    """Return the tables that have any rows."""
    found = {"items": _items(risk), "over_time": _over_time(risk)}
    if risk.pairs is not None:
        found["pairs"] = _pairs(risk, risk.pairs)
    found |= {"chains": _chains(risk), "patterns": _patterns(risk), "clusters": _clusters(risk)}
    return {name: table for name, table in found.items() if len(table)}


def _from_runs(risk: Risk) -> str:
    return f"From {risk.tally.runs:,} runs, with 95 % confidence intervals."


def _chance_columns(chance: Floats, low: Floats, high: Floats, label: str, detail: int = 1) -> Content:
    return [
        (Column("probability", label, style="percent", detail=detail), chance),
        (Column("probability_low", "At least", style="percent", detail=detail), low),
        (Column("probability_high", "At most", style="percent", detail=detail), high),
    ]


def _seen_in(hits: list[int], risk: Risk, label: str) -> Content:
    runs = risk.tally.runs
    return _chance_columns(np.array(hits) / runs, *share_interval(hits, runs), label)


def _items(risk: Risk) -> Table:
    times, tally = risk.units.times, risk.tally
    both = np.full((len(risk), 1), np.nan) if risk.pairs is None else risk.pairs + risk.pairs.T
    rivals = [risk.names[row.argmax()] if row.max() > 1e-9 else None for row in both]
    content: Content = [
        (Column("name", "Name", style="text", detail=0), risk.names),
        (Column("age", "Age", times), risk.survivors.age),
        (Column("service_duration", "Service", times), risk.service),
        (Column("mean_residual_life", "Expected failure in", times, detail=0), risk.survivors.mean),
        (Column("expected_conflicts", "Expected conflicts", detail=0), both.sum(axis=1)),
        (
            Column("wait_probability", "Chance of waiting", style="percent", detail=0),
            tally.waits / tally.runs,
        ),
        (Column("expected_wait", "Expected wait", times), tally.waiting / tally.runs),
        (Column("likeliest_rival", "Likeliest to meet", style="text", detail=0), rivals),
    ]
    note = (
        f"Conflicts count the others whose service times overlap its own. Waits are from {tally.runs:,} runs."
    )
    return Table.of("Systems", carried_columns(risk.records, risk.rows, content), note, "expected_conflicts")


def _over_time(risk: Risk) -> Table:
    times = np.array(risk.problem.times) if risk.problem.times else round_times(risk.span, 12)
    detail = 0 if risk.problem.times else 1
    content: Content = [
        (Column("time", "Time", risk.units.times, detail=detail), times),
        *_chance_columns(*risk.opened_by(times), "Chance of a conflict", detail),
    ]
    note = "A conflict counts from the earlier of its two failures. "
    return Table.of("Risk over time", content, note + ("Exact." if risk.exact else _from_runs(risk)))


def _pairs(risk: Risk, pairs: Floats) -> Table:
    first, second = np.triu_indices(len(risk), 1)
    chance = np.minimum(pairs[first, second] + pairs[second, first], 1.0)
    kept = np.argsort(-chance, kind="stable")[:_MOST_PAIRS]
    first, second, detail = first[kept], second[kept], 1 if len(kept) <= _PAIRS_ON_THE_PAGE else 2
    content: Content = [
        (Column("first", "First", style="text", detail=detail), [risk.names[each] for each in first]),
        (Column("second", "Second", style="text", detail=detail), [risk.names[each] for each in second]),
        (Column("probability", "Chance of a conflict", style="percent", detail=detail), chance[kept]),
        (Column("second_waits", "The second waits", style="percent", detail=detail), pairs[first, second]),
        (Column("first_waits", "The first waits", style="percent", detail=detail), pairs[second, first]),
    ]
    cut = f" The likeliest {len(kept):,} of {len(chance):,}." * (len(kept) < len(chance))
    return Table.of("Pairs", content, f"Exact, for each pair as if it had the unit to itself.{cut}")


def _chains(risk: Risk) -> Table:
    tally = risk.tally
    lengths = np.arange(2, min(len(risk), LONGEST_CHAIN) + 1)
    seen, total, squares = tally.chains[:, lengths]
    count = np.where(seen >= _FEWEST_RUNS, total / tally.runs, np.nan)
    margin = mean_margin(total, squares, tally.runs)
    if risk.exact:
        count, margin = risk.exact.chains[lengths], np.nan * margin
    at_once = risk.overlaps.all_overlapping(len(lengths) + 1)[lengths] if risk.overlaps else np.nan * count
    content: Content = [
        (Column("involved", "Systems in the chain"), lengths),
        (Column("expected_count", "Expected chains"), count),
        (Column("expected_count_low", "At least"), np.maximum(count - margin, 0.0)),
        (Column("expected_count_high", "At most"), count + margin),
        (Column("all_overlapping", "Of those, all at once"), at_once),
        *_seen_in(seen.astype(int).tolist(), risk, "Chance of any"),
    ]
    exact = "The expected counts are exact" if risk.exact else "Those all at once are exact"
    note = (
        "In a chain each system fails within the service time of the one before; a long one holds many short "
        f"ones. {exact}; the rest is from {tally.runs:,} runs, with 95 % confidence intervals."
    )
    return Table.of("Chains", content, note)


def _patterns(risk: Risk) -> Table:
    tally = risk.tally
    keys = sorted(tally.pattern_runs)
    content: Content = [
        (Column("involved", "Systems involved"), [involved for involved, _ in keys]),
        (Column("overlapping", "Most at once"), [overlapping for _, overlapping in keys]),
        *_seen_in([tally.pattern_runs[key] for key in keys], risk, "Chance of any"),
        (
            Column("expected_count", "Expected count"),
            [tally.pattern_counts[key] / tally.runs for key in keys],
        ),
    ]
    note = "Whole chains, which no further failure extends, by how many service times overlap at their peak. "
    return Table.of("Patterns", content, note + _from_runs(risk), "probability")


def _clusters(risk: Risk) -> Table:
    met = risk.tally.clusters
    keys = sorted(met, key=lambda key: (key[0], -met[key]))
    content: Content = [
        (Column("clusters", "Separate clusters"), [count for count, _ in keys]),
        (
            Column("sizes", "Their sizes", style="text"),
            [" + ".join(map(str, each)) or None for _, each in keys],
        ),
        *_seen_in([met[key] for key in keys], risk, "Chance"),
    ]
    return Table.of(
        "Clusters", content, f"Each cluster is one whole chain. {_from_runs(risk)}", "probability"
    )
