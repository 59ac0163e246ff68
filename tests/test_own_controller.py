"""The cell of notebook 06 in which a student writes a controller."""

from types import SimpleNamespace

import matplotlib.pyplot as plt
import pytest
from helpers import cells, run_cells

from pvlib_irrig import Panel, Reading, Regime, Thermostat
from pvlib_irrig.weather.synthetic import tropical_days


@pytest.mark.parametrize("by_hand", [True, False])
def test_it_is_ranked_among_the_others_but_is_no_part_of_the_study(by_hand):
    figures = []
    study = SimpleNamespace(
        by_hand=by_hand,
        archive=None,
        has=lambda name: False,
        figure=lambda figure, *texts: figures.append(figure),
    )
    lesson = run_cells(
        "06_controllers",
        "comparison",
        study=study,
        record=tropical_days(2),
        panel=Panel(),
        held_out=[1, 2],
        can_learn=False,
        timer=Regime(),
        on_temperature=Thermostat(45, above_air=False),
        on_estimate=Thermostat(),
        on_rise=Thermostat(),
        new_rules={},
    )
    drawn = [label.get_text() for label in figures[0].axes[0].get_yticklabels()]
    plt.close("all")
    assert ("My controller" in drawn) == by_hand
    assert lesson.captures.gain_pct.is_monotonic_decreasing
    assert (drawn[0], drawn[-1]) == ("Optimum (DP)", "Continuous")


def test_the_text_lists_every_field_of_a_reading():
    (text,) = [cell.source for cell in cells("06_controllers") if "field of `now`" in cell.source]
    assert [field for field in Reading._fields if f"| `{field}` |" not in text] == []
