"""The command line: a thin door onto the verbs."""

import gc
import os
import sys
from typing import NoReturn

_INTERRUPTED = 130
_READER_LEFT = 141


def main() -> NoReturn:
    """Run a command and exit. Ctrl-C is caught here, so that it also ends the imports cleanly."""
    # Our matrices are tiny, and idle BLAS threads only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing and reading make many objects and hardly any garbage, so frequent collections are wasted.
    gc.set_threshold(200_000)
    try:
        from maintopt.cli.commands import run

        status = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = _READER_LEFT
    except BaseException as error:
        if not _is_interrupt(error):
            raise
        print("Interrupted.", file=sys.stderr)
        status = _INTERRUPTED
    gc.freeze()
    sys.exit(status)


def _is_interrupt(error: BaseException | None) -> bool:
    """A compiled module that is interrupted while it loads raises an error of its own from the interrupt."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
