"""Weather that the sun cannot have made, and sound weather that must raise no alarm."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from weather.station import NAMES, PLAIN, assert_holds, days, read, read_frame, refusal, rows, save

from pvlib_irrig import Weather

BARE = ["Time", "Solar", "Temp", "Wind"]


def sky(latitude, start, count, step="30min", cloudy=False):
    """Level irradiance at a longitude of zero, with UTC for the local time."""
    frame = days(start, count, step)
    zenith = pvlib.solarposition.ephemeris(pd.DatetimeIndex(frame.t, tz="UTC"), latitude, 0).zenith
    sun = pvlib.clearsky.haurwitz(zenith).ghi.to_numpy()
    if cloudy:
        rng = np.random.default_rng(0)
        spans = rng.uniform(0.25, 1, 8 * count)  # of three hours each
        sun = sun * np.repeat(spans, len(sun) // len(spans))
    return frame.assign(g=sun.round(1))


def cautions(record):
    return " ".join(record.cautions())


def shifted(frame, first, last, hours):
    """The light of these days, counted from 0, as a clock that is so many hours fast shows it."""
    day = (frame.t - frame.t[0]).dt.days
    moved = np.roll(frame.g, round(pd.Timedelta(hours=hours) / (frame.t[1] - frame.t[0])))
    return frame.assign(g=np.where(day.between(first, last), moved, frame.g))


@pytest.mark.parametrize("latitude", [-45, -12, 7, 33, 60, 70])
@pytest.mark.parametrize("start", ["2023-05-01", "2023-11-01"])
def test_a_sound_record_raises_no_alarm(latitude, start):
    frame = sky(latitude, start, 90, "1h", cloudy=True).set_axis(PLAIN, axis=1).set_index("time")
    frame = frame.rename(columns={"poa_global": "ghi"})
    for site in {}, {"latitude": latitude, "longitude": 0, "timezone": "UTC", "transpose": True}:
        assert "Check" not in cautions(read(frame, **site))


@pytest.mark.parametrize("name", ["723170TYA.CSV", "703165TY.csv", "12839.tm2"])
def test_pvlibs_typical_years_raise_no_alarm(name):
    said = cautions(read(Path(pvlib.__file__).parent / "data" / name, transpose=True))
    assert not any(word in said for word in ("clock", "irradiance", "latitude"))


@pytest.mark.parametrize(
    ("latitude", "start", "count"),
    [(7, "2023-03-10", 3), (45, "2023-01-05", 5), (38, "2023-06-01", 20)],
)
def test_langleys_are_too_dim_for_watts(tmp_path, latitude, start, count):
    frame = sky(latitude, start, count, "1h")
    path = save(tmp_path, [BARE, *rows(frame.eval("g = g * 3600 / 41840"))])
    assert "too dim" in cautions(read(path))
    record = read(path, irradiance_unit="langley/h")
    assert_holds(record, frame)
    assert not record.cautions()


def test_one_dim_month_in_a_sound_record_is_found(tmp_path):
    frame = sky(20, "2023-04-01", 90, "1h", cloudy=True)
    frame.loc[frame.t.dt.month == 5, "g"] *= 3600 / 41840
    assert "2023-05" in cautions(read_frame(tmp_path, frame.round(2)))


@pytest.mark.parametrize(
    ("unit", "joules", "rate"), [("MJ/m2", 1e6, "MJ/m2/h"), ("Wh/m2", 3600, "W/m2")]
)
def test_an_hours_energy_on_half_hour_rows_is_too_bright(tmp_path, unit, joules, rate):
    frame = sky(20, "2023-04-01", 3).eval("g = 0.85 * g")
    names = [BARE[0], f"Solar ({unit})", *NAMES[2:]]
    path = save(tmp_path, [names, *rows(frame.assign(g=frame.g * 3600 / joules))])
    assert "--irradiance-unit" in refusal(path)
    assert_holds(read(path, irradiance_unit=rate), frame)


def test_a_known_latitude_shows_a_winter_that_is_too_bright(tmp_path):
    frame = sky(45, "2023-12-01", 3)
    names = [BARE[0], "GHI (Wh/m2)", *NAMES[2:]]
    assert "unit is wrong" in cautions(read_frame(tmp_path, frame, names, latitude=45))


def test_python_warns_of_a_frame_that_is_too_bright():
    frame = days().eval("g = 1.7 * g").set_axis(PLAIN, axis=1).set_index("time")
    with pytest.warns(UserWarning, match="brighter than the sun"):
        Weather.from_frame(frame)


@pytest.mark.parametrize(
    ("latitude", "start", "count"),
    [
        (-33, "2023-12-04", 3),
        (-33, "2023-06-10", 3),
        (-16, "2023-12-04", 5),
        (40, "2023-02-01", 60),
    ],
)
def test_a_latitude_of_the_wrong_hemisphere(tmp_path, latitude, start, count):
    frame = sky(latitude, start, count, cloudy=count > 5)
    site = {"longitude": 0, "timezone": "UTC", "transpose": True}
    record = read_frame(tmp_path, frame, latitude=-latitude, **site)
    assert "Check the latitude" in cautions(record)
    assert "at night" not in cautions(record)
    assert not read_frame(tmp_path, frame, latitude=latitude, **site).cautions()


@pytest.mark.parametrize("names", [NAMES, PLAIN])
@pytest.mark.parametrize("hours", [-9, 8, 12])
def test_days_with_sun_through_midnight_are_dropped(tmp_path, names, hours):
    record = read_frame(tmp_path, shifted(sky(20, "2023-04-01", 14), 6, 8, hours), names)
    assert {"2023-04-07", "2023-04-08", "2023-04-09"} <= {day for day, _ in record.dropped}
    assert len(record.weather) >= 10
    assert not record.weather.poa_global[:, record.weather.minutes < 240].any()
    assert "sunshine at night" in cautions(record)


@pytest.mark.parametrize("step", ["10min", "1h"])
@pytest.mark.parametrize(("hours", "last"), [(-3, 99), (2, 99), (5, 99), (4, 13), (12, 99)])
def test_a_clock_that_steps_is_dated(tmp_path, step, hours, last):
    frame = shifted(sky(30, "2023-02-01", 20, step, cloudy=True), 12, last, hours)
    said = cautions(read_frame(tmp_path, frame))
    assert any(f"mid-record. From 2023-02-{day + 1}" in said for day in (12, last + 1))


def test_a_step_of_half_a_day_is_measured_though_it_may_go_either_way(tmp_path):
    frame = shifted(sky(30, "2023-02-01", 20, "10min", cloudy=True), 12, 99, 12)
    minutes = re.search(r"centred (\d+) min", cautions(read_frame(tmp_path, frame)))[1]
    assert int(minutes) == pytest.approx(720, abs=30)


def test_daylight_saving_is_a_note_until_the_zone_explains_it(tmp_path):
    frame = shifted(sky(51, "2023-03-15", 22), 11, 99, 1)
    frame = frame[frame.t.dt.strftime("%d %H") != "26 01"]
    record = read_frame(tmp_path, frame)
    assert not record.cautions()
    assert any("From 2023-03-26" in note for note in record.notes)
    assert "2023-03-26" not in str(read_frame(tmp_path, frame, timezone="Europe/London").notes)
    assert "2023-03-26" in cautions(read_frame(tmp_path, frame, timezone="UTC"))
