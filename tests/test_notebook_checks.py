"""conftest.py can fail: pytest with nbval, on a tiny lesson and two notebooks of a student."""

import shutil
import subprocess
import sys

import nbformat
import pytest
from helpers import ROOT
from nbformat.v4 import new_code_cell, new_notebook, new_output

pytestmark = pytest.mark.whole_study
LESSON = "02_thermal_model"  # the one that is compared with no download


def write(path, source, printed=None):
    cell = new_code_cell(source)
    if printed is not None:
        cell.execution_count, cell.outputs = 1, [new_output("stream", text=printed)]
    nbformat.write(new_notebook(cells=[cell]), path)


@pytest.fixture
def project(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "pvlib_irrig", tmp_path / "pvlib_irrig")
    (tmp_path / "tests/answers").mkdir(parents=True)
    (tmp_path / "notebooks").mkdir()
    for name in "conftest.py", "pyproject.toml", "tests/helpers.py", "tests/replay.py":
        shutil.copy(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    (tmp_path / "notebooks/order.mk").write_text(f"{LESSON}:\n08_mine:\n09_copied:\n")
    answer = "def exercise_1(answer, lesson):\n    assert answer == 4\n"
    (tmp_path / f"tests/answers/{LESSON}.py").write_text(answer)
    write(f"notebooks/{LESSON}.ipynb", "print(1)\ndef solution_1(): return 4", "1\n")
    write("notebooks/08_mine.ipynb", "open('ran', 'w').close()")
    write("notebooks/09_copied.ipynb", "print(2)", "what the original printed\n")
    return tmp_path


def run(*arguments):
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "--all-answers"]
    done = subprocess.run([*command, *arguments, "notebooks"], capture_output=True, text=True)
    return done.returncode, done.stdout


def test_a_students_notebook_is_run_and_is_named_as_not_compared(project):
    status, printed = run("-n", "2", "--dist", "loadgroup")
    assert status == 0 and "2 passed, 2 skipped" in printed, printed
    assert (project / "notebooks/ran").exists()
    assert "08_mine.ipynb ran with no error, but was not compared: it has no stored" in printed
    assert "09_copied.ipynb ran with no error, but was not compared: it is not one" in printed


def test_a_wrong_answer_a_wrong_output_and_a_students_error_each_fail(project):
    write(f"notebooks/{LESSON}.ipynb", "print(1)\ndef solution_1(): return 5", "0\n")
    write("notebooks/08_mine.ipynb", "1 / 0")
    write("notebooks/09_copied.ipynb", "# NBVAL_CHECK_OUTPUT\nprint(2)", "3\n")
    status, printed = run()
    assert status == 1 and "4 failed" in printed, printed
    assert f"solution_1 of {LESSON} gave 5" in printed


def test_a_run_that_checks_no_answer_fails(project):
    status, printed = run("-k", "thermal and not exercise")
    assert status == 1 and "1 passed" in printed, printed
    assert f"left out: {LESSON} exercise_1" in printed
