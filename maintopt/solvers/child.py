"""A child process that answers requests, can be killed at any moment, and never outlives its parent."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple


class Note(NamedTuple):
    """What a child says while it works."""

    content: Any


class Gone(Exception):
    """The child ended without an answer."""


class Child:
    """The parent's side. ``module`` has a ``main`` that calls ``serve``."""

    def __init__(self, module: str, environment: Mapping[str, str] | None = None) -> None:
        # Not multiprocessing: its spawn method would import the user's script again.
        # -P and an explicit path keep a file in the working folder from standing in for a library.
        package = str(Path(__file__).parents[2])
        start = f"import sys; sys.path.append({package!r}); from {module} import main; main()"
        self.parent = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,
        )
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()

    @property
    def usable(self) -> bool:
        """Whether it lives, and is this process's own and no copy from a fork."""
        return self.parent == os.getpid() and self.process.poll() is None

    def ask(self, request: Any) -> None:
        """Hand over a request, without waiting."""
        threading.Thread(target=self._exchange, args=(request,), daemon=True).start()

    def reply(self, seconds: float) -> Any:
        """Return the next ``Note``, the answer or ``Gone``; None if nothing comes in time."""
        try:
            return self._replies.get(timeout=seconds)
        except queue.Empty:
            return None

    def _exchange(self, request: Any) -> None:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            while isinstance(reply := pickle.load(self.process.stdout), Note):
                self._replies.put(reply)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            reply = Gone()
        self._replies.put(reply)

    def kill(self) -> None:
        """End the child, and any program that it started."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            if sys.platform != "win32":
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()


def serve(answer: Callable[[Any, Callable[[Any], None]], Any]) -> None:
    """The child's side: answer until the parent goes away. ``answer`` may send notes as it works."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)

    def send(reply: Any) -> None:
        pickle.dump(reply, outgoing)
        outgoing.flush()

    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    while True:
        send(answer(requests.get(), lambda content: send(Note(content))))


def _listen(incoming: BinaryIO, requests: "queue.SimpleQueue[Any]") -> None:
    """Pass requests on. The pipe closes when the parent dies, however it dies, and that ends the work."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        if sys.platform != "win32":
            os.killpg(0, signal.SIGKILL)
        os._exit(1)
