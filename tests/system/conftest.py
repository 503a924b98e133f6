"""Fixtures and markers for the tests of the real binary."""
import contextlib

import pytest

from harness import SHARED, Server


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
