"""Dask distributed as an executor: a local cluster, or one that is already running."""

import contextlib
import logging
import re
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any, NoReturn

from maintopt.errors import Fault, InputError
from maintopt.extras import how_to_install
from maintopt.version import VERSION

_PATIENCE_SECONDS = 15


def is_address(text: str) -> bool:
    """Return whether some text is a scheduler's address."""
    return bool(re.fullmatch(r"(tcp|tls)://\S+:\d{1,5}", text))


def killed_workers(error: BaseException | None) -> bool:
    """Return whether Dask gave a task up after several workers died on it."""
    return type(error).__name__ == "KilledWorker"


@contextlib.contextmanager
def joined(address: str, workers: int | None) -> Iterator[tuple[Executor, int]]:
    """Yield the executor of a cluster and how many tasks it runs at once."""
    with connected(address, workers) as client:
        yield client.get_executor(pure=False), workers or sum(client.nthreads().values())


@contextlib.contextmanager
def connected(address: str, workers: int | None) -> Iterator[Any]:
    """Yield a client of a cluster whose workers have this maintopt. The address ``dask`` starts one."""

    def refuse(message: str, remedy: str) -> NoReturn:
        raise InputError([Fault(message, remedy, key="executor", value=address)]) from None

    try:
        import distributed
    except ImportError:
        refuse("needs Dask, which is not installed", how_to_install("dask"))
    dask: Any = distributed
    with contextlib.ExitStack() as stack:
        target = address
        if address == "dask":
            options = {"threads_per_worker": 1, "dashboard_address": None, "silence_logs": logging.CRITICAL}
            target = stack.enter_context(dask.LocalCluster(n_workers=workers, host="127.0.0.1", **options))
        try:
            client = stack.enter_context(dask.Client(target, timeout=_PATIENCE_SECONDS, set_as_default=False))
        except OSError:
            refuse("does not answer", "Check the address, and that 'dask scheduler' is running there.")
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            refuse("has no workers", f"Start some with 'dask worker {address} --nthreads 1'.")
        if (versions := set(client.run(_asking_version()).values())) != {VERSION}:
            found = ", ".join(sorted(versions - {VERSION}))
            refuse(f"has workers whose maintopt is {found}", f"Install maintopt {VERSION} on every worker.")
        yield client


def _asking_version() -> Any:
    """Return a function that is sent by value, and so runs even on a worker that lacks maintopt."""

    def version() -> str:
        try:
            return str(__import__("maintopt").__version__)
        except ImportError:
            return "missing"

    return version
