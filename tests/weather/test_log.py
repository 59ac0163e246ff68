"""A logger's file of the panel's own temperature, and of its pump."""

import numpy as np
import pandas as pd
import pytest
from weather.station import rows, save, text

from pvlib_irrig import InputError
from pvlib_irrig.analysis.measured import read_measured
from pvlib_irrig.weather import ReadOptions, read_log

TIMES = pd.date_range("2024-03-21 11:00", periods=90, freq="1s")
IS_ON = np.arange(90) // 30 == 1
LOG = pd.DataFrame(
    {"t": TIMES, "poa_global": 900.0, "temp_air": 27.5, "wind_speed": 1.5}
    | {"temp_module": np.linspace(55, 46.1, 90).round(1), "pump": 1.0 * IS_ON}
)


def assert_is_the_log(log):
    assert list(log.index) == list(TIMES)
    assert list(log) == list(LOG)[1:]
    np.testing.assert_allclose(log, LOG.iloc[:, 1:])


@pytest.mark.parametrize(
    "states", [(0, 1), ("off", "ON"), ("False", "True"), ("apagada", "encendida"), (0.2, 14.8)]
)
def test_a_log_keeps_its_seconds_and_its_pump(tmp_path, states):
    names = ["Fecha", "Irradiancia", "T ambiente (°C)", "Viento (km/h)", "T módulo (°F)", "Bomba"]
    written = LOG.assign(
        wind_speed=5.4, temp_module=LOG.temp_module * 1.8 + 32, pump=np.take(states, 1 * IS_ON)
    )
    content = text([names, *rows(written, "%d/%m/%Y %H:%M:%S")], ";").replace(".", ",")
    assert_is_the_log(read_log(save(tmp_path, content)))


def test_columns_can_be_named_or_absent(tmp_path):
    path = save(
        tmp_path, [["time", "G", "Tamb", "ch1", "ch2"], *rows(LOG.drop(columns="wind_speed"))]
    )
    with pytest.raises(InputError, match="--module-column"):
        read_log(path)
    assert list(read_log(path, ReadOptions(module_column="ch1"))) == [
        *("poa_global", "temp_air", "temp_module")
    ]
    options = ReadOptions(module_column="ch1", pump_column="5", constant_wind=1.5)
    assert_is_the_log(read_log(path, options))


def test_a_dry_module_is_not_scored_while_it_is_wet(tmp_path):
    log = LOG.assign(t=pd.date_range("2024-03-21 06:00", periods=90, freq="5min"))
    measured = read_measured(save(tmp_path, [["time", *list(LOG)[1:]], *rows(log)]))
    scored = measured.weather.minutes[measured.scored[0]]
    assert scored.tolist() == [*range(390, 510, 5), *range(685, 810, 5)]


@pytest.mark.parametrize(("name", "per_second"), [("t (s)", 1), ("millis", 1000), ("Seconds", 1)])
def test_a_log_may_count_from_its_start(tmp_path, name, per_second):
    table = rows(LOG.assign(t=np.arange(90) * per_second), str)
    log = read_log(save(tmp_path, [[name, *list(LOG)[1:]], *table]))
    assert not [note for note in log.attrs["notes"] if "night" in note or "averaged" in note]
    assert_is_the_log(log.set_axis(log.index - pd.Timestamp("1800-01-01") + TIMES[0]))


def test_a_frame_is_a_log_too():
    assert_is_the_log(read_log(LOG.assign(pump=IS_ON).set_index("t")[::-1], needs=["pump"]))
