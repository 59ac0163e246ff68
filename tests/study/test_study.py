"""`pvlib-irrig run` on a file of three days, and what makes its results out of date."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import write_plain_csv

from pvlib_irrig import InputError, Panel, optimize
from pvlib_irrig._files import write_text
from pvlib_irrig.cli import main
from pvlib_irrig.plots.published import published_figures
from pvlib_irrig.settings import Settings
from pvlib_irrig.study import Study, storage
from pvlib_irrig.study.execute import is_current
from pvlib_irrig.study.folders import Folders, name_of
from pvlib_irrig.study.manifest import Manifest, fault
from pvlib_irrig.study.prepare import prepare
from pvlib_irrig.study.stages import NEEDS
from pvlib_irrig.thesis.download import sha256
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = tropical_days(3, seed=1)
FILE = "año &lt; $1.csv"
GIVEN = ["LABELS=es", "DAYS=2"]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """The run, with a broken `python3` kernel lying in wait."""
    home = tmp_path_factory.mktemp("study")
    write_plain_csv(home / FILE, DAYS)
    kernel = home / "jupyter/kernels/python3"
    kernel.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "stray", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    program = "import sys, pvlib_irrig.cli as cli; sys.exit(cli.main())"
    arguments = ["run", FILE, "--out", "out", "--labels", "es", "--days", "2"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(home / "jupyter"))
        patch.delenv("PVLIB_IRRIG_DATA", raising=False)
        done = subprocess.run(
            [sys.executable, "-c", program, *arguments], cwd=home, capture_output=True, text=True
        )
    assert done.returncode == 0, done.stderr
    kept = shutil.copytree(home, tmp_path_factory.mktemp("kept") / "study")
    return home, kept, done.stdout


@pytest.fixture
def folders(first_run, monkeypatch):
    """The results as the run left them."""
    home, kept, _ = first_run
    shutil.copytree(kept, home, dirs_exist_ok=True)
    monkeypatch.chdir(home)
    monkeypatch.delenv("PVLIB_IRRIG_DATA", raising=False)
    return Folders.of(name_of(FILE), "out")


def stale(settings=None, given=GIVEN):
    folders = prepare(FILE, settings or Settings(), "out", given)
    return [stage for stage in NEEDS if not is_current(folders, stage)]


def test_a_short_file_gets_its_optimum_its_baselines_and_a_word_on_the_rest(first_run, folders):
    daily = pd.read_csv(folders.processed / "daily_energy.csv")
    assert daily.energy_net_wh.tolist() == pytest.approx(optimize(DAYS).energy, abs=1e-4)
    assert "Thermostat on T − Ta" in set(pd.read_csv(folders.processed / "strategies.csv").strategy)
    assert Manifest.load(folders, "04_training_sets").skipped
    assert "04_training_sets: " in first_run[2]
    assert str(folders.report) in first_run[2]
    assert len(list(folders.figures.glob("day*.png"))) == 5


def test_the_report_escapes_the_files_name_and_its_links_are_local(folders):
    page = folders.report.read_text(encoding="utf-8")
    assert "año &amp;lt;" in page and "año &lt;" not in page
    links = [part.split('"')[0] for key in ('href="', 'src="') for part in page.split(key)[1:]]
    assert [link for link in links if not link.startswith(("#", "data:"))] == []


def test_every_figure_was_translated(folders):
    pages = [path.read_text(encoding="utf-8") for path in folders.notebooks.glob("*.ipynb")]
    assert len(pages) == len(NEEDS)
    assert not any("UntranslatedWarning" in page for page in pages)


def test_a_second_run_has_nothing_to_do(folders):
    assert stale() == []
    assert folders.report.exists()


def test_a_parameter_outdates_only_the_notebooks_that_take_it(folders):
    assert stale(given=["LABELS=es", "DAYS=1"]) == ["07_case_study"]


def test_a_deleted_figure_outdates_its_notebook(folders):
    (folders.figures / "model_circuit.png").unlink()
    assert stale() == ["02_thermal_model"]


def test_other_data_outdate_everything(folders):
    write_plain_csv(FILE, tropical_days(3, seed=2))
    assert stale() == list(NEEDS)


def test_another_panel_outdates_everything(folders):
    assert stale(Settings(panel=Panel(pump_power=5))) == list(NEEDS)


def test_a_notebook_changes_nothing_until_it_saves_and_then_does_not_look_finished(folders):
    study = Study("07_case_study", FILE, "out")
    assert folders.report.exists() and stale() == []
    study.save("case_days.csv", "half")
    assert not folders.report.exists()
    assert stale() == ["07_case_study"]


def test_clean_leaves_nothing_of_a_whole_study(folders):
    assert main(["run", "--clean", "--out", "out"]) == 0
    assert [path for path in folders.root.rglob("*") if not path.is_dir()] == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--param", "ITERATONS=5"], "did you mean ITERATIONS"),
        (["--param", "ITERATIONS=many"], "ITERATIONS takes"),
        (["--param", "JOBS=0"], "JOBS"),
        (["--days", "4"], "no day 4"),
        (["--labels", "fr"], "en or es"),
        (["--seed", "-1"], "SEED"),
    ],
)
def test_a_bad_request_stops_at_once_and_spoils_nothing(folders, capsys, arguments, cause):
    assert main(["run", FILE, "--out", "out", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert stale() == []


def test_the_publications_figures_outdate_a_notebook_only_if_they_differ(
    archive, tmp_path, monkeypatch
):
    def the_papers_first(archive, panel):
        return {"03_optimal_profiles": published_figures(archive, panel)["03_optimal_profiles"][:1]}

    monkeypatch.setattr("pvlib_irrig.plots.published.published_figures", the_papers_first)
    folders, stage = Folders(tmp_path, "uis"), "03_optimal_profiles"
    manifest = Manifest(finished=True, inputs={"01_ingest": Manifest().digest})
    study = Study("02_thermal_model", "uis", str(tmp_path))
    study._origin = lambda: f"uis · {stage}.ipynb"
    study.figures(the_papers_first(archive, Panel())[stage], shown=())
    manifest.figures = Manifest.load(folders, "02_thermal_model").figures
    write_text(folders.executed(stage), "{}")
    manifest.notebook = sha256(folders.executed(stage))
    manifest.save(folders, stage)

    assert main(["run", "--thesis", "--out", str(tmp_path)]) == 0
    assert fault(folders, stage, {}, whole=True) == ""
    assert main(["run", "--thesis", "--out", str(tmp_path), "--labels", "es"]) == 0
    assert "paper_fig04_weather.png" in fault(folders, stage, {}, whole=True)


def test_text_in_a_table_stays_text():
    table = pd.DataFrame({"note": ["=1+1"], "gain": [-0.00001]})
    assert storage.as_csv(table, 2) == b"note,gain\n'=1+1,0.0\n"


def test_a_stored_table_gives_its_text_back(tmp_path):
    texts = ["-10 %", "+5 K", "=1+1", "@home", "'-10 %", "'tis", "None", "NA"]
    table = pd.DataFrame({"-10 %": texts, "gain": -1.5}, index=pd.Index(texts, name="=case"))
    study = Study("02_thermal_model", "demo", str(tmp_path))
    study.save("changes.csv", table)
    pd.testing.assert_frame_equal(study.table("changes.csv"), table)
    assert study.path("changes.csv").read_text().startswith("'=case,'-10 %,gain\n'-10 %,'-10 %,")


def test_whole_numbers_stay_whole_beside_an_empty_cell():
    table = pd.DataFrame({"day": pd.array([93, None], dtype="Int64"), "gain": [1.0, np.nan]})
    assert storage.as_csv(table, 2) == b"day,gain\n93,1.0\n,\n"


def test_stored_arrays_of_a_later_version_are_refused(tmp_path):
    np.savez(tmp_path / "later.npz", version=storage.VERSION + 1)
    with pytest.raises(InputError, match="upgrade"):
        storage.unpack(tmp_path / "later.npz")
