"""The routes give what the library gives, and refuse what they must."""

import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import httpx
import openpyxl
import pandas as pd
import pytest
from prometheus_client.parser import text_string_to_metric_families

import maintopt
from benchmarks.servers import soon
from tests.jobs import SMALL, busy_worker, gone, lasting, submit, when
from tests.plants import PUMP_STATION, ROOT, part, plant
from tests.test_docs import blocks

TABLE = "name;scale;shape;pm_cost;failure_cost\nseal;100;2..5;1;9\nbelt;80;3;1;9\n"
LIVES = {"time": [410, 520, 640, 700, 810, 900, 900], "event": [1, 1, 1, 1, 1, 0, 0]}


def figures(result):
    stored = result if isinstance(result, dict) else result.to_dict()
    return {key: stored[key] for key in ("status", "objective", "summary", "items", "tables")}


def refusal(response, status):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert response.json()["status"] == status
    return response.json()


@pytest.fixture
def client(server):
    with maintopt.Client(server.url, patience=0) as own:
        yield own


@pytest.mark.parametrize(
    ("verb", "options"),
    [("solve", {"gap": 1e-6}), ("evaluate", {}), ("simulate", {"runs": 50, "seed": 3}), ("compare", {})],
)
def test_each_verb_gives_the_librarys_result_directly_and_as_a_job(server, client, verb, options):
    problem, overrides = plant(part(current_interval=40)), {"components.0.pm_cost": 2}
    expected = figures(getattr(maintopt, verb)(problem, overrides=overrides, **options))
    query = options | {"set": "components.0.pm_cost=2"}
    assert figures(server.http.post(f"/v1/{verb}", json=problem, params=query).json()) == expected
    assert figures(client.wait(client.submit(verb, problem, overrides=overrides, **options))) == expected


def test_records_are_fitted_as_columns_as_rows_and_as_uploads(server, client):
    expected, frame = maintopt.fit(LIVES, distribution="weibull").items["shape"][0], pd.DataFrame(LIVES)
    for request in (
        {"json": {"tables": [LIVES]}},
        {"json": frame.to_dict("records")},
        {"files": {"file": ("lives.csv", frame.to_csv(index=False))}},
        {"content": frame.to_csv(index=False), "headers": {"content-type": "text/csv"}},
    ):
        assert (
            server.http.post("/v1/fit?distribution=weibull", **request).json()["items"][0]["shape"]
            == expected
        )
    renamed = frame.rename(columns={"time": "x=1"})
    for fitted in (
        client.fit(renamed, columns={"time": "x=1"}, distribution="weibull").to_dict(),
        server.http.post("/v1/fit?distribution=weibull&column=time=x=1", json=renamed.to_dict("list")).json(),
    ):
        assert fitted["items"][0]["shape"] == expected
    orders, mapped = ROOT / "problems/fit/pump-orders.csv", ROOT / "configs/maps/pump-orders.yaml"
    assert client.fit(orders, map=mapped).summary == maintopt.fit(orders, map=mapped).summary
    with pytest.raises(maintopt.MapNeeded) as raised:
        client.fit({"asset": ["P"], "date": ["2020-01-01"], "type": ["Z7"]})
    assert "Z7" in raised.value.draft


def test_a_review_is_the_librarys_and_its_programme_can_be_fetched_and_solved(server, client):
    orders = ROOT / "problems/fit/plant-orders.csv"
    expected = maintopt.review(orders)
    for reviewed in (client.review(orders), client.wait(client.submit("review", orders))):
        assert reviewed.summary == expected.summary
    fetched = server.http.post(
        "/v1/review?format=yaml", content=orders.read_bytes(), headers={"content-type": "text/csv"}
    )
    plan = server.http.post(
        "/v1/solve", content=fetched.content, headers={"content-type": "application/yaml"}
    )
    assert plan.json()["summary"] == client.solve(reviewed).summary == maintopt.solve(expected).summary


def test_the_client_sends_files_frames_and_typed_problems(client):
    folder = ROOT / "problems/calendar"
    sent = client.evaluate(folder / "pump-station.yaml", files=[folder / "pump-station.csv"])
    assert figures(sent) == figures(maintopt.evaluate(folder / "pump-station.yaml"))
    frame = pd.read_csv(io.StringIO(TABLE.replace("..", ".")), sep=";")
    for problem in (frame, {"kind": "intervals", "components": frame}, maintopt.load(PUMP_STATION)):
        assert client.solve(problem).objective == pytest.approx(maintopt.solve(problem).objective)


def test_an_infeasible_problem_is_a_result(client):
    problem = plant(part(pm_duration=5, repair_duration=9), limits={"availability": 0.9999})
    assert client.solve(problem).status == client.wait(client.submit("solve", problem)).status == "infeasible"


