"""The pulse test's fit, on simulated logs. benchmarks/pulse_coverage.py runs many more."""

from dataclasses import asdict, replace

import numpy as np
import pytest

from pvlib_irrig import InputError, Panel
from pvlib_irrig.cli import main
from pvlib_irrig.physics.water import CASES, Water
from pvlib_irrig.roof import fit_pulse_test, invented_log
from pvlib_irrig.settings import Settings, load_settings

PATCHY = Water.preset("patchy")
LOG = invented_log(PATCHY)


def assert_recovers(fit, panel, water):
    truth = asdict(panel) | asdict(water)
    found = fit.constants.iloc[:5]
    assert [
        name for name, _, low, high, _ in found.itertuples() if not low <= truth[name] <= high
    ] == []
    width = found.high - found.low
    assert width.film_resistance < 0.5 * panel.film_resistance and width.priming_seconds < 5
    assert not water.film_mm or (width.film_mm < 0.5 * water.film_mm and width.cover < 0.2)
    assert fit.settings.water.warms == water.warms
    assert (fit.settings.water.film_mm > 0) == (water.film_mm > 0)


@pytest.mark.parametrize("case", CASES)
def test_it_recovers_each_case_from_a_noisy_late_and_offset_sensor(case):
    panel, water = Panel.preset("open_rack", heat_capacity=8500), Water.preset(case, humidity=0.62)
    log = invented_log(water, panel, seed=3, noise=0.3, lag=6)
    fit = fit_pulse_test(log.assign(temp_module=log.temp_module + 0.6))
    assert_recovers(fit, panel, water)
    assert fit.rmse == pytest.approx(0.3, rel=0.1)
    assert ("shows no film" in str(fit)) == (not water.film_mm)
    assert ("priming_seconds ended on its bound of 0" in str(fit)) <= (case == "ideal")


def test_it_recovers_a_large_panel_under_cold_water_from_a_log_with_holes():
    given = Panel(area=6.4, rated_power=1000, pump_flow=18, water_offset=-8)
    panel = replace(given, film_resistance=0.001)
    water = Water(warms=True, priming_seconds=35, film_mm=0.04, cover=0.6)
    log, rng = invented_log(water, panel), np.random.default_rng(0)
    log = log.mask((rng.random(log.shape) < 0.05) & (log.columns != "pump"))
    assert_recovers(fit_pulse_test(log.drop(log.index[700:705]), Settings(given)), panel, water)


def test_gusts_widen_the_intervals():
    calm, gusty = (fit_pulse_test(invented_log(PATCHY, gusts=gusts)) for gusts in (0, 0.4))
    calm_width, width = (each.constants.high - each.constants.low for each in (calm, gusty))
    assert width.cover > 1.5 * calm_width.cover
    assert calm.notes == ()


@pytest.mark.parametrize(
    ("log", "note"),
    [
        (LOG.iloc[60:170], "cannot tell priming_seconds from sensor_lag"),
        (invented_log(Water.preset("film", film_mm=2)), "film_mm has no upper limit"),
        (invented_log(PATCHY, lag=45), "sensor may be slow"),
        (invented_log(PATCHY, Panel(water_offset=-8)), "water_offset came out as -"),
        (LOG.assign(pump=LOG.pump.shift(6)), "priming_seconds ended on its bound of 0"),
        (LOG.assign(pump=1 - LOG.pump), "misses the log"),
    ],
)
def test_it_says_what_the_log_does_not_settle(log, note):
    assert note in " ".join(fit_pulse_test(log).notes)


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        (LOG.drop(columns="pump"), "pump"),
        (LOG.assign(pump=0), "no pulse"),
        (LOG.iloc[::12], "60 s apart"),
        (LOG.iloc[110:170], "100 readings"),
        (LOG.drop(LOG.index[200:260]), "305 s after 11:46:35"),
        (LOG.assign(temp_module=40.0), "check its sensor"),
        (LOG.assign(temp_module=LOG.temp_air), "strong sun"),
        (LOG.reset_index(), "DatetimeIndex"),
    ],
)
def test_a_log_that_holds_no_test_is_refused(log, cause):
    with pytest.raises(InputError, match=cause):
        fit_pulse_test(log)


def test_the_command_turns_a_loggers_file_into_settings(tmp_path, capsys):
    log, given, out = (str(tmp_path / name) for name in ("log.csv", "roof.toml", "fitted.toml"))
    logged = LOG.drop(columns="wind_speed").assign(pump=LOG.pump.map({0: "off", 1: "on"}))
    logged.rename(columns={"temp_module": "canal 3"}).to_csv(log, sep=";", decimal=",")
    (tmp_path / "roof.toml").write_text("[pump]\npower = 9\n")
    flags = ["--settings", given, "--module-column", "canal 3", "--constant-wind", "0.8"]
    assert main(["pulse-test", log, *flags, "--out", given]) == 2
    assert main(["pulse-test", log, *flags, "--out", out]) == 0
    assert "95 % interval" in capsys.readouterr().out
    assert load_settings(out) == fit_pulse_test(LOG, load_settings(given)).settings
    assert load_settings(out).panel.pump_power == 9
    assert main(["pulse-test", log, *flags]) == 0
    assert capsys.readouterr().out == (tmp_path / "fitted.toml").read_text(encoding="utf-8")
