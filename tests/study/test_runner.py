"""The runner: what it runs and when, and that no run loses or mixes results."""

import json
import re
import subprocess
import sys
import threading
import time

import psutil
import pytest

from pvlib_irrig import InputError, Panel
from pvlib_irrig.cli import main
from pvlib_irrig.errors import NotebookError
from pvlib_irrig.settings import Settings
from pvlib_irrig.study import Study, execute
from pvlib_irrig.study.folders import Folders, name_of
from pvlib_irrig.study.prepare import prepare
from pvlib_irrig.study.stages import NEEDS, notebook_path, upstream
from pvlib_irrig.study.targets import clean, make_all


def make(source, watts=15, given=()):
    return Folders.of(make_all(source, Settings(Panel(pump_power=watts)), "", given))


def ran(capsys):
    return sorted(re.findall(r"\] (\d\d)\w+ took", capsys.readouterr().err))


def test_a_stage_is_listed_after_those_that_it_needs():
    order = list(NEEDS)
    assert all(order.index(need) < order.index(stage) for stage in NEEDS for need in NEEDS[stage])
    assert upstream("04_training_sets") == ["01_ingest", "03_optimal_profiles"]


@pytest.mark.whole_study
def test_only_what_is_out_of_date_runs_again(toy, capsys):
    source = toy.weather("roof.csv", 2)
    folders = make(source)
    assert ran(capsys) == ["01", "02", "03", "04"]
    make(source)
    assert ran(capsys) == []

    (folders.processed / "pump.txt").write_text("an edit")
    toy.write("01_ingest", before="# a comment")
    make(source, given=["NUMBER=2"])
    assert ran(capsys) == ["01", "02", "03"]  # 03 gave the same again, so 04 stands
    assert [path.name for path in folders.figures.iterdir()] == ["picture2.png"]


@pytest.mark.whole_study
def test_any_file_that_was_emptied_is_made_again(toy, capsys):
    source = toy.weather("roof.csv", 2)
    folders = Folders.for_source(source)
    stage = "02_thermal_model"
    make_all(source, Settings(), "", [], stage)
    executed = folders.notebooks / f"{stage}.ipynb"
    for path in executed, folders.figures / "picture1.png", folders.state(stage, "json"):
        path.write_bytes(b"")
        assert not execute.is_current(folders, stage), path
        make_all(source, Settings(), "", [], stage)
        assert path.read_bytes() and execute.is_current(folders, stage)


@pytest.mark.whole_study
def test_stages_that_do_not_need_each_other_run_at_once(toy, monkeypatch):
    monkeypatch.setattr(execute, "cpu_count", lambda: 2)
    for stage, other in ("02_thermal_model", "04"), ("04_training_sets", "02"):
        meet = (
            f"import pathlib, time\nhome = pathlib.Path({str(toy.home)!r})\n"
            f"(home / {stage[:2]!r}).touch()\n"
            f"assert any((home / {other!r}).exists() or time.sleep(0.05) for _ in range(4000))"
        )
        toy.write(stage, before=meet)
    assert make(toy.weather("roof.csv", 2)).report.exists()


def test_one_stage_can_be_run_alone(toy):
    folders = prepare(toy.weather("roof.csv", 2), Settings(), "", [])
    execute.execute(folders, "01_ingest")
    assert execute.is_current(folders, "01_ingest")


def test_the_command_makes_one_notebook_and_what_it_needs(toy, capsys):
    source = toy.weather("roof.csv", 2)
    assert main(["run", source, "--notebook", "03_optimal_profiles"]) == 0
    assert ran(capsys) == ["01", "03"]
    assert main(["run", source, "--notebook", "03"]) == 2
    assert "03_optimal_profiles" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("code", "cause"), [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(9)", "was killed")]
)
@pytest.mark.whole_study
def test_a_failed_notebook_is_named_and_ends_the_others(toy, code, cause):
    before = set(psutil.Process().children(recursive=True))
    toy.write("02_thermal_model", before="import time; time.sleep(3600)")
    toy.write("03_optimal_profiles", after=code)
    source = toy.weather("roof.csv", 2)
    with pytest.raises(NotebookError, match=f"03_optimal_profiles.*{cause}"):
        make(source)
    assert not execute.is_current(Folders.for_source(source), "03_optimal_profiles")
    assert set(psutil.Process().children(recursive=True)) <= before
    kept = Folders.for_source(source).notebooks / "03_optimal_profiles.failed.ipynb"
    assert kept.exists() == (cause == "ZeroDivisionError")