def test_every_fault_comes_with_its_place(server, client, write):
    table = write("parts.csv", TABLE.replace("80", "-1"))
    with pytest.raises(maintopt.InputError) as raised:
        client.submit("solve", table)
    assert [(each.file, each.cell, each.value) for each in raised.value.faults] == [
        ("parts.csv", "C2", "2..5"),
        ("parts.csv", "B3", "-1"),
    ]
    found = refusal(server.http.post("/v1/solve", content="kind: intervals\nlimit: 3\ncomponents: [a]"), 422)
    assert (found["faults"][0]["line"], found["faults"][0]["remedy"]) == (2, "Did you mean 'limits'?")


def test_a_corrected_cell_is_used_and_told_of(server):
    form = {
        "verb": "solve",
        "options": json.dumps({"cells": {"t.csv": {"C2": "2.5", "F1": "age", "C9": "1"}}}),
    }
    request = {"data": form, "files": {"problem": ("t.csv", TABLE)}}
    check = server.http.post("/v1/check", **request).json()
    assert (check["error"], check["tables"][0]["rows"]["2"]) == (None, ["seal", "100", "2.5", "1", "9", ""])
    name = when(server, server.http.post("/v1/jobs", **request).json()["id"], "done")["id"]
    warnings = server.http.get(f"/v1/jobs/{name}/result").json()["warnings"]
    assert warnings[0] == "t.csv, cell C2: '2.5' is used in place of '2..5'."
    assert "no cell C9" in warnings[2]


def test_no_option_and_no_upload_is_passed_over_in_silence(server):
    files = {"problem": ("p.json", json.dumps(SMALL["problem"])), "files": ("more.csv", TABLE)}
    assert "more.csv is not used" in server.http.post("/v1/solve", files=files).json()["warnings"][0]
    refusal(server.http.post("/v1/solve?set=title=a", files=files, data={"options": '{"set": []}'}), 422)
    refusal(server.http.get("/v1/jobs?status=failed"), 422)
    assert server.http.post("/v1/solve", content=TABLE.replace("..", ".")).json()["status"] == "optimal"


def test_no_request_can_name_a_file_a_solver_or_a_cluster(server):
    folder = server.log_path.parent
    for name, text in {
        "parts.csv": TABLE.replace("..", "."),
        "plant.yaml": json.dumps(SMALL["problem"]),
        "loop.yaml": maintopt.template("system"),
        "profile.yaml": "backend: scipy",
        "map.yaml": "title: secret",
        "lives.csv": pd.DataFrame(LIVES).to_csv(),
    }.items():
        (folder / name).write_text(text)
    small, study = SMALL["problem"], {"kind": "study", "problem": SMALL["problem"]}
    for at in (str, lambda name: str(folder / name)):
        for verb, problem, options in [
            ("solve", at("plant.yaml"), {}),
            ("solve", small | {"components": at("parts.csv")}, {}),
            ("evaluate", small | {"components": {"path": at("parts.csv")}}, {}),
            ("simulate", plant(part(life={"diagram": at("loop.yaml")}), time_unit="hour"), {}),
            ("solve", small, {"set": [f"components={at('parts.csv')}"]}),
            ("solve", small, {"solver": at("profile.yaml")}),
            ("compare", study | {"problem": at("plant.yaml")}, {}),
            ("compare", study | {"scenarios": [{"name": "a", "set": {"components": at("parts.csv")}}]}, {}),
            ("compare", study | {"sweep": {"components": [small["components"], at("parts.csv")]}}, {}),
            ("compare", study, {"checkpoint": at("points.jsonl")}),
            ("compare", study, {"executor": "dask"}),
            ("fit", {"tables": [at("lives.csv")]}, {}),
            ("fit", {"tables": [LIVES]}, {"map": at("map.yaml")}),
        ]:
            refusal(server.http.post(f"/v1/{verb}", json=problem, params=options), 422)
            refusal(
                server.http.post("/v1/jobs", json={"verb": verb, "problem": problem, "options": options}), 422
            )
    assert not (folder / "points.jsonl").exists()


def test_a_result_comes_in_every_format_that_it_lists_and_no_other(server):
    job = when(
        server,
        submit(server, SMALL | {"options": {"set": {"time_unit": "day", "start_date": "2027-01-04"}}}),
        "done",
    )
    route = f"/v1/jobs/{job['id']}/result"
    bodies = {each: server.http.get(route, params={"format": each}) for each in job["outcome"]["formats"]}
    assert {each.status_code for each in bodies.values()} == {200}
    assert bodies["ics"].text.startswith("BEGIN:VCALENDAR")
    assert "ZYKL1" in next(openpyxl.load_workbook(io.BytesIO(bodies["sap.xlsx"].content)).active.values)
    assert "sandbox" in bodies["html"].headers["content-security-policy"]
    assert server.http.get(route, headers={"accept": "text/csv"}).content == bodies["csv"].content
    refusal(server.http.get(route, params={"format": "sap-orders.csv"}), 422)
    refusal(server.http.get(route, params={"format": "pdf"}), 422)


