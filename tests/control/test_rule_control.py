"""Pump rules as people write them by hand, and as the learners leave them."""

import json
from dataclasses import replace

import numpy as np
import pytest
from helpers import some_rules, steady

from pvlib_irrig import PHYSICAL, InputError, Panel, Reading, RuleController, simulate
from pvlib_irrig.thesis import THESIS
from pvlib_irrig.thesis.replay import held
from pvlib_irrig.weather.synthetic import clear_day


@pytest.fixture
def load(tmp_path):
    def written(name="temp_rise", unit="", bounds=None, rule=None, **top):
        content = {
            "format": "pvlib-irrig-rules",
            "version": 1,
            "attributes": [{"name": name, "unit": unit}],
            "classes": [0, 1],
            "rules": [{"if": {name: bounds or {"above": 9.5}}, "then": 1} | (rule or {})],
        }
        (tmp_path / "rules.json").write_text(json.dumps(content | top))
        return RuleController.load(tmp_path / "rules.json")

    return written


@pytest.mark.parametrize(
    ("name", "unit", "stated", "meant"),
    [
        ("poa_global", "kW/m²", 0.8, "800 W/m²"),
        ("poa_global", "W m-2", 800, "800 W m-2"),
        ("poa_global", "", 1, "1"),
        ("temp_air", "K", 300, "26.85 °C"),
        ("temp_air", "°F", 86, "30 °C"),
        ("temp_rise", "°F", 18, "10 K"),
        ("temp_rise", "°C", 9.5, "9.5 °C"),
        ("wind_speed", "km/h", 7.2, "2 m/s"),
        ("time_of_day", "h", 9, "0.375"),
        ("time_of_day", "min", 720, "0.5"),
        ("time_of_day", "fraction of a day", 0.5, "0.5 fraction of a day"),
    ],
)
def test_a_unit_is_converted_once(load, tmp_path, name, unit, stated, meant):
    controller = load(name, unit, {"above": stated})
    assert controller.describe() == [f"If {name} is above {meant}, then pump."]
    assert controller.rules.low[0, 0] == float(meant.split()[0])
    controller.save(tmp_path / "again.json")
    assert RuleController.load(tmp_path / "again.json").describe() == controller.describe()


def test_a_window_in_hours_keeps_its_strict_bounds(load):
    run = simulate(clear_day(), load("time_of_day", "hours", {"above": 10, "below": 14}))
    assert run.minutes[run.pump[0]].tolist() == list(range(601, 840))


def test_the_time_of_day_starts_again_at_midnight(load):
    morning = load("time_of_day", "h", {"above": 9, "below": 12})
    minutes = np.array([600, 1440 + 300, 1440 + 600, 400 * 1440 + 600])
    assert morning.vote(Reading(0, minutes, minutes, 900, 28, 1, 45)).tolist() == [1, 0, 1, 1]


@pytest.mark.parametrize(
    ("name", "unit", "bounds", "cause"),
    [
        ("poa_global", "lux", {"above": 8e4}, "'lux' of poa_global is not one of W/m2, kW/m2"),
        ("poa_global", "Wh/m²", {"above": 800}, "not one of"),
        ("poa_global", "100 W/m²", {"above": 8}, "not one of"),
        ("poa_global", "mW/m²", {"above": 8}, "not one of"),
        ("wind_speed", "°C", {"below": 2}, "not one of"),
        ("time_of_day", "weeks", {"below": 0.1}, "not one of"),
        ("poa_global", "", {"above": 0.8}, "kW/m²"),
        ("poa_global", "kW/m²", {"above": 800}, "above 800 kW/m²: no weather"),
        ("temp_air", "", {"above": 86}, "no weather"),
        ("temp_air", "", {"below": 303}, "kelvin"),
        ("time_of_day", "", {"above": 9, "below": 15}, '"unit": "h"'),
        ("time_of_day", "", {"below": 15}, '"unit": "h"'),
        ("time_of_day", "h", {"above": 900}, "past the day's end"),
        ("time_of_day", "h", {"above": 22, "below": 2}, "two rules"),
        ("temp_rise", "K", {"above": 20, "below": 9}, "rule 1 .* must be less"),
        ("temp_rise", "K", {"above": 9, "below": 9}, "must be less"),
    ],
)
def test_a_condition_that_makes_no_sense_is_refused(load, name, unit, bounds, cause):
    with pytest.raises(InputError, match=rf"rules\.json.*{cause}"):
        load(name, unit, bounds)


