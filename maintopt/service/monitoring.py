"""Logs as lines of JSON, and metrics for Prometheus. Neither holds a header, a query or a user's data."""

import datetime
import json
import logging
import sys
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

_logger = logging.getLogger("maintopt.service")
_BUCKETS = (0.005, 0.02, 0.1, 0.5, 2, 10, 60, 300, 1800)


def log(event: str, level: int = logging.INFO, /, **facts: Any) -> None:
    """Write one line."""
    _logger.log(level, event, extra={"facts": facts})


class _Lines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        line = {"time": moment.isoformat(timespec="milliseconds"), "level": record.levelname.lower()}
        line |= {"event": record.getMessage() or "error", **getattr(record, "facts", {"source": record.name})}
        if record.exc_info:
            line["trace"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def start_logging() -> None:
    """Send our lines, and the libraries' warnings, to standard error."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Lines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    _logger.setLevel(logging.INFO)


class Metrics:
    """One server's. Only ``jobs`` counts over all those that share a database."""

    def __init__(self) -> None:
        self.registry = own = CollectorRegistry()
        ProcessCollector(registry=own)
        self.requests = Counter(
            "maintopt_requests", "Requests that were answered.", ["method", "route", "status"], registry=own
        )
        self.request_seconds = Histogram(
            "maintopt_request_seconds", "The time to answer.", ["route"], registry=own, buckets=_BUCKETS
        )
        self.attempts = Counter("maintopt_attempts", "Attempts at jobs.", ["verb", "ending"], registry=own)
        self.attempt_seconds = Histogram(
            "maintopt_attempt_seconds", "The time of an attempt.", ["verb"], registry=own, buckets=_BUCKETS
        )
        self.jobs = Gauge("maintopt_jobs", "The jobs in the database.", ["state"], registry=own)
        self.busy = Gauge("maintopt_busy_workers", "The jobs that run here.", registry=own)
        self.slots = Gauge("maintopt_workers", "How many jobs may run here at once.", registry=own)
