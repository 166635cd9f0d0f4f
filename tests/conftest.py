import gc
import os
from pathlib import Path

import loky
import pytest
from hypothesis import HealthCheck, settings

from tests.effort import cases

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=cases(40),
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The tests run in several processes, whose BLAS threads would only fight.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


# Each test has a cache of its own, in which Matplotlib would list all the fonts again.
os.environ.setdefault("MPLCONFIGDIR", str(Path(__file__).parents[1] / ".pytest_cache" / "matplotlib"))
# Full collections over all the libraries that the tests import would take a tenth of their time.
gc.set_threshold(100_000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, since the tests of servers spend much of their time waiting."""
    return loky.cpu_count() + 1


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """A laptop may lack a browser, PostgreSQL or a solver. CI may not."""
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr[-1]}"
    return report


@pytest.fixture(params=["scipy", "pyomo"])
def backend(request):
    return request.param


@pytest.fixture
def write(tmp_path):
    """Return a function that saves text or bytes under a name, and returns the path."""

    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    """Keep the checkpoints of studies out of the user's own cache."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder))
    return folder
