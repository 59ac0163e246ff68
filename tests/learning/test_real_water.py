"""Rules under real water, and attributes of one's own."""

import json
from dataclasses import replace

import numpy as np
import pytest
from helpers import INF

from pvlib_irrig import (
    Adaptive,
    InputError,
    Panel,
    Pulses,
    RuleController,
    Thermostat,
    Water,
    compare,
    optimize,
    simulate,
    simulate_water,
)
from pvlib_irrig.cli import main
from pvlib_irrig.lcs import Attribute, Rules
from pvlib_irrig.learning import RuleAttribute, Teacher, learn_rules, tune_pulses, tune_thermostat
from pvlib_irrig.learning.selection import Candidates, Space, as_rules, pump_boxes
from pvlib_irrig.roof import Safeguards, StepController, c_header
from pvlib_irrig.weather.synthetic import clear_day, tropical_days

PATCHY = Water.preset("patchy")
DAYS = tropical_days(3, seed=4)
REST = RuleAttribute("rest", "s", lambda now, past: (past.value + past.seconds) * ~past.pump)
BY_HAND = {
    "format": "pvlib-irrig-rules",
    "version": 1,
    "attributes": [
        {"name": "sun_since_pulse", "unit": "Wh/m2"},
        {"name": "temp_rise"},
        {"name": "wind_speed"},
        {"name": "pump_running", "label": "the pump", "discrete": True},
    ],
    "classes": [0, 1],
    "metadata": {"controller": {"look_seconds": 5, "least_pulse_seconds": 15}},
    "rules": [
        {"if": {"sun_since_pulse": {"above": 54}}, "then": 1},
        {"if": {"temp_rise": {"above": 12.8}}, "then": 1},
        {
            "if": {
                "temp_rise": {"above": 7.8},
                "wind_speed": {"below": 0.9},
                "pump_running": {"equals": 1},
            },
            "then": 1,
        },
    ],
}


@pytest.fixture(scope="module")
def teacher():
    return Teacher(tropical_days(8, seed=1), water=PATCHY)


@pytest.fixture
def by_hand(tmp_path):
    (tmp_path / "hand.json").write_text(json.dumps(BY_HAND))
    return RuleController.load(tmp_path / "hand.json")


def above(name, bound, unit="", **settings):
    """One rule: pump above a bound."""
    column = Attribute(name, unit)
    rules = Rules(attributes=[column], classes=[0, 1], low=[[bound]], high=[[INF]], action=[1])
    return RuleController(rules, **settings)


class WrittenOut:
    """The rules of `BY_HAND`, with no help from the package."""

    look_seconds = 5

    def start(self, days):
        sun, pumped = np.zeros((2, len(days)))

        def decide(now):
            running, rise = pumped > 0, now.temp_module - now.temp_air
            sun[:] = np.where(running, 0, sun + (now.step > 0) * now.poa_global * (5 / 3600))
            goes_on = running & ((pumped < 15) | ((rise > 7.8) & (now.wind_speed < 0.9)))
            pump = (sun > 54) | (rise > 12.8) | goes_on
            pumped[:] = np.where(pump, pumped + 5, 0)
            return pump

        return decide


def test_rules_in_seconds_do_what_they_say(by_hand):
    ours, plain = (
        simulate_water(DAYS, each, water=PATCHY, noise=0.3, trace=True)
        for each in (by_hand, WrittenOut())
    )
    assert ours.pump_starts.min() > 20
    np.testing.assert_array_equal(ours.pump, plain.pump)
    assert by_hand.describe()[2].endswith("and the pump is running, then pump.")


def test_the_sun_since_a_pulse_is_counted_by_the_minute_too():
    day = replace(clear_day(), poa_global=np.full_like(clear_day().poa_global, 600))
    pump = simulate(day, above("sun_since_pulse", 45)).pump[0]
    assert np.flatnonzero(pump)[:3].tolist() == [5, 11, 17]  # 10 Wh/m² a minute


@pytest.mark.parametrize(
    "water", [PATCHY, Water.preset("film", priming_seconds=22, optical_gain=0.02), Water()]
)
def test_the_teachers_loop_gives_what_simulate_water_gives(by_hand, water):
    panel = Panel.preset("open_rack", pump_power=9, water_offset=-2)
    teacher = Teacher(DAYS.select([1, 2]), panel, water)
    slow = [] if water.is_published else [Thermostat(9)]
    for controller in by_hand, Pulses(4, 27.5, 200), Adaptive(), *slow:
        expected = simulate_water(teacher.weather, controller, panel, water).energy
        np.testing.assert_allclose(teacher.energy(controller), expected, rtol=0, atol=1e-8)


