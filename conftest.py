"""How nbval runs the notebooks: offline, into a scratch folder, and on `demo` if it must."""

import os
import tempfile
from functools import cache

import pytest
from nbval.plugin import NbCellError

from pvlib_irrig import InputError
from pvlib_irrig.thesis import Archive

SAME_ON_ANY_DATA = "02_thermal_model"
NEED_THE_ARCHIVE = "claims", "validation"
NOTICE = (
    "The UIS archive is not here, so the notebooks ran on `demo`. Skipped: the tests against the "
    "archive, the claims, the comparison with measurements, and the comparison of stored outputs, "
    f"except those of {SAME_ON_ANY_DATA}."
)
ended_early = set()


@cache
def has_archive():
    try:
        Archive.open(download=False)
    except InputError:
        return False
    return True


def pytest_configure(config):
    scratch = tempfile.TemporaryDirectory()
    config.add_cleanup(scratch.cleanup)
    os.environ.update(PVLIB_IRRIG_OFFLINE="1", PVLIB_IRRIG_OUT=scratch.name, PVLIB_IRRIG_RUN="1")
    os.environ["IPYTHONDIR"] = scratch.name
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if item.name.startswith("pvlib_irrig.thesis.archive.") and not has_archive():
        pytest.skip("this example needs the UIS archive")
    if item.path.suffix != ".ipynb" or has_archive():
        return (yield)
    if item.path in ended_early:
        pytest.skip("the rest of this notebook needs the UIS archive")
    item.options["check"] = item.path.stem == SAME_ON_ANY_DATA
    try:
        return (yield)
    except NbCellError as error:
        if item.path.stem not in NEED_THE_ARCHIVE or "SystemExit" not in error.inner_traceback:
            raise
        ended_early.add(item.path)  # by `Study.skip_rest`


def pytest_terminal_summary(terminalreporter):
    if not has_archive():
        terminalreporter.write_line(NOTICE, yellow=True)
