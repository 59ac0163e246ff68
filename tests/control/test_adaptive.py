from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, steady
from two_layers import Laminate, clear_day

from pvlib_irrig import Adaptive, Dry, Panel, Pulses, Water, simulate, simulate_water
from pvlib_irrig.analysis.metrics import capture_pct
from pvlib_irrig.analysis.water_cases import tune_pulses
from pvlib_irrig.control.adaptive import Memory, decide
from pvlib_irrig.control.water_loop import Rig
from pvlib_irrig.physics.water import CASES
from pvlib_irrig.roof import StepController
from pvlib_irrig.weather.synthetic import tropical_days

CALM = Panel(convection_still=4, convection_linear=0.95, convection_quadratic=0)
RACK = Panel.preset("open_rack")


def capture(training, held_out, panel, water):
    pulses, rig = tune_pulses(Rig(training, panel), water), Rig(held_out, panel)
    dry, best = simulate(held_out, Dry(), panel).energy, rig.run(pulses, water).energy
    return capture_pct(rig.run(Adaptive(), water, noise=0.3).energy, dry, best)


@pytest.fixture(scope="module")
def uis_days(archive):
    held = pd.read_csv(ROOT / "data/published/split.csv", index_col="day")["held_out"] == 1
    return archive.weather().select(held.index[~held][::25]), archive.weather().select(
        held.index[held]
    )


@pytest.mark.parametrize("panel", [Panel(), CALM], ids=["uis", "calm"])
@pytest.mark.parametrize("case", CASES)
def test_it_captures_85_percent_in_each_of_the_eight_cases(uis_days, panel, case):
    assert capture(*uis_days, panel, Water.preset(case, pressure=90_500)) >= 85


@pytest.mark.parametrize("seed", range(100, 106))
def test_it_captures_80_percent_in_cases_between_them(uis_days, seed):
    warms, priming, film, cover = np.random.default_rng(seed).random(4)
    water = Water(
        warms=bool(warms > 0.5),
        priming_seconds=10 * priming,
        film_mm=film / 10,
        cover=0.3 + 0.7 * cover,
    )
    assert capture(*uis_days, (Panel(), RACK)[seed % 2], water) >= 80


@pytest.mark.parametrize("case", ["drains", "film"])
@pytest.mark.parametrize(
    "changes",
    [{"pump_power": 0}, {"pump_power": 4}, {"area": 2.6, "rated_power": 550}, {"water_offset": 5}],
    ids=str,
)
def test_it_follows_another_panel_and_pump(changes, case):
    days = tropical_days(6, seed=1), tropical_days(12, seed=2)
    assert capture(*days, replace(RACK, **changes), Water.preset(case)) >= 80


@pytest.mark.parametrize("changes", [{"pump_power": 5000}, {"temp_coefficient": 0}], ids=str)
def test_it_leaves_off_a_pump_that_cannot_pay(changes):
    run = simulate_water(tropical_days(4), Adaptive(), Panel(**changes), Water.preset("film"))
    assert not run.pump_starts.any()


def test_it_gives_short_pulses_to_a_film_and_long_ones_to_bare_glass_and_always_rests_a_minute():
    pulses = {}
    for case in "drains", "film":
        water = Water.preset(case)
        run = simulate_water(steady(minutes=180), Adaptive(), water=water, noise=0.3, trace=True)
        spells = 5 * np.diff(np.flatnonzero(np.diff(run.pump[0])))
        pulses[case] = np.median(spells[::2])
        assert spells[1::2].min() >= 60
    assert pulses["film"] <= 15 < 60 <= pulses["drains"]


@pytest.mark.parametrize(
    "laminate",
    [
        {},
        {"glass_resistance": 0.006, "lag": 10},
        {"conductance": 120, "glass_resistance": 0.002},
        {"conductance": 350, "priming": 5, "lag": 8},
    ],
    ids=str,
)
def test_it_does_not_take_the_glass_of_a_real_panel_for_a_film(laminate):
    dry, _ = clear_day(Laminate(**laminate))
    ours, starts = clear_day(Laminate(**laminate), StepController(Adaptive()))
    fixed, usual = clear_day(Laminate(**laminate), StepController(Pulses(12.5, 85, 60)))
    assert ours - dry > 0.95 * (fixed - dry)
    assert starts < 1.3 * usual


def test_it_still_finds_a_film_on_that_glass():
    dry, _ = clear_day(Laminate(film_mm=0.1))
    ours, _ = clear_day(Laminate(film_mm=0.1), StepController(Adaptive()))
    for_a_film, _ = clear_day(Laminate(film_mm=0.1), StepController(Pulses(3, 15, 440)))
    assert ours - dry > 0.9 * (for_a_film - dry)


def test_the_plain_function_decides_the_same_from_past_readings_alone():
    day = tropical_days(1, seed=4)
    run = simulate_water(day, Adaptive(), water=Water.preset("patchy"), trace=True)
    memory, tuning, pump = Memory(), Adaptive().tuning(), [False]
    for look, temp in enumerate(run.temp_module[0].tolist()):
        sun, air = day.poa_global[0, look // 120], day.temp_air[0, look // 120]
        pump.append(decide(memory, tuning, 5, pump[-1], sun, air, temp))
    assert run.pump_starts[0] > 10
    assert pump[1:] == run.pump[0].tolist()


def test_it_is_not_told_the_convection_or_the_flow():
    other = replace(RACK, film_resistance=0.01, pump_flow=1, emittance_back=0.2)
    assert (
        Adaptive().tuning(other)
        == Adaptive().tuning(Panel())
        == Adaptive(Panel()).tuning(Panel(area=3))
    )
