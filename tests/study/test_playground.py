"""A notebook that is run by hand. Here the test itself stands for its cells."""

import subprocess
import sys

import pytest

from pvlib_irrig import InputError, Panel
from pvlib_irrig.settings import Settings
from pvlib_irrig.study import Study, stages
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.targets import make_all

REBIND = "from pvlib_irrig import Panel\nstudy.panel = Panel(pump_power=7.5)"


def pump_seen_by_04(source, out=""):
    return Study("04_training_sets", source, out).path("pump.txt").read_text()


def experiment(source, out=""):
    study = Study("03_optimal_profiles", source, out)
    study.save("pump.txt", "7.5 W")
    study.finish()
    return study


def test_an_experiment_changes_neither_the_study_nor_another_notebook(toy, capsys):
    source = toy.weather("roof.csv", 2)
    make_all(source, Settings(Panel(pump_power=5)), "", [])
    before = toy.files("data", "figures")
    capsys.readouterr()

    Study("02_thermal_model", source).finish()
    saved = experiment(source).path("pump.txt")
    toy.write("03_optimal_profiles", before=REBIND)  # as JupyterLab saves it
    assert saved.is_relative_to(toy.home / "playground") and saved.read_text() == "7.5 W"
    assert pump_seen_by_04(source) == "5 W, 2 days"
    assert toy.files("data", "figures") == before
    printed = capsys.readouterr()
    assert str(saved.parent) in printed.out and printed.err == ""

    toy.weather("roof.csv", 3)
    toy.write("03_optimal_profiles")
    assert pump_seen_by_04(source) == "5 W, 3 days"
    assert toy.files("data", "figures") == before


def test_in_a_fresh_clone_the_committed_notebooks_are_run_once(toy, capsys):
    for command in "init", "add notebooks", "-c user.name=a -c user.email=a@b commit -m a":
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    toy.write("03_optimal_profiles", before=REBIND)
    source = toy.weather("roof.csv", 2)
    assert pump_seen_by_04(source) == "15 W, 2 days"
    assert "03_optimal_profiles took" in capsys.readouterr().err
    assert pump_seen_by_04(source) == "15 W, 2 days"
    assert capsys.readouterr().err == ""
    assert not toy.files("data", "figures")


def test_out_passes_results_on_and_says_so(toy, capsys):
    source = toy.weather("a/weather.csv", 2)
    experiment(source, "mine")
    assert pump_seen_by_04(source, "mine") == "7.5 W"
    assert "03_optimal_profiles are from runs of your own" in capsys.readouterr().out

    reader = Study("04_training_sets", source, "mine")
    toy.weather("a/weather.csv", 3)
    assert pump_seen_by_04(source, "mine") == "15 W, 3 days"
    with pytest.raises(InputError, match="run it from the top"):
        reader.path("pump.txt")
    with pytest.raises(InputError, match="there is no weather file"):
        pump_seen_by_04("b/weather.csv", "mine")


def test_papermill_is_not_a_person_even_with_no_parameters(toy, monkeypatch):
    path = stages.notebook_path("02_thermal_model")
    toy.write("02_thermal_model", before="assert not study.by_hand")
    monkeypatch.setenv("PVLIB_IRRIG_OUT", "out")
    monkeypatch.setenv("JUPYTER_PATH", f"{sys.prefix}/share/jupyter")
    command = [sys.executable, "-m", "papermill", path, "done.ipynb", "-k", "python3"]
    subprocess.run(command, check=True, capture_output=True)
    assert list(Folders.of("", "out").figures.glob("*/picture1.png"))
