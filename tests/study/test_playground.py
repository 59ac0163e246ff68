"""A notebook that is run by hand. Here the test itself stands for its cells."""

import re
import subprocess
import sys
import warnings

import nbformat
import pytest
from matplotlib.figure import Figure

from pvlib_irrig import InputError, Panel, Regime, compare
from pvlib_irrig.physics.guards import ModelWarning
from pvlib_irrig.settings import Settings, to_toml
from pvlib_irrig.study import Study, find, stages
from pvlib_irrig.study.folders import Folders, find_out
from pvlib_irrig.study.targets import make_all
from pvlib_irrig.thesis.sources import load_record
from pvlib_irrig.weather.synthetic import clear_day

MY_PANEL = "[panel]\nrated_power = 550\narea = 2.6\n[pump]\npower = 9\n"
REBIND = "from pvlib_irrig import Panel\nstudy.panel = Panel(pump_power=7.5)"


def pump_seen_by_04(source, out=""):
    return Study("04_training_sets", source, out).path("pump.txt").read_text()


def experiment(source, out=""):
    study = Study("03_optimal_profiles", source, out)
    study.save("pump.txt", "7.5 W")
    study.finish()
    return study


@pytest.mark.whole_study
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


def commit_the_notebooks():
    for command in "init", "add notebooks", "-c user.name=a -c user.email=a@b commit -m a":
        subprocess.run(["git", *command.split()], check=True, capture_output=True)


def test_in_a_fresh_clone_the_committed_notebooks_are_run_once(toy, capsys):
    commit_the_notebooks()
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


def open_01(source, settings="", out=""):
    """What notebook 01 does, when a person runs it."""
    study = Study("01_ingest", source, out, settings=settings)
    study.save("weather.npz", load_record(study.source, study.settings).weather)
    study.save("settings.toml", to_toml(study.settings))
    study.finish()


@pytest.mark.parametrize(("first_out", "later_out"), [("", ""), ("mine", ""), ("mine", "mine")])
def test_the_file_and_the_panel_are_set_once(toy, monkeypatch, capsys, first_out, later_out):
    toy.weather("roof.csv", 2)
    (toy.home / "my.toml").write_text(MY_PANEL)
    monkeypatch.chdir(toy.home / "notebooks")
    open_01("roof.csv", "my.toml", first_out)
    Study("02_thermal_model", "auto", later_out, settings="")
    assert Study("03_optimal_profiles", "auto", later_out).panel.rated_power == 550
    lines = [line for line in capsys.readouterr().out.splitlines() if "550" in line]
    assert len(lines) == 3 and len(set(lines)) == 1
    assert all(part in lines[0] for part in ("roof.csv", "2.6 m²", "9 W"))
    assert Study("02_thermal_model", "demo", later_out, settings="").panel.rated_power == 550


def test_the_choice_can_be_undone_and_never_reaches_papermill(toy, monkeypatch):
    (toy.home / "my.toml").write_text(MY_PANEL)
    open_01(toy.weather("roof.csv", 2), "my.toml")
    with monkeypatch.context() as unattended:
        unattended.setenv("PVLIB_IRRIG_RUN", "tests")
        assert Study("02_thermal_model", "demo", settings="").panel == Panel()
    (toy.home / "my.toml").unlink()
    with pytest.raises(InputError, match=r"my\.toml.*01_ingest"):
        Study("02_thermal_model", settings="")
    Study("01_ingest", "demo", settings="")
    study = Study("02_thermal_model", settings="")
    assert (study.source, study.panel) == ("demo", Panel())


def test_results_that_predate_an_edit_of_the_settings_say_so(toy, capsys):
    (toy.home / "my.toml").write_text(MY_PANEL)
    open_01(toy.weather("roof.csv", 2), "my.toml", "mine")
    (toy.home / "my.toml").write_text(MY_PANEL.replace("550", "500"))
    assert Study("03_optimal_profiles", out="mine").panel.rated_power == 550
    assert "my.toml" in capsys.readouterr().out
    assert Study("02_thermal_model", settings="").panel.rated_power == 500


def test_a_choice_saved_in_notebook_01_holds_when_the_committed_one_is_run(toy):
    commit_the_notebooks()
    source, path = toy.weather("roof.csv", 2), stages.notebook_path("01_ingest")
    notebook = nbformat.read(path, 4)
    notebook.cells[0].source += f"\nDATASET = {source!r}"
    nbformat.write(notebook, path)
    assert len(Study("03_optimal_profiles", source).weather) == 2


