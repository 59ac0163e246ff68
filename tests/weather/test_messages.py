"""A message names the true cause, and a note claims no more than the file shows."""

import numpy as np
import pytest
from weather.station import NAMES, days, read, read_frame, refusal, rows, said, save, text

DAYS = days()


@pytest.mark.parametrize("options", [{}, {"constant_wind": 1}])
def test_humidity_alone_is_no_weather(tmp_path, options):
    path = save(tmp_path, [["time", "ch1", "ch2", "ch3", "RH"], *rows(DAYS.assign(rh=80))])
    assert "no irradiance column" in refusal(path, **options)


def test_humidity_beside_files_with_no_readings(tmp_path):
    save(tmp_path, [["time", "RH"], *rows(DAYS[["t"]].assign(rh=80))], "humidity.csv")
    save(tmp_path, [[*NAMES[:2], "ch1", "ch2"], *rows(DAYS.assign(g=np.nan))], "sun.csv")
    assert "holds no readings" in refusal(tmp_path)


@pytest.mark.parametrize("step", ["10min", "1h"])
@pytest.mark.parametrize(
    ("dull_mornings", "dull_afternoons"),
    [([6], [7]), ([7], [6]), ([], range(7, 14)), (range(7), range(7, 14))],
)
def test_clouds_are_no_shift_of_the_clock(tmp_path, step, dull_mornings, dull_afternoons):
    frame = days(count=14, step=step)
    day, hour = (frame.t - frame.t[0]).dt.days, frame.t.dt.hour
    is_dull = (day.isin(dull_mornings) & (hour < 13)) | (day.isin(dull_afternoons) & (hour > 11))
    record = read_frame(tmp_path, frame.assign(g=frame.g.mask(is_dull, frame.g.clip(upper=30))))
    assert not said(record, "its old time")


@pytest.mark.parametrize(
    ("names", "stamp", "unknown"),
    [
        ("an+jour+heure", "%Y|%j|%H", "'an' and 'jour' and 'heure'"),
        ("year+jour+hour", "%Y|%j|%H", "'jour'"),
        ("date+hour+minuut", "%Y-%m-%d|%H|%M", "'minuut'"),
    ],
)
def test_a_part_of_the_time_with_an_unknown_name_is_not_called_useless(
    tmp_path, names, stamp, unknown
):
    path = save(tmp_path, [[*names.split("+"), *NAMES[1:]], *rows(DAYS, stamp)])
    message = refusal(path, time_column=names)
    assert f"which part of the time is in {unknown}." in message
    assert "adds nothing" not in message


@pytest.mark.parametrize(
    "stamp",
    [
        "%Y-%m-%dT%H:%M:%S/%Y-%m-%dT%H:%M:59",
        "%Y-%m-%dT%H:%MZ/PT30M",
        "%d.%m.%Y %H:%M - %d.%m.%Y %H:%M",
        "%Y-%m-%d %H:%M to %H:%M",
        "%Y-%m-%d|%H:%M - %H:%M",
    ],
)
def test_a_stamp_with_two_ends_is_called_an_interval(tmp_path, stamp):
    names = ["date", "period"] if "|" in stamp else ["period"]
    message = refusal(save(tmp_path, [[*names, *NAMES[1:]], *rows(DAYS, stamp)]))
    assert "is an interval" in message


@pytest.mark.parametrize(
    ("sun", "air", "is_open_meteo"),
    [
        ("shortwave_radiation (W/m²)", "temperature_2m (°C)", True),
        ("global_tilted_irradiance", "temperature_2m", True),
        ("Shortwave radiation (W/m²)", "Temperature 2 m (°C)", False),
        ("Global tilted irradiance", "Temperature (2m)", False),
    ],
)
def test_open_meteo_is_known_by_its_own_spelling(tmp_path, sun, air, is_open_meteo):
    record = read_frame(tmp_path, DAYS, ["time", sun, air, NAMES[3]])
    assert said(record, "Open-Meteo") == is_open_meteo


def test_a_legend_may_say_when_a_reading_was_taken(tmp_path):
    legends = (
        "Q = Global radiation (W/m2) at the time of the reading\n"
        "U = Relative atmospheric humidity (in percents) at 1.50 m at the time of observation\n"
    )
    table = [["time", "Q", *NAMES[2:], "U"], *rows(DAYS.assign(rh=80))]
    columns = read(save(tmp_path, legends + text(table))).columns
    assert (columns["poa_global"], columns["relative_humidity"]) == ("Q", "U")


def test_rows_of_many_words_are_not_blamed_on_quotation_marks(tmp_path):
    names = ["Station", "Variable", "Date", "Unit", "Value", "Status"]
    table = [
        ["Roof", "Wind speed", f"{44999 + hour / 24}", "m/s", "1.5", "ok"] for hour in range(9)
    ]
    message = refusal(save(tmp_path, [names, *table]))
    assert "needs a date" in message and "quotation" not in message


@pytest.mark.parametrize(
    ("name", "remedy"), [("uis", "Archive.open().weather()"), ("demo", "723170TYA.CSV")]
)
def test_a_name_of_the_command_tells_how_python_loads_it(tmp_path, monkeypatch, name, remedy):
    monkeypatch.chdir(tmp_path)
    assert remedy in refusal(name)
    assert remedy not in refusal("absent.csv")
    save(tmp_path, [NAMES, *rows(DAYS)], name)
    assert len(read(name).weather) == 2
