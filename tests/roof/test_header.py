"""The C header against `StepController`, compiled as a PC and as an Arduino Uno would."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import INF, ROOT, some_rules

from pvlib_irrig import InputError, Panel, RuleController
from pvlib_irrig.control.rule_control import POA_GLOBAL, TEMP_RISE
from pvlib_irrig.lcs import Rules
from pvlib_irrig.roof import Safeguards, StepController, c_header

SHIPPED = ROOT / "data/processed/uis/rules.json"
UNIX_MINUTE = 30_000_001  # in 2027; a 32-bit double cannot hold it


def in_python(controller, rows, limits=None):
    live = StepController(controller, limits)
    return [live.step(*row) for row in np.asarray(rows, float).tolist()]


def contest(classes=(0, 1), fitness=(1, 1, 1)):
    """Two rules for water and one against, which tie in strong sun between 8 and 10 K."""
    return RuleController(
        Rules(
            attributes=[POA_GLOBAL, TEMP_RISE],
            classes=classes,
            low=[[-INF, 8], [-INF, 10], [600, -INF]],
            high=np.full((3, 2), INF),
            action=[classes.index(each) for each in (1, 1, 0)],
            fitness=fitness,
        )
    )


def rough_readings(count, whole):
    """Readings near the rules' bounds, with faults. `whole` ones are exact in 32 bits."""
    rng = np.random.default_rng(0)
    steps = rng.choice([1, 2 if whole else 0.5, -3], count, p=[0.9, 0.09, 0.01])
    minute, parts = np.cumsum(steps), 8 if whole else 10
    air = rng.integers(0, 40, count).astype(float)
    sun, wind = rng.integers(0, 120, count) * 10, rng.integers(0, 4 * parts, count) / parts
    module = air + rng.integers(7 * parts, 12 * parts, count) / parts  # often exactly on a bound
    table = np.column_stack([minute, sun, air, wind, module, minute - rng.integers(-1, 18, count)])
    broken = rng.random(table.shape) < 0.004
    broken[:, [0, 5]] &= not whole
    table[broken] = rng.choice([np.nan, np.inf, -np.inf, -9999], broken.sum())
    return table


@pytest.mark.parametrize("name", ["some", "shipped", "ties off", "ties on"])
def test_the_c_header_decides_as_python_does(in_c, name):
    if name == "shipped" and not SHIPPED.exists():
        pytest.skip("the results have been cleaned away")
    others = {"some": some_rules(), "ties off": contest(), "ties on": contest((1, 0))}
    controller = others.get(name) or RuleController.load(SHIPPED)
    limits, rows = Safeguards(rest_minutes=2.5), rough_readings(5000, whole=False)
    expected = in_python(controller, rows, limits)
    assert 0.1 < np.mean(expected) < 0.9
    assert in_c(c_header(controller, limits), rows) == expected


@pytest.mark.parametrize(
    ("clock", "first", "compiler"),
    [
        ("long", UNIX_MINUTE, "cc"),
        ("unsigned long", 4_000_000_001, "c++"),
        ("double", 1000, "cc"),
        ("int", -2000, "cc"),
    ],
)
def test_no_minute_is_lost_where_double_has_32_bits(in_c, clock, first, compiler):
    limits, rows = Safeguards(rest_minutes=3), rough_readings(5000, whole=True)
    rows[:, [0, 5]] += first
    decided = in_c(c_header(some_rules(), limits), rows, clock, uno=True, compiler=compiler)
    assert decided == in_python(some_rules(), rows, limits)


def test_a_double_that_has_lost_the_minute_keeps_the_pump_off(in_c):
    rows = [[minute, 900, 28, 1, 50, minute] for minute in (2**24 - 1, UNIX_MINUTE)]
    assert in_c(c_header(some_rules()), rows, uno=True) == [True, False]
    assert in_c(c_header(some_rules()), rows, step="(&irrig_step)") == [True, True]


def test_a_near_tie_falls_alike_in_32_bits(in_c):
    controller, rows = contest(fitness=(1 + 1e-12, 1, 1)), [[0, 900, 28, 1, 37, 0]]
    assert in_c(c_header(controller), rows, uno=True) == in_python(controller, rows) == [True]


def test_a_frozen_panel_gets_no_water_in_mild_air(in_c):
    sunny = replace(contest().rules.take([2]), action=[1])
    rows = [[minute, 900, 10, 1, panel, minute] for minute, panel in enumerate((5, 4))]
    assert in_c(c_header(RuleController(sunny)), rows) == [True, False]


def test_no_text_of_a_rule_file_reaches_the_header():
    rules = some_rules().rules
    labelled = [replace(each, label="*/ roof /*") for each in rules.attributes]
    assert c_header(RuleController(replace(rules, attributes=labelled))) == c_header(some_rules())


def test_rules_with_no_sensor_are_not_exported():
    with pytest.raises(InputError, match="sensor"):
        c_header(some_rules(estimate_with=Panel()))
