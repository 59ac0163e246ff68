"""What the validation appendix stores for a user's own weather and module."""

import numpy as np
import pandas as pd
import pytest
from helpers import write_plain_csv
from replay import replay, stored_in

from pvlib_irrig import Panel, module_temperature
from pvlib_irrig.plots.style import MODELS
from pvlib_irrig.weather.synthetic import tropical_days


@pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
@pytest.mark.filterwarnings("ignore:The calibrated model misses")
def test_each_figure_names_its_own_data_and_a_poor_fit_heads_its_settings(tmp_path):
    site = write_plain_csv(tmp_path / "my_roof.csv", tropical_days(2))
    log = pd.read_csv(site, index_col=0, parse_dates=True)
    true = module_temperature(log.poa_global, log.temp_air, log.wind_speed, panel=Panel())
    log.assign(temp_module=true + 8 * np.sin(np.arange(len(log)) / 5)).to_csv(tmp_path / "mod.csv")
    replay("01_ingest", tmp_path, site)
    replay("validation", tmp_path, site, MEASURED_FILE=str(tmp_path / "mod.csv"), LABELS="es")

    stored = stored_in(tmp_path)
    figures = [text for name, text in stored.items() if name.endswith(".png") and "valid" in name]
    assert sum(b"mod.csv" in text for text in figures) == 2
    assert not any(b"my_roof" in text for text in figures)
    assert b"misses the log" in stored["calibrated_panel.toml"].splitlines()[0]


@pytest.mark.filterwarnings("ignore:The calibrated model misses")
def test_the_named_models_keep_their_constants_whatever_the_users_panel(tmp_path):
    site = write_plain_csv(tmp_path / "my_roof.csv", tropical_days(2))
    log = pd.read_csv(site, index_col=0, parse_dates=True)
    true = module_temperature(log.poa_global, log.temp_air, log.wind_speed, panel=Panel())
    log.assign(temp_module=true).to_csv(tmp_path / "mod.csv")
    (tmp_path / "pale.toml").write_text("[panel]\nabsorptance = 0.6\n")
    replay("01_ingest", tmp_path, site, SETTINGS=str(tmp_path / "pale.toml"))
    replay("validation", tmp_path, site, MEASURED_FILE=str(tmp_path / "mod.csv"))

    rmse = pd.read_csv(tmp_path / "data/processed/my_roof/validation.csv", index_col=0).rmse
    assert rmse[MODELS["uis"]] < 0.2
    assert rmse[MODELS["yours"]] > 2
