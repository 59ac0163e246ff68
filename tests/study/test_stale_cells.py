"""A kernel that stays open while the data set or the panel changes, as in JupyterLab."""

import os
import sys

import nbformat
import pytest
from helpers import write_plain_csv
from jupyter_client.manager import run_kernel
from nbformat.v4 import new_code_cell, new_notebook

from pvlib_irrig.study.folders import Folders
from pvlib_irrig.weather.synthetic import tropical_days

SET_UP = 'study = Study("01_ingest", DATASET, labels=LABELS, settings=SETTINGS)'
COMPUTE = """
days = len(load_record(study.source, study.settings).weather)
result = f"{days} days, {study.panel.rated_power:g} W"
"""
STORE = 'study.save("result.txt", result)'
IN_A_PROJECT_OF_ITS_OWN = """
import pathlib, pvlib_irrig._layout
from pvlib_irrig.study import Study, stages
from pvlib_irrig.thesis.sources import load_record
pvlib_irrig._layout.PACKAGE = pathlib.Path.cwd() / "pvlib_irrig"
stages.NOTEBOOKS = pathlib.Path.cwd()
DATASET, SETTINGS, LABELS = "first.csv", "", "en"
"""


@pytest.fixture
def run(tmp_path):
    """Runs a cell of a small notebook, and gives what it prints and the errors that it shows."""
    cells = [new_code_cell(code) for code in (SET_UP, COMPUTE, STORE)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "01_ingest.ipynb")
    environment = dict(os.environ)
    del environment["PVLIB_IRRIG_OUT"], environment["PVLIB_IRRIG_RUN"]

    def run(code):
        shown = []
        kernel.execute_interactive(code, allow_stdin=True, output_hook=shown.append)
        contents = [each["content"] for each in shown]
        printed = "".join(each.get("text", "") for each in contents)
        return printed, [each["ename"] for each in contents if "ename" in each]

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", f"{sys.prefix}/share/jupyter")
        with run_kernel(kernel_name="python3", cwd=tmp_path, env=environment) as kernel:
            assert run(IN_A_PROJECT_OF_ITS_OWN) == ("", [])
            yield run


def test_the_results_of_other_weather_or_another_panel_are_not_stored(run, tmp_path):
    write_plain_csv(tmp_path / "first.csv", tropical_days(3))
    write_plain_csv(tmp_path / "second.csv", tropical_days(2))
    (tmp_path / "my.toml").write_text("[panel]\nrated_power = 260\n")
    stored = Folders(tmp_path / "playground", "second").processed / "result.txt"
    for code in SET_UP, COMPUTE, STORE, "my_copy = result", 'LABELS = "es"', SET_UP:
        assert run(code)[1] == []
    assert run(STORE) == ("", [])  # another language makes nothing stale

    changes = {'DATASET = "second.csv"': "2 days, 250 W", 'SETTINGS = "my.toml"': "2 days, 260 W"}
    for change, expected in changes.items():
        stored.unlink(missing_ok=True)
        run(change)
        run(SET_UP)
        printed, errors = run(STORE)
        assert not stored.exists()
        assert "Run the cells above" in printed and errors == []
        run(COMPUTE)
        run(STORE)
        assert stored.read_text() == expected

    assert run("print(my_copy)") == ("3 days, 250 W\n", [])  # the student's own name stays
    assert run("misspelt") == ("", ["NameError"])
