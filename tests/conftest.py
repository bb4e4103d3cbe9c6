import os
import socket
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

import multiplexncp as mx

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):  # for the processes that tests start
    os.environ.setdefault(variable, "1")


@pytest.fixture(scope="session", autouse=True)
def no_downloads():
    """Tests never leave the machine: downloads go to a port of our own that refuses them."""
    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("MULTIPLEXNCP_BASE_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/")
        patch.setenv("no_proxy", "127.0.0.1,localhost")
        if folder := os.environ.get("MULTIPLEXNCP_DATA"):
            patch.setenv("MULTIPLEXNCP_DATA", str(Path(folder).resolve()))
        yield


@pytest.fixture
def without_data(monkeypatch, tmp_path):
    monkeypatch.delenv("MULTIPLEXNCP_DATA", raising=False)
    monkeypatch.setenv("MULTIPLEXNCP_CACHE", str(tmp_path / "cache"))


def load_or_skip(name):
    try:
        return mx.datasets.load(name)
    except mx.datasets.DataUnavailable:
        pytest.skip(f"needs the {name} data: run `make` once online, or set MULTIPLEXNCP_DATA")


@pytest.fixture(scope="session")
def airlines(no_downloads):
    return load_or_skip("airlines")


@pytest.fixture(scope="session")
def lazega(no_downloads):
    return load_or_skip("lazega")


@pytest.fixture(scope="session")
def aucs():
    return mx.datasets.load("aucs")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped in CI: {report.longrepr}"
    return report