@pytest.mark.whole_study
def test_overlapping_runs_take_turns(toy, capsys):
    source = toy.weather("roof.csv", 2)
    runs = [threading.Thread(target=make, args=(source, watts)) for watts in (5, 15)]
    for run in runs:
        run.start()
    for run in runs:
        run.join()
    assert "Waiting for another run" in capsys.readouterr().err
    folders = Folders.for_source(source)
    assert execute.is_current(folders, "04_training_sets")
    watts = 5 if "power" in folders.request("04_training_sets")["settings"] else 15
    assert (folders.processed / "learned.txt").read_text() == f"{watts} W, 2 days"


def test_a_killed_run_leaves_no_lock(tmp_path):
    program = (
        "import sys; from pvlib_irrig.study.folders import Folders\n"
        "with Folders.of('demo', sys.argv[1]).locked(): print(flush=True); input()"
    )
    taken = threading.Event()

    def take():
        with Folders.of("demo", str(tmp_path)).locked():
            taken.set()

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program, tmp_path], **pipes) as holder:
        holder.stdout.readline()
        threading.Thread(target=take, daemon=True).start()
        time.sleep(0.2)
        assert not taken.is_set()
        holder.kill()
    assert taken.wait(60)


def test_files_of_one_name_get_folders_of_their_own(toy):
    names = "a/weather.csv", "b/weather.csv", "北京.csv", "Москва.csv"
    sources = [toy.weather(name, 1) for name in names]
    folders = [Folders.for_source(source).name for source in sources]
    assert folders[0] == "weather" and len(set(folders)) == 4
    assert [Folders.for_source(source).name for source in reversed(sources)] == folders[::-1]
    clean(sources[0])
    assert Folders.for_source(sources[1]).name == folders[1]


def test_a_folder_of_the_first_release_belongs_to_the_file_in_its_key(toy):
    first, second = toy.weather("a/weather.csv", 1), toy.weather("b/weather.csv", 1)
    key = Folders.of("weather").state("01_ingest", "key")
    key.parent.mkdir(parents=True)
    key.write_text(json.dumps({"parameters": {"DATASET": first}}))
    assert Folders.for_source(second).name != "weather"
    assert Folders.for_source(first).name == "weather"


def test_a_manifest_of_the_first_release_is_read(toy):
    source = toy.weather("roof.csv", 2)
    study = Study("01_ingest", source, "out")
    study.save("note.txt", "kept")
    study.finish()
    path = Folders.of("roof", "out").state("01_ingest", "json")
    content = json.loads(path.read_text())
    path.write_text(json.dumps({k: content[k] for k in content.keys() - {"key", "seconds"}}))
    assert Study("03_optimal_profiles", source, "out").path("note.txt").read_text() == "kept"


def test_a_users_file_cannot_take_a_built_in_folder():
    names = "uis", "uis.csv", "../a b.csv"
    assert [name_of(name) for name in names] == ["uis", "uis_file", "a_b"]


@pytest.mark.whole_study
def test_clean_removes_what_the_study_wrote_and_no_more(toy):
    own = "figures/poster/a.png", "figures/roof/b.png", "data/processed/mine/state/c.json"
    for name in (*own, "data/processed/roof/notebooks/d.ipynb"):
        (toy.home / name).parent.mkdir(parents=True)
        (toy.home / name).write_text("mine")
    before = toy.files("data", "figures")
    make(toy.weather("roof.csv", 2))
    assert clean() == "Removed the results of roof."
    assert toy.files("data", "figures") == before


