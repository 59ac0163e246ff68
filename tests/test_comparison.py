"""`compare`: one yardstick, on the same days."""

import subprocess
import sys
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from pvlib_irrig import (
    PHYSICAL,
    Dry,
    InputError,
    Panel,
    Pulses,
    Regime,
    Thermostat,
    Water,
    compare,
    optimize,
    simulate,
    simulate_water,
)
from pvlib_irrig.analysis.metrics import interval
from pvlib_irrig.analysis.scores import Scores, stored_runs
from pvlib_irrig.study.storage import pack, unpack
from pvlib_irrig.thesis import THESIS
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = tropical_days(12, seed=1)
TWO = DAYS.select([1, 2])
FILM = Water.preset("film")
CONTROLLERS = {"timer": Regime(), "mine": Thermostat(12)}


@pytest.fixture(scope="module")
def found():
    return compare(DAYS, CONTROLLERS)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_the_table_has_the_figures_of_simulate_and_optimize(found):
    dry, run, best = simulate(DAYS, Dry()), simulate(DAYS, Thermostat(12)), optimize(DAYS)
    gained = run.energy - dry.energy
    assert found.table.index.tolist() == ["dry", "timer", "mine", "optimum"]
    assert found.table.columns.tolist() == [
        *("gain_pct", "gain_low", "gain_high", "capture_pct", "capture_low", "capture_high"),
        *("kwh_per_year", "pump_starts", "litres_circulated", "litres_evaporated"),
    ]
    assert found.table.loc["mine"].tolist() == pytest.approx(
        [
            *interval(100 * gained, dry.energy),
            *interval(100 * gained, best.energy - dry.energy),
            *(np.nan, run.pump_starts.mean(), 4.5 * run.pump_minutes.mean(), 0),
        ],
        nan_ok=True,
    )
    assert found.daily["optimum"].to_dict() == dict(zip(DAYS.numbers, best.energy, strict=True))
    assert found.daily_gain.mine.tolist() == pytest.approx(100 * gained / dry.energy)


def test_a_lead_is_the_difference_of_two_rows(found):
    lead = found.table.loc["mine"] - found.table.loc["timer"]
    assert found.gain("mine", over="timer").value == pytest.approx(lead.gain_pct)
    assert found.capture("mine", over="timer").value == pytest.approx(lead.capture_pct)


def test_a_frame_serves_as_weather(found):
    assert compare(TWO.to_frame(), CONTROLLERS).daily.equals(found.daily.loc[[1, 2]])


def test_runs_are_joined_by_day_in_any_order(found):
    backwards = DAYS.take(slice(None, None, -1))
    runs = {"timer": simulate(backwards, Regime()), "mine": Thermostat(12)}
    fewer = compare(DAYS, runs, optimum=found.runs["optimum"], days="12,2-11")
    pd.testing.assert_frame_equal(fewer.table, found.select(range(2, 13)).table)
    assert fewer.daily.index[0] == 12
    assert len(found.daily) == 12


def test_an_optimum_from_a_coarser_grid_is_accepted(found):
    coarse = optimize(DAYS, protocol=replace(PHYSICAL, grid_step=0.5))
    assert compare(DAYS, {}, optimum=coarse).gain("optimum") == pytest.approx(
        found.gain("optimum"), rel=0.01
    )


def test_a_stored_comparison_is_rebuilt(found, tmp_path):
    (tmp_path / "runs.npz").write_bytes(pack(found.to_arrays()))
    again = Scores(DAYS, stored_runs(unpack(tmp_path / "runs.npz")))
    pd.testing.assert_frame_equal(again.table, found.table)


def test_the_step_comes_from_the_whole_record():
    record = tropical_days(90)
    record = replace(record, wind_speed=np.repeat([[0], [4]], [50, 40], axis=0) + np.zeros(73))
    found = compare(record, CONTROLLERS, days=range(1, 91, 3), optimum=False)
    gained, dry = 100 * (found.daily.mine - found.daily.dry), found.daily.dry
    assert found.step_day == 51
    assert found.gain("mine") == interval(gained, dry, step=17) != interval(gained, dry)
    assert found.table.capture_pct.isna().all()


