"""What a student's controller may do to its readings, and the help that its mistakes get."""

import math

import numpy as np
import pytest
from helpers import steady

from pvlib_irrig import (
    InputError,
    Pulses,
    Sensorless,
    Water,
    compare,
    simulate,
    simulate_water,
)
from pvlib_irrig.control.faults import Misread
from pvlib_irrig.weather.synthetic import tropical_days

FIELDS = ("poa_global", "temp_air", "wind_speed", "temp_module")
LOOPS = pytest.mark.parametrize("loop", [simulate, simulate_water])


class Asks:
    def __init__(self, decide):
        self.decide = decide

    def start(self, days):
        return self.decide


def is_hot(now):
    return (now.temp_module - now.temp_air > 6) & (now.poa_global > 100) & (now.wind_speed < 6)


@LOOPS
@pytest.mark.parametrize("wrap", [lambda inner: inner, Sensorless, Misread])
@pytest.mark.parametrize("field", FIELDS)
def test_a_changed_reading_changes_nothing_else(loop, wrap, field):
    def spoils(now):
        pump = is_hot(now)
        getattr(now, field)[:] += 8
        return pump

    days = tropical_days(2)
    spoilt, plain = loop(days, wrap(Asks(spoils))), loop(tropical_days(2), wrap(Asks(is_hot)))
    assert plain.pump_minutes.any()
    assert spoilt.energy.tolist() == plain.energy.tolist()
    assert days.to_frame().equals(tropical_days(2).to_frame())


def test_an_answer_may_be_the_same_array_each_time():
    answer = np.zeros(2, dtype=bool)

    def reuses(now):
        answer[:] = is_hot(now)
        return answer

    reused, plain = (simulate(tropical_days(2), Sensorless(Asks(f))) for f in (reuses, is_hot))
    assert reused.energy.tolist() == plain.energy.tolist()


class OnSelf:
    on = False

    def start(self, days):
        def decide(now):
            rise = now.temp_module - now.temp_air
            self.on = (rise > 12) | (self.on & (rise > 6))
            return self.on

        return decide


class ResetOnSelf(OnSelf):
    def start(self, days):
        self.on = np.zeros(len(days), dtype=bool)
        return super().start(days)


@pytest.mark.parametrize(
    ("loop", "days"),
    [(simulate_water, 129), (simulate_water, 130), (simulate, 513), (simulate, 514)],
)
@pytest.mark.parametrize("wrap", [lambda inner: inner, Sensorless])
def test_a_memory_on_self_is_told_where_it_belongs(loop, days, wrap):
    with pytest.raises(InputError, match=r"OnSelf.*called again for each block.*inside `start`"):
        loop(steady(days=days), wrap(OnSelf()))


def test_a_memory_that_passes_to_a_block_of_the_same_size_gets_a_warning():
    with pytest.warns(UserWarning, match="self.on, which `start` does not reset"):
        simulate_water(steady(days=256), OnSelf())


@pytest.mark.filterwarnings("error")
def test_a_memory_on_self_that_start_resets_is_right():
    run = simulate_water(steady(days=257), ResetOnSelf())
    assert run.pump_minutes[0] > 0
    assert len(set(run.energy)) == 1


@LOOPS
@pytest.mark.parametrize(
    "decide",
    [
        lambda now: 1 if now.temp_module > 40 else 0,
        lambda now: now.temp_module > 40 and now.poa_global > 300,
        lambda now: max(now.temp_module, 30) > 40,
        lambda now: math.sqrt(now.wind_speed) < 1,
    ],
)
def test_code_for_one_day_is_told_how_to_work_on_arrays(loop, decide):
    with pytest.raises(InputError, match=r"one value for each day.*np\.where") as caught:
        loop(steady(days=2), Asks(decide))
    assert isinstance(caught.value.__cause__, ValueError | TypeError)


def test_any_other_error_of_a_controller_stays_its_own():
    with pytest.raises(ValueError, match=r"^invalid literal"):
        compare(steady(days=2), {"mine": Asks(lambda now: int("on"))})


def test_a_subclass_of_ours_gives_the_same_run_without_the_compiled_loop():
    class Mine(Pulses):
        pass

    day, film = steady(minutes=30), Water.preset("film")
    mine, ours = (simulate_water(day, kind(3, 12.5, 100), water=film) for kind in (Mine, Pulses))
    assert mine.energy == pytest.approx(ours.energy, rel=1e-12)
    assert mine.pulse_seconds == ours.pulse_seconds == (2.5,)
