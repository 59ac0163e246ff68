import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, some_rules

from pvlib_irrig import InputError, Panel, RuleController, simulate
from pvlib_irrig.roof import Safeguards, StepController, c_header
from pvlib_irrig.weather.synthetic import tropical_days

HOT = {"poa_global": 900, "temp_air": 28, "wind_speed": 1, "temp_module": 50}
SHIPPED = ROOT / "data/processed/uis/rules.json"
PROGRAM = r"""
#include <stdio.h>
#include "rules.h"
int main(void) {
    irrig_state state = IRRIG_INITIAL;
    double x[6];
    while (scanf("%lf %lf %lf %lf %lf %lf", x, x + 1, x + 2, x + 3, x + 4, x + 5) == 6)
        putchar('0' + irrig_step(&state, x[0], x[5], x[1], x[2], x[3], x[4]));
    return 0;
}
"""


def readings(day, run):
    """A day as the arguments of `step`."""
    for step, minute in enumerate(run.minutes.tolist()):
        sample = (
            values[0, step // 10] for values in (day.poa_global, day.temp_air, day.wind_speed)
        )
        yield minute, *sample, run.temp_module[0, step], minute - minute % 10


@pytest.mark.parametrize(
    "settings", [{}, {"estimate_with": Panel()}, {"decision_minutes": 10, "pulse_minutes": 2}]
)
def test_step_by_step_it_decides_as_in_the_simulator(settings):
    day, controller = tropical_days(1, seed=1), some_rules(**settings)
    run, live = simulate(day, controller), StepController(controller)
    assert run.pump.any()
    assert [live.step(*reading) for reading in readings(day, run)] == run.pump[0].tolist()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({}, "rules"),
        ({"temp_module": None}, "missing"),
        ({"wind_speed": float("nan")}, "missing"),
        ({"poa_global": "900"}, "missing"),
        ({"sample_minute": 700}, "stale"),
        ({"sample_minute": 721}, "stale"),
        ({"temp_module": 850}, "implausible"),
        ({"poa_global": -9999}, "implausible"),
        ({"temp_air": 3}, "frost"),
    ],
)
def test_any_doubt_stops_a_running_pump(change, reason):
    live = StepController(some_rules())
    assert live.step(719, **HOT)
    assert (live.step(720, **HOT | change), live.reason) == (reason == "rules", reason)


def test_the_pump_rests_after_it_stops():
    live = StepController(some_rules(), Safeguards(rest_minutes=3))
    temperatures = 50, 30, 50, 50, 50
    pump = [live.step(minute, **HOT | {"temp_module": T}) for minute, T in enumerate(temperatures)]
    assert pump == [True, False, False, False, True]


def test_an_impossible_safeguard_is_named():
    with pytest.raises(InputError, match="rest_minutes"):
        Safeguards(rest_minutes=-1)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize("shipped", [False, True])
def test_the_c_header_decides_as_python_does(tmp_path, shipped):
    if shipped and not SHIPPED.exists():
        pytest.skip("the results have been cleaned away")
    controller = RuleController.load(SHIPPED) if shipped else some_rules()
    limits, rng, count = Safeguards(rest_minutes=2.5), np.random.default_rng(0), 20_000
    minute = np.cumsum(rng.choice([1, 1, 0.5, -3], count, p=[0.5, 0.4, 0.09, 0.01]))
    air = rng.integers(0, 40, count).astype(float)
    sun, wind = rng.integers(0, 120, count) * 10, rng.integers(0, 40, count) / 10
    module = air + rng.integers(70, 120, count) / 10  # often exactly on a bound
    table = np.column_stack([minute, sun, air, wind, module, minute - rng.integers(-1, 18, count)])
    broken = rng.random(table.shape) < 0.004
    broken[:, 0] &= rng.random(count) < 0.5
    table[broken] = rng.choice([np.nan, np.inf, -np.inf, -9999], broken.sum())

    (tmp_path / "rules.h").write_text(c_header(controller, limits))
    (tmp_path / "main.c").write_text(PROGRAM)
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O2"]
    subprocess.run(["cc", *strict, "main.c", "-o", "main"], cwd=tmp_path, check=True)
    lines = "\n".join(" ".join(map(repr, row)) for row in table.tolist())
    in_c = subprocess.check_output([tmp_path / "main"], input=lines, text=True)
    live = StepController(controller, limits)
    in_python = [live.step(*row) for row in table.tolist()]
    assert 0.1 < np.mean(in_python) < 0.9
    assert [digit == "1" for digit in in_c] == in_python


def test_no_text_of_a_rule_file_reaches_the_header():
    rules = some_rules().rules
    labelled = [replace(each, label="*/ evil /*", unit="evil") for each in rules.attributes]
    assert "evil" not in c_header(RuleController(replace(rules, attributes=labelled)))


def test_rules_with_no_sensor_are_not_exported():
    with pytest.raises(InputError, match="sensor"):
        c_header(some_rules(estimate_with=Panel()))
