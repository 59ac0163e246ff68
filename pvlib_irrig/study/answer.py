"""The study's answer in full, in sentences that say no more than its tables.

Each sentence is one entry of the Spanish catalogue, so only numbers may vary in it.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pvlib_irrig.analysis import conclusions
from pvlib_irrig.analysis.conclusions import AFTER, ALL, BEFORE, OPEN_RACK, PUBLISHED, YOURS
from pvlib_irrig.analysis.metrics import LEVEL, Interval
from pvlib_irrig.analysis.savings import WATER_RULES
from pvlib_irrig.analysis.sensitivity import DAYS_A_YEAR, present_worth
from pvlib_irrig.control.interface import LOOK_SECONDS
from pvlib_irrig.thesis.claims import case_day_matches

THESIS, PAYS = "Are the publications reproduced?", "Does cooling pay in energy?"
COSTS, SURE = "Does it pay in money?", "How sure is that?"
TOO_SHORT = "This record is too short to tell. The numbers describe its days only."
NO_YEAR = "This record does not cover the seasons, so it gives no yearly gain and no cost."
_TUNED_PULSES = {
    conclusions.ALWAYS: "Yes: pulses that are tuned to the water gain in every case, beyond doubt.",
    conclusions.LIKELY: "Probably: pulses that are tuned to the water gain in every case, but not "
    "always beyond doubt.",
    conclusions.TURNS: "It depends: pulses that are tuned to the water gain in only some cases.",
    conclusions.UNLIKELY: "Probably not: pulses that are tuned to the water gain in no case.",
    conclusions.NEVER: "No: pulses that are tuned to the water gain in no case.",
}
_THERMOSTAT = {
    conclusions.ALWAYS: "An untuned thermostat gains in every case, beyond doubt.",
    conclusions.LIKELY: "An untuned thermostat gains in every case, but not always beyond doubt.",
    conclusions.TURNS: "An untuned thermostat gains in only some cases.",
    conclusions.UNLIKELY: "An untuned thermostat probably gains in no case.",
    conclusions.NEVER: "An untuned thermostat gains in no case.",
}
_WORST_WATER = {
    "ideal": "That case has ideal water.",
    "drains": "In that case the water arrives late and leaves no film.",
    "patchy": "In that case the water leaves a film on a part of the glass.",
    "film": "In that case the water leaves a film on all the glass.",
    YOURS: "That case has your own water.",
}


def answer(
    table: pd.DataFrame,
    costs: pd.DataFrame,
    thesis_record: bool,
    savings: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The sentences, in the column `text`, indexed by the question that each answers.

    `table`, `costs` and `savings` are conclusions.csv, costs.csv and savings.csv. With no
    `savings`, only the best schedule is priced.
    """
    table = table.assign(water=table.water.fillna("ideal"))
    parts = {
        PAYS: _pays(table),
        COSTS: _money(costs, savings),
        SURE: _doubts(table, costs, thesis_record),
    }
    return as_table(parts, "question")


def as_table(parts: Mapping[str, Iterable[str]], index: str) -> pd.DataFrame:
    """A row for each sentence, indexed by the name of its part."""
    rows: list[tuple[str, str]] = []
    for name, texts in parts.items():
        rows.extend((name, text) for text in texts)
    return pd.DataFrame(rows, columns=[index, "text"]).set_index(index)


def as_parts(table: pd.DataFrame) -> dict[str, list[str]]:
    """The sentences of each part, from such a table as it is read back with no index."""
    parts: dict[str, list[str]] = {}
    for name, text in table.itertuples(index=False):
        parts.setdefault(name, []).append(text)
    return parts


def reproduction(claims: pd.DataFrame, agreement: pd.DataFrame | None = None) -> list[str]:
    """Whether the publications are reproduced, from claims.csv and agreement.csv."""
    sentences = list(_case_days(claims, agreement))
    rows = {row.key: row for row in claims.itertuples()} if "key" in claims else {}
    final, earlier = rows.get("final_rules"), rows.get("earlier_rules")
    if final and earlier and earlier.verdict == "reproduced":
        sentences.append(
            f"A gain of the size of the thesis's headline {earlier.stated:.2f} % is reproduced "
            f"with the rules of the authors' earlier run: {earlier.recomputed:.2f} % on day "
            f"{earlier.day:.0f}. Their final rules give at most {final.recomputed:.2f} % on the "
            "thesis's case days."
        )
    elif final:
        sentences.append(
            f"The thesis's headline gain is {final.stated:.2f} %, and its final rules give at most "
            f"{final.recomputed:.2f} % on its case days. The authors' archive also holds an "
            "earlier run, which this study could not confirm."
        )
    if "rules_pump" in rows:
        pump, published = rows["rules_pump"], rows["all_days_published"].recomputed
        sentences.append(
            f"The published results charge the rules {pump.recomputed:g} W for a {pump.stated:g} W "
            f"pump. Over all days, the rules change the energy by {published:+.2f} % as published, "
            f"and by {rows['all_days_full_pump'].recomputed:+.2f} % with the pump at full power."
        )
    if "paper_gain" in rows:
        paper = rows["paper_gain"]
        agreeing = ("paper_peak", "paper_window_1", "paper_window_2")
        if all(rows[key].verdict == "reproduced" for key in agreeing):
            sentences.append(
                f"The paper's day is probably day {paper.day:.0f}, where its pumping windows and "
                "its peak temperature agree."
            )
        sentences.append(
            f"Day {paper.day:.0f} gains {paper.recomputed:.2f} %, and the paper states "
            f"{paper.stated:.2f} %."
        )
    return sentences


