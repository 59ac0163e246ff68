"""The study's answer in sentences, which say no more than conclusions.csv.

Each sentence is one entry of the Spanish catalogue, so only numbers may vary in it.
"""

from collections.abc import Iterator

import pandas as pd

from pvlib_irrig.analysis import conclusions
from pvlib_irrig.analysis.conclusions import AFTER, ALL, BEFORE, OPEN_RACK, PUBLISHED, YOURS
from pvlib_irrig.analysis.metrics import LEVEL, Interval

PAYS, COSTS, SURE = "Does it pay?", "What does it cost?", "How sure is that?"
THESIS = "Is the thesis reproduced?"
_NEARLY_A_YEAR = 330  # days
_IN_SHORT = {
    conclusions.ALWAYS: "In energy, yes: a simulated thermostat gains in every period and with "
    "each panel model.",
    conclusions.LIKELY: "In energy, probably: a simulated thermostat gains in every period and "
    "with each panel model, but not always beyond doubt.",
    conclusions.TURNS: "It depends: a simulated thermostat gains energy only in some periods or "
    "with some panel models.",
    conclusions.UNLIKELY: "Probably not: a simulated thermostat gains no energy on these days.",
    conclusions.NEVER: "No: a simulated thermostat gains no energy on these days.",
    conclusions.TOO_SHORT: "This record is too short to tell. The numbers describe its days only.",
}


def answer(table: pd.DataFrame, costs: pd.DataFrame, thesis_record: bool) -> pd.DataFrame:
    """The sentences, in the column `text`, indexed by the question that each answers.

    `table` and `costs` are conclusions.csv and costs.csv.
    """
    parts = {
        PAYS: _pays(table),
        COSTS: _costs(costs),
        SURE: _doubts(table, costs, thesis_record),
    }
    rows = [(question, text) for question, texts in parts.items() for text in texts]
    return pd.DataFrame(rows, columns=["question", "text"]).set_index("question")


def reproduction(claims: pd.DataFrame) -> list[str]:
    """Whether the thesis is reproduced, from claims.csv."""
    thesis, paper = (claims[claims.source == name] for name in ("thesis", "paper"))
    results = thesis.verdict[thesis.kind == "result"]
    headline = thesis[thesis.kind == "headline"].iloc[0]
    checked = paper.verdict[paper.kind.isin(["headline", "result"])] != "cannot be checked"
    return [
        f"Of the thesis's {len(results)} energy results for single days, "
        f"{(results == 'reproduced').sum()} are reproduced.",
        f"Its headline gain of {headline.stated:.2f} % is reproduced too."
        if headline.verdict == "reproduced"
        else f"Its headline gain of {headline.stated:.2f} % is not: its case days give at most "
        f"{headline.recomputed:.2f} %.",
        f"Of the paper's {len(checked)} results, {checked.sum()} could be checked."
        if checked.any()
        else "No result of the paper could be checked, because the record has no dates.",
    ]


def _best(table: pd.DataFrame, period: str) -> dict[str, str]:
    """The optimum's gain with each panel, and its interval if it has one."""
    rows = table[(table.index == "optimum") & (table.period == period)]
    found = {row.panel: Interval(row.value, row.low, row.high) for row in rows.itertuples()}
    return {panel: f"{each if each.known else each.value:z.1f}" for panel, each in found.items()}


def _pays(table: pd.DataFrame) -> Iterator[str]:
    yield _IN_SHORT[table.verdict[table.index == "thermostat_gain"].iloc[0]]
    best = _best(table, ALL)
    if YOURS in best:
        yield f"With your settings, the best pump schedule gains {best[YOURS]} %."
    yield (
        f"The best pump schedule gains {best[PUBLISHED]} % with the publications' model, and "
        f"{best[OPEN_RACK]} % with a model fitted to measured modules."
    )
    low, high = table.value[table.index.isin(["optimum", "water_gain"])].agg(["min", "max"])
    yield f"Over all the cases tried, the best gain runs from {low:z.1f} to {high:z.1f} %."


def _costs(costs: pd.DataFrame) -> Iterator[str]:
    low, high = costs.min(), costs.max()
    if not high.litres_per_day:
        yield "The best schedule never runs the pump on these days, so no hardware can pay."
        return
    yield (
        f"The best schedule adds {low.gain_kwh:z.1f} to {high.gain_kwh:z.1f} kWh a year to a "
        f"panel. Suppose that a kWh costs {low.price:g} in your money, and that the hardware "
        f"lasts {low.years:g} years. The hardware for one panel then pays only if it costs less "
        f"than {low.most_cost:.0f} to {high.most_cost:.0f}."
    )
    yield (
        f"The pump moves {low.litres_per_day:,.0f} to {high.litres_per_day:,.0f} litres of water a "
        "day for each panel."
    )


def _doubts(table: pd.DataFrame, costs: pd.DataFrame, thesis_record: bool) -> Iterator[str]:
    best = _best(table, ALL)
    if YOURS in best:
        yield (
            "Believe your own settings if they were calibrated on your panel and your anemometer. "
            "If not, believe the model fitted to measured modules (open_rack)."
        )
    elif thesis_record:
        yield (
            "The publications' model (uis) runs cold against measured modules elsewhere. It may "
            "still suit this roof's anemometer, so neither model can be ruled out here."
        )
    else:
        yield (
            "Believe the model fitted to measured modules (open_rack) if the wind is a weather "
            "station's and the panel stands in the open. With such wind the publications' model "
            "(uis) runs colder than measured modules."
        )
    if before := _best(table, BEFORE):
        after, day = _best(table, AFTER), table.first_day[table.period == AFTER].iloc[0]
        yield (
            f"The wind readings change on day {day}. With the publications' model the best gain is "
            f"{before[PUBLISHED]} % before that day and {after[PUBLISHED]} % from it on. "
            f"With the other it is {before[OPEN_RACK]} and {after[OPEN_RACK]} %."
        )
    yield "No measurement validates the model of a wet panel."
    if len(gains := table.value[table.index == "water_gain"]):
        yield (
            f"With other assumptions about the water, tuned pulses gain {gains.min():z.1f} to "
            f"{gains.max():z.1f} %, and up to {costs.evaporated_per_day.max():.1f} litres a day "
            "evaporate."
        )
    if table.low.notna().any():
        yield f"Brackets give {100 * LEVEL:.0f} % intervals, for the chance of the weather alone."
    if table.days.max() < _NEARLY_A_YEAR:
        yield "The record is shorter than a year, so other seasons may differ."