@pytest.mark.parametrize(
    ("solve", "cause"),
    [
        (lambda: optimize(DAYS.select([2, 3])), "no day 1"),
        (lambda: optimize(tropical_days(2, seed=2)), "not of this weather"),
        (lambda: optimize(TWO, Panel(pump_power=20)), "not of this weather and panel"),
        (lambda: optimize(TWO, Panel(pump_power=500)), "another panel's pump"),
        (lambda: simulate(TWO, Regime()), "beats the given optimum"),
        (lambda: optimize(TWO, protocol=THESIS), "physical"),
        (lambda: "best", "a run from optimize"),
    ],
)
def test_another_optimum_is_refused(solve, cause):
    with pytest.raises(InputError, match=cause):
        compare(TWO, CONTROLLERS, optimum=solve())


@pytest.mark.parametrize(
    ("controllers", "options", "cause"),
    [
        ({"dry": Regime()}, {}, "'dry'"),
        ({"optimum": Regime()}, {}, "'optimum'"),
        ([Regime()], {}, "a name"),
        ({1: Regime()}, {}, "a name"),
        ({"mine": Regime}, {}, "a controller is"),
        ({}, {"days": [1, 1]}, "twice"),
        ({}, {"days": [3]}, "no day 3"),
        ({}, {"noise": -1}, "noise"),
        ({}, {"seed": 0.5}, "seed"),
        ({}, {"water": "film"}, "Water.preset"),
        ({}, {"noise": 1, "protocol": THESIS}, "steps of seconds"),
    ],
)
def test_bad_input_names_its_cause(controllers, options, cause):
    with pytest.raises(InputError, match=cause):
        compare(TWO, controllers, **options)


class Quick:
    """A user's controller that looks every 5 s."""

    look_seconds = 5

    def start(self, days):
        return lambda now: (now.poa_global > 300) & (now.step % 60 < 4)


@pytest.mark.parametrize(
    ("controllers", "look"),
    [(CONTROLLERS, 60), ({"mine": Quick(), "timer": Regime()}, 5), ({}, 5)],
)
def test_the_optimum_acts_as_often_as_the_quickest_controller(controllers, look):
    found = compare(TWO, controllers, water=FILM, noise=0.3)
    best = optimize(TWO, water=FILM, look_seconds=look)
    assert found.daily.optimum.tolist() == best.energy.tolist()
    assert found.table.capture_pct.max() == pytest.approx(100)
    for name, controller in controllers.items():
        run = simulate_water(TWO, controller, water=FILM, noise=0.3)
        assert found.daily[name].tolist() == run.energy.tolist()
        assert found.table.litres_evaporated[name] == run.litres_evaporated.mean()
    assert drawn_gains(found.plot_day(2)) == pytest.approx(found.daily.loc[2] - found.daily.dry[2])


@pytest.mark.parametrize(
    ("solve", "cause"),
    [
        (lambda: optimize(TWO, water=FILM, look_seconds=60), "look_seconds=5"),
        (lambda: optimize(TWO, water=Water.preset("patchy")), "another water"),
        (lambda: optimize(TWO), "another water"),
        (lambda: optimize(TWO, Panel(pump_power=16), water=FILM), "another panel"),
        (lambda: optimize(tropical_days(2, seed=2), water=FILM), "not of this weather"),
    ],
)
def test_an_optimum_of_another_water_or_pace_is_refused(solve, cause):
    with pytest.raises(InputError, match=cause):
        compare(TWO, {"pulses": Pulses(3, 25, 300)}, water=FILM, optimum=solve())


@pytest.mark.parametrize(
    "run",
    [
        lambda: simulate(tropical_days(2, seed=2), Regime()),
        lambda: simulate(TWO, Regime(), Panel(pump_power=14)),
        lambda: simulate_water(tropical_days(2, seed=2), Regime(), trace=True),
    ],
)
def test_a_run_of_another_weather_or_panel_is_refused(run):
    with pytest.raises(InputError, match="'mine' is not of this weather and panel"):
        compare(TWO, {"mine": run()})