def test_candidates_decide_as_the_rules_that_they_become(teacher):
    boxes = np.tile([[-INF], [INF]], (2, 1, 5))
    boxes[0, 0, 3], boxes[1, 0, [2, 4]] = 50, (7, 0.5)
    sets = np.array([boxes, boxes + np.array([0, 0, 1, 20, 0])])
    timing = {"look_seconds": 5, "least_pulse_seconds": 20}
    together = teacher.energy(Candidates(sets, teacher.attributes, **timing))
    for each, energy in zip(sets, together, strict=True):
        alone = RuleController(as_rules(each, teacher.attributes), **timing)
        np.testing.assert_allclose(teacher.energy(alone), energy, rtol=0, atol=1e-9)
    assert not np.allclose(*together, rtol=0, atol=0.01)


def test_the_labels_are_the_decisions_of_the_dp(teacher):
    best = optimize(teacher.weather, water=PATCHY, look_seconds=15)
    np.testing.assert_allclose(teacher.optimum, best.energy)
    _, advantage, _ = teacher.label(teacher.plan)
    assert ((advantage > 0) == best.pump[:, ::3].T.ravel()).mean() > 0.999
    assert (advantage > 0).sum() == pytest.approx(best.pump_minutes.sum() * 4, rel=0.02)


@pytest.mark.parametrize(
    ("priming", "timing"), [(0, (5, 5)), (10, (15, 15)), (17, (10, 20)), (30, (5, 35))]
)
def test_the_shortest_pulse_wets_the_glass_and_ends_at_a_look(priming, timing):
    teacher = Teacher(clear_day(), water=Water.preset("film", priming_seconds=priming))
    assert (teacher.look_seconds, teacher.least_pulse_seconds) == timing


def test_a_teacher_under_real_water_keeps_a_spread_of_days():
    days = tropical_days(64)
    assert Teacher(days, water=PATCHY).weather.numbers == tuple(range(1, 65, 2))
    assert Teacher(days, most_days=2).weather.numbers == (1, 33)


def test_learned_rules_beat_their_rivals_on_other_days(teacher, tmp_path):
    rules = learn_rules(teacher, most_rules=4).controller
    rivals = {"thermostat": tune_thermostat(teacher), "pulses": tune_pulses(teacher)}
    found = compare(tropical_days(8, seed=2), {"rules": rules, **rivals}, water=PATCHY, noise=0.3)
    capture = found.table.capture_pct
    assert capture["rules"] > max(90, capture["thermostat"] + 5, capture["pulses"] + 5)
    assert len(rules.rules) <= 4
    assert np.isinf(rules.rules.high[:, 3]).all()  # no upper bound on the sun since a pulse
    rules.save(tmp_path / "rules.json")
    assert RuleController.load(tmp_path / "rules.json") == rules != replace(rules, look_seconds=5)


@pytest.mark.parametrize(
    ("more_water", "kept"), [(True, [200, INF]), (False, [-INF, 400]), (None, [200, 400])]
)
def test_an_attributes_direction_says_which_bound_a_rule_keeps(more_water, kept):
    rest, rows = replace(REST, more_water=more_water), np.arange(600.0)[:, None]
    proposed = Rules(
        attributes=[rest.column], classes=[0, 1], low=[[200]], high=[[400]], action=[1]
    )
    assert pump_boxes(proposed, rows, Space.of([rest], rows)).ravel().tolist() == kept


def test_a_start_that_pays_only_if_it_goes_on_is_learned():
    teacher = Teacher(tropical_days(4, seed=1), water=Water.preset("drains"))
    attributes = ["temp_rise", "pump_running"]
    learned = learn_rules(teacher, most_rules=2, iterations=30_000, attributes=attributes)
    assert learned.stages[-1][2] > 95


def test_an_attribute_of_ones_own_is_learned_from_and_asked_for_by_name(tmp_path):
    teacher = Teacher(tropical_days(3), water=Water.preset("film"))
    attributes = ["poa_global", REST]
    learned = learn_rules(teacher, most_rules=1, iterations=30_000, attributes=attributes)
    assert learned.stages[-1][2] > 80
    assert "rest is above" in learned.controller.describe()[0]

    learned.controller.save(file := tmp_path / "mine.json")
    assert RuleController.load(file, attributes=[REST]) == learned.controller
    with pytest.raises(InputError, match=r"attributes=\[RuleAttribute\('rest'"):
        RuleController.load(file)
    with pytest.raises(InputError, match="unit 's' of rest"):
        RuleController.load(file, attributes=[replace(REST, unit="min")])