def _case_days(claims: pd.DataFrame, agreement: pd.DataFrame | None) -> Iterator[str]:
    """The thesis's archive and its text are two things, and we match them differently."""
    matches_the_archive = False
    if agreement is not None:
        schedules, energies = agreement.loc["schedules"], agreement.loc["energies"]
        matches_the_archive = energies.same == energies.days
        yield (
            f"The authors' archive is reproduced on {schedules.same} of its {schedules.days} "
            f"schedules, and on the energies of {energies.same} of its {energies.days} case days."
        )
    matches = case_day_matches(claims)
    yield (
        f"The thesis's text states an energy result for {len(matches)} days, and we match "
        f"{(matches == 'close').sum()} of them closely."
    )
    results = claims[(claims.source == "thesis") & (claims.kind == "result")].set_index("day")
    for day, match in matches.items():
        result = results.loc[day]
        if match == "zero":
            yield f"On day {day} both results are zero, which proves little."
        elif match == "wide":
            yield f"Day {day} matches only with a wide tolerance, of {result.tolerance:g} points."
        elif match == "differs":
            yield (
                f"For day {day} the text states a difference of {result.stated:.2f} %, and we find "
                f"{result.recomputed:.2f} %."
            )
            if matches_the_archive:
                yield "There the text differs from the authors' own archive, which agrees with us."


def _gains(table: pd.DataFrame, period: str = ALL, water: str = "ideal") -> dict[str, str]:
    """The best schedule's gain with each panel model, and its interval if it has one."""
    rows = table[(table.index == "optimum") & (table.period == period) & (table.water == water)]
    return {row.panel: _gain(row, 1) for row in rows.itertuples()}


def _gain(row: Any, decimals: int) -> str:
    found = Interval(row.value, row.low, row.high)
    return format(found if found.known else found.value, f"z.{decimals}f")


def _pays(table: pd.DataFrame) -> Iterator[str]:
    best, thermostat = table[table.index == "optimum"], table[table.index == "thermostat_gain"]
    pulses = table[table.index == "water_gain"]
    if thermostat.verdict.iloc[0] == conclusions.TOO_SHORT:
        yield TOO_SHORT
    else:
        if len(pulses):
            yield _TUNED_PULSES[pulses.verdict.iloc[0]]
        yield _THERMOSTAT[thermostat.verdict.iloc[0]]
    cases = (best.period == ALL).sum()
    yield f"We tried {cases} cases of panel model and water."
    if best.period.nunique() > 1:
        yield (
            "Each is scored in two periods, and in the whole record that they make together. "
            f"The tables count that as {len(best)} cases."
        )
    yield (
        f"In them, the best pump schedule gains {best.value.min():z.1f} to {best.value.max():z.1f} "
        f"%, and the thermostat {thermostat.value.min():z.1f} to {thermostat.value.max():z.1f} %."
    )
    ideal = _gains(table)
    yield (
        f"With ideal water, as the publications assume, the best gain is {ideal[PUBLISHED]} % with "
        f"their panel model, and {ideal[OPEN_RACK]} % with the open-rack model, which is fitted to "
        "measured modules."
    )
    if YOURS in ideal:
        yield f"With your panel model and ideal water, it is {ideal[YOURS]} %."
    own = _gains(table, water=YOURS)
    if YOURS in own:
        yield f"With your panel model and your water, it is {own[YOURS]} %."
    elif own:
        yield f"With your water, those two gains are {own[PUBLISHED]} and {own[OPEN_RACK]} %."


