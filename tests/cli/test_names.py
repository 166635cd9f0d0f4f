"""Scripts depend on these names and defaults, which are the same at every door."""

import inspect
import re
import typing

import pytest

import maintopt
from maintopt.cli.commands import app
from maintopt.problems.settings import SolverProfile
from maintopt.service import client
from maintopt.service.calls import OPTIONS
from maintopt.service.settings import Settings

COMMON = {"--output -o": (), "--json": False, "--set": (), "--skip-bad-rows": False}
SOLVING = {"--solver": "auto", "--gap": None, "--time-limit": None}
SHARING = {"--executor": "local", "--workers": None}
PLAYING = {"--runs": None, "--horizon": None, "--seed": 0, "--precision": None, "--plan": "best"}
FITTING = {"--distribution": (), "--column": ()} | dict.fromkeys(
    ["--shape", "--map", "--data", "--limit", "--warm-up"]
)
SERVING = {"--tokens": (), "--allowed-hosts": (), "--allowed-origins": ()} | dict.fromkeys(
    [
        *("--config", "--host", "--port", "--database", "--executor", "--workers", "--keep-days"),
        *("--max-seconds", "--max-memory-mb", "--max-body-mb", "--max-workbook-mb"),
        *("--max-queue", "--max-requests", "--max-attempts"),
    ]
)
COMMANDS = {
    "solve": (["FILE"], COMMON | SOLVING),
    "evaluate": (["FILE"], COMMON),
    "simulate": (["FILE"], COMMON | SOLVING | SHARING | PLAYING),
    "compare": (["FILE"], COMMON | SOLVING | SHARING | {"--checkpoint": None}),
    "fit": (["TABLES"], COMMON | FITTING),
    "review": (["EXPORTS"], COMMON | {"--column": (), "--map": None}),
    "init": (["KIND"], {}),
    "schema": (["KIND"], {}),
    "serve": ([], SERVING),
}
# A flag or a query parameter is given once for each entry, and Python takes them all in one dict.
IN_PYTHON = {"set": "overrides", "column": "columns"}


def arguments_of(command):
    own = app[command].assemble_argument_collection(
        default_parameter=app.default_parameter, parse_docstring=True
    )
    return [each for each in own if each.show]


def flags_of(command):
    return {each.field_info.name: each for each in arguments_of(command) if each.name.startswith("--")}


def test_the_commands_flags_and_defaults_are_those_that_were_released():
    found = {
        command: (
            [each.name for each in arguments_of(command) if not each.name.startswith("--")],
            {" ".join(each.names): each.field_info.default for each in flags_of(command).values()},
        )
        for command in app
        if not command.startswith("-")
    }
    assert found == COMMANDS


def as_in_python(defaults, *left_out):
    return {
        IN_PYTHON.get(key, key): None if value in ((), []) else value
        for key, value in defaults.items()
        if key not in left_out
    }


@pytest.mark.parametrize("verb", OPTIONS)
def test_an_option_has_one_name_and_one_default_in_the_shell_in_python_and_over_http(verb):
    _, *rest = inspect.signature(getattr(maintopt, verb)).parameters.values()
    python = {each.name: each.default for each in rest}
    shell = {key: each.field_info.default for key, each in flags_of(verb).items()}
    http = {key: each.default for key, each in OPTIONS[verb].model_fields.items()}
    assert as_in_python(shell, "output", "json") == as_in_python(python, "progress")
    the_servers = ("progress", "executor", "workers", "checkpoint")
    assert as_in_python(http, "cells") == as_in_python(python, *the_servers)


def test_the_client_takes_the_options_that_the_server_does():
    served = {IN_PYTHON.get(key, key) for each in OPTIONS.values() for key in each.model_fields}
    assert set(typing.get_type_hints(client.Options)) - {"files"} == served - {"cells"}


def test_each_setting_is_a_flag_and_help_gives_the_defaults_that_hold():
    """Help may not import pydantic, so it says them again."""
    serving, solving = flags_of("serve"), flags_of("solve")
    assert set(serving) - {"config"} == set(Settings.model_fields) - {"format"}
    fields = [
        (serving, Settings, set(serving) - {"config", "executor"}),
        (solving, SolverProfile, ("gap", "time_limit")),
    ]
    for flags, model, keys in fields:
        for key in keys:
            if default := model.model_fields[key].default:
                said = re.search(r"(\S+) by default", flags[key].parameter.help)[1]
                assert type(default)(said) == default, key
