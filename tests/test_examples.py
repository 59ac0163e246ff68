"""The manual's examples run, and give the right values."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import ROOT

from pvlib_irrig import Dry, Panel, RuleController, Schedule, Water, compare, simulate
from pvlib_irrig.lcs import Rules
from pvlib_irrig.weather.synthetic import tropical_days

DECIMAL = r"[-+]?\d+\.\d+"


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def numbers(text):
    return [float(each) for each in re.findall(r"[-+]?\d+\.\d*(?:e[-+]\d+)?", text)]


def run_page(name):
    names = {}
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / name).read_text("utf-8"), re.S
    ):
        exec(block, names)
    return names


def test_pvlibs_model_chain_gains_what_the_simulation_gains():
    names = run_page("pvlib.md")
    dry, gain = names["dry"].energy.sum(), (names["wet"].energy - names["dry"].energy).sum()
    assert names["dc_energy"](None) == pytest.approx(dry, rel=0.001)
    assert gain > 50
    assert names["net_gain"] == pytest.approx(gain, rel=0.05)


def test_the_page_on_the_model_prints_the_gains_and_a_plan_that_agrees_with_itself(capsys):
    names = run_page("model.md")
    days, panel = names["days"], Panel(pump_power=10)
    printed = capsys.readouterr().out.replace("\n", " ")
    gains, values, advantages, policy = re.findall(r"\[([^][]*)\]", printed)

    replayed = simulate(days, Schedule(names["best"].pump, days.numbers), panel).energy
    expected = replayed - simulate(days, Dry(), panel).energy
    assert numbers(gains) == pytest.approx(expected, abs=1e-5) and expected.max() > 10
    cool, hot = numbers(values)
    assert cool > hot > 0
    assert policy.split() == [str(each > 0) for each in numbers(advantages)] == ["False", "True"]


def test_the_page_on_the_architecture_prints_the_energy_of_its_controller(capsys):
    run_page("architecture.md")
    days = tropical_days(3)
    seen = days.poa_global[:, :-1].repeat(10, axis=1)  # the latest sample, at each minute
    pump = (seen > 600) & (np.arange(360, 1080) % 8 == 0)
    expected = simulate(days, Schedule(pump, days.numbers)).energy
    assert numbers(capsys.readouterr().out)[:3] == pytest.approx(expected)


def test_the_page_on_the_lcs_learns_its_box_and_resumes():
    names = run_page("lcs.md")
    assert names["lcs"].score(names["X"], names["y"]) > 0.97
    assert len(Rules.load("rules.json")) > 0


def test_the_page_on_the_pulse_test_finds_the_water_that_it_invented():
    found, true = run_page("pulse-test.md")["fit"].settings.water, Water.preset("patchy")
    assert found.film_mm == pytest.approx(true.film_mm, rel=0.2)


@pytest.mark.whole_study
def test_the_page_on_rules_learns_rules_that_gain_on_other_days():
    run_page("rules.md")
    days, rules = tropical_days(5, seed=7), RuleController.load("my_rules.json")
    assert compare(days, {"rules": rules}).table.capture_pct["rules"] > 90


@pytest.mark.filterwarnings("ignore:.*in frost")
def test_the_page_on_compare_shows_what_its_examples_print(capsys, tmp_path):
    run_page("compare.md")
    blocks = re.findall(r"```text\n(.*?)```", (ROOT / "docs/compare.md").read_text("utf-8"), re.S)
    shown, printed = (re.findall(DECIMAL, t) for t in ("".join(blocks), capsys.readouterr().out))
    assert len(printed) == len(shown) > 0
    for found, stated in zip(printed, shown, strict=True):
        last_digit = 10.0 ** -len(stated.partition(".")[2])
        assert float(found) == pytest.approx(float(stated), abs=1.01 * last_digit)
    assert {file.name for file in tmp_path.iterdir()} == {"one_day.pdf", "gains.pdf"}
