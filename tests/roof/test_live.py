import pytest
from helpers import some_rules

from pvlib_irrig import InputError, Panel, simulate
from pvlib_irrig.roof import Safeguards, StepController
from pvlib_irrig.weather.synthetic import tropical_days

HOT = {"poa_global": 900, "temp_air": 28, "wind_speed": 1, "temp_module": 50}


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
        ({"temp_air": 10, "temp_module": 4}, "frost"),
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


DARK = {"poa_global": 0, "temp_air": 18, "wind_speed": 0}
NOON = {"poa_global": 1000, "temp_air": 28, "wind_speed": 0}


def nearly_hot():
    """A controller with no sensor, at 12:00, a minute before its estimate calls for water."""
    trial, live = (StepController(some_rules(estimate_with=Panel())) for _ in range(2))
    warming = [trial.step(minute, **NOON) for minute in range(10)].index(True)
    assert warming > 1
    assert not any(live.step(721 - warming + minute, **NOON) for minute in range(warming))
    return live


@pytest.mark.parametrize("pause", [16, 60, 720, 3 * 1440])
def test_after_a_pause_the_estimate_owes_nothing_to_the_earlier_sun(pause):
    live = nearly_hot()
    assert not any(live.step(720 + pause + minute, **DARK) for minute in range(30))


def test_a_pause_is_one_even_where_old_weather_is_allowed():
    live = StepController(some_rules(estimate_with=Panel()), Safeguards(stale_minutes=2000))
    assert not live.step(720, **NOON)
    assert not live.step(1440, **DARK)


@pytest.mark.parametrize(
    "fault", [{"wind_speed": None}, {"poa_global": 9999}, {"sample_minute": 0}]
)
def test_after_a_fault_the_estimate_starts_again_from_the_air(fault):
    assert nearly_hot().step(722, **NOON)
    live = nearly_hot()
    live.step(721, **NOON | fault)
    assert (live.step(722, **NOON), live.reason) == (False, "rules")
    assert any(live.step(minute, **NOON) for minute in range(723, 730))


@pytest.mark.filterwarnings("error")
def test_a_second_call_in_the_same_minute_does_not_move_the_estimate():
    live = nearly_hot()
    assert [live.step(minute, **NOON) for minute in (720, 721)] == [False, True]


def test_a_vote_is_not_held_across_a_pause():
    live = StepController(some_rules(decision_minutes=600, pulse_minutes=600))
    assert live.step(720, **HOT)
    assert not live.step(1200, **DARK, temp_module=18)
