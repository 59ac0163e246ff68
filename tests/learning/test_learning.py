import numpy as np
import pytest
from helpers import INF, some_rules

from pvlib_irrig import Dry, InputError, Panel, Regime, Thermostat, optimize, simulate
from pvlib_irrig.analysis.metrics import capture_pct
from pvlib_irrig.learning import (
    Teacher,
    case_days,
    learn_rules,
    split_days,
    tune_regime,
    tune_thermostat,
)
from pvlib_irrig.learning.selection import Candidates, Selector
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


@pytest.mark.parametrize("sensor", [True, False])
def test_a_batch_of_boxes_runs_as_the_rules_do(teacher, sensor):
    rules = some_rules().rules
    batch = Candidates(np.stack([rules.low, rules.high], axis=1)[None])
    assert teacher.energy(batch, sensor)[0] == pytest.approx(teacher.energy(some_rules(), sensor))


def test_adjusting_moves_a_poor_bound_and_pruning_drops_an_idle_rule(teacher):
    selector = Selector(teacher, sensor=True)
    assert selector.adjust(np.array([box(13)]))[0, 0, 2] < 12.5
    assert selector.prune(np.array([box(9.5, sun=10), box(30)])).tolist() == [box(9.5)]


def test_the_tuned_baselines_beat_their_neighbours(teacher):
    best = tune_thermostat(teacher).threshold
    merits = [teacher.merit(teacher.energy(Thermostat(best + by))) for by in (0, -0.1, 0.1, -2, 2)]
    assert np.argmax(merits) == 0
    assert teacher.energy(tune_regime(teacher)).sum() > teacher.energy(Regime()).sum()
