"""The controller that is named saves most money, which need not be the one that gains most."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from pvlib_irrig.analysis.savings import savings_table
from pvlib_irrig.analysis.scores import Scores, Totals
from pvlib_irrig.weather.synthetic import tropical_days

CASE = "uis", "film"
TERMS = {"price": 0.2, "years": 10, "discount": 0, "water_price": 1}
YEAR = tropical_days(365)


def scores(record=YEAR, **controllers):
    """Each controller gains so many Wh, and evaporates so many litres, on each day."""
    ones = np.ones(len(record))
    runs = {}
    for name, (wh, litres) in ({"dry": (0, 0)} | controllers).items():
        energy = 1000 + wh * ones
        runs[name] = Totals(record.numbers, 5, energy, ones, 3 * ones, 9 * ones, litres * ones)
    return {CASE: Scores(record, runs)}


def named(comparisons, **terms):
    table = savings_table(comparisons, {}, TERMS | terms)
    (best,) = table[table.saves_most].itertuples()
    return best


@pytest.mark.parametrize(
    ("water_price", "controller", "a_day"),
    [(0, "tuned_pulses", 0.008), (1, "thermostat", 0.004), (9, "dry", 0)],
)
def test_the_price_of_water_decides_and_the_optimum_is_never_named(water_price, controller, a_day):
    found = scores(thermostat=(25, 1), tuned=(40, 5), optimum=(50, 0))
    best = named({"water": found}, water_price=water_price)
    assert best.controller == controller
    assert best.worth == pytest.approx(a_day * 365.25 * 10)
    assert best.worth_kwh == pytest.approx(best.worth / 0.2)


def test_learned_rules_compete_where_there_are_some():
    water = scores(thermostat=(25, 1))
    water["uis", "drains"] = water[CASE]
    rules = scores(thermostat=(26, 1), rules=(45, 2))
    table = savings_table({"water": water, "water_rules": rules}, {}, TERMS)
    best = table[table.saves_most].set_index("water")
    assert best.controller.to_dict() == {"film": "rules", "drains": "thermostat"}
    assert best.beats_thermostat.tolist() == [True, False]
    columns = ["gain_kwh", "litres_per_day", "evaporated_per_day", "starts_per_day"]
    assert best.loc["film", columns].tolist() == pytest.approx([0.045 * 365.25, 9, 2, 3])


def test_each_period_is_priced_from_its_own_days():
    days = pd.Index(YEAR.numbers)
    found = scores(thermostat=(np.where(days < 100, 30, 0), 1))
    periods = {"all": days, "before": days[days < 100], "after": days[days >= 100]}
    row = savings_table({"water": found}, periods, TERMS).iloc[1]
    assert [row.worth_before, row.worth_after] == pytest.approx([0.005 * 3652.5, -0.001 * 3652.5])


def test_free_electricity_names_no_cooling():
    assert named({"water": scores(thermostat=(25, 0))}, price=0).controller == "dry"


def test_three_days_name_no_controller():
    table = savings_table({"water": scores(tropical_days(3), thermostat=(25, 1))}, {}, TERMS)
    assert table.worth.isna().all() and not table.saves_most.any()
    assert table.gain_pct.tolist() == pytest.approx([0, 2.5])


def test_no_controller_in_the_published_tables_saves_more_than_the_one_named():
    def read(name):
        return pd.read_csv(ROOT / "data/published" / name, index_col=["panel", "water"])

    savings, costs, water = read("savings.csv"), read("costs.csv"), read("water.csv")
    strategies = pd.read_csv(ROOT / "data/published/strategies.csv", index_col=0)
    terms = costs.iloc[0]
    times = sum((1 + terms.discount) ** -year for year in range(1, int(terms.years) + 1))
    best = savings[savings.saves_most]
    assert best.index.tolist() == costs.index.tolist()

    for case, row in zip(best.index, best.itertuples(), strict=True):
        rivals = savings[savings.index.isin([case])]
        cubic_metres = rivals.evaporated_per_day * 365.25 / 1000
        redone = (rivals.gain_kwh * terms.price - cubic_metres * terms.water_price) * times
        assert redone.max() == pytest.approx(row.worth, abs=0.001)
        # Each controller of the appendix on water is among those rivals.
        for gain in water.held_out_gain_pct[water.index.isin([case])]:
            assert (rivals.gain_pct - gain).abs().min() < 0.001
    # Ideal water does not evaporate, so there the gain decides.
    by_the_minute = strategies.gain_pct.drop("DP, knowing the day")
    assert best.gain_pct["uis", "ideal"] >= by_the_minute.max()
