"""`Adaptive` and `Pulses` on a roof: the simulation, `StepController` and C decide alike."""

import numpy as np
import pytest

from pvlib_irrig import Adaptive, InputError, Panel, Pulses, Thermostat, simulate_water
from pvlib_irrig.cli import main
from pvlib_irrig.physics.water import CASES, Water
from pvlib_irrig.roof import Safeguards, StepController, c_header
from pvlib_irrig.roof._to_c import c_body
from pvlib_irrig.weather.synthetic import tropical_days

DAY = tropical_days(1, seed=1)
UNIX_SECOND = 1_800_000_001
IN_SECONDS = {"clock": "long long", "step": "irrig_step_seconds"}
HOT = {"poa_global": 900, "temp_air": 28, "wind_speed": 0, "temp_module": 50}
BOTH = pytest.mark.parametrize("controller", [Adaptive(), Pulses(3, 25, 120)], ids=["a", "p"])


def simulated(controller, case, panel=Panel()):  # noqa: B008
    """A day as the arguments of `step` with the times in seconds, and what the pump did."""
    run = simulate_water(DAY, controller, panel, Water.preset(case), trace=True)
    sample = (run.seconds - run.seconds[0]) // 600
    weather = (each[0, sample] for each in (DAY.poa_global, DAY.temp_air, DAY.wind_speed))
    rows = np.column_stack([run.seconds, *weather, run.temp_module[0], 60 * DAY.minutes[sample]])
    assert run.pump_starts[0] > 20
    return rows, (run.pump[0] > 0).tolist()


def in_minutes(rows):
    return rows / [60, 1, 1, 1, 1, 60]


def in_python(controller, rows, limits=None):
    live = StepController(controller, limits)
    return [live.step(*row) for row in in_minutes(rows).tolist()]


@pytest.mark.parametrize("case", CASES)
def test_adaptive_decides_alike_in_the_simulation_in_python_and_in_c(in_c, case):
    rows, pump = simulated(Adaptive(), case)
    assert in_python(Adaptive(), rows) == pump
    assert in_c(c_header(Adaptive()), rows, **IN_SECONDS) == pump


def test_it_is_set_up_for_its_own_panel(in_c):
    panel = Panel(pump_power=5, heat_capacity=7000)
    rows, pump = simulated(Adaptive(), "patchy", panel)
    assert in_c(c_header(Adaptive(panel)), in_minutes(rows), compiler="c++") == pump


@pytest.mark.parametrize("controller", [Pulses(3, 25, 300), Pulses(8, 15, 0)], ids=str)
def test_pulses_decide_alike_where_no_safeguard_objects(in_c, controller):
    (rows, pump), limits = simulated(controller, "film"), Safeguards(rest_minutes=0)
    assert in_python(controller, rows, limits) == pump
    assert in_c(c_header(controller, limits), rows, **IN_SECONDS) == pump


@BOTH
def test_c_and_python_meet_faults_alike(in_c, controller):
    (rows, clean), rng = simulated(controller, "patchy"), np.random.default_rng(0)
    jumps = rng.choice([0, -5, -40, 55, 56, 3000], len(rows), p=[0.995, *[0.001] * 5])
    rows[:, [0, 5]] += np.cumsum(jumps)[:, None]
    rows[4000:4100, 2] = 3  # frost
    broken = rng.random(rows.shape) < 0.001
    rows[broken] = rng.choice([np.nan, np.inf, -9999], broken.sum())
    limits = Safeguards(rest_minutes=2.5, stale_minutes=9.5)
    expected = in_python(controller, rows, limits)
    assert any(expected) and expected != clean
    assert not np.array(expected)[broken.any(axis=1)].any() and not any(expected[4000:4100])
    assert in_c(c_header(controller, limits), in_minutes(rows)) == expected


@BOTH
def test_no_second_is_lost_where_double_has_32_bits(in_c, controller):
    rows, pump = simulated(controller, "film")
    assert in_c(c_header(controller), in_minutes(rows), uno=True) == pump
    rows[:, [0, 5]] += UNIX_SECOND
    assert in_c(c_header(controller), rows, uno=True, **IN_SECONDS) == pump
    assert not any(in_c(c_header(controller), in_minutes(rows), uno=True))


@BOTH
def test_a_pulse_does_not_go_on_after_a_pause(controller):
    live = StepController(controller)
    assert live.step(720, **HOT)
    assert not live.step(1440, poa_global=0, temp_air=18, wind_speed=0, temp_module=17)


@BOTH
def test_the_pump_rests_after_a_fault_and_then_starts_again(controller):
    live, calls = StepController(controller), [HOT, HOT | {"temp_air": None}, *[HOT] * 12]
    pump = [live.step(720 + call / 12, **reading) for call, reading in enumerate(calls)]
    assert pump == [True, *[False] * 12, True]


def test_another_kind_of_controller_is_refused():
    with pytest.raises(InputError, match="RuleController, Adaptive or Pulses"):
        StepController(Thermostat())


def swap(m, t):
    m.a, m.b = m.b, m.a


def power(m, t):
    return m.a**2


def between(m, t):
    return 0 < m.a < 1


@pytest.mark.parametrize("function", [swap, power, between])
def test_python_that_would_mean_something_else_in_c_is_not_translated(function):
    with pytest.raises(NotImplementedError):
        c_body(function, ())


def test_the_command_exports_them(tmp_path, capsys):
    (settings := tmp_path / "roof.toml").write_text("[pump]\npower = 5\n")
    assert main(["export", "adaptive", "--settings", str(settings)]) == 0
    header = capsys.readouterr().out
    assert header == c_header(Adaptive(Panel(pump_power=5))) != c_header(Adaptive())
    assert main(["export", "pulses=8,15,0"]) == 0
    printed = capsys.readouterr()
    assert printed.out == c_header(Pulses(8, 15, 0)) and "rests the pump for 60 s" in printed.err
    assert main(["export", "pulses=8,15,0", "--settings", str(settings)]) == 2