@pytest.mark.parametrize("water", [FILM, Water()])
def test_a_quicker_optimum_is_used_with_a_warning(water):
    best = optimize(TWO, water=water)
    with pytest.warns(UserWarning, match="look_seconds=60"):
        found = compare(TWO, CONTROLLERS, water=water, optimum=best)
    assert found.daily.optimum.tolist() == best.energy.tolist()


@pytest.mark.parametrize("water", [FILM, Water()])
@pytest.mark.parametrize(("controller", "look"), [(Pulses(3, 12.5, 100), 5), (Regime(), 60)])
def test_a_solved_optimum_of_the_right_pace_is_used(water, controller, look):
    best = optimize(TWO, water=water, look_seconds=look)
    found = compare(TWO, {"mine": controller}, water=water, optimum=best)
    assert found.daily.optimum.tolist() == best.energy.tolist()


def test_a_day_is_drawn_by_its_date():
    dated = replace(TWO, dates=("2021-07-15", "2021-07-16"))
    found = compare(dated, {"mine": Thermostat(), "totals": simulate(dated, Regime())})
    gains = found.daily.loc[2] - found.daily.dry[2]
    assert drawn_gains(found.plot_day("2021-07-16")) == pytest.approx(gains)


def test_a_run_with_no_trace_cannot_be_drawn():
    found = compare(TWO, {"mine": simulate_water(TWO, Regime())})
    with pytest.raises(InputError, match="trace=True"):
        found.plot_day(1)


def test_the_weathers_humidity_is_used_and_named():
    arid = replace(TWO, relative_humidity=np.full_like(TWO.temp_air, 20))
    desert, assumed = (compare(each, CONTROLLERS, water=FILM) for each in (arid, TWO))
    assert desert.table.gain_pct["optimum"] > assumed.table.gain_pct["optimum"]
    assert "20 %" in desert.humidity and "70 %" in repr(assumed)


def test_each_caution_is_given_once_with_its_rows():
    cold = replace(TWO, temp_air=TWO.temp_air - 40)
    with pytest.warns(UserWarning) as caught:
        compare(cold, {"timer": Regime(), "idle": Dry()}, Panel(pump_flow=0.5))
    rows = [str(each.message).split(":")[0] for each in caught]
    assert rows == ["timer, optimum", "timer", "optimum"]
    assert {each.filename for each in caught} == {__file__}


def test_any_names_are_drawn_as_text_in_colours_of_their_own():
    names = [r"$\bad{$", "_mine", "Thermostat", *"abcdefghij"]
    found = compare(TWO, {name: Thermostat(5 + 2 * n) for n, name in enumerate(names)})
    before = dict(plt.rcParams)
    bars, day = found.plot({"a": "red"}), found.plot_day(2)
    for figure in bars, day:
        figure.draw_without_rendering()
    assert dict(plt.rcParams) == before
    assert [bar.get_width() for bar in bars.axes[0].patches] == found.table.gain_pct.tolist()
    assert len({bar.get_facecolor() for bar in bars.axes[0].patches}) == len(names) + 2
    assert drawn_gains(day) == pytest.approx(found.daily.loc[2] - found.daily.dry[2])


def test_a_large_loss_does_not_hide_the_gains():
    found = compare(TWO, {"always": Regime(off=0, first=0, last=1440)})
    low, high = found.plot().axes[0].get_xlim()
    assert found.table.gain_pct["always"] < low
    assert found.table.gain_pct["optimum"] > (high - low) / 10


def test_only_a_strip_with_no_pulse_has_a_note():
    found = compare(TWO, {"idle": Thermostat(99), "timer": Regime()}, optimum=False)
    idle, timer, _ = found.plot_day(1).axes
    assert len(idle.texts) == len(timer.texts) + 1


def drawn_gains(figure):
    (axes,) = [each for each in figure.axes if each.get_ylabel() == "Above dry (Wh)"]
    return np.array([line.get_ydata()[-1] for line in axes.lines])


def test_importing_the_package_draws_and_compiles_nothing():
    program = "import sys, pvlib_irrig; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {"matplotlib", "numba", "scipy"}.isdisjoint(loaded)
