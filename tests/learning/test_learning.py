from dataclasses import replace

import numpy as np
import pytest
from helpers import INF, some_rules

from pvlib_irrig import (
    Dry,
    InputError,
    Panel,
    Regime,
    RuleController,
    Thermostat,
    optimize,
    simulate,
)
from pvlib_irrig.analysis.metrics import capture_pct
from pvlib_irrig.learning import (
    Teacher,
    case_days,
    learn_rules,
    split_days,
    threshold_by_formula,
    tune_regime,
    tune_thermostat,
)
from pvlib_irrig.learning.selection import Candidates, Selector, as_rules
from pvlib_irrig.weather.synthetic import tropical_days


@pytest.fixture(scope="module")
def teacher():
    return Teacher(tropical_days(30, seed=1))


def box(rise, sun=-INF):
    return [[sun, -INF, rise], [INF, INF, INF]]


def test_the_split_is_by_whole_days_seeded_and_keeps_the_case_days_out():
    days, cases = range(1, 513), [93, 104, 286]
    training, held_out = split_days(days, cases, seed=0)
    assert (len(training), sorted(training + held_out)) == (400, list(days))
    assert set(cases) <= set(held_out)
    assert split_days(days, cases, seed=0)[0] == training != split_days(days, cases, seed=1)[0]


@pytest.mark.parametrize("count", [1, 3, 7, 8, 100])
def test_case_days_are_distinct_and_include_the_best(count):
    days = case_days(range(1, count + 1), np.arange(count, 0, -1.0))
    assert len(days) == min(count, 7)
    assert 1 in days


@pytest.mark.parametrize(("sensor", "least"), [(True, 99.3), (False, 96)])
def test_learned_rules_gain_on_other_days(teacher, sensor, least):
    learned = learn_rules(teacher, sensor, most_rules=3, iterations=40_000)
    other = tropical_days(30, seed=2)
    runs = simulate(other, learned.controller), simulate(other, Dry()), optimize(other)
    assert capture_pct(*(run.energy for run in runs)) > least
    assert 1 <= len(learned.controller.rules) <= 3
    assert (learned.controller.estimate_with is None) == sensor


def test_a_seed_gives_the_same_rules(teacher):
    first, second = (learn_rules(teacher, seed=4, rounds=1, iterations=5000) for _ in range(2))
    assert first == second


def test_there_is_nothing_to_learn_where_water_never_pays():
    with pytest.raises(InputError, match="gains nothing"):
        learn_rules(Teacher(tropical_days(3), Panel(pump_power=2000)))


def test_the_teacher_labels_the_states_that_a_controller_meets(teacher):
    rows, advantage, _ = teacher.label(Dry())
    assert rows[:, 2].max() > 15 > teacher.label(teacher.plan)[0][:, 2].max()
    assert (advantage[rows[:, 2] > 15] > 0).mean() > 0.95
    assert (advantage[rows[:, 2] < 4] < 0).all()


def test_adjusting_moves_a_poor_bound_and_pruning_drops_an_idle_rule(teacher):
    selector = Selector(teacher, sensor=True)
    assert selector.adjust(np.array([box(13)]))[0, 0, 2] < 12.5
    assert selector.prune(np.array([box(9.5, sun=10), box(30)])).tolist() == [box(9.5)]


def test_the_tuned_baselines_beat_their_neighbours(teacher):
    best = tune_thermostat(teacher).threshold
    merits = [teacher.merit(teacher.energy(Thermostat(best + by))) for by in (0, -0.1, 0.1, -2, 2)]
    assert np.argmax(merits) == 0
    assert teacher.energy(tune_regime(teacher)).sum() > teacher.energy(Regime()).sum()


@pytest.mark.parametrize("offset", [-14, -28])
def test_the_threshold_follows_cold_water_below_zero(offset):
    panel = Panel(water_offset=offset, pump_power=5)
    teacher = Teacher(tropical_days(6), panel)
    tuned = tune_thermostat(teacher)
    assert tuned.threshold < offset + 8
    assert teacher.capture(teacher.energy(tuned)) > 94


def test_a_threshold_on_the_temperature_follows_a_cold_climate():
    days = tropical_days(4)
    warm = tune_thermostat(Teacher(days), above_air=False).threshold
    cold = tune_thermostat(Teacher(replace(days, temp_air=days.temp_air - 55)), above_air=False)
    assert cold.threshold == pytest.approx(warm - 55, abs=3)


