"""The Makefile, in a copy of the project whose notebooks do almost nothing."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import nbformat
import psutil
import pytest
from helpers import ROOT
from nbformat.v4 import new_code_cell, new_notebook

from pvlib_irrig.study import execute
from pvlib_irrig.study.stages import NEEDS

pytestmark = pytest.mark.skipif(
    os.name != "posix" or not shutil.which("make"), reason="needs GNU make"
)
MAKE = ["make", "--assume-old=.venv/ready"]
PARAMETERS = 'DATASET = "auto"\nOUT = ""\nNOTE = ""'
# The notebook says that it has begun, and waits for as long as the file `hold` exists.
BODY = """
import os, pathlib, time
from pvlib_irrig.study import Study
study = Study(STAGE, DATASET, OUT)
study.save(f"{STAGE}.txt", NOTE)
pathlib.Path(f"{STAGE}.{os.getpid()}.begun").touch()
while os.path.exists("hold"):
    time.sleep(0.05)
study.finish()"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "pvlib_irrig", tmp_path / "pvlib_irrig")
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tmp_path / ".venv").symlink_to(sys.prefix)
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/order.mk").write_text("1_a:\n2_b:\n3_c: 1_a 2_b\n")
    for stage in "1_a", "2_b", "3_c":
        cells = [
            new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}),
            new_code_cell(f"STAGE = {stage!r}{BODY}"),
        ]
        notebook = new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
        nbformat.write(notebook, tmp_path / f"notebooks/{stage}.ipynb")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    for name in "PVLIB_IRRIG_OUT", "PVLIB_IRRIG_RUN", "MAKEFLAGS":
        monkeypatch.delenv(name, raising=False)
    yield tmp_path
    (tmp_path / "hold").unlink(missing_ok=True)


def make(*arguments):
    done = subprocess.run([*MAKE, *arguments], capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stderr


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def held(goal, count):
    """A run of make in which `count` notebooks are at work, and all its processes."""
    Path("hold").touch()
    # Tests that run in a shell's background ignore Ctrl-C, and make would inherit that.
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    command = [*MAKE, goal, "DATASET=demo"]
    run = psutil.Popen(command, start_new_session=True, preexec_fn=hear_ctrl_c)
    wait_until(lambda: len(list(Path().glob("*.begun"))) == count)
    return run, run.children(recursive=True)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("goal", "stages"),
    [("all", list(NEEDS)), ("claims", ["01_ingest", "claims"])],
)
def test_a_dry_run_shows_papermill_and_each_notebook_in_order(goal, stages):
    printed = subprocess.check_output(["make", "-n", goal], cwd=ROOT, text=True)
    command = " ".join(["papermill", *execute._OPTIONS])
    assert re.findall(rf"{command} notebooks/(?:appendix/)?(\w+)\.ipynb", printed) == stages


@pytest.mark.whole_study
def test_a_target_runs_once_and_its_printed_command_runs_it_again(project):
    note, out = "$(touch pwned) `touch pwned`; 007", "my {results} & more"
    arguments = "1_a", "DATASET=demo", f"PARAMS=NOTE='{note}'", f"PVLIB_IRRIG_OUT={out}"
    (command,) = [line for line in make(*arguments).splitlines() if "papermill" in line]
    (saved,) = (project / out).rglob("?_?.txt")
    assert saved.read_text() == note
    assert "papermill" not in make(*arguments)

    saved.unlink()
    subprocess.run(command, shell=True, check=True, capture_output=True)
    assert saved.read_text() == note
    assert not (project / "pwned").exists()


@pytest.mark.skipif(execute.cpu_count() < 2, reason="needs two cores")
@pytest.mark.whole_study
def test_two_notebooks_run_at_once_and_ctrl_c_leaves_no_process(project):
    run, processes = held("3_c", 2)
    os.killpg(run.pid, signal.SIGINT)
    assert run.wait(60) != 0
    wait_until(lambda: all(map(has_ended, processes)))


@pytest.mark.whole_study
def test_a_second_run_waits_and_takes_over_when_the_first_is_killed(project):
    _, processes = held("1_a", 1)
    command = [*MAKE, "1_a", "DATASET=demo", "PARAMS=NOTE=second"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as second:
        assert str(project / "data/processed/demo") in second.stderr.readline()
        next(each for each in processes if "locked" in each.cmdline()).kill()
        wait_until(lambda: all(map(has_ended, processes)))
        Path("hold").unlink()
        second.communicate()
    assert second.returncode == 0
    assert (project / "data/processed/demo/1_a.txt").read_text() == "second"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["all", "SEDE=1"], "unknown variable SEDE"), (["supported-python", "PYTHON=false"], "3.11")],
)
def test_make_stops_at_once_on_a_bad_request(arguments, cause):
    done = subprocess.run(["make", *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 2
    assert cause in done.stderr


@pytest.fixture
def set_up(tmp_path, monkeypatch):
    """A project with no packages, whose Python is a script that notes what it is asked to do."""
    for name in "Makefile", "requirements.lock", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/order.mk").touch()
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name, version in (".venv/bin/python", 3.14), ("same", 3.14), ("other", 3.13):
        script = f'#!/bin/sh\n[ "$1" = --version ] && echo {version} || echo "$@" >> asked\n'
        (tmp_path / name).write_text(script)
        (tmp_path / name).chmod(0o755)
    monkeypatch.chdir(tmp_path)
    for name in "MAKEFLAGS", "CONDA_DEFAULT_ENV":
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("state", "python", "is_emptied", "is_installed"),
    [
        ("failed", "same", True, True),
        ("failed", "other", True, True),
        ("finished", "other", True, True),
        ("finished", "same", False, False),
        ("older than the lock", "same", False, True),
    ],
)
def test_venv_is_emptied_only_after_a_failure_or_for_another_python(
    set_up, state, python, is_emptied, is_installed
):
    Path("asked").touch()
    if state != "failed":
        Path(".venv/ready").touch()
    if state == "older than the lock":
        os.utime(".venv/ready", (1e9, 1e9))
    subprocess.run(["make", ".venv/ready", f"PYTHON=./{python}"], check=True, capture_output=True)
    asked = Path("asked").read_text()
    assert re.findall("-m venv.*", asked) == ["-m venv --clear .venv"] * is_emptied
    assert ("-r requirements.lock" in asked) == is_installed
