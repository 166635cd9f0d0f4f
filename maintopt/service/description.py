"""The parts of the OpenAPI document that FastAPI cannot infer, since our own readers take the bodies."""

import json
import typing
from typing import Any

from fastapi.utils import deep_dict_update

from maintopt import api
from maintopt.inputs.yaml_text import parse_yaml
from maintopt.reports.files import FORMATS
from maintopt.result import Status
from maintopt.service.bodies import BODY_NAMES
from maintopt.service.calls import OPTIONS
from maintopt.service.examples import ALL_KINDS, examples
from maintopt.service.fit_input import FitInput
from maintopt.service.models import OF_RECORDS, ProblemDetails, Verb
from maintopt.service.refusals import SORTS
from maintopt.service.responses import MEDIA_TYPES, PROBLEM_TYPE
from maintopt.version import FORMAT

_AT = "#/components/schemas/"
_BINARY = {"type": "string", "format": "binary"}
_LIVES = {"tables": [{"time": [410, 520, 640, 700, 810, 900, 900], "event": [1, 1, 1, 1, 1, 0, 0]}]}
_REPORT_FORMAT = {
    "name": "format",
    "in": "query",
    "description": "The report's format. If left out: the one type that Accept names, or else JSON.",
    "schema": {"type": "string", "enum": list(FORMATS)},
}
_FIGURE, _ROWS = {"type": ["number", "null"]}, {"type": "array", "items": {"type": "object"}}
_RESULT: dict[str, Any] = {
    "format": {"const": FORMAT},
    "kind": {"type": "string"},
    "status": {"enum": list(typing.get_args(Status))},
    "objective": _FIGURE,
    "bound": _FIGURE | {"description": "A value that no plan can beat."},
    "gap": _FIGURE | {"description": "Their relative distance."},
    "summary": {"type": "object", "description": "Named figures."},
    "items": _ROWS | {"description": "A row for each entry of the problem's list."},
    "tables": {"type": "object", "additionalProperties": _ROWS},
    "warnings": {"type": "array", "items": {"type": "string"}},
    "provenance": {"type": "object"},
    "report": {"type": "object", "description": "The sentences, charts and labels of the reports."},
}


def _named(name: str) -> dict[str, Any]:
    return {"$ref": _AT + name}


def _problem(verb: Verb) -> dict[str, Any]:
    if verb == "compare":
        return {"oneOf": [_named("Problem"), _named("StudyProblem")]}
    return _named("FitInput" if verb in OF_RECORDS else "Problem")


def _examples(verb: Verb) -> dict[str, Any]:
    if verb == "review":
        dates = ["2025-01-06", "2025-02-03", "2025-02-20", "2025-03-04", "2025-04-02", "2025-05-05"]
        types = ["PM", "PM", "CM", "PM", "PM", "PM"]
        value = {"tables": [{"asset": ["P-101"] * len(dates), "date": dates, "type": types}]}
        return {"orders": {"summary": "Made-up orders on one pump", "value": value}}
    if verb == "fit":
        return {"lives": {"summary": "Five failures and two survivors", "value": _LIVES}}
    return {
        each.kind: {"summary": each.question, "value": parse_yaml(each.text, each.kind)}
        for each in examples()
        if each.verb == verb or (verb in ("evaluate", "simulate") and each is examples()[0])
    }


def _form(**fields: Any) -> dict[str, Any]:
    own = {
        "problem": _BINARY | {"description": "The problem, or a table. A lone upload need not be called so."},
        "files": {"type": "array", "items": _BINARY, "description": "What the problem names, by file name."},
        "options": {"type": "string", "description": "Options, as a JSON object."},
    }
    return {
        "multipart/form-data": {
            "schema": {"type": "object", "properties": fields | own, "required": [*fields]}
        }
    }


def _of_result() -> dict[str, Any]:
    """Describe an operation that gives a report."""
    content: dict[str, Any] = {name: {} for name in MEDIA_TYPES.values()}
    content["application/json"] = {"schema": _named("Result")}
    return {
        "parameters": [_REPORT_FORMAT],
        "responses": {"200": {"description": "The result.", "content": content}},
    }


def _of_verb(verb: Verb) -> dict[str, Any]:
    """Describe a verb's operation."""
    content: dict[str, Any] = {
        name: {"schema": _problem(verb) if name.endswith(("json", "yaml")) else _BINARY}
        for name in BODY_NAMES
    }
    content["application/json"]["examples"] = _examples(verb)
    parameters = [
        {"name": key, "in": "query", "description": own["description"], "schema": _in_a_query(own)}
        for key, own in OPTIONS[verb].model_json_schema()["properties"].items()
        if key != "cells"
    ]
    body = {"required": True, "content": content | _form()}
    return _of_result() | {"parameters": [*parameters, _REPORT_FORMAT], "requestBody": body}