def test_the_timer_can_become_continuous_or_give_up():
    free = Teacher(tropical_days(3), Panel(pump_power=0.01))
    assert tune_regime(free).off == 0
    dear = Teacher(tropical_days(3), Panel(pump_power=2000))
    assert dear.energy(tune_regime(dear)) == pytest.approx(dear.dry)
    assert dear.energy(tune_thermostat(dear)) == pytest.approx(dear.dry)


def test_a_losing_day_costs_more_merit_than_a_gaining_day_earns(teacher):
    even = teacher.dry.copy()
    even[:2] += [1, -1]
    assert teacher.capture(even) == pytest.approx(0, abs=1e-9)
    assert teacher.merit(even) == pytest.approx(
        -30 * 100 / (teacher.optimum - teacher.dry).sum(), abs=1e-4
    )


@pytest.mark.parametrize("size", [0.01, 3])
def test_a_scaled_panel_learns_and_tunes_the_same(size):
    def results(size):
        panel = Panel(rated_power=250 * size, area=1.6 * size, pump_power=15 * size)
        teacher = Teacher(tropical_days(4), panel)
        rules = learn_rules(teacher, rounds=1, iterations=5000).controller.describe()
        return rules, tune_thermostat(teacher), tune_regime(teacher), threshold_by_formula(panel)

    assert results(size) == results(1)


def test_the_formula_gives_the_published_panels_threshold():
    half_a_minutes_warming = (0.9 * 1.6 - 0.25) * 800 * 30 / (1.6 * 10140)
    assert threshold_by_formula() == pytest.approx(11.5 - half_a_minutes_warming, abs=0.1)
    assert threshold_by_formula(Panel(temp_coefficient=0)) == INF


@pytest.mark.parametrize("changes", [{"pump_power": 2}, {"pump_power": 30}, {"water_offset": 3}])
def test_the_formula_needs_no_tuning(changes):
    panel = Panel(**changes)
    teacher = Teacher(tropical_days(10), panel)
    assert teacher.capture(teacher.energy(Thermostat(threshold_by_formula(panel)))) > 93


@pytest.mark.parametrize("sensor", [True, False])
def test_many_candidates_at_once_give_what_each_gives_alone(sensor):
    teacher, rules = Teacher(tropical_days(3, seed=4)), some_rules().rules
    boxes = np.stack([rules.low, rules.high], axis=1)
    together = teacher.energy(Candidates(np.array([boxes, boxes + 1])), sensor)
    alone = [teacher.energy(RuleController(as_rules(each)), sensor) for each in (boxes, boxes + 1)]
    np.testing.assert_allclose(together, alone)
    assert not np.allclose(*together)


class Hidden:
    """The same controller, in a class that the compiled loop does not know."""

    def __init__(self, controller):
        self.start = controller.start


@pytest.mark.parametrize("sensor", [True, False])
@pytest.mark.parametrize("filled", [False, True])
@pytest.mark.parametrize("kind", ["rules", "population", "thermostat"])
def test_the_compiled_loop_gives_what_simulate_gives(kind, filled, sensor):
    days = tropical_days(3, seed=4)
    marks = np.zeros((3, *days.poa_global.shape), dtype=bool)
    marks[..., 30:33] = filled
    teacher = Teacher(replace(days, filled=marks), Panel.preset("open_rack", water_offset=-2))
    rules = some_rules().rules
    controller = {
        "rules": RuleController(rules),
        "population": RuleController(replace(rules, action=np.array([1, 0]))),
        "thermostat": Thermostat(8.5),
    }[kind]
    fast, plain = (teacher.label(each, sensor) for each in (controller, Hidden(controller)))
    assert not np.allclose(plain.energy, teacher.dry)
    for mine, theirs in zip(fast, plain, strict=True):
        np.testing.assert_allclose(mine, theirs, atol=1e-9)


@pytest.mark.parametrize("assumed", [Panel(), Panel.preset("open_rack")])
def test_rules_with_no_sensor_are_judged_on_their_own_estimate(teacher, assumed):
    blind = some_rules(estimate_with=assumed)
    expected = simulate(teacher.plan.model.weather, blind).energy
    np.testing.assert_allclose(teacher.energy(blind), expected, atol=1e-9)
    assert not np.allclose(expected, teacher.energy(some_rules()), rtol=0, atol=1e-6)
