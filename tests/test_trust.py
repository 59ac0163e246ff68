"""`compare` gives no wrong number in silence, and its yearly figures are right."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import steady

from pvlib_irrig import (
    PHYSICAL,
    Dry,
    InputError,
    Panel,
    Pulses,
    Regime,
    Run,
    Schedule,
    Thermostat,
    Water,
    Weather,
    compare,
    module_temperature,
    optimize,
    simulate,
    simulate_water,
    solve,
)
from pvlib_irrig.analysis.scores import Scores, Totals
from pvlib_irrig.analysis.sensitivity import yearly_worth
from pvlib_irrig.cli import main
from pvlib_irrig.control import water_dp
from pvlib_irrig.study.storage import fields_of, pack, unpack
from pvlib_irrig.thesis import PAPER, THESIS
from pvlib_irrig.weather import ReadOptions, read_weather
from pvlib_irrig.weather.synthetic import clear_day, tropical_days

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DAYS = tropical_days(12)
TWO = DAYS.select([1, 2])
FILM = Water.preset("film")


# A run that is already made


@pytest.mark.parametrize("variable", ["poa_global", "temp_air", "wind_speed"])
def test_one_changed_sample_on_the_idlest_day_is_found(variable):
    best = optimize(DAYS)
    row, values = best.pump_minutes.argmin(), getattr(DAYS, variable).copy()
    values[row, 30] += 0.1
    with pytest.raises(InputError, match=f"day {row + 1} had other weather"):
        compare(replace(DAYS, **{variable: values}), {}, optimum=best)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: simulate_water(tropical_days(2, seed=1), Regime(), water=FILM), "other weather"),
        (lambda: simulate_water(replace(TWO, start_minute=0), Regime(), water=FILM), "weather"),
        (lambda: simulate_water(TWO, Regime(), Panel(tilt=20), FILM), "another panel"),
        (lambda: simulate_water(TWO, Regime(), Panel(pump_flow=9), FILM), "pump"),
        (lambda: simulate_water(TWO, Regime(), water=replace(FILM, cover=0.5)), "another water"),
        (lambda: simulate(TWO, Regime()), "another water"),
    ],
)
def test_an_untraced_run_of_other_inputs_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        compare(TWO, {"mine": make()}, water=FILM, optimum=False)


@pytest.mark.parametrize(
    ("weather", "protocol", "cause"),
    [(tropical_days(2, seed=1), PAPER, "other weather"), (TWO, PHYSICAL, "protocol 'paper'")],
)
def test_a_run_is_checked_under_a_published_protocol_too(weather, protocol, cause):
    run = simulate(weather, Regime(), protocol=protocol)
    with pytest.raises(InputError, match=cause):
        compare(TWO, {"mine": run}, protocol=PAPER, optimum=False)


def test_the_humidity_that_was_used_must_be_the_same():
    arid = replace(TWO, relative_humidity=np.full_like(TWO.temp_air, 20))
    wrong, right = (
        simulate_water(arid, Regime(), water=replace(FILM, humidity=h)) for h in (0.7, 0.2)
    )
    with pytest.raises(InputError, match="another humidity"):
        compare(arid, {"mine": wrong}, water=FILM, optimum=False)
    found = compare(arid, {"given": right, "run": Regime()}, water=FILM, optimum=False)
    assert found.daily["given"].tolist() == pytest.approx(found.daily["run"].tolist())


def test_a_run_that_pumps_is_not_the_dry_panel():
    with pytest.raises(InputError, match="its pump runs"):
        compare(TWO, {"dry": simulate(TWO, Regime())})


def test_a_dry_run_serves_any_pump_and_water():
    panel, mine = Panel(pump_power=30, pump_flow=9), {"mine": Regime()}
    given = compare(TWO, {"dry": simulate(TWO, Dry()), **mine}, panel, FILM, optimum=False)
    made = compare(TWO, mine, panel, FILM, optimum=False)
    assert given.gain("mine").value == pytest.approx(made.gain("mine").value, abs=1e-3)


def test_a_stored_run_is_still_checked_and_an_older_one_gets_a_warning(tmp_path):
    (tmp_path / "run.npz").write_bytes(pack(fields_of(optimize(TWO))))
    stored = unpack(tmp_path / "run.npz")
    stored["days"] = tuple(stored["days"].tolist())
    gain = compare(TWO.to_frame(), {}, optimum=Run(**stored)).gain("optimum").value
    with pytest.raises(InputError, match="other weather"):
        compare(tropical_days(2, seed=1), {}, optimum=Run(**stored))
    del stored["checksums"]
    with pytest.warns(UserWarning, match="optimum: This run was stored by an earlier version"):
        assert compare(TWO, {}, optimum=Run(**stored)).gain("optimum").value == gain


# The optimum

TRICKLE = Panel(pump_power=6, pump_flow=0.23)
DIMMING = Water.preset("film", film_mm=0.5, priming_seconds=30, humidity=0.2, optical_gain=-0.1)
THIN_FILMS = {"pulses": Pulses(15.3, 45, 333)}


def test_the_optimum_finds_the_worth_of_a_thin_film_that_dims_the_glass():
    gains = compare(clear_day(), THIN_FILMS, TRICKLE, DIMMING).table.gain_pct
    # The pulses are within 0.01 points of the true optimum. A grid of 4 films never pumps.
    assert gains["pulses"] > 0.2
    assert gains["optimum"] == pytest.approx(gains["pulses"], abs=0.01)


@pytest.mark.parametrize("is_given", [False, True])
def test_a_row_that_beats_the_optimum_gets_a_warning(monkeypatch, is_given):
    monkeypatch.setattr(water_dp, "OPTICAL_GRID", (4, 2))
    optimum = optimize(clear_day(), TRICKLE, water=DIMMING) if is_given else None
    with pytest.warns(UserWarning, match="pulses: This row beats the optimum on 1 of 1 days"):
        found = compare(clear_day(), THIN_FILMS, TRICKLE, DIMMING, optimum=optimum)
    assert "too coarse" in found.cautions["pulses"][0]


def test_a_row_that_beats_a_published_optimum_in_total_gets_a_warning():
    best = optimize(DAYS, protocol=THESIS)
    rival = replace(best, net_power=1.01 * best.net_power)
    with pytest.warns(UserWarning, match="rival: .*thesis protocol is not exact"):
        compare(DAYS, {"rival": rival}, protocol=THESIS)


def test_the_optimum_may_end_a_pulse_between_two_looks_as_a_rival_does():
    water, flick = Water(film_mm=0.01), Pulses(2, 0.25, 30)
    on_whole_looks = optimize(clear_day(), water=water).energy[0]
    found = compare(clear_day(), {"flick": flick}, water=water)
    assert on_whole_looks < found.daily["flick"][1] < found.daily["optimum"][1]
    assert set(found.runs["optimum"].pump[0]) - {0, 1} == {0.25 / 5}


# A year


def year_of(dates, gains):
    """Scores in which "mine" gains these Wh on these dates, and evaporates 10 L a day."""
    weather = replace(steady(days=len(dates)), dates=tuple(dates.strftime("%Y-%m-%d")))
    none, dry = np.zeros(len(dates)), np.full(len(dates), 1000.0)
    runs = {
        "dry": Totals(weather.numbers, 60, dry, none, none, none, none),
        "mine": Totals(weather.numbers, 60, dry + gains, none, none, none, none + 10),
    }
    return Scores(weather, runs)


def test_a_season_that_the_record_holds_twice_counts_once():
    dates = pd.date_range("2021-01-01", "2022-03-31")
    found = year_of(dates, np.where(dates.month <= 3, 100.0, 0.0))
    # January to March has 90 dates of 0.1 kWh. Equal weights would give 14.4 kWh.
    assert found.table.kwh_per_year["mine"] == pytest.approx(9.0 * 365.25 / 365)


@pytest.mark.parametrize(("discount", "factor"), [(0, 2), (0.25, 0.8 + 0.64)])
def test_later_savings_are_discounted(discount, factor):
    found = year_of(pd.date_range("2021-01-01", "2021-12-31"), 40.0)
    worth = yearly_worth(found, "mine", price=0.5, years=2, discount=discount, water_price=1)
    # A year saves 14.61 kWh at 0.5, and evaporates 3.6525 m³ at 1.
    assert worth["most_cost"] == pytest.approx((7.305 - 3.6525) * factor)


# The days


def test_days_may_be_written_as_text():
    assert compare(DAYS, {}, days=["1", " 2"], optimum=False).days == (1, 2)
    assert simulate(TWO, Schedule(np.ones((2, 720)), ["2", "1"])).pump.all()


@pytest.mark.parametrize("mask", [[True] * 3, np.ones(3, bool), pd.Series([True] * 3)])
def test_true_is_not_day_one(mask):
    with pytest.raises(InputError, match=r"weather\.take\(mask\)"):
        tropical_days(3).select(mask)


@pytest.mark.parametrize("day", ["one", 1.5, None, [1]])
def test_what_is_no_days_number_is_called_so(day):
    with pytest.raises(InputError, match="a whole number"):
        DAYS.select([day])


# The panel and its weather


@pytest.fixture(scope="module")
def horizontal():
    times = pd.date_range("2024-03-21", periods=48, freq="h", tz="America/Bogota")
    sun = 900 * np.sin(np.pi * (times.hour.to_numpy() - 6) / 12).clip(0)
    air = 22 + sun / 100 + np.sin(np.arange(48))
    return pd.DataFrame({"ghi": sun, "temp_air": air, "wind_speed": air / 20}, times)


@pytest.mark.parametrize(
    "use",
    [
        lambda days, panel: simulate(days, Dry(), panel),
        lambda days, panel: simulate(days.to_frame(), Dry(), panel),
        lambda days, panel: simulate_water(days.select([2]), Dry(), panel),
        lambda days, panel: compare(days, {}, panel),
        lambda days, panel: module_temperature(**days.to_frame(), panel=panel),
        optimize,
        solve,
    ],
)
def test_irradiance_on_another_plane_gets_a_warning(horizontal, use):
    options = ReadOptions(transpose=True, latitude=7, longitude=-75, tilt=25)
    days = read_weather(horizontal, options).weather
    use(days, Panel(tilt=25))
    with pytest.warns(UserWarning, match="a tilt of 25°, but the panel's tilt is 40°"):
        use(days, Panel(tilt=40))


def test_irradiance_that_was_not_transposed_has_no_known_tilt(horizontal):
    assert Weather.from_frame(horizontal, tilt=25).tilt is None


@pytest.mark.parametrize(("preset", "is_noted"), [("uis", True), ("open_rack", False)])
def test_a_users_wind_gets_a_note_on_the_model(horizontal, tmp_path, capsys, preset, is_noted):
    file, settings = tmp_path / "station.csv", tmp_path / "settings.toml"
    horizontal.to_csv(file, index_label="time")
    settings.write_text(f'[panel]\npreset = "{preset}"\n')
    assert main(["evaluate", str(file), "--controller", "dry", "--settings", str(settings)]) == 0
    assert ("open_rack" in capsys.readouterr().err.splitlines()[-1]) == is_noted
    found = compare(horizontal, {"it": Thermostat()}, Panel.preset(preset), optimum=False)
    assert ("open_rack" in repr(found)) == is_noted


# A pump's log

SUN = pd.Series(900.0, pd.date_range("2024-06-10 09:00", "2024-06-10 18:00", freq="min"))


def logged(**states):
    return pd.Series(
        states.values(), [pd.Timestamp(f"2024-06-10 {t[1:3]}:{t[3:]}") for t in states]
    )


def test_a_log_of_changes_holds_each_state_until_the_next():
    log = logged(t1000=1, t1002=0, t1004=1, t1006=0, t1200=1, t1630=0)
    every_minute = log.reindex(SUN.index, method="ffill").fillna(0)
    sparse, full = (module_temperature(SUN, 25, 1, pump) for pump in (log, every_minute))
    assert sparse.tolist() == pytest.approx(full.tolist())
    assert sparse["2024-06-10 16:30"] < 28 < 43 < sparse["2024-06-10 17:30"]


@pytest.mark.parametrize(
    "log",
    [
        logged(t1000=1, t1002=0, t1004=0, t1006=0, t1200=1, t1630=0),  # a state is repeated
        logged(t1000=1, t1002=0, t1004=1, t1006=0, t1200=1),  # it ends with the pump on
    ],
)
def test_a_pulse_with_no_clear_end_gets_a_warning(log):
    with pytest.warns(UserWarning, match="does not say when 1 of its pulses end.*12:00:00"):
        module_temperature(SUN, 25, 1, log)


def test_the_night_between_two_days_of_a_run_is_dry_without_a_warning():
    pump = simulate(TWO, Regime(on=2, off=1, first=1, last=1440)).to_frame().pump
    assert pump.at_time("17:59").all()
    sun = pd.Series(900.0, pd.date_range(pump.index[0], pump.index[-1], freq="10min"))
    assert module_temperature(sun, 25, 1, pump).at_time("23:00").item() > 43
