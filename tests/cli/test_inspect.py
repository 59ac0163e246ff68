"""`pvlib-irrig inspect`, its flags and its settings file."""

import json

import pytest
from weather.station import NAMES, days, rows, save

from pvlib_irrig.cli import main

DAYS = days()


def test_json_reports_the_cells_as_read(tmp_path, capsys):
    path = save(tmp_path, [NAMES, *rows(DAYS)], "estación 1.csv")
    assert main(["inspect", str(path), "--json", "--wind-height", "10"]) == 0
    report = json.loads(capsys.readouterr().out)
    expected = {"rows": 96, "step_minutes": 30, "max_irradiance": 1080, "days_kept": 2}
    expected |= {"mean_temp_air": 21, "mean_wind_speed": 1.7, "days_dropped": 0}
    assert {key: report[key] for key in expected} == pytest.approx(expected)
    assert list(report["columns"].values()) == NAMES
    assert any("Wind at 10 m" in note for note in report["notes"])


def test_a_flag_overrides_the_settings_file(tmp_path, capsys):
    path = save(tmp_path, [NAMES, *rows(DAYS)])
    settings = save(tmp_path, '[units]\nwind_speed = "km/h"', "roof.toml")
    command = ["inspect", str(path), "--settings", str(settings)]
    assert main(command) == 0
    assert "0.47 m/s" in capsys.readouterr().out
    assert main([*command, "--wind-unit", "mph"]) == 0
    assert "0.76 m/s" in capsys.readouterr().out


def test_bad_input_is_one_line_and_exit_code_2(tmp_path, capsys):
    assert main(["inspect", str(save(tmp_path, "nothing here"))]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