def _in_a_query(schema: dict[str, Any]) -> dict[str, Any]:
    """A query has no null and no object."""
    forms = [each for each in schema.get("anyOf", [schema]) if each.get("type") not in ("null", "object")]
    forms = list(map(_without_null_default, forms))
    return forms[0] if len(forms) == 1 or forms[0].get("type") == "array" else {"anyOf": forms}


def _of_check() -> dict[str, Any]:
    """Describe an operation whose body is a job."""
    first = {verb: next(iter(_examples(verb).values())) for verb in ("solve", "fit")}
    own = {verb: each | {"value": {"verb": verb, "problem": each["value"]}} for verb, each in first.items()}
    content = {"application/json": {"schema": _named("JobRequest"), "examples": own}}
    return {"requestBody": {"required": True, "content": content | _form(verb={"enum": list(OPTIONS)})}}


def _of_submit() -> dict[str, Any]:
    """Describe the operation that makes a job."""
    told = {
        "Location": "The job's own address.",
        "Idempotency-Replayed": "true if the job was there already.",
    }
    accepted = {
        "headers": {name: {"description": text, "schema": {"type": "string"}} for name, text in told.items()},
        "links": {
            name: {"operationId": name, "parameters": {"id": "$response.body#/id"}}
            for name in ("get_job", "get_result", "cancel_job", "delete_job")
        },
    }
    return _of_check() | {"responses": {"202": accepted}}


def _without_null_default(schema: dict[str, Any]) -> dict[str, Any]:
    """OpenAPI wants a default to be a valid value."""
    return {key: value for key, value in schema.items() if (key, value) != ("default", None)}


def _components(name: str, schema: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return a schema and its definitions. A prefix keeps those of two kinds apart."""
    moved = json.loads(
        json.dumps(schema).replace("#/$defs/", _AT + prefix), object_hook=_without_null_default
    )
    moved.pop("$schema", None)
    return {prefix + key: own for key, own in moved.pop("$defs", {}).items()} | {name: moved}


def _schemas() -> dict[str, Any]:
    found = _components("ProblemDetails", ProblemDetails.model_json_schema())
    found |= _components("FitInput", FitInput.model_json_schema())
    for kind in ALL_KINDS:
        found |= _components(f"{kind.title()}Problem", api.schema(kind), f"{kind.title()}.")
    kinds = [_named(f"{kind.title()}Problem") for kind in ALL_KINDS if kind != "study"]
    jobs = []
    for verb, options in OPTIONS.items():
        found |= _components(options.__name__, options.model_json_schema())
        keys = {"verb": {"const": verb}, "problem": _problem(verb), "options": _named(options.__name__)}
        jobs.append({"type": "object", "title": verb, "properties": keys, "required": ["verb", "problem"]})
    return found | {
        "Problem": {"oneOf": kinds, "description": "A path in it can only name an upload."},
        "JobRequest": {"oneOf": [each | {"additionalProperties": False} for each in jobs]},
        "Result": {"type": "object", "properties": _RESULT, "required": list(_RESULT)},
    }


def _errors(path: str, method: str) -> dict[str, Any]:
    statuses = {400, 403, 500, 503} | ({401, 422} if path != "/health" else set())
    statuses |= {408, 413, 415, 429} if method == "post" or path.endswith("/result") else set()
    statuses |= {404, 409} if "{id}" in path else set()
    return {
        str(status): {
            "description": ". ".join(title for own, title in SORTS.values() if own == status) + ".",
            "content": {PROBLEM_TYPE: {"schema": _named("ProblemDetails")}},
        }
        for status in sorted(statuses)
    }


def completed(document: dict[str, Any]) -> dict[str, Any]:
    """Return FastAPI's document with the bodies, the problems, the errors and the tokens."""
    schemas = document["components"]["schemas"] | _schemas()
    document["components"] = {
        "schemas": {key: own for key, own in sorted(schemas.items()) if not key.endswith("ValidationError")},
        "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
    }
    document["security"] = [{"token": []}, {}]
    own = {"check": _of_check(), "submit_job": _of_submit(), "get_result": _of_result()}
    own |= {verb: _of_verb(verb) for verb in OPTIONS}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            deep_dict_update(operation, own.get(operation["operationId"], {}))
            operation["responses"] |= _errors(path, method)
    return document