def _money(costs: pd.DataFrame, savings: pd.DataFrame | None) -> Iterator[str]:
    """What the hardware may cost."""
    if costs.gain_kwh.isna().any():
        yield NO_YEAR
        return
    if savings is None:
        yield (
            "In the currency of the price, the schedule that is best for energy saves "
            f"{costs.most_cost.min():,.1f} to {costs.most_cost.max():,.1f} over the hardware's "
            "life. A controller that evaporates less water may save more."
        )
        return

    terms = costs.iloc[0]
    named = savings[savings.saves_most & (savings.water != "ideal")]
    saves_something = named.worth.max() > 0
    if saves_something:
        yield (
            "Only if the hardware for one panel costs less than its controller saves. With real "
            f"water, the best controller of each case saves the price of "
            f"{named.worth_kwh.min():,.0f} to {named.worth_kwh.max():,.0f} kWh."
        )
    else:
        yield "No: with real water, no controller tried saves money."
    times = round(present_worth(1, terms.years, terms.discount), 2)
    yield (
        f"Suppose that a kWh costs {_exactly(terms.price)} in your money, and a cubic metre of "
        f"water {_exactly(terms.water_price)}. Over {terms.years:g} years, with a discount of "
        f"{100 * terms.discount:g} % a year, a yearly saving counts {times:.2f} times."
    )
    if saves_something:
        yield _worked_sum(named.iloc[named.worth.argmax()], terms, times)
        yield from _by_period(named, terms.price)
    yield from _what_was_priced(savings)


def _worked_sum(best: pd.Series, terms: pd.Series, times: float) -> str:
    """The sum uses the numbers as they are shown, so that a reader can redo it."""
    kwh = round(best.gain_kwh, 2)
    cubic_metres = round(best.evaporated_per_day * DAYS_A_YEAR / 1000, 2)
    worth = (kwh * terms.price - cubic_metres * terms.water_price) * times
    return (
        f"In the case that saves most, the controller adds {kwh:z.2f} kWh a year and evaporates "
        f"{cubic_metres:.2f} m³, which is worth ({kwh:z.2f} × {_exactly(terms.price)} − "
        f"{cubic_metres:.2f} × {_exactly(terms.water_price)}) × {times:.2f} = {worth:z,.1f} in "
        "your money."
    )


def _by_period(named: pd.DataFrame, price: float) -> Iterator[str]:
    if f"worth_{BEFORE}" not in named:
        return
    kwh = named[[f"worth_{BEFORE}", f"worth_{AFTER}"]].stack() / price
    yield (
        "Those savings are for the whole record. If every day were like those of one of its two "
        f"periods, the same controllers would save the price of {kwh.min():z,.0f} to "
        f"{kwh.max():z,.0f} kWh."
    )


def _what_was_priced(savings: pd.DataFrame) -> Iterator[str]:
    yield (
        "No controller was tuned for money, so another may save more. The pump's wear and "
        "the maintenance are not charged."
    )
    real = savings[savings.water != "ideal"]
    cases = (real.controller == "dry").sum()
    learned = ((real.controller == "rules") & (real.notebook == WATER_RULES)).sum()
    if learned < cases:
        yield (
            f"Rules were learned for {learned} of the {cases} cases with real water. Where there "
            "are none, rules might save more than the controller that is named."
        )


def _exactly(price: float) -> str:
    return np.format_float_positional(price, trim="-")


def _doubts(table: pd.DataFrame, costs: pd.DataFrame, thesis_record: bool) -> Iterator[str]:
    if YOURS in _gains(table):
        yield (
            "Believe your own panel model if it was calibrated on your panel and your anemometer. "
            "If not, believe the open-rack model."
        )
    elif thesis_record:
        yield (
            "The publications' model runs cold against measured modules elsewhere, but it may suit "
            "this roof's anemometer."
        )
    else:
        yield (
            "Believe the open-rack model if the wind is a weather station's and the panel stands "
            "in the open. With such wind, the publications' model runs colder than measured "
            "modules."
        )
    yield "No measurement validates the model of a wet panel, so several kinds of water are tried."
    before, after = _gains(table, BEFORE), _gains(table, AFTER)
    if before and after:
        day = table.first_day[table.period == AFTER].iloc[0]
        yield (
            f"The wind readings change on day {day}. With the publications' model and ideal water, "
            f"the best gain is {before[PUBLISHED]} % before that day and {after[PUBLISHED]} % from "
            "it on."
        )
    thermostat = table[table.index == "thermostat_gain"].sort_values("value")
    if thermostat.value.nunique() > 1:
        worst = next(thermostat.itertuples())
        yield f"In its worst case, the untuned thermostat gains {_gain(worst, 2)} %."
        yield _WORST_WATER[worst.water]
    if table.low.notna().any():
        yield (
            f"All these gains are from {table.days[table.index == 'optimum'].max():,} days that no "
            f"tuning saw. Brackets give {100 * LEVEL:.0f} % intervals, for the chance of the "
            "weather alone."
        )
    yield (
        f"Here the best schedule may act every {LOOK_SECONDS} s. In the publications and in "
        "notebook 03, it acts once a minute. The short answer's gain with ideal water comes from "
        "that notebook, and is for all the days."
    )
    if costs.gain_kwh.isna().any():
        yield "Other seasons may differ from those of this record."
