"""The commands. Each imports what it needs when it runs, so that help is instant."""

import io
import json
import sys
from collections.abc import Callable, Sequence

from cyclopts import App, CycloptsError, Parameter

from maintopt.cli.answers import BAD_INPUT, FAILED
from maintopt.cli.serving import serve
from maintopt.cli.verbs import compare, evaluate, fit, review, simulate, solve
from maintopt.errors import InputError, MaintoptError
from maintopt.version import VERSION

app = App(
    name="maintopt",
    version=f"maintopt {VERSION}",
    help="Maintenance plans from a parts table, each with a proof of how far it can be from the best.",
    help_epilogue="Exit status: 0 a result, 2 bad input, 3 infeasible, 4 no plan in time.\n",
    default_parameter=Parameter(negative=()),
)


def init(kind: str, /) -> None:
    """Print a commented problem that runs as it is.

    Parameters
    ----------
    kind
        The kind of problem, such as intervals.
    """
    from maintopt import api

    sys.stdout.write(api.template(kind))


def schema(kind: str, /) -> None:
    """Print the JSON Schema of a kind of problem.

    Parameters
    ----------
    kind
        The kind of problem, such as intervals.
    """
    from maintopt import api

    print(json.dumps(api.schema(kind), indent=2))


_COMMANDS: list[Callable[..., int | None]] = [
    solve,
    evaluate,
    simulate,
    compare,
    fit,
    review,
    init,
    schema,
    serve,
]
for _place, _command in enumerate(_COMMANDS):
    app.command(_command, sort_key=_place)


def run(arguments: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A bare C locale claims ASCII, though its terminal nearly always shows UTF-8.
            stream.reconfigure(encoding="utf-8" if stream.encoding == "ascii" else None, errors="replace")
    try:
        command, bound, _ = app.parse_args(arguments, exit_on_error=False, print_error=True)
        return command(*bound.args, **bound.kwargs) or 0
    except CycloptsError:
        return BAD_INPUT
    except MaintoptError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