def test_an_attribute_of_ones_own_serves_the_published_water_too():
    hot = RuleAttribute("hot", "°C", lambda now, past: now.temp_module)
    teacher = Teacher(tropical_days(3))
    learned = learn_rules(teacher, iterations=10_000, attributes=[hot])
    assert learned.stages[-2] == ("chosen", 0, 0)  # no proposed rule gains until it is adjusted
    thermostat = teacher.capture(teacher.energy(tune_thermostat(teacher, above_air=False)))
    assert learned.controller.look_seconds == 60
    assert learned.stages[-1][2] == pytest.approx(thermostat, abs=2) and thermostat > 40


def test_an_attribute_cannot_change_the_simulation_or_another_attribute():
    def spoils(now, past):
        value = now.temp_module - now.temp_air
        now.temp_module[:], now.temp_air[:], past.pump[:], past.value[:] = 0, 0, True, 0
        return value

    rules = Rules(
        attributes=[Attribute("mine"), Attribute("temp_rise")],
        classes=[0, 1],
        low=[[9.5, 9.5]],
        high=[[INF, INF]],
        action=[1],
    )
    mine = RuleController(rules, attributes=[RuleAttribute("mine", "", spoils)])
    assert simulate(DAYS, mine).energy.tolist() == simulate(DAYS, Thermostat()).energy.tolist()


@pytest.mark.parametrize(
    "compute", [lambda now, past: 1 if past.pump else 0, lambda now, past: None, lambda *_: "hot"]
)
def test_a_faulty_attribute_is_named(compute):
    with pytest.raises(InputError, match="'mine' must give a number for each day"):
        simulate(DAYS, above("mine", 1, attributes=[RuleAttribute("mine", "", compute)]))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"attributes": ["sun"]}, "cannot use the attribute 'sun'"),
        ({"attributes": "temp_rise"}, "must be a list"),
        ({"attributes": [len]}, "must be a RuleAttribute"),
        ({"attributes": ["temp_rise", "temp_rise"]}, "named twice"),
        ({"attributes": [replace(REST, name="temp_rise")]}, "already an attribute"),
        ({"sensor": False}, "leave temp_rise out"),
    ],
)
def test_a_request_that_cannot_be_learned_says_why(teacher, arguments, words):
    with pytest.raises(InputError, match=words):
        learn_rules(teacher, **arguments)


def test_settings_in_seconds_are_checked(tmp_path):
    with pytest.raises(InputError, match="look_seconds below 60"):
        above("temp_rise", 9, least_pulse_seconds=15)
    with pytest.raises(InputError, match="decision_minutes"):
        above("temp_rise", 9, look_seconds=5, decision_minutes=10)
    (tmp_path / "stray.json").write_text(json.dumps(BY_HAND | {"metadata": {"look_seconds": 5}}))
    with pytest.raises(InputError, match=r"metadata\.look_seconds would be ignored"):
        RuleController.load(tmp_path / "stray.json")


def test_evaluate_runs_the_file(by_hand, tmp_path, capsys):
    by_hand.save(file := tmp_path / "rules.json")
    command = ["evaluate", "demo", "--water", "patchy", "--days", "180", "--csv"]
    assert not main([*command, "--controller", str(file)])
    header, row = (line.split(",") for line in capsys.readouterr().out.splitlines())
    day = dict(zip(header, row, strict=True))
    assert int(day["pump_starts"]) > 20
    assert float(day["pump_minutes"]) < int(day["pump_starts"])  # pulses of seconds


@pytest.mark.parametrize("look", [5, 15, 60])
def test_a_roof_decides_as_the_simulation_does(by_hand, look):
    rules = replace(by_hand, look_seconds=look, least_pulse_seconds=15 * (look < 60))
    day = DAYS.select([1])
    run = simulate_water(day, rules, water=PATCHY, trace=True)
    live, every = StepController(rules, Safeguards(rest_minutes=0)), 1 if look < 60 else 12
    decided = []
    for second, temp in zip(run.seconds[::every], run.temp_module[0, ::every], strict=True):
        at = (second - run.seconds[0]) // 600
        weather = day.poa_global[0, at], day.temp_air[0, at], day.wind_speed[0, at]
        decided.append(live.step(second / 60, *weather, temp, day.minutes[at]))
    assert run.pump_starts[0] > 20
    assert decided == (run.pump[0, ::every] > 0).tolist()


def test_the_c_header_refuses_with_the_reason(by_hand):
    with pytest.raises(InputError, match=r"decide every minute.*StepController"):
        c_header(by_hand)
    with pytest.raises(InputError, match=r"'sun_since_pulse'.*no code that computes it"):
        c_header(above("sun_since_pulse", 54))
