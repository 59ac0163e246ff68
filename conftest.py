"""How nbval runs the notebooks: in order, offline, in a scratch folder, on `demo` if it must.

A lesson is compared with its stored outputs, and then the answers of its exercises are checked.
Any other notebook is a student's own. It is only run.
"""

import os
import re
import tempfile
from functools import cache
from pathlib import Path

import pytest
from helpers import ANSWERS, LESSONS
from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell, IPyNbFile, NbCellError

from pvlib_irrig.settings import Settings
from pvlib_irrig.study import inputs
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.stages import NEEDS, pinned_files, upstream
from pvlib_irrig.thesis.archive import EARLIER_RUN, PINS, pinned
from pvlib_irrig.thesis.sources import DEMO, UIS, WEATHER

SAME_ON_ANY_DATA = "02_thermal_model"
MAY_END_EARLY = "claims", "validation"  # the lessons that have nothing to do without a download
begun, ended_early = set(), set()
answers = {}  # how the test of each answer ended, by (lesson, exercise)


@cache
def lacking(stage):
    """The downloads that are not here, of those from which the stage's stored outputs were made."""
    names = {name for each in (*upstream(stage), stage) for name in pinned_files(each, UIS)}
    names.update(() if stage == SAME_ON_ANY_DATA else WEATHER)
    return names - set(pinned(names))


def exercises_of(lesson):
    return re.findall(r"(?m)^def (exercise_\d+)", (ANSWERS / f"{lesson}.py").read_text("utf-8"))


def pytest_addoption(parser):
    parser.addoption("--all-answers", action="store_true", help="fail if an answer is left out")
    parser.addoption("--results", type=Path, help="keep the notebooks' results in this folder")


def pytest_configure(config):
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(scratch.cleanup)
    results = config.getoption("--results") or Path(scratch.name)
    os.environ.update(PVLIB_IRRIG_OFFLINE="1", PVLIB_IRRIG_RUN="tests")
    os.environ.update(PVLIB_IRRIG_OUT=str(results.absolute()), IPYTHONDIR=scratch.name)
    # An empty matplotlibrc hides the user's, whose obsolete keys would be reported in an output.
    Path(scratch.name, "matplotlibrc").touch()
    os.environ["MATPLOTLIBRC"] = scratch.name
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


# ---- Which tests there are, and their order


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """After a lesson's last cell, a test of each answer runs in the same kernel."""
    if not isinstance(collector, IPyNbFile):
        return (yield)
    stage = collector.path.stem
    if stage not in LESSONS:
        # Its outputs may be those of a playground, or of the lesson that it was copied from.
        # nbval still compares a cell that has the comment NBVAL_CHECK_OUTPUT.
        collector.compare_outputs = False
        return (yield)
    report = yield
    for exercise in exercises_of(stage) if report.passed else ():
        source = (
            f"__import__('sys').path.append({str(ANSWERS.parent)!r})\n"
            f"__import__('replay').verify({stage!r}, {exercise!r}, globals())"
        )
        options = {"skip": False, "check": False, "check_exception": False}
        cell = {"cell": new_code_cell(source), "cell_num": len(report.result), "options": options}
        report.result.append(IPyNbCell.from_parent(collector, name=exercise, **cell))
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The notebooks go first, in the study's order, to one worker. So does each file's tests."""
    places = {f"{stage}.ipynb": place for place, stage in enumerate(NEEDS)}
    items.sort(key=lambda item: places.get(item.path.name, len(places)))
    for item in items:
        group = "notebooks" if item.path.suffix == ".ipynb" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
        if "first_run" in getattr(item, "fixturenames", ()):  # a fixture cannot carry a mark
            item.add_marker(pytest.mark.whole_study)


# ---- Running a cell


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if item.name.startswith("pvlib_irrig.thesis.archive."):
        needed = [*PINS, *EARLIER_RUN] if item.name.endswith("earlier_run") else PINS
        if len(pinned(needed)) < len(needed):
            pytest.skip("this example needs the UIS archive")
    if not isinstance(item, IPyNbCell):
        return (yield)

    stage = item.path.stem
    if stage in ended_early:
        pytest.skip(f"{stage} ended early, as planned")
    why_not = why_not_compared(item)
    if stage in NEEDS:
        prepare_cell(item, stage)
    try:
        yield
    except NbCellError as error:
        may_end = stage not in LESSONS or (stage in MAY_END_EARLY and lacking(stage))
        if not (may_end and "SystemExit" in (error.inner_traceback or "")):
            raise
        ended_early.add(stage)  # by `Study.skip_rest`
    if why_not:
        pytest.skip(f"{item.path.name} ran with no error, but was not compared: {why_not}")


def prepare_cell(item, stage):
    """Supply the earlier results, and compare no output that needs other data."""
    if stage not in begun:  # if it is tested alone, it must not print the progress of the others
        begun.add(stage)
        source = UIS if pinned(WEATHER) else DEMO
        inputs.complete(Folders.of(source), stage, source, Settings())
    names_the_data_set = "Study(" in item.cell.source
    if lacking(stage) or (names_the_data_set and not pinned(WEATHER)):
        item.options["check"] = False


def why_not_compared(item):
    """nbval would report these cells as passed, whatever they print."""
    if item.name.startswith("exercise_"):
        return ""
    if item.cell.execution_count is None:
        return "it has no stored outputs"
    if item.path.stem not in LESSONS and not item.options["check"]:
        return "it is not one of the lessons"
    return ""


# ---- The verdict


def pytest_runtest_logreport(report):
    found = re.search(r"(\w+)\.ipynb::(exercise_\d+)", report.nodeid)
    if found and report.when == "call":
        answers[found.groups()] = report.outcome


def answers_left_out():
    wanted = [(lesson, exercise) for lesson in LESSONS for exercise in exercises_of(lesson)]
    return [" ".join(each) for each in wanted if each not in answers]


def pytest_sessionfinish(session, exitstatus):
    is_worker = hasattr(session.config, "workerinput")  # which sees only a part of the tests
    if is_worker or exitstatus != pytest.ExitCode.OK or not session.config.option.all_answers:
        return
    if answers_left_out() or "passed" not in answers.values():
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter, config):
    say = terminalreporter.write_line
    if answers or config.option.all_answers:
        held = list(answers.values()).count("passed")
        say(f"Answers of exercises that were checked and hold: {held}.", red=not held)
    if config.option.all_answers and answers_left_out():
        say(f"FAILED, for these answers were left out: {', '.join(answers_left_out())}.", red=True)
    stages = [stage for stage in LESSONS if lacking(stage)]
    if stages:
        data = "" if pinned(WEATHER) else " The notebooks run on `demo`."
        say(
            f"Some downloads are not here; `make all` fetches them.{data} Skipped: the tests that "
            f"need them, and the comparison of the stored outputs of {', '.join(stages)}.",
            yellow=True,
        )
