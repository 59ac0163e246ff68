"""A controller that cannot follow a protocol's steps is refused, and a scaled panel is the same."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import some_rules

from pvlib_irrig import (
    PHYSICAL,
    Dry,
    InputError,
    Panel,
    Regime,
    Schedule,
    Sensorless,
    Thermostat,
    optimize,
    simulate,
)
from pvlib_irrig.control.faults import Misread, with_convection_times
from pvlib_irrig.thesis import PAPER, THESIS, AsPublished
from pvlib_irrig.weather.synthetic import clear_day, tropical_days


@pytest.mark.parametrize("wrap", [lambda each: each, Sensorless, Misread, AsPublished])
@pytest.mark.parametrize("timer", [Regime(), Regime(on=10, off=5), Regime(on=15, off=10)])
def test_a_rhythm_finer_than_the_step_is_refused(timer, wrap):
    with pytest.raises(InputError, match="multiples of 10"):
        simulate(clear_day(), wrap(timer), protocol=THESIS)


@pytest.mark.parametrize(("timer", "minutes"), [(Regime(on=10, off=50), 60), (Regime(off=0), 360)])
def test_a_rhythm_of_whole_steps_runs(timer, minutes):
    assert simulate(clear_day(), timer, protocol=THESIS).pump_minutes == [minutes]


@pytest.mark.parametrize(
    ("pump", "protocol", "cause"),
    [
        (np.ones((1, 720)), THESIS, "720 steps, but these days have 72"),
        (np.ones((1, 72)), PHYSICAL, "72 steps, but these days have 720"),
        (np.ones(720), PHYSICAL, "a row for each"),
        (np.ones((2, 720)), PHYSICAL, "a row for each"),
        (np.full((1, 72), 15.0), THESIS, "not in watts"),
    ],
)
def test_a_schedule_for_other_steps_is_refused(pump, protocol, cause):
    with pytest.raises(InputError, match=cause):
        simulate(clear_day(), Schedule(pump, [1]), protocol=protocol)


@pytest.mark.parametrize("controller", [Dry, Panel(), "thermostat"])
def test_what_is_no_controller_is_refused(controller):
    with pytest.raises(InputError, match="a controller is"):
        simulate(clear_day(), controller)


def test_in_a_filled_gap_a_controller_is_shown_the_last_real_sample():
    day, seen = clear_day(), {}
    filled = np.zeros((3, 1, 73), bool)
    filled[0, 0, 10:13] = True

    class Spy:
        def start(self, days):
            return lambda now: seen.update({now.step: now.poa_global[0]}) or False

    run = simulate(replace(day, filled=filled), Spy())
    assert {seen[step] for step in range(90, 130)} == {day.poa_global[0, 9]}
    assert seen[130] == day.poa_global[0, 13]
    assert run.energy == simulate(day, Dry()).energy


@pytest.mark.parametrize("protocol", [PHYSICAL, PAPER, THESIS], ids=lambda each: each.name)
@pytest.mark.parametrize("size", [0.1, 2, 4])
def test_every_run_is_the_same_for_a_scaled_panel(size, protocol):
    days = tropical_days(2)
    scaled = replace(Panel(), rated_power=250 * size, area=1.6 * size, pump_power=15 * size)

    def runs(panel):
        controllers = [Dry(), Regime(10, 20), Thermostat(), Sensorless(Thermostat(), panel)]
        controllers += [some_rules(decision_minutes=10, pulse_minutes=10)]
        return [optimize(days, panel, protocol)] + [
            simulate(days, each, panel, protocol) for each in controllers
        ]

    for small, large in zip(runs(Panel()), runs(scaled), strict=True):
        assert (large.pump == small.pump).all()
        assert large.temp_module == pytest.approx(small.temp_module)
        assert large.energy == pytest.approx(size * small.energy)


def test_convection_is_scaled_within_its_range():
    weaker = with_convection_times(Panel(convection_still=0.1, convection_linear=2), 0.7)
    assert (weaker.convection_still, weaker.convection_linear) == (0.1, 1.4)
    assert with_convection_times(Panel(convection_linear=50), 1.3).convection_linear == 50


@pytest.mark.parametrize("run", [optimize, lambda days, panel: simulate(days, Dry(), panel)])
def test_a_panel_that_cannot_lose_its_heat_is_refused(run):
    sealed = Panel(emittance_front=0, emittance_back=0, convection_still=0.1, convection_linear=0)
    with pytest.raises(InputError, match="cannot lose its heat"):
        run(clear_day(), sealed)
