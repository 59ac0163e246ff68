"""docs/your-data.md against the code that it describes."""

import re
from pathlib import Path

from weather.station import read, save

from pvlib_irrig.settings import load_settings
from pvlib_irrig.weather.reading.options import OPTIONS, flag

MANUAL = (Path(__file__).parents[3] / "docs" / "your-data.md").read_text(encoding="utf-8")


def example(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_every_option_is_listed():
    assert [name for name in OPTIONS if f"`{flag(name)}`" not in MANUAL] == []


def test_the_examples_load(tmp_path):
    assert load_settings(save(tmp_path, example("toml"), "roof.toml")).panel.pump_power == 12
    assert read(save(tmp_path, example("csv"))).weather.poa_global.tolist() == [[0, 14]]
