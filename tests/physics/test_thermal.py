from dataclasses import replace

import numpy as np
import pytest
from helpers import steady
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from pvlib_irrig import PHYSICAL, Dry, InputError, Panel, Regime, Schedule, simulate
from pvlib_irrig.physics import thermal
from pvlib_irrig.physics.model import Model
from pvlib_irrig.thesis import PAPER
from pvlib_irrig.weather.synthetic import tropical_days

CAPACITY = 1.6 * 10140


def heat_by_hand(T, G, Ta, v, wet):
    """The balance written out again, with no code of the package."""
    v = min(v, 9.5819 / (2 * 0.5345))
    h, up = 2.25 + 9.5819 * v - 0.5345 * v * v, (1 + np.cos(np.radians(10))) / 2
    cloud, air = np.clip(1 - G / 1278, 0, 1), Ta + 273.15
    sky = (1 - cloud) * 0.0552 * air**1.5 + cloud * air
    to_air, to_sky = ((T + 273.15) ** 4 - other**4 for other in (air, sky))
    back = 5.67e-8 * 1.6 * 0.85 * (up * to_air + (1 - up) * to_sky) + h * 1.6 * (T - Ta)
    front = 5.67e-8 * 1.6 * 0.90 * ((1 - up) * to_air + up * to_sky) + h * 1.6 * (T - Ta)
    power = 0.25 * G * (1 - 0.0043 * (T - 25))
    return 0.9 * 1.6 * G - power - back - ((T - Ta) / 0.00285 if wet else front)


@given(st.floats(0, 1), st.floats(0, 1400), st.floats(-30, 50), st.floats(0, 30), st.booleans())
@example(1, 0, -30, 0, False)
@example(1, 0, -30, 30, True)
@example(1, 0, 50, 0, True)
@example(0, 1400, 50, 0, False)
@example(0, 1400, 50, 30, True)
def test_a_step_agrees_with_an_ode_solver(hotness, G, Ta, v, wet):
    """From 40 K below the air, to 5 K above the hottest that a still, 1400 W/m² day can give."""
    T = np.interp(hotness, [0, 1], [Ta - 40, 5 + brentq(heat_by_hand, Ta, 200, (1400, Ta, 0, 0))])

    def rates(_, state):
        power = 0.25 * G * (1 - 0.0043 * (state[0] - 25))
        return heat_by_hand(state[0], G, Ta, v, wet) / CAPACITY, power / 60

    end, mean_power = solve_ivp(rates, (0, 60), [T, 0], rtol=1e-9, atol=1e-9).y[:, -1]
    after, net = Model(steady(G, Ta, v)).advance(0, np.array([T], float), np.array([wet]))
    assert after[0] == pytest.approx(end, abs=0.2)
    assert net[0] == pytest.approx(mean_power - 15 * wet, abs=0.1)


def test_a_days_heat_is_all_accounted_for():
    day = tropical_days(1, seed=3)
    run = simulate(day, Regime())
    sun, air, wind = (values[:, 0] for values in day.interpolated(run.minutes))
    power = run.net_power[0] + 15 * run.pump[0]
    lit = sun > 0
    ends = (run.temp_module[0, :-1] + run.temp_module[0, 1:]) / 2
    mean = np.where(lit, 25 - (power / np.where(lit, 0.25 * sun, 1) - 1) / 0.0043, ends)
    kept = 60 * sum(map(heat_by_hand, mean, sun, air, wind, run.pump[0]))
    stored = CAPACITY * (run.temp_module[0, -1] - run.temp_module[0, 0])
    assert abs(kept - stored) < 1e-3 * 60 * 0.9 * 1.6 * sun.sum()


@pytest.mark.parametrize("wet", [False, True])
def test_the_panel_settles_where_the_flows_cancel(wet):
    run = simulate(steady(minutes=240), Schedule(np.full((1, 240), wet), [1]))
    assert heat_by_hand(run.temp_module[0, -1], 900, 28, 1, wet) == pytest.approx(0, abs=1e-6)


def test_convection_stays_at_its_peak_in_a_gale():
    h = thermal.convection_coefficient([0, 8.9, 9, 40], Panel())
    assert h[0] == 2.25
    assert h[1] < h[2] == h[3]


def test_a_wet_euler_minute_reaches_the_air_and_an_exact_one_does_not():
    hot, on = np.array([50.0]), np.array([True])
    assert Model(steady(), protocol=PAPER).advance(0, hot, on)[0] == 28
    assert Model(steady()).advance(0, hot, on)[0] > 33


def test_every_constant_of_the_balance_has_an_effect():
    day = tropical_days(1)
    usual = simulate(day, Regime()).energy
    for name, value in vars(Panel()).items():
        if name != "pump_flow":
            changed = Panel(**{name: 0.9 * value or 1.0})
            assert simulate(day, Regime(), changed).energy != usual, name


@pytest.mark.parametrize("value", [-1, float("nan"), "15", True])
def test_an_impossible_constant_is_named(value):
    with pytest.raises(InputError, match="pump_power"):
        Panel(pump_power=value)


def test_a_half_running_pump_is_not_physical():
    with pytest.raises(InputError, match="either 0 or 1"):
        simulate(steady(), Schedule(np.full((1, 60), 0.4), [1]))


def test_days_shorter_than_a_step_are_refused():
    with pytest.raises(InputError, match="shorter"):
        simulate(steady(minutes=5), Dry(), protocol=replace(PHYSICAL, step_minutes=10))


def test_every_flow_of_heat_grows_with_the_panel():
    one, three = (
        thermal.heat_flows(900, 28, 1, 15, Panel(area=1.6 * size, rated_power=250 * size))
        for size in (1, 3)
    )
    for name, flow in vars(one).items():
        assert getattr(three, name)(np.array(50.0)) == pytest.approx(3 * flow(np.array(50.0))), name
