"""The compiled loop gives what the ordinary one gives."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import INF, some_rules

from pvlib_irrig import Panel, RuleController, Sensorless, Thermostat, simulate
from pvlib_irrig.learning import Teacher
from pvlib_irrig.learning.ballots import Candidates, as_ballots
from pvlib_irrig.learning.selection import as_rules
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = tropical_days(3, seed=4)
CASES = {
    "usual": (DAYS, Panel()),
    "gaps": (replace(DAYS, filled=np.random.default_rng(0).random((3, 3, 73)) < 0.3), Panel()),
    "minutes": (replace(DAYS, step_minutes=1), Panel(water_offset=-5)),
    "quick": (DAYS, Panel(film_resistance=1e-4, heat_capacity=1000)),
}
BOXES = [[[-INF, -INF, 7], [INF, INF, 30]], [[300, 0.4, 5], [800, 2, 11]]]
VOTERS = RuleController(replace(as_rules(np.array(BOXES)), action=np.array([1, 0])))


class Ordinary:
    """Hides a controller's type, so that it takes the ordinary loop."""

    def __init__(self, controller):
        self.start = controller.start


@pytest.mark.parametrize("sensor", [True, False])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_energies_and_lessons_agree(case, sensor):
    teacher = Teacher(*case)
    for controller in Thermostat(6), VOTERS:
        assert as_ballots(controller) and not as_ballots(Ordinary(controller))
        run = simulate(case[0], controller if sensor else Sensorless(controller, case[1]), case[1])
        assert run.pump.any()
        assert teacher.energy(controller, sensor) == pytest.approx(run.energy, abs=1e-7)
    fast, ordinary = (teacher.label(each, sensor) for each in (VOTERS, Ordinary(VOTERS)))
    np.testing.assert_allclose(fast.rows, ordinary.rows, atol=1e-9)
    np.testing.assert_allclose(fast.advantage, ordinary.advantage, atol=1e-9)


def test_batches_agree():
    teacher, rules = Teacher(DAYS), some_rules().rules
    boxes = np.stack([rules.low, rules.high], axis=1)
    for batch in Candidates(np.array([boxes, boxes + 1])), Thermostat(np.array([[5.0], [12.0]])):
        np.testing.assert_allclose(teacher.energy(batch), teacher.energy(Ordinary(batch)))
    assert teacher.energy(Candidates(boxes[None]))[0] == pytest.approx(teacher.energy(some_rules()))
