"""docs/your-data.md against the code that it describes."""

import re
import tomllib
from pathlib import Path

import pytest
from weather.station import read, save

from pvlib_irrig.settings import load_settings
from pvlib_irrig.weather.reading import formats
from pvlib_irrig.weather.reading.options import OPTIONS, flag

MANUAL = (Path(__file__).parents[3] / "docs" / "your-data.md").read_text(encoding="utf-8")


def example(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_every_flag_on_the_page_exists():
    flags = {flag(name) for name in OPTIONS} | {"--plot", "--out", "--settings", "--help"}
    assert set(re.findall(r"--[a-z][a-z-]+", MANUAL)) <= flags


def test_the_examples_load(tmp_path):
    assert load_settings(save(tmp_path, example("toml"), "roof.toml")).panel.pump_power == 12
    assert read(save(tmp_path, example("csv"))).weather.poa_global.tolist() == [[0, 14]]


def test_every_format_is_listed():
    rows = tomllib.loads(Path(formats.__file__).with_suffix(".toml").read_text("utf-8"))["row"]
    names = {row["name"] for row in rows if "name" in row and "of" not in row} - {formats.PLAIN}
    assert [name for name in names if name not in MANUAL] == []


def test_the_example_panel_is_cooled_as_well_as_the_default(tmp_path):
    panel = load_settings(save(tmp_path, example("toml"), "roof.toml")).panel
    assert panel.film_resistance * panel.area == pytest.approx(0.00285 * 1.6)


def test_the_examples_in_python_read_a_file_with_its_options_and_a_frame(capsys):
    names = {}
    for block in re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL):
        exec(block, names)
    printed = " ".join(capsys.readouterr().out.split())
    assert len(names["record"].weather) == 365
    assert "to a tilt of 30°" in printed and "panel height of 4 m" in printed
    assert "1988-01-01" in printed
