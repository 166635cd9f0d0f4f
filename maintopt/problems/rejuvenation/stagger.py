"""Offsets that spread the restarts of a service's replicas evenly over its period."""

import numpy as np

from maintopt.arrays import Floats, spans
from maintopt.problems.rejuvenation.services import Services
from maintopt.result import Column, Content, Table


def most_at_once(services: Services, trigger: Floats) -> Floats:
    """Return how many replicas of each service are ever restarting together; NaN if that is not planned."""
    restart = services.stops.restart
    overlap = np.ceil(services.replicas * restart / (trigger + restart) * (1 - 1e-12))
    return np.full(len(services), np.nan) if services.aperiodic else overlap


def offset_table(services: Services, trigger: Floats) -> Table | None:
    """Return a row for each replica of the services that have several, and are restarted by the clock."""
    staggered = np.flatnonzero((services.replicas > 1) & (trigger < np.inf))
    if services.aperiodic or not len(staggered):
        return None
    counts = services.replicas[staggered].astype(np.intp)
    owner, replica = np.repeat(staggered, counts), spans(np.zeros_like(counts), counts)
    restart = services.stops.restart[owner]
    period = trigger[owner] + restart
    offset = replica * period / services.replicas[owner]
    # With restarts of whole steps, rounding down leaves any two replicas at least as many whole steps apart.
    offset = np.where(services.in_steps & (restart % 1 == 0), np.floor(offset), offset)
    times, detail = services.units.times, 0 if len(services) == 1 else 1
    content: Content = [
        (Column("name", "Service", style="text", detail=detail), [services.names[each] for each in owner]),
        (Column("replica", "Replica", detail=detail), (replica + 1).tolist()),
        (Column("offset", "Offset", times, detail=detail), offset),
        (Column("first_restart", "First restart at", times, detail=detail), offset + trigger[owner]),
        (Column("period", "Then every", times, detail=detail), period),
    ]
    note = "A failure restarts its replica's clock, so put that replica back in its turn afterwards."
    return Table.of("Offsets", content, note)
