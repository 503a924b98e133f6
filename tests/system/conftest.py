"""Fixtures and markers for the tests of the real binary."""
import contextlib

import pytest

from contract import Client
from harness import SHARED, Server
from square import LANES, PLACES


def pytest_configure(config):
    config.addinivalue_line("markers", "large: uses large data; left out under sanitizers")
    config.addinivalue_line("markers", "browser: drives Chromium; left out under sanitizers")


@pytest.fixture
def serve():
    """serve(GRAPH, FLAGS...) gives a ready Server, which is stopped when the test ends."""
    with contextlib.ExitStack() as servers:
        yield lambda *arguments, **options: servers.enter_context(Server(*arguments, **options))


@pytest.fixture(scope="session")
def demo():
    """One server of the demo network, for tests that change nothing in it."""
    with Server("--workers", 2) as server:
        yield server


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("../shared is absent")
    return SHARED


@pytest.fixture(scope="module")
def lanes(tmp_path_factory):
    path = tmp_path_factory.mktemp("lanes") / "lanes.csv"
    path.write_text(LANES, encoding="utf-8")
    path.with_name("places.csv").write_text(PLACES)
    return path


@pytest.fixture(scope="module")
def api(lanes):
    with Client(lanes, "--coordinates", lanes.with_name("places.csv"), "--workers", 2) as client:
        yield client


@pytest.fixture(scope="module")
def tight():
    with Client("grid:40x30", "--workers", 1, "--max-json-depth", 5, "--max-parsed-bytes", 6000,
                "--max-batch", 2, "--max-table-cells", 1199, "--max-answer-bytes", 2000) as client:
        yield client


@pytest.fixture(scope="session")
def chromium():
    from browser import Browser  # skips the test without Selenium
    browser = Browser()
    yield browser
    browser.driver.quit()


@pytest.fixture
def page(chromium):
    yield chromium
    assert chromium.complaints() == []
