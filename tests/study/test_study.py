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
from pvlib_irrig.cli import main
from pvlib_irrig.settings import Settings
from pvlib_irrig.study import Study, storage
from pvlib_irrig.study.execute import is_current
from pvlib_irrig.study.folders import Folders, name_of
from pvlib_irrig.study.prepare import prepare
from pvlib_irrig.study.stages import NEEDS
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = tropical_days(3, seed=1)
FILE = "año <b> $1.csv"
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
    shutil.copytree(home, kept := tmp_path_factory.mktemp("kept") / "study")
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
    return [stage for stage in NEEDS if not folders.state(stage, "done").exists()]


def test_a_short_file_gets_its_optimum_its_baselines_and_a_word_on_the_rest(first_run, folders):
    daily = pd.read_csv(folders.processed / "daily_energy.csv")
    assert daily.energy_net_wh.tolist() == pytest.approx(optimize(DAYS).energy, abs=1e-4)
    assert "Thermostat on T − Ta" in set(pd.read_csv(folders.processed / "strategies.csv").strategy)
    assert "No rules are learned" in first_run[2]
    assert str(folders.report) in first_run[2]
    assert len(list(folders.figures.glob("day*.png"))) == 5


def test_the_report_escapes_the_files_name_and_its_links_are_local(folders):
    page = folders.report.read_text(encoding="utf-8")
    assert "año &lt;b&gt;" in page and "<b>" not in page
    links = [part.split('"')[0] for key in ('href="', 'src="') for part in page.split(key)[1:]]
    assert [x for x in links if x[0] != "#" and not (folders.processed / x).exists()] == []


def test_every_figure_was_translated(folders):
    pages = [path.read_text(encoding="utf-8") for path in folders.notebooks.glob("*.ipynb")]
    assert len(pages) == len(NEEDS)
    assert not any("UntranslatedWarning" in page for page in pages)


def test_a_second_run_has_nothing_to_do(folders):
    assert stale() == []
    assert all(is_current(folders, stage) for stage in NEEDS)
    assert folders.report.exists()


def test_a_parameter_outdates_only_the_notebooks_that_take_it(folders):
    assert stale(given=["LABELS=es", "DAYS=1"]) == ["07_case_study"]
    assert not folders.report.exists()


def test_a_deleted_figure_outdates_its_notebook(folders):
    (folders.figures / "model_circuit.png").unlink()
    assert stale() == ["02_thermal_model"]


def test_other_data_outdate_everything(folders):
    write_plain_csv(FILE, tropical_days(3, seed=2))
    assert stale() == list(NEEDS)


def test_another_panel_outdates_everything(folders):
    assert stale(Settings(panel=Panel(pump_power=5))) == list(NEEDS)


def test_a_notebook_that_stopped_halfway_does_not_look_finished(folders):
    Study("03_optimal_profiles", FILE, "out")
    assert not folders.report.exists()
    assert stale() == ["03_optimal_profiles"]
    with pytest.raises(InputError, match=r"run 03_optimal_profiles\.ipynb first"):
        Study("07_case_study", FILE, "out")


def test_a_notebook_opened_first_names_the_one_to_start_with(tmp_path):
    with pytest.raises(InputError, match=r"run 01_ingest\.ipynb first"):
        Study("05_rule_learning", "demo", str(tmp_path))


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


def test_without_the_archive_demo_stands_in_unless_uis_is_asked_for(tmp_path, monkeypatch, capsys):
    monkeypatch.delenv("PVLIB_IRRIG_DATA", raising=False)
    monkeypatch.setattr("pvlib_irrig.thesis.archive.raw_data_folder", lambda: tmp_path)
    assert prepare("", Settings(), str(tmp_path), []).name == "demo"
    assert "PVLIB_IRRIG_DATA" in capsys.readouterr().err
    with pytest.raises(InputError, match="archive is not available"):
        prepare("uis", Settings(), str(tmp_path), [])


def test_a_users_file_cannot_take_a_built_in_folder():
    assert [name_of(name) for name in ("uis", "uis.csv", "../a b.csv")] == [
        "uis",
        "uis_file",
        "a_b",
    ]


def test_text_in_a_table_stays_text():
    table = pd.DataFrame({"note": ["=1+1"], "gain": [-0.00001]})
    assert storage.as_csv(table, 2) == b"note,gain\n'=1+1,0.0\n"


def test_stored_arrays_of_a_later_version_are_refused(tmp_path):
    np.savez(tmp_path / "later.npz", version=storage.VERSION + 1)
    with pytest.raises(InputError, match="upgrade"):
        storage.unpack(tmp_path / "later.npz")
