"""Any cell prints and stores the same when it is run again, after the exercises.

The notebooks run in Spanish, so a figure or a control that lacks a translation fails too.
"""

import sys
from functools import cache

import pytest
from helpers import LESSONS, ROOT, write_plain_csv
from jupyter_client.manager import run_kernel
from nbformat.v4 import new_code_cell
from replay import replay

from pvlib_irrig.study.stages import NEEDS, pinned_files
from pvlib_irrig.thesis.archive import pinned
from pvlib_irrig.thesis.sources import UIS, WEATHER
from pvlib_irrig.weather.synthetic import tropical_days

pytestmark = pytest.mark.whole_study
QUICK = {
    "04_training_sets": {"RELIEF_ROWS": 300},
    "05_rule_learning": {
        "ITERATIONS": 20_000,
        "EXPERIMENT_ITERATIONS": 2000,
        "EXPERIMENT_SEEDS": 1,
    },
    "06_controllers": {"SEEDS": 1, "MOST_RULES": 2, "MOST_TRAINING_DAYS": 8},
    "07_case_study": {"DAYS": "3,5"},
    "sensitivity": {"MOST_SWEEP_DAYS": 4},
    "water": {"TUNING_DAYS": 3},
    "conclusions": {"MOST_TUNING_DAYS": 4},
}


@pytest.fixture(scope="module")
def replayed(tmp_path_factory):
    """Replays a notebook once, after those that it needs, on an invented record or on `uis`."""
    folder = tmp_path_factory.mktemp("reruns")
    invented = write_plain_csv(folder / "invented.csv", tropical_days(20))

    @cache
    def replayed(stage, dataset):
        for earlier in NEEDS[stage]:
            replayed(earlier, dataset)
        quick = QUICK.get(stage, {})
        return replay(stage, folder / "out", dataset or invented, LABELS="es", **quick)

    return replayed


@pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
@pytest.mark.parametrize("stage", LESSONS)
def test_a_cell_gives_the_same_again(replayed, stage):
    dataset = UIS if stage == "claims" else ""
    needed = {*WEATHER, *pinned_files(stage, UIS)} if dataset else set(pinned_files(stage, ""))
    if needed - set(pinned(needed)):
        pytest.skip("this notebook needs downloads that are not here")
    names, faults = replayed(stage, dataset)
    assert faults == []
    assert "solution_2" in names, "the notebook stopped before its end"


def test_the_replay_finds_a_cell_that_gives_something_else(monkeypatch, tmp_path):
    sources = "import random\nchance = random.Random(0)", "print(chance.random())", "print(1)"
    notebook = [new_code_cell(source, id=f"cell-{n}") for n, source in enumerate(sources)]
    monkeypatch.setattr("replay.cells", lambda _: notebook)
    _, (fault,) = replay("invented", tmp_path, "demo")
    assert fault.startswith("cell-1 ")


def test_a_cell_that_is_run_again_warns_again_and_once_each_time(monkeypatch, tmp_path):
    monkeypatch.setenv("JUPYTER_PATH", f"{sys.prefix}/share/jupyter")
    setup = (
        "from pvlib_irrig import Panel, Regime, simulate\n"
        "from pvlib_irrig.study import Study\n"
        "from pvlib_irrig.weather.synthetic import clear_day\n"
        f"study = Study('01_ingest', 'demo', {str(tmp_path)!r})"
    )
    too_little_flow = "simulate(clear_day(), Regime(), Panel(pump_flow=0.5));"
    counts = []
    with run_kernel(kernel_name="python3", cwd=ROOT) as kernel:
        kernel.execute_interactive(setup, output_hook=lambda _: None)
        for _ in range(2):
            shown = []
            twice = f"{too_little_flow}\n{too_little_flow}"
            kernel.execute_interactive(twice, output_hook=shown.append)
            texts = [each["content"].get("text", "") for each in shown]
            counts.append("".join(texts).count("warning:"))
    assert counts == [1, 1]
