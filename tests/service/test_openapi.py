"""The OpenAPI document is valid and true, and nothing that it allows or forbids is a server error."""

import json
import subprocess
import sys

import jsonschema
import openapi_spec_validator

from benchmarks.servers import Server
from tests.plants import ROOT
from tests.service.openapi_copy import as_stored

# A quarter of its time would go on collecting garbage.
SCHEMATHESIS = (
    "import gc; gc.set_threshold(200_000); from schemathesis.cli import schemathesis; schemathesis()"
)


def test_the_document_is_the_one_that_was_released():
    """Clients are generated from it. After a change that breaks none, ``make schemas`` stores it again."""
    assert as_stored() == json.loads((ROOT / "configs/openapi.json").read_text())


def test_the_document_is_valid_and_its_examples_run_and_answer_as_it_says(server):
    document = server.http.get("/openapi.json").json()
    openapi_spec_validator.validate(document)

    def check(content, value):
        jsonschema.Draft202012Validator(content["schema"] | {"components": document["components"]}).validate(
            value
        )

    posts = {
        route: each["post"]
        for route, each in document["paths"].items()
        if "requestBody" in each.get("post", {})
    }
    assert len(posts) == 8
    for route, operation in posts.items():
        body = operation["requestBody"]["content"]["application/json"]
        for example in body["examples"].values():
            check(body, example["value"])
            response = server.http.post(
                route, json=example["value"], params={"runs": 20} if "simulate" in route else {}
            )
            assert response.is_success, response.text
            check(
                operation["responses"][str(response.status_code)]["content"]["application/json"],
                response.json(),
            )


def test_schemathesis_finds_no_server_error(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with Server(tmp_path, "--max-seconds", 1, "--workers", 1) as server:
        command = [sys.executable, "-c", SCHEMATHESIS, "run", f"{server.url}openapi.json"]
        options = ["--seed", "1", "--max-examples", "10", "--phases", "fuzzing", "--checks", checks]
        options += ["--suppress-health-check", "all", "--generation-database", "none", "--no-shrink"]
        finished = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
        assert finished.returncode == 0, finished.stdout[-6000:]
        assert len({each["route"] for each in server.events("request")}) >= 12
