"""Real files against the true values that come with them."""

import json

import pytest
from weather.station import read, refusal

from pvlib_irrig.weather.days import VARIABLES


def test_each_real_file_gives_its_true_values_or_asks(weather_samples):
    entries = json.loads((weather_samples / "weather.json").read_text(encoding="utf-8"))
    assert entries
    for entry in entries:
        path, truth, options = weather_samples / "weather" / entry["file"], entry["truth"], {}
        columns = [truth["columns"][name] for name in ("irradiance", "air_temp", "wind")]
        if columns[1] is None:
            assert "no air temperature" in refusal(path)
            continue
        if columns[2] is None:
            assert "--constant-wind" in refusal(path)
            options = {"constant_wind": 1}
        elif columns[2]["unit"] == "unknown":
            assert "--wind-unit" in refusal(path)
            options = {"wind_unit": "m/s"}
        record = read(path, **options)
        wind = truth.get("mean_wind_raw", truth["mean_wind_m_s"])
        assert (record.rows, record.step_minutes) == (truth["rows"], entry["step_minutes"]), path
        assert [record.max_irradiance, record.mean_temp_air, record.mean_wind_speed] == (
            pytest.approx([truth["max_irradiance_w_m2"], truth["mean_air_temp_c"], wind], abs=1e-3)
        ), path
        for variable, column in zip(VARIABLES, columns, strict=True):
            if column and not column["name"].startswith("field"):
                assert record.columns[variable] == column["name"], path
        if first := truth.get("intended_first_timestamp"):
            assert record.weather.dates[0] == first[:10], path
