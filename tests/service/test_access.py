"""Settings, and who may see what."""

import pytest

import maintopt
from benchmarks.servers import Server
from maintopt.cli.commands import run
from maintopt.service.settings import Settings, read_settings
from tests.jobs import SMALL
from tests.plants import ROOT

ONE, AGAIN, OTHER = "1" * 16, "2" * 16, "3" * 16


def test_each_token_sees_only_its_own_jobs_and_none_is_logged(tmp_path):
    tokens, site = {"MAINTOPT_TOKENS": f"erp:{ONE}, erp:{AGAIN}, {OTHER}"}, "https://cmms.example"
    with Server(
        tmp_path, "--allowed-origins", site, "--allowed-hosts", "plans.example", environment=tokens
    ) as server:
        one, again, other, wrong = (
            maintopt.Client(server.url, each) for each in (ONE, AGAIN, OTHER, ONE + "x")
        )
        job = one.submit("solve", SMALL["problem"], idempotency_key="same")
        assert other.submit("solve", SMALL["problem"], idempotency_key="same").id != job.id
        assert again.wait(job).status == "optimal"
        assert job.id not in [each.id for each in other.jobs()]
        for client, status in ((other, 404), (wrong, 401)):
            for act in (
                client.job,
                client.cancel,
                client.delete,
                lambda job, own=client: own.report(job, "json"),
            ):
                with pytest.raises(maintopt.ServiceError) as raised:
                    act(job)
                assert raised.value.status == status
        routes = ("/", "/health", "/metrics", f"/v1/jobs?token={ONE}", f"/{ONE}", "/page/../v1/jobs")
        assert [server.http.get(each).status_code for each in routes] == [200, 200, 401, 401, 401, 401]
        allowed = server.http.get("/health", headers={"origin": site, "host": "plans.example"})
        assert (allowed.status_code, allowed.headers["access-control-allow-origin"]) == (200, site)
        assert not [each for each in server.process.children() if "MAINTOPT_TOKENS" in each.environ()]
    kept = b"".join(each.read_bytes() for each in tmp_path.iterdir())
    assert not [each for each in (ONE, AGAIN, OTHER) if each.encode() in kept]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--host", "0.0.0.0"], "there are no API tokens"),
        (["--tokens", "hunter2"], "under 16 characters"),
        (["--database", "mysql://me:hunter2@localhost/jobs"], "is no database"),
        (["--tokens", f"a:hunter2{ONE},b:hunter2{ONE}"], "one secret under two names"),
    ],
)
def test_a_server_that_would_be_unsafe_or_broken_does_not_start(flags, words, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert run(["serve", "--port", "0", *flags]) == 2
    said = capsys.readouterr().err
    assert (words in said, "hunter2" in said, list(tmp_path.iterdir())) == (True, False, [])


def test_all_bad_settings_come_at_once_with_their_places_and_values(write, monkeypatch):
    monkeypatch.setenv("MAINTOPT_ALLOWED_HOSTS", "plans.example, plans.example:80")
    with pytest.raises(maintopt.InputError) as raised:
        read_settings(
            write("service.yaml", "port: 1\nallowed_origins: '*'"), {"executor": "ray", "max_queue": 0}
        )
    assert [(each.line, each.key, each.value) for each in raised.value.faults] == [
        (2, "allowed_origins", "*"),
        (None, "MAINTOPT_ALLOWED_HOSTS", "plans.example:80"),
        (None, "executor", "ray"),
        (None, "max_queue", "0"),
    ]


def test_flags_go_over_the_environment_and_that_over_the_file(write, monkeypatch):
    assert read_settings(ROOT / "configs/service.yaml", {}).model_dump() == Settings().model_dump()
    file = write("service.yaml", "port: 1\nworkers: 1\nmax_seconds: 2 min")
    monkeypatch.setenv("MAINTOPT_PORT", "2")
    monkeypatch.setenv("MAINTOPT_WORKERS", "2")
    settings = read_settings(file, {"port": 3, "workers": None})
    assert (settings.port, settings.workers, settings.max_seconds) == (3, 2, 120)
    monkeypatch.setenv("MAINTOPT_TOKEN", ONE)
    with pytest.raises(
        maintopt.InputError, match=r"MAINTOPT_TOKEN: is not a known key\. Did you mean 'tokens'"
    ):
        read_settings(None, {})