@pytest.mark.parametrize("beside", ["", "notebooks", "notebooks/appendix"])
def test_a_relative_path_is_one_place_in_every_notebook(toy, monkeypatch, beside):
    """An earlier release stored OUT beside the notebook. Those results are still found."""
    (toy.home / "notebooks/appendix").mkdir()
    (toy.home / "my.toml").write_text(MY_PANEL)
    open_01(toy.weather(f"{beside}/roof.csv".lstrip("/"), 2), "my.toml", f"{beside or '.'}/a")
    for path in toy.home.rglob("choice.json"):
        path.unlink()
    for folder in "", "notebooks", "notebooks/appendix":
        monkeypatch.chdir(toy.home / folder)
        study = Study("03_optimal_profiles", "roof.csv", "a")
        assert study.panel.rated_power == 550
        assert study.path("weather.npz").is_relative_to(toy.home / beside / "a")
        assert find_out("new") == toy.home / "new"


def test_a_path_that_fits_two_files_names_the_one_that_is_taken(toy):
    first, _ = toy.weather("roof.csv", 1), toy.weather("notebooks/roof.csv", 1)
    with pytest.warns(UserWarning, match="notebooks"):
        assert str(find("roof.csv")) == first


def test_a_parameter_without_its_quotes_is_named():
    with pytest.raises(InputError, match='"93-104"'):
        stages.assignments("DAYS = 93-104")


@pytest.mark.parametrize(
    ("stage", "out"), [("02_thermal_model", ""), ("03_optimal_profiles", "mine")]
)
def test_the_first_and_the_last_cell_alone_delete_nothing(toy, stage, out):
    source = toy.weather("roof.csv", 2)
    open_01(source, out=out)
    study = Study(stage, source, out)
    study.save("pump.txt", "7.5 W")
    study.figure(Figure(figsize=(2, 1)), "picture", "A title", "A caption", show=False)
    study.finish()
    folders = Folders.for_source(source, out or "playground")
    folders.report.write_text("a report")
    before = toy.files(out or "playground")

    Study(stage, source, out, labels="es").finish()
    assert folders.figures / "picture.png" in before
    assert toy.files(out or "playground").keys() == before.keys()
    if out:
        assert pump_seen_by_04(source, out) == "7.5 W"


def test_results_of_other_inputs_stay_on_disk_but_are_not_passed_on(toy):
    source = toy.weather("roof.csv", 2)
    open_01(source, out="mine")
    saved = experiment(source, "mine").path("pump.txt")
    open_01(toy.weather("roof.csv", 3), out="mine")
    Study("03_optimal_profiles", source, "mine").finish()
    assert saved.read_text() == "7.5 W"
    assert not Study("04_training_sets", source, "mine").has("pump.txt")


def test_a_planned_stop_passes_on_nothing_of_the_run_before(toy):
    source = toy.weather("roof.csv", 2)
    open_01(source, out="mine")
    saved = experiment(source, "mine").path("pump.txt")
    with pytest.raises(SystemExit):
        Study("03_optimal_profiles", source, "mine").skip_rest("Too little to learn from.")
    assert saved.exists() and not Study("04_training_sets", source, "mine").has("pump.txt")


def test_the_language_is_set_once(toy, monkeypatch):
    Study("01_ingest", "demo", labels="es", settings="")
    assert Study("02_thermal_model", settings="").labels == "es"
    with monkeypatch.context() as unattended:
        unattended.setenv("PVLIB_IRRIG_RUN", "tests")
        assert Study("02_thermal_model", "demo", settings="").labels == "en"
    assert Study("01_ingest", "demo", settings="").labels == "en"
    assert Study("02_thermal_model", settings="").labels == "en"
    assert Study("02_thermal_model", labels="es", settings="").labels == "es"


@pytest.mark.parametrize("water", ["", "[water]\nwarms = true\n"])
def test_too_small_a_flow_is_said_once_with_advice_that_works(toy, capsys, water):
    def said_with(settings):
        (toy.home / "my.toml").write_text(settings + water)
        with warnings.catch_warnings():
            warnings.simplefilter("error", ModelWarning)
            study = Study("02_thermal_model", "demo", settings="my.toml")
            compare(clear_day(), {"timer": Regime()}, study.panel, optimum=False)
        return " ".join(capsys.readouterr().out.split())

    said = said_with(MY_PANEL)
    assert said.count("overstate") == 1 and "warms = true" not in said
    enough = float(re.search(r"at least ([\d.]+) L/min", said)[1])
    assert "overstate" not in said_with(f"{MY_PANEL}flow = {enough}\n")
    assert "overstate" in said_with(f"{MY_PANEL}flow = {enough - 0.2}\n")
