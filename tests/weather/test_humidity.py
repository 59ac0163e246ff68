"""The air's humidity is read where a source has it, and never at the cost of the rest."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from weather.station import (
    NAMES,
    PLAIN,
    assert_holds,
    days,
    read,
    read_frame,
    refusal,
    rows,
    said,
    save,
    text,
)

from pvlib_irrig import Weather
from pvlib_irrig.study import storage

DAYS = days(count=3)
PERCENT = (130 - 3.5 * DAYS.ta).round(1)


def assert_humidity(record, expected=PERCENT):
    assert_holds(record, DAYS)
    by_day = expected.to_numpy().reshape(3, -1)[:, record.weather.minutes // 30]
    np.testing.assert_allclose(record.weather.relative_humidity, by_day)


@pytest.mark.parametrize(
    "name",
    [
        *("relative_humidity", "RH", "RH_Avg", "HR", "HR (%)", "Humedad relativa (%)", "RH2M"),
        *("Out Hum", "outHumidity", "Umi. Ins. (%)", "relative_humidity_2m (%)", "humidity", "UR"),
    ],
)
def test_its_names(tmp_path, name):
    record = read_frame(tmp_path, DAYS.assign(h=PERCENT), [*NAMES, name])
    assert_humidity(record)
    assert record.columns["relative_humidity"] == name
    assert not record.cautions()


@pytest.mark.parametrize(
    "name",
    [
        *("In Hum", "inHumidity", "Indoor Humidity (%)", "RH_Max", "Humedad del suelo (%)"),
        *("Specific humidity (g/kg)", "Sunshine (hr)", "Rain (mm/hr)", "Cloud cover (%)"),
    ],
)
def test_its_look_alikes(tmp_path, name):
    record = read_frame(tmp_path, DAYS.assign(h=PERCENT), [*NAMES, name])
    assert record.weather.relative_humidity is None


def test_hr_may_be_the_hour_and_a_legend_may_deny_rh(tmp_path):
    frame = DAYS.assign(hour=DAYS.t.dt.hour, rain=5, u=PERCENT)
    legend = "RH = Hourly precipitation amount\nU = Relative atmospheric humidity (in percents)\n"
    assert_humidity(read(save(tmp_path, legend + text([[*NAMES, "HR", "RH", "U"], *rows(frame)]))))
    hours = read_frame(tmp_path, frame.iloc[:, :5], [*NAMES, "HR"])
    assert hours.weather.relative_humidity is None


def test_shares_and_percent_signs(tmp_path):
    assert_humidity(read_frame(tmp_path, DAYS.assign(h=PERCENT.map("{} %".format)), [*NAMES, "RH"]))
    shares = read_frame(tmp_path, DAYS.assign(h=PERCENT / 100), [*NAMES, "RH"])
    assert_humidity(shares)
    assert "share" in shares.cautions()[0]


@pytest.mark.parametrize(
    "cells",
    [
        np.nan,
        -999,
        999,
        0,
        "---",
        "wet",
        10 * PERCENT,
        -PERCENT,
        PERCENT.map("{:,.3f}".format) + "e9",
    ],
    ids=lambda cells: str(cells)[:12],
)
@pytest.mark.parametrize("names", [NAMES, PLAIN])
def test_a_faulty_column_is_left_out_aloud(tmp_path, names, cells):
    record = read_frame(tmp_path, DAYS.assign(h=cells), [*names, "RH (%)"])
    assert_holds(record, DAYS)
    assert record.weather.relative_humidity is None
    assert said(record, "humidity was left out")


@pytest.mark.parametrize("reading", [0, -PERCENT], ids=["dead", "negative"])
def test_a_frame_warns_of_a_broken_hygrometer(reading):
    frame = DAYS.assign(h=reading).set_axis([*PLAIN, "relative_humidity"], axis=1)
    with pytest.warns(UserWarning, match="humidity was left out"):
        assert Weather.from_frame(frame.set_index("time")).relative_humidity is None


def test_bad_cells_and_long_gaps_stay_unknown(tmp_path):
    written = (
        PERCENT.mask(DAYS.t.dt.day == 15).mask(DAYS.index == 20, -999).mask(DAYS.index == 21, 103)
    )
    record = read_frame(tmp_path, DAYS.assign(h=written), [*NAMES, "RH"])
    assert_humidity(record, written.where(written > 0).clip(upper=100))
    assert not record.weather.filled.size


def test_two_hygrometers_need_a_choice(tmp_path):
    path = save(tmp_path, [[*NAMES, "RH 1", "RH 2"], *rows(DAYS.assign(a=50, b=PERCENT))])
    assert "--humidity-column" in read(path).cautions()[0]
    assert_humidity(read(path, humidity_column="RH 2"))
    assert "no column 'RH 3'" in refusal(path, humidity_column="RH 3")


def test_a_file_of_its_own_adds_no_day_and_no_hour(tmp_path):
    frame = DAYS[DAYS.t.dt.hour.between(9, 14)]
    for column, name in zip(("g", "ta", "v"), NAMES[1:], strict=True):
        save(tmp_path, [["time", name], *rows(frame[["t", column]])], f"{column}.csv")
    before = read(tmp_path)
    longer = days("2024-03-01", 30, "10min").eval("h = 130 - 3.5 * ta")
    save(tmp_path, [["time", "RH (%)"], *rows(longer[["t", "h"]])], "h.csv")
    after = read(tmp_path)
    assert not after.dropped
    np.testing.assert_array_equal(after.weather.poa_global, before.weather.poa_global)
    np.testing.assert_allclose(after.weather.relative_humidity, 130 - 3.5 * after.weather.temp_air)


def test_a_frame_in_utc_keeps_each_humidity_at_its_instant():
    frame = DAYS.assign(h=PERCENT).set_axis([*PLAIN, "relative_humidity"], axis=1).set_index("time")
    frame = frame.tz_localize("America/Bogota").tz_convert("UTC")
    back = Weather.from_frame(frame).to_frame()
    pd.testing.assert_series_equal(
        back.relative_humidity, frame.relative_humidity, check_index_type=False
    )


def test_a_typical_year_agrees_with_pvlib_and_survives_storage(tmp_path):
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    expected, weather = pvlib.iotools.read_tmy3(path)[0].relative_humidity, read(path).weather
    (tmp_path / "weather.npz").write_bytes(storage.pack(storage.fields_of(weather)))
    stored = storage.unpack(tmp_path / "weather.npz")
    np.testing.assert_array_equal(
        stored["relative_humidity"], expected.to_numpy().reshape(-1, 24)[:, weather.minutes // 60]
    )
