"""Invented files with the layouts and the traps of real exports, against their right values."""

import json
from pathlib import Path

import pytest

from pvlib_irrig.cli import main
from pvlib_irrig.weather import read_weather

FOLDER = Path(__file__).parent / "cases"
CASES = [
    case | {"path": listing.with_name(case["file"])}
    for listing in sorted(FOLDER.rglob("expected.json"))
    for case in json.loads(listing.read_text(encoding="utf-8"))
]
# The rest may not be refused.
REFUSED = {"visualcrossing.csv", "visualcrossing_broken_quotes.csv", "quarter_column.csv"}
REFUSED |= {"hourly_mj_on_half_hours.csv", "fahrenheit_option_wind_mph.csv"}
REFUSED |= {"named_time_parts.csv", "interval_stamps.csv"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_is_read_rightly_or_refused_with_its_cause(case, capsys):
    path = case["path"]
    code = main(["inspect", str(path), "--json", *case["options"]])
    out, err = capsys.readouterr()
    if "values" not in case or case["file"] in REFUSED:
        unquoted = "".join(err.replace(str(path), "").split("'")[::2])
        assert code == 2
        assert any(cause in unquoted for cause in case["or_refusal_naming_one_of"]), err
        return
    assert code == 0, err
    got, also = json.loads(out), case.get("also", {})
    values = {key: got[key] for key in case["values"]}
    assert values == pytest.approx(case["values"], rel=0.005, abs=0.03)
    if words := also.get("note_must_name"):
        assert any(word in " ".join(got["notes"]) for word in words)
    for word in also.get("note_must_not_name", ()):
        assert word not in " ".join(got["notes"])
    for word in also.get("dropped_reason_must_not_name", ()):
        assert word not in str(got["dropped"])
    if also.keys() & {"solar_centre_hour", "night_irradiance_max"}:
        weather = read_weather(path).weather
        sun, hours = weather.poa_global, weather.minutes / 60
        centre = also.get("solar_centre_hour", 12)
        assert (sun * hours).sum() / sun.sum() == pytest.approx(centre, abs=0.12)
        assert not sun[:, hours < 4].any()
        if also.get("wind_is_reduced"):
            assert any("Wind at 10 m" in note for note in got["notes"])