def test_a_retry_with_a_key_makes_no_second_job(server):
    key = {"headers": {"idempotency-key": "order 7"}}
    name = submit(server, **key)
    assert submit(server, dict(reversed(SMALL.items())), **key) == name != submit(server)
    reused = refusal(server.http.post("/v1/jobs", json=SMALL | {"verb": "evaluate"}, **key), 422)
    assert reused["type"] == "urn:maintopt:error:key-reused"


@pytest.mark.parametrize("ending", ["cancel", "delete"])
def test_ending_a_job_stops_its_process_and_others_are_served_meanwhile(server, client, ending):
    name = when(server, submit(server, lasting(300)), "running")["id"]
    worker, waiting = busy_worker(server.process), submit(server)
    assert (client.solve(SMALL["problem"]).status, client.job(waiting).state) == ("optimal", "queued")
    refusal(server.http.get(f"/v1/jobs/{name}/result"), 409)
    getattr(client, ending)(name)
    assert gone(worker)
    assert client.wait(waiting).status == "optimal"
    refusal(server.http.post(f"/v1/jobs/{waiting}/cancel"), 409)
    refusal(server.http.get(f"/v1/jobs/{name}/result"), 409 if ending == "cancel" else 404)


def test_a_direct_call_stops_when_its_caller_hangs_up(server):
    with pytest.raises(httpx.ReadTimeout):
        server.http.post("/v1/simulate", json=SMALL["problem"], params=lasting(300)["options"], timeout=1)
    assert server.http.post("/v1/solve", json=SMALL["problem"], timeout=60).status_code == 200


def test_what_is_too_large_or_too_deep_is_refused_unread(server):
    post = server.http.post
    refusal(post("/v1/solve", content=b" " * 2_100_000), 413)
    refusal(post("/v1/jobs", content=(b" " * 100_000 for _ in range(22))), 413)
    form = {"content-type": "multipart/form-data; boundary=b"}
    refusal(post("/v1/solve", content=b"--b\r\n8.5--b--\r\n", headers=form), 400)
    refusal(post("/v1/solve", content=b"<a/>", headers={"content-type": "text/xml"}), 415)
    for route, body in (
        ("solve", '{"a":' * 300 + "1" + "}" * 300),
        ("jobs", "[" * 10**6),
        ("solve", "a: " + "[" * 999),
    ):
        assert "nested" in refusal(post(f"/v1/{route}", content=body), 422)["detail"]
    assert post("/v1/solve", json=SMALL["problem"] | {"title": '\\"[' * 300}).status_code == 200
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/sheet.xml", b"0" * 6_000_000)
    assert "unpacks" in refusal(post("/v1/solve", content=stream.getvalue()), 422)["detail"]
    assert "cap" in refusal(post("/v1/solve?time_limit=601", json=SMALL["problem"]), 422)["detail"]
    refusal(post("/v1/solve", content='{"kind": "intervals", "title": "\\ud83d"}'), 422)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"host": "localhost:1"}, 200),
        ({"host": "[::1]:1", "origin": "http://[::1]:1"}, 200),
        ({"host": "rebound.example"}, 400),
        ({"host": "127.0.0.1.example"}, 400),
        ({"origin": "http://other.example"}, 403),
        ({"origin": "http://127.0.0.1:1"}, 403),
        ({"origin": "null"}, 403),
    ],
)
def test_another_sites_page_cannot_use_the_server(server, headers, status):
    assert server.http.get("/v1/jobs", headers=headers).status_code == status


def test_metrics_count_by_route_and_the_log_is_json(server):
    name = when(server, submit(server), "done")["id"]
    refusal(server.http.get("/no/such"), 404)
    families = text_string_to_metric_families(server.http.get("/metrics").text)
    samples = {(each.name, *each.labels.values()): each.value for own in families for each in own.samples}
    assert samples["maintopt_requests_total", "GET", "/v1/jobs/{id}", "200"] >= 1
    assert samples["maintopt_jobs", "done"] >= 1
    assert soon(lambda: [each["ending"] for each in server.events("job ended") if each["job"] == name]) == [
        "done"
    ]
    assert all(json.loads(line)["time"] for line in server.log_path.read_text().splitlines())


def test_the_manuals_commands_and_snippet_run(server, tmp_path, monkeypatch, capsys):
    for folder in ("problems", "configs"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("URL", server.url.rstrip("/"))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    page = ROOT / "docs/reference/service.md"
    subprocess.run(["bash", "-eo", "pipefail", "-c", "".join(blocks(page, "bash"))], check=True, timeout=200)
    assert openpyxl.load_workbook("plan.xlsx").sheetnames[0] == "Summary"
    exec(blocks(page, "python")[0], {"URL": server.url})
    assert "gearbox" in capsys.readouterr().out
    guide = ROOT / "docs/guides/integrator.md"
    subprocess.run(["bash", "-eo", "pipefail", "-c", "".join(blocks(guide, "bash"))], check=True, timeout=200)
    assert json.loads(Path("plan.json").read_text())["tables"]["tasks"][0]["next_due"] > "2027"
    exec(blocks(guide, "python")[0], {"URL": server.url})
    assert "start_date" in capsys.readouterr().out
