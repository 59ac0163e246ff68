"""The clock window, gaps, the plain CSV, and the panel's plane and height."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from weather.station import NAMES, PLAIN, assert_holds, days, read_frame, refusal, rows, said, save

from pvlib_irrig import InputError

DAYS = days(count=3)
HOUR = DAYS.t.dt.hour + DAYS.t.dt.minute / 60
SECOND_DAY = DAYS.t.dt.day == 15


@given(
    step=st.sampled_from([1, 2, 5, 7, 10, 15, 60]),
    start=st.integers(0, 700),
    count=st.integers(1, 3),
    samples=st.integers(2, 12),
    seed=st.integers(0, 99),
)
def test_the_plain_csv_is_used_bit_for_bit(tmp_path_factory, step, start, count, samples, seed):
    minutes = 1440 * np.arange(count)[:, None] + start + step * np.arange(samples)
    g, ta, v = np.random.default_rng(seed).random((3, count, samples))
    g, ta, v = 20 + 1100 * g, 70 * ta - 25, 25 * v
    t = pd.Timestamp("2024-01-01") + pd.to_timedelta(minutes.ravel(), unit="min")
    frame = pd.DataFrame({"t": t, "g": g.ravel(), "ta": ta.ravel(), "v": v.ravel()})
    weather = read_frame(tmp_path_factory.getbasetemp(), frame, PLAIN).weather
    assert (weather.start_minute, weather.step_minutes) == (start, step)
    np.testing.assert_array_equal(
        [weather.poa_global, weather.temp_air, weather.wind_speed], [g, ta, v]
    )


def test_the_plain_csv_keeps_its_nights(tmp_path):
    assert read_frame(tmp_path, DAYS, PLAIN).weather.poa_global.shape == (3, 48)


@pytest.mark.parametrize(("daylight", "window"), [(7, [6, 18]), (12, [6, 18]), (19, [2.5, 21.5])])
def test_the_window_follows_the_daylight(tmp_path, daylight, window):
    frame = days(daylight=daylight)
    record = read_frame(tmp_path, frame)
    assert_holds(record, frame)
    assert list(record.weather.minutes[[0, -1]] / 60) == window


def test_a_few_hours_stay_a_few_hours(tmp_path):
    record = read_frame(tmp_path, DAYS[HOUR.between(9, 15)])
    assert list(record.weather.minutes[[0, -1]]) == [540, 900]
    assert said(record, "covers only 09:00 to 15:00")


@pytest.mark.parametrize("night", [np.nan, -3.5, -999])
def test_nights_that_are_blank_or_negative(tmp_path, night):
    assert_holds(read_frame(tmp_path, DAYS.assign(g=DAYS.g.mask(DAYS.g == 0, night))), DAYS)


def test_a_logger_that_sleeps_at_night_loses_no_winter_day(tmp_path):
    frame = pd.concat([days("2024-01-10", 20, daylight=8), days("2024-06-10", 20, daylight=16)])
    record = read_frame(tmp_path, frame[frame.g > 0])
    assert len(record.weather) == 40
    assert record.weather.poa_global.sum() == pytest.approx(frame.g.sum())


@pytest.mark.parametrize("names", [NAMES, PLAIN])
def test_a_short_gap_is_filled_and_a_long_one_drops_the_day(tmp_path, names):
    short = read_frame(tmp_path, DAYS[~(SECOND_DAY & HOUR.between(10, 10.5))], names)
    assert said(short, "2 of irradiance")
    assert short.weather.poa_global[1].sum() == pytest.approx(DAYS.g.sum() / 3, rel=0.003)
    frame = DAYS[~(SECOND_DAY & HOUR.between(10, 13))]
    long = read_frame(tmp_path, frame, names)
    assert long.dropped == (("2024-03-15", "a gap in the irradiance from 10:00 to 13:00"),)
    assert (long.weather.numbers, long.weather.dates) == ((1, 2), ("2024-03-14", "2024-03-16"))
    assert len(read_frame(tmp_path, frame, names, max_gap=240).weather) == 3


@pytest.mark.parametrize("names", [NAMES, PLAIN])
def test_a_long_gap_at_night_costs_nothing(tmp_path, names):
    assert len(read_frame(tmp_path, DAYS[~(SECOND_DAY & (HOUR < 5))], names).weather) == 3


@pytest.mark.parametrize("hours", [(13, 24), (7, 24), (0, 11), (6.5, 17.5), (0, 24)])
def test_blank_daylight_is_not_taken_for_night(tmp_path, hours):
    frame = DAYS.assign(g=DAYS.g.mask(SECOND_DAY & HOUR.between(*hours)))
    assert [day for day, _ in read_frame(tmp_path, frame).dropped] == ["2024-03-15"]


def test_a_lone_day_that_goes_blank_at_noon_is_refused(tmp_path):
    frame = DAYS.assign(g=DAYS.g.mask(HOUR > 12))[:48]
    assert "--max-gap" in refusal(save(tmp_path, [NAMES, *rows(frame)]))


def test_a_spike_is_filled_and_a_dead_day_is_dropped(tmp_path):
    frame = DAYS.assign(g=DAYS.g.mask(SECOND_DAY, 0), ta=DAYS.ta.mask(DAYS.index == 24, 85))
    record = read_frame(tmp_path, frame)
    assert record.dropped == (("2024-03-15", "irradiance is zero all day"),)
    assert record.weather.temp_air.max() == DAYS.ta.max()


def test_a_change_of_step_is_noted(tmp_path):
    frame = pd.concat([days(step="10min"), days("2024-03-16", 1, "30min")])
    record = read_frame(tmp_path, frame)
    assert said(record, "step varies")
    np.testing.assert_allclose(
        record.weather.poa_global.sum(axis=1), frame.g[:144].sum(), rtol=0.01
    )


def test_wind_follows_the_logarithmic_profile(tmp_path):
    record = read_frame(tmp_path, DAYS, wind_height=30, panel_height=3)
    assert_holds(record, DAYS.assign(v=DAYS.v * 2 / 3))


def test_transposition(tmp_path):
    winter = days("2024-12-20", daylight=9).eval("g = g * 0.4")
    site = {"transpose": True, "latitude": 40, "longitude": -75, "timezone": "-05:00"}

    def gain(**options):
        record = read_frame(tmp_path, winter, **site | options)
        assert said(record, "was transposed")
        return record.weather.poa_global.sum() / winter.g.sum()

    assert gain(tilt=0) == pytest.approx(1, abs=1e-3)
    assert 1.5 < gain(tilt=40) < 2.2
    assert gain(tilt=40, azimuth=0) < 0.4
    assert said(read_frame(tmp_path, winter), "in-plane")
    with pytest.raises(InputError, match=r"--latitude.*--longitude.*--timezone"):
        read_frame(tmp_path, winter, transpose=True)