def test_an_empty_interval_passes_only_in_a_learned_rule_that_never_matched(load):
    swapped = {"above": 20, "below": 9}
    assert not simulate(steady(), load(bounds=swapped, rule={"accuracy": 0.3})).pump.any()
    for edited in {"fitness": 0.5}, {"then": 0}, {"accuracy": 0.3, "match_cover": 40}:
        with pytest.raises(InputError, match="must be less"):
            load(bounds=swapped, rule=edited)


@pytest.mark.parametrize("compacted", [False, True])
def test_the_thesis_rules_load_with_their_empty_intervals(archive, tmp_path, compacted):
    rules = archive.rules(compacted)
    assert (rules.low > rules.high).any()
    held(rules).save(tmp_path / "rules.json")
    assert replace(RuleController.load(tmp_path / "rules.json").rules, metadata={}) == rules


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        ({"controller": {"decision_minutes": 10}}, "'controller'.*metadata"),
        ({"metadata": {"controler": {"decision_minutes": 10}}}, "metadata.controler would be"),
        ({"metadata": {"Controller": {"every": 10}}}, "metadata.Controller would be"),
        ({"metadata": {"decision_minutes": 10}}, "metadata.decision_minutes would be"),
        ({"metadata": {"pump": [{"pulse-minutes": 2}]}}, "metadata.pump.0.pulse-minutes"),
        ({"metadata": {"controller": {}, "estimate_with": {}}}, "metadata.estimate_with"),
        ({"metadata": {"controller": {"decision_minute": 10}}}, "known: decision_minutes"),
        ({"metadata": {"controller": {"estimate_with": {"aera": 2}}}}, "unknown field 'aera'"),
    ],
)
def test_a_setting_in_the_wrong_place_or_spelling_is_refused(load, top, cause):
    with pytest.raises(InputError, match=cause):
        load(**top)


def test_other_metadata_is_the_users_own(load, tmp_path):
    notes = {"site": "roof", "controller_board": "Uno", "training": {"minutes": 3}}
    assert load(metadata=notes).rules.metadata == notes
    rules = replace(some_rules().rules, metadata={"earlier": {"pulse_minutes": 3}})
    RuleController(rules).save(tmp_path / "saved.json")
    assert RuleController.load(tmp_path / "saved.json").pulse_minutes == 1


@pytest.mark.parametrize(
    "panel",
    [
        Panel(area=6.4, rated_power=1000),
        Panel(area=25),
        Panel(area=3.2, film_resistance=0.00285),
        Panel.preset("open_rack", tilt=np.int64(30), pump_power=np.float32(7.5)),
    ],
)
def test_the_estimators_panel_comes_back_from_a_file(tmp_path, panel):
    some_rules(estimate_with=panel).save(tmp_path / "rules.json")
    assert RuleController.load(tmp_path / "rules.json").estimate_with == panel


@pytest.mark.parametrize(("decision", "pulse"), [(10, 1), (15, 10), (5, 5)])
def test_steps_that_cannot_hold_the_pulse_are_refused(decision, pulse):
    rules = some_rules(decision_minutes=decision, pulse_minutes=pulse)
    with pytest.raises(InputError, match="steps of 10 minutes"):
        simulate(steady(), rules, protocol=THESIS)


def test_steps_that_can_hold_it_are_accepted():
    rules, long = (
        some_rules(decision_minutes=20, pulse_minutes=10),
        replace(PHYSICAL, step_minutes=10),
    )
    assert simulate(steady(), rules, protocol=long).pump[0].tolist() == [0, 0, 1, 0, 1, 0]
    assert simulate(steady(), some_rules(), protocol=long).pump[0].tolist() == [0, 1, 0, 1, 0, 1]