def test_a_stage_lacks_only_its_own_files(archive, tmp_path, monkeypatch):
    for name in archive.paths.keys() - {"module_temperature.csv", "learning_track.txt"}:
        (tmp_path / name).write_bytes(archive.paths[name].read_bytes())
    monkeypatch.setenv("PVLIB_IRRIG_DATA", str(tmp_path))
    monkeypatch.setattr("pvlib_irrig.thesis.archive.raw_data_folder", lambda: tmp_path)
    folders = prepare("", Settings(), str(tmp_path), [])
    assert folders.name == "uis"
    lacking = {stage: folders.request(stage)["lacking"] for stage in NEEDS}
    lacking = {stage: names for stage, names in lacking.items() if names}
    assert "module_temperature.csv" in lacking.pop("validation")
    assert lacking == {"05_rule_learning": ["learning_track.txt"], "claims": ["learning_track.txt"]}


def test_without_the_archive_demo_stands_in_unless_uis_is_asked_for(toy, monkeypatch, capsys):
    monkeypatch.delenv("PVLIB_IRRIG_DATA", raising=False)
    assert prepare("", Settings(), "", []).name == "demo"
    assert "PVLIB_IRRIG_DATA" in capsys.readouterr().err
    with pytest.raises(InputError, match="archive is not available"):
        prepare("uis", Settings(), "", [])


def test_a_planned_skip_leaves_no_error_in_the_executed_notebook(toy):
    toy.write("01_ingest", after='study.skip_rest("Nothing more.")')
    source = toy.weather("roof.csv", 1)
    make_all(source, Settings(), "", [], "01_ingest")
    executed = (Folders.for_source(source).notebooks / "01_ingest.ipynb").read_text()
    outputs = [out for cell in json.loads(executed)["cells"] for out in cell["outputs"]]
    assert {out["output_type"] for out in outputs} == {"stream"}


def test_the_progress_counts_only_the_notebooks_to_run_and_tells_of_many_figures(toy, capsys):
    many = (
        "from pvlib_irrig.plots import Drawing, export\n"
        "export.pictures = lambda drawings, *_: ({'png': b'.'} for _ in drawings)\n"
        "study.figures([Drawing(f'n{n}', 'A title', '', None) for n in range(120)], shown=())"
    )
    toy.write("02_thermal_model", after=many)
    make_all(toy.weather("roof.csv", 2), Settings(), "", [], "02_thermal_model")
    lines = [line for line in capsys.readouterr().err.splitlines() if line.startswith("[")]
    assert all(line.startswith("[1/1] 02_thermal_model") for line in lines)
    assert re.findall(r"(\d+) of 120 figures", "".join(lines)) == ["50", "100"]


def test_a_copy_that_keeps_the_name_of_its_model_is_told_so(toy):
    notebook_path("02_thermal_model").write_bytes(notebook_path("01_ingest").read_bytes())
    with pytest.raises(InputError, match=r'write Study\("02_thermal_model"'):
        make_all(toy.weather("roof.csv", 2), Settings(), "", [], "02_thermal_model")


@pytest.mark.whole_study
def test_two_notebooks_cannot_share_a_file_and_a_new_name_mends_it(toy):
    source, stage = toy.weather("roof.csv", 2), "03_optimal_profiles"
    toy.write(stage, after='study.save("settings.toml", "# mine")')
    with pytest.raises(InputError, match=f"01_ingest and {stage} both store settings.toml"):
        make_all(source, Settings(), "", [], stage)
    toy.write(stage, after='study.save("mine.toml", "# mine")')
    make_all(source, Settings(), "", [], stage)
    assert execute.is_current(Folders.for_source(source), stage)


@pytest.mark.parametrize(
    ("stage", "needs", "cause"),
    [
        ("08_mine", ("06",), "08_mine needs 06"),
        ("08_mine", ("08_mine",), "circle"),
        ("08-mine", (), "letters, digits"),
        ("08_mine", (), "there is no .*08_mine.ipynb"),
    ],
)
def test_a_bad_line_in_order_mk_is_named(toy, stage, needs, cause):
    NEEDS[stage] = needs
    with pytest.raises(InputError, match=cause):
        make_all("demo", Settings(), "", [])


def test_a_notebook_that_is_not_in_order_mk_is_told_so(toy):
    with pytest.raises(InputError, match=r"order\.mk"):
        Study("08_mine", "demo")
