"""A pytest plugin with which a second run, with more data, repeats no test that the first ran."""

from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--note-skipped", type=Path, help="list the skipped tests in this file")
    parser.addoption("--only-skipped", type=Path, help="run only the tests listed, if any are")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and (path := item.config.getoption("--note-skipped")):
        with path.open("a", encoding="utf-8") as stream:
            stream.write(f"{_name(item)}\n")
    return report


def pytest_collection_modifyitems(config, items):
    if (path := config.getoption("--only-skipped")) and path.exists():
        skipped = set(path.read_text(encoding="utf-8").splitlines())
        items[:] = [item for item in items if _name(item) in skipped]


def _name(item):
    """Without its parameters, which may come from the data."""
    return item.nodeid.partition("[")[0].partition("@")[0]
