"""DataFrames and records wherever weather is taken."""

from pathlib import Path

import numpy as np
import pvlib
import pytest

from pvlib_irrig import Dry, InputError, Thermostat, optimize, simulate, solve
from pvlib_irrig.learning import Teacher
from pvlib_irrig.weather import Record
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = tropical_days(2)
USES = {
    "simulate": lambda weather: simulate(weather, Thermostat()).energy,
    "optimize": lambda weather: optimize(weather).energy,
    "solve": lambda weather: solve(weather).value(0, [20]),
    "Teacher": lambda weather: Teacher(weather).optimum,
}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_shuffled_frame_and_a_record_give_what_the_days_give(use):
    assert use(DAYS.to_frame().sample(frac=1, random_state=0)) == pytest.approx(use(DAYS))
    assert use(Record.from_weather(DAYS)) == pytest.approx(use(DAYS))
    with pytest.raises(InputError, match="DataFrame"):
        use(DAYS.poa_global)


def test_pvlibs_typical_year_is_a_year():
    frame, _ = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    run = simulate(frame, Dry())
    assert len(run.days) == 365
    assert run.energy.sum() / 1000 == pytest.approx(387, abs=2)


def test_a_run_as_a_frame_keeps_its_dates_and_its_energy():
    frame = DAYS.to_frame()
    frame.index += np.datetime64("2024-02-29") - frame.index[0].normalize()
    run = optimize(frame)
    table = run.to_frame()
    assert list(table) == ["pump", "temp_module", "net_power"]
    assert [str(table.index[at]) for at in (0, -1)] == [
        "2024-02-29 06:00:00",
        "2024-03-01 17:59:00",
    ]
    daily = table.resample("D").sum()
    assert daily.net_power.to_numpy() / 60 == pytest.approx(run.energy)
    assert daily.pump.tolist() == run.pump_minutes.tolist()
    assert table.temp_module["2024-03-01 12:00"] == run.temp_module[1, 360]
