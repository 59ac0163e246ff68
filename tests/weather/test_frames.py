"""DataFrames in and out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib
import pytest
from weather.station import days, read_frame

from pvlib_irrig import Dry, InputError, Weather, simulate
from pvlib_irrig.study import storage
from pvlib_irrig.thesis.sources import source_path
from pvlib_irrig.weather import Record, read_weather
from pvlib_irrig.weather.days import VARIABLES, as_weather
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = days(count=3)
FRAME = DAYS.set_index("t").set_axis(VARIABLES, axis=1)


def assert_same(got, expected):
    for name in (*VARIABLES, "minutes", "numbers", "dates", "filled"):
        np.testing.assert_array_equal(getattr(got, name), getattr(expected, name), name)


@pytest.mark.parametrize("sun", ["poa_global", "ghi"])
def test_an_untidy_frame_gives_what_its_file_gives(tmp_path, sun):
    untidy = pd.concat([DAYS.drop([20, 21]), DAYS[60:70]]).sample(frac=1, random_state=0)
    untidy = untidy.assign(ta=untidy.ta.mask(untidy.index == 75, -999))
    names = ["time", sun, *VARIABLES[1:]]
    weather = Weather.from_frame(untidy.set_axis(names, axis=1).set_index("time"))
    assert weather.filled.sum(axis=(1, 2)).tolist() == [2, 3, 2]
    assert_same(weather, read_frame(tmp_path, untidy, names).weather)


@pytest.mark.parametrize("zone", ["America/Bogota", "UTC", "Australia/Brisbane"])
def test_a_frame_in_any_zone_gives_local_days(zone):
    aware = FRAME.tz_localize("America/Bogota").tz_convert(zone)
    options = {"timezone": "America/Bogota"} if zone == "Australia/Brisbane" else {}
    assert_same(Weather.from_frame(aware, **options), Weather.from_frame(FRAME))


@pytest.mark.parametrize("order", [lambda frame: frame, pd.DataFrame.sort_index])
@pytest.mark.filterwarnings("error")
def test_pvlibs_greensboro_year(order):
    frame = order(pvlib.iotools.read_tmy3(source_path("demo"))[0])
    weather = as_weather(frame)
    assert (len(weather), weather.poa_global.sum()) == (365, frame.ghi.sum())
    assert simulate(weather, Dry()).energy.sum() / 1000 == pytest.approx(387, rel=0.01)
    assert_same(
        Weather.from_frame(frame, stamps="end", wind_height=10),
        read_weather(source_path("demo")).weather,
    )


@pytest.mark.parametrize("weather", [tropical_days(40).select("2,3,39"), Weather.from_frame(FRAME)])
def test_round_trips(weather):
    assert list(weather.to_frame()) == list(VARIABLES)
    assert_same(Weather.from_frame(weather.to_frame()), weather)


def test_the_uis_record_makes_the_round_trip(archive):
    weather = archive.weather()
    assert_same(Weather.from_frame(weather.to_frame()), replace(weather, dates=()))


def test_a_dropped_day_is_a_warning():
    with pytest.warns(UserWarning, match=r"1 of 3 days were dropped \(2024-03-15: a gap"):
        assert len(Weather.from_frame(FRAME.drop(FRAME.index[68:76]))) == 2


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (FRAME.assign(temp_air=FRAME.temp_air + 273.15), "kelvin.*temp_unit="),
        (FRAME.assign(wind_speed=FRAME.wind_speed - 2), "negative"),
        (FRAME.drop(columns="wind_speed"), "constant_wind=SPEED"),
        (FRAME.reset_index(), "DatetimeIndex"),
        (FRAME[:0], "two or more"),
        (FRAME.poa_global, "not Series"),
        ("station.csv", "read_weather"),
    ],
)
def test_what_is_no_weather_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        as_weather(given)


def test_a_record_is_weather():
    weather = tropical_days(2)
    assert as_weather(weather) is weather
    assert_same(as_weather(Record.from_weather(weather)), weather)


def test_series_with_a_time_index_are_never_flattened():
    for series in (FRAME, FRAME[:48], FRAME.to_period()):
        with pytest.raises(InputError, match="from_frame"):
            Weather(**series)
    with pytest.raises(InputError, match="from_frame"):
        Weather(**FRAME, start_minute=0, step_minutes=30)
    assert Weather(**FRAME[:48], start_minute=0, step_minutes=30).poa_global.shape == (1, 48)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"temp_air": [293, 294]}, "kelvin"), ({"wind_speed": [1, -1]}, "negative")],
)
def test_the_constructor_refuses_kelvin_and_negative_wind(change, cause):
    with pytest.raises(InputError, match=cause):
        Weather(**{"poa_global": [0, 9], "temp_air": [20, 21], "wind_speed": [1, 1]} | change)


@pytest.mark.parametrize("first", [60, 68])  # the window's first sample, and mid-morning
def test_what_is_held_in_a_gap_owes_nothing_to_the_future(first):
    frame = FRAME.rename(columns={"poa_global": "ghi"})
    frame.iloc[first : first + 2, 1:] = np.nan
    other = frame.copy()
    other.iloc[first + 2, 1:] += 3
    weathers = [Weather.from_frame(each).select([2]) for each in (frame, other)]
    assert weathers[0].temp_air[0, first - 59] != weathers[1].temp_air[0, first - 59]
    for weather in weathers:
        held = np.array(weather.held())[1:, 0, first - 60 : first - 58]
        assert (frame.iloc[first - 1, 1:].to_numpy() == held.T).all()


def test_the_filled_samples_are_stored_and_may_be_absent(tmp_path):
    weather = Weather.from_frame(FRAME.drop(FRAME.index[20]))
    (tmp_path / "weather.npz").write_bytes(storage.pack(storage.fields_of(weather)))
    stored = storage.unpack(tmp_path / "weather.npz")
    stored |= {key: tuple(stored[key].tolist()) for key in ("numbers", "dates")}
    assert_same(Weather(**stored), weather)
    assert stored.pop("filled").sum() == 3
    assert (Weather(**stored).held()[0] == weather.poa_global).all()
    shorter = replace(weather, **{name: getattr(weather, name)[:, :9] for name in VARIABLES})
    assert shorter.held()[0].shape == (3, 9)
