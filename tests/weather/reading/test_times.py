"""Spellings of time, clocks and zones, and rows out of order."""

import numpy as np
import pandas as pd
import pytest
from weather.station import (
    NAMES,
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

DAYS = days()


def half_day(morning, afternoon):
    return lambda t: f"{t:%d/%m/%Y} {t.hour % 12 or 12}:{t:%M} {(morning, afternoon)[t.hour // 12]}"


def ending_at_24(t):
    return (
        f"{t:%Y-%m-%d|%H:%M}" if t.hour + t.minute else f"{t - pd.Timedelta('1D'):%Y-%m-%d}|24:00"
    )


SPELLINGS = [
    ("time", "%Y-%m-%dT%H:%M:%S.000"),
    ("time", "%Y-%m-%dT%H:%M-05:00"),
    ("Date", "%m/%d/%y %I:%M:%S %p"),
    ("Date", "%d.%m.%Y %H:%M"),
    ("Date", "%d-%b-%Y %H:%M"),
    ("Date", "%a %B %d, %Y %H:%M"),
    ("Date", "%H:%M %d/%m/%Y"),
    ("Fecha", "%d de marzo de %Y %H:%M"),
    ("Data", "%d/%m/%Y %Hh%M"),
    ("Fecha", half_day("a. m.", "p. m.")),
    ("Fecha", half_day("a.\xa0m.", "p.\u202fm.")),
    ("Data", half_day("da manhã", "da tarde")),
    ("stamp", "%Y%m%d%H%M"),
    ("stamp", "%Y%m%dT%H%M%S"),
    ("stamp", lambda t: f"{t:%Y-%m-%d %H:%M}".removesuffix(" 00:00")),
    ("epoch", lambda t: str(int(t.timestamp()))),
    ("Date", lambda t: f"{(t - pd.Timestamp('1899-12-30')) / pd.Timedelta('1D'):.6f}"),
    ("Fecha|Hora", "%d/%m/%Y|%H:%M:%S"),
    ("Fecha|Hora", "%d/%m/%Y 00:00|%H:%M"),
    ("Date|Time", "%Y%m%d|%H%M"),
    ("Date|Time", "%Y-%m-%d|%H.%M"),
    ("Date|Time|AM/PM", "%m/%d/%Y|%I:%M|%p"),
    ("Date|Time", ending_at_24),
    ("Año|Mes|Día|Hora|Minuto", "%Y|%m|%d|%H|%M"),
    ("YYYY|MM|DD|HH|MM", "%Y|%m|%d|%H|%M"),
    ("Year|DOY|Time", "%Y|%j|%H%M"),
    ("year|doy|hour", lambda t: f"{t:%Y|%j}|{t.hour + t.minute / 60}"),
    ("HR|Fecha|Hora", "18|%d/%m/%Y|%H:%M"),
]


@pytest.mark.parametrize(("names", "stamp"), SPELLINGS)
def test_spellings(tmp_path, names, stamp):
    table = [[*names.split("|"), *NAMES[1:]], *rows(DAYS, stamp)]
    assert_holds(read(save(tmp_path, text(table, ";"))), DAYS)


def test_one_ambiguous_day_is_asked_about(tmp_path):
    day = days("2024-03-05", count=1)
    path = save(tmp_path, [NAMES, *rows(day, "%d/%m/%Y %H:%M")])
    assert "--date-order dmy|mdy (or date_order under [file]" in refusal(path)
    assert_holds(read(path, date_order="dmy"), day)
    assert read(path, date_order="mdy").weather.dates == ("2024-05-03",)


@pytest.mark.parametrize("stamp", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%y/%m/%d %H:%M"])
def test_consecutive_days_settle_the_order_aloud(tmp_path, stamp):
    frame = days("2024-03-05")
    record = read(save(tmp_path, [NAMES, *rows(frame, stamp)]))
    assert_holds(record, frame)
    assert said(record, "--date-order")


def test_an_order_that_does_not_fit_is_refused(tmp_path):
    path = save(tmp_path, [NAMES, *rows(DAYS, "%d/%m/%Y %H:%M")])
    assert "14/03/2024 is no date" in refusal(path, date_order="mdy")


@pytest.mark.parametrize("start", ["2024-02-28", "2023-12-30"])
def test_leap_days_and_new_years_are_ordinary(tmp_path, start):
    frame = days(start, count=4)
    assert_holds(read_frame(tmp_path, frame), frame)


def test_a_typical_year_keeps_its_order(tmp_path):
    frame = pd.concat([days("2016-02-27"), days("2005-03-01")])
    assert_holds(read_frame(tmp_path, frame), days("1990-02-27", count=4))


def test_disorder_overlap_and_a_stray_row(tmp_path):
    stray = DAYS.iloc[[24]].assign(t=pd.Timestamp("2000-01-01 12:00"))
    record = read_frame(tmp_path, pd.concat([stray, DAYS[:60], DAYS[40:]])[::-1])
    assert_holds(record, DAYS)
    assert record.rows == 117
    assert all(said(record, word) for word in ("reversed", "stray", "overlapping"))


def test_two_stations_in_one_file_are_refused(tmp_path):
    frame = pd.concat([DAYS, DAYS.assign(ta=DAYS.ta + 3)])
    assert "several stations" in refusal(save(tmp_path, [NAMES, *rows(frame)]))


@pytest.mark.parametrize("hours", [(0, 23), (6, 17)])
def test_a_12_hour_clock_without_am_and_pm_is_refused(tmp_path, hours):
    table = rows(DAYS[DAYS.t.dt.hour.between(*hours)], "%Y-%m-%d %I:%M")
    assert "AM and PM" in refusal(save(tmp_path, [NAMES, *table]))


def test_utc_needs_saying_when_daylight_crosses_midnight(tmp_path):
    path = save(tmp_path, [NAMES, *rows(DAYS.assign(t=DAYS.t - pd.Timedelta("10h")))])
    assert "--clock UTC" in refusal(path)
    assert_holds(read(path, clock="UTC", timezone="Australia/Brisbane"), DAYS)


def test_utc_stamps_without_a_site_follow_the_sun(tmp_path):
    table = rows(DAYS.assign(t=DAYS.t + pd.Timedelta("5h")), "%Y-%m-%dT%H:%MZ")
    record = read(save(tmp_path, [NAMES, *table]))
    assert_holds(record, DAYS)
    assert said(record, "UTC-05:00, from the hours of daylight")


@pytest.mark.parametrize("start", ["2024-04-06", "2024-09-07"])
@pytest.mark.parametrize("written", ["wall clock", "offsets", "utc"])
def test_santiago_changes_its_clocks_at_midnight(tmp_path, start, written):
    frame = days(start)
    zone = "America/Santiago"
    moments = pd.date_range(start, frame.t.iloc[-1], freq="30min", tz=zone)
    lived = frame.set_index("t").loc[moments.tz_localize(None)].reset_index()
    lived.isetitem(0, moments.tz_convert("UTC") if written == "utc" else moments)
    stamp = "%Y-%m-%d %H:%M" + ("" if written == "wall clock" else "%z")
    assert len(lived) != len(frame)
    assert_holds(read(save(tmp_path, [NAMES, *rows(lived, stamp)]), timezone=zone), frame)


def test_jitter_around_the_minute_is_rounded_away(tmp_path):
    jitter = pd.to_timedelta(np.random.default_rng(0).integers(-4, 12, len(DAYS)), unit="s")
    assert_holds(read_frame(tmp_path, DAYS.assign(t=DAYS.t + jitter)), DAYS)


def test_stamps_off_the_hour_keep_their_own_minutes(tmp_path):
    frame = days(shift="7min")
    assert_holds(read_frame(tmp_path, frame), frame)


def test_seconds_are_averaged_to_minutes(tmp_path):
    frame = days(count=1, step="20s")
    frame["ta"] = np.resize([20.0, 23.0, 26.0], len(frame))
    record = read_frame(tmp_path, frame)
    assert (record.step_minutes, record.weather.step_minutes) == (pytest.approx(1 / 3), 1)
    np.testing.assert_allclose(record.weather.temp_air, 23)
    assert record.weather.poa_global.sum() == pytest.approx(frame.g.sum() / 3, rel=1e-3)


@pytest.mark.parametrize(("stamps", "shift"), [("start", "-30min"), ("end", "30min")])
def test_interval_means_go_to_their_midpoints(tmp_path, stamps, shift):
    frame = days(step="1h", shift="30min")
    record = read_frame(tmp_path, frame.assign(t=frame.t + pd.Timedelta(shift)), stamps=stamps)
    assert_holds(record, frame)
    assert np.trapezoid(record.weather.poa_global).sum() == pytest.approx(frame.g.sum())
    assert said(record, "smooth out")


def test_daily_and_three_hourly_data_are_refused(tmp_path):
    daily = rows(days(count=20, step="1D", shift="12h"), "%Y-%m-%d")
    assert "no time of day" in refusal(save(tmp_path, [NAMES, *daily]))
    assert "3 hours apart" in refusal(save(tmp_path, [NAMES, *rows(days(step="3h"))]))
