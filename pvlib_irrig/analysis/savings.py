"""What each controller that someone can install saves in money, and which of them saves most."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pvlib_irrig.analysis.conclusions import ALL
from pvlib_irrig.analysis.scores import DRY, Scores
from pvlib_irrig.analysis.seasons import DAYS_A_YEAR
from pvlib_irrig.analysis.sensitivity import present_worth, yearly_worth

WATER, WATER_RULES, BY_THE_MINUTE = "water", "water_rules", "06_controllers"
# For each notebook, the controllers that are priced: their name there, and in savings.csv.
_PRICED = {
    WATER: {
        DRY: "dry",  # it comes first, so a controller must save something to be named
        "thermostat": "thermostat",
        "timed": "short_pulses",
        "tuned": "tuned_pulses",
        "adaptive": "adaptive",
        "continuous": "continuous",
    },
    WATER_RULES: {
        "thermostat": "tuned_thermostat",
        "pulses": "tuned_pulses",
        "adaptive": "adaptive",
        "rules": "rules",
    },
    BY_THE_MINUTE: {"timer": "timer", "thermostat": "tuned_thermostat", "rules": "rules"},
}
CONTROLLERS = {
    "dry": "No cooling",
    "thermostat": "An untuned thermostat",
    "tuned_thermostat": "A tuned thermostat",
    "short_pulses": "Untuned short pulses",
    "tuned_pulses": "Tuned pulses",
    "adaptive": "The adaptive controller",
    "continuous": "Continuous irrigation",
    "timer": "A tuned timer",
    "rules": "Learned rules",
}

Case = tuple[str, str]  # a panel model and a water


def savings_table(
    comparisons: Mapping[str, Mapping[Case, Scores]],
    periods: Mapping[str, pd.Index],
    terms: Mapping[str, float],
) -> pd.DataFrame:
    """savings.csv: a row for each case and controller, where `saves_most` marks one in each case.

    `comparisons` has each notebook's scores by case, and `terms` has the last four arguments of
    `yearly_worth`. If the days are too few for a year, every worth is NaN and no row is marked.
    """
    rows: list[dict[str, Any]] = []
    for panel, water in comparisons[WATER]:
        for notebook in _PRICED:
            found = comparisons.get(notebook, {}).get((panel, water))
            if found is None:
                continue
            for row in _priced(found, notebook, periods, terms):
                rows.append({"panel": panel, "water": water, **row})
    table = pd.DataFrame(rows)
    with_a_year = table.dropna(subset="worth")
    best_rows = with_a_year.groupby(["panel", "water"]).worth.idxmax()
    table["saves_most"] = table.index.isin(best_rows)
    return table.set_index("panel")


def _priced(
    found: Scores, notebook: str, periods: Mapping[str, pd.Index], terms: Mapping[str, float]
) -> Iterator[dict[str, Any]]:
    """A row for each controller of one comparison."""
    times = present_worth(1, terms["years"], terms["discount"])
    for name, controller in _PRICED[notebook].items():
        if name not in found.runs:  # nothing is tuned on a short record
            continue
        year = yearly_worth(found, name, **terms)
        kwh = (found.daily[name] - found.daily[DRY]) / 1000
        cubic_metres = found.totals("litres_evaporated")[name] / 1000
        saved = kwh * terms["price"] - cubic_metres * terms["water_price"]  # on each day
        worth = found.per_year(saved) * times
        row = {
            "controller": controller,
            "notebook": notebook,
            "gain_pct": found.gain(name).value,
            "capture_pct": found.capture(name).value,
            "beats_thermostat": bool(found.gain(name, over="thermostat").low > 0),
            "gain_kwh": year["gain_kwh"],
            "litres_per_day": year["litres_per_day"],
            "evaporated_per_day": year["evaporated_per_day"],
            "starts_per_day": year["pump_starts"] / DAYS_A_YEAR,
            "worth": worth,
            "worth_kwh": worth / terms["price"] if terms["price"] else np.nan,
        }
        for period, days in periods.items():
            if period == ALL:
                continue
            # A period seldom covers the seasons, so here its mean day stands for a whole year.
            mean_day = saved[saved.index.isin(days)].mean()
            row[f"worth_{period}"] = mean_day * DAYS_A_YEAR * times if pd.notna(worth) else np.nan
        yield row
