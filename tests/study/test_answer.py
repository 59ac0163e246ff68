"""The answer in full follows the tables, in English and in Spanish."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from pvlib_irrig.analysis.conclusions import CONCLUSIONS, IN_THE_GRID, VERDICTS, measure, tabulate
from pvlib_irrig.plots.language import translate
from pvlib_irrig.study.answer import COSTS, PAYS, SURE, answer, reproduction
from pvlib_irrig.study.readme import MANUAL, findings_in_full

pytestmark = pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
NUMBER = r"-?\d[\d,]*(?:\.\d+)?"


def costs(**changes):
    yearly = pd.DataFrame({"gain_kwh": [5.6, 9.5], "most_cost": [14.0, 23.8]})
    return yearly.assign(
        **{"price": 0.2, "years": 20, "discount": 0.05, "water_price": 1} | changes
    )


def savings(**changes):
    """The best controller of three cases, of which the first has ideal water."""
    named = {
        "water": ["ideal", "drains", "film"],
        "gain_kwh": [20, 5.6265, 9.5665],
        "evaporated_per_day": [0, 0, 1.255],
        "worth": [50, 14, 18],
        "worth_kwh": [250, 70, 90],
    }
    best = pd.DataFrame(named).assign(controller="adaptive", notebook="water", saves_most=True)
    best = best.assign(**changes)
    return pd.concat([best, best.assign(controller="dry", worth=0, saves_most=False)])


def table(days=60, waters=None, **gains):
    """Each panel's optimum gains that much [%] before day 31, and half of it from then on.

    A water multiplies the gain, and the thermostat gets half of it.
    """
    rows = []
    for panel, gain in ({"uis": 2, "open_rack": 4} | gains).items():
        for water, times in ({"ideal": 1, "drains": 0.2} | (waters or {})).items():
            extra = 10 * gain * times * np.where(np.arange(days) < 30, 1, 0.5)
            energy = pd.DataFrame({"dry": 0, "optimum": extra, "thermostat": extra / 2}) + 1000
            energy["tuned"] = energy.optimum
            energy.index += 1
            periods = {"all": energy, "before": energy.loc[:30], "after": energy.loc[31:]}
            for period in periods if days > 30 else ["all"]:
                rows += measure(periods[period], panel, period, water, 31, names=IN_THE_GRID)
    return tabulate(rows)


def said(texts):
    """The English, once the Spanish is known to have the same numbers."""
    english, spanish = " ".join(texts), " ".join(translate(text, "es") for text in texts)
    assert re.findall(r"\d", english) == re.findall(r"\d", spanish)
    return english


def numbers(text):
    return [float(each.replace(",", "")) for each in re.findall(NUMBER, text)]


def reply(question, cases=None, yearly=None, thesis_record=False, priced=None):
    cases, yearly = table() if cases is None else cases, costs() if yearly is None else yearly
    return said(answer(cases, yearly, thesis_record, priced).text[[question]])


def test_the_cases_are_counted_once_and_the_range_is_that_of_the_whole_grid():
    assert numbers(reply(PAYS))[:6] == [4, 12, 0.2, 4.0, 0.1, 2.0]


def test_a_doubt_about_the_untuned_thermostat_is_no_doubt_about_cooling():
    cases = table()
    cases.loc["thermostat_gain", "verdict"] = "likely"
    first, second = answer(cases, costs(), False).text[:2]
    assert first.startswith("Yes") and "untuned" in second and "not always" in second


def test_the_doubts_give_the_step_and_the_worst_case():
    assert numbers(reply(SURE))[:8] == [31, 2, 2, 2, 1, 1, 1, 0.1]


@pytest.mark.parametrize("water", ["drains", "patchy", "film", "yours"])
def test_the_worst_case_names_its_water(water):
    assert reply(SURE, table(waters={water: 0.1})) != reply(SURE, table(waters={"ideal": 0.1}))


@pytest.mark.parametrize(
    "terms",
    [{}, {"price": 850, "water_price": 3000.5, "years": 12.5, "discount": 0.125}, {"discount": 0}],
)
def test_the_cost_can_be_redone_from_the_numbers_in_its_sentences(terms):
    text = reply(COSTS, yearly=costs(**terms), priced=savings())
    _, _, price, water_price, years, discount, times, kwh, volume, *the_sum = numbers(text)[:15]
    rate = discount / 100
    assert times == pytest.approx((1 - (1 + rate) ** -years) / rate if rate else years, abs=0.005)
    assert (kwh, volume) == (9.57, 0.46)
    assert the_sum[:5] == [kwh, price, volume, water_price, times]
    assert the_sum[5] == pytest.approx((kwh * price - volume * water_price) * times, abs=0.05001)


def test_the_savings_are_those_of_real_water_and_each_period_has_its_own():
    text = reply(COSTS, priced=savings(worth_before=[99, 16, 20], worth_after=[0, -2, 9]))
    assert "70 to 90 kWh" in text and "-10 to 100 kWh" in text


def test_cases_with_no_learned_rules_are_counted():
    rules = savings().iloc[1:3].assign(controller="rules", notebook="water_rules", saves_most=False)
    assert "1 of the 2 cases" in reply(COSTS, priced=pd.concat([savings(), rules[:1]]))
    assert "Rules" not in reply(COSTS, priced=pd.concat([savings(), rules]))


def test_no_limit_is_given_where_nothing_is_saved():
    text = reply(COSTS, priced=savings(worth=[50, 0, 0]))
    assert text.startswith("No:") and "=" not in text


def test_with_no_controller_priced_the_best_schedule_is_not_called_a_limit():
    text = reply(COSTS, yearly=costs().drop(columns=["discount", "water_price"]))
    assert numbers(text) == [14.0, 23.8] and "may save more" in text


def test_each_verdict_has_its_own_sentences():
    found = [answer(table().assign(verdict=each), costs(), False).text for each in VERDICTS]
    for place in 0, 1:
        assert len({said([texts.iloc[place]]) for texts in found}) == len(VERDICTS)


def test_a_users_own_panel_and_water_get_their_gains():
    assert numbers(reply(PAYS, table(yours=8)))[-3:] == [6, 6, 6]
    assert numbers(reply(PAYS, table(waters={"yours": 2}, yours=8)))[-3:] == [12, 12, 12]
    assert numbers(reply(PAYS, table(waters={"yours": 2})))[-6::3] == [3, 6]


def test_which_model_to_believe_depends_on_the_record():
    advice = [(table(), True), (table(), False), (table(yours=8), False)]
    assert len({reply(SURE, cases, thesis_record=own).split(".")[0] for cases, own in advice}) == 3


def test_a_short_record_gets_no_interval_and_no_year():
    found = answer(table(days=3), costs(gain_kwh=np.nan), False)
    assert not re.search(r"\bnan\b|\(|kWh|95", said(found.text))


def claims(**verdicts):
    rows = {
        "": ("thesis", "result", 93, 1, 1),
        "final_rules": ("thesis", "headline", np.nan, 2.92, 2.349),
        "earlier_rules": ("thesis", "headline", 104, 2.92, 2.97),
        "rules_pump": ("thesis", "method", np.nan, 15, 6),
        "all_days_published": ("thesis", "implied", np.nan, 0, 0.34),
        "all_days_full_pump": ("thesis", "implied", np.nan, 0, -1.15),
        "paper_gain": ("paper", "headline", 10, 3.36, 2.73),
    }
    for key in "paper_peak", "paper_window_1", "paper_window_2":
        rows[key] = "paper", "result", 10, 1, 1
    columns = ["source", "kind", "day", "stated", "recomputed"]
    found = pd.DataFrame(rows.values(), columns=columns).assign(key=list(rows))
    return found.assign(tolerance=0.02, verdict=[verdicts.get(key, "reproduced") for key in rows])


def test_the_reproduction_gives_both_runs_the_pump_and_the_papers_day():
    assert numbers(said(reproduction(claims()))) == [
        *(1, 1),
        *(2.92, 2.97, 104, 2.35),
        *(6, 15, 0.34, -1.15),
        *(10, 10, 2.73, 3.36),
    ]


def test_weak_matches_are_named_and_the_text_is_told_from_the_archive():
    published = pd.read_csv(ROOT / "data/published/claims.csv")
    agreement = pd.DataFrame({"same": [511, 7], "days": [512, 7]}, ["schedules", "energies"])
    archive, count, day_93, why, day_219, day_253 = reproduction(published, agreement)[:6]
    assert numbers(said([archive, count, day_93])) == [511, 512, 7, 7, 7, 4, 93, 1.89, 1.05]
    assert "own archive" in said([why])
    assert "219 matches only with a wide" in said([day_219])
    assert "253 both results are zero" in said([day_253])
    assert why not in reproduction(published, agreement.assign(same=[511, 6]))


def test_the_manual_has_the_answer_in_full():
    """`make refresh` writes it."""
    assert findings_in_full(ROOT / "data/published") in (ROOT / MANUAL).read_text("utf-8")


def test_the_reproduction_claims_nothing_that_differs():
    assert 2.97 not in numbers(said(reproduction(claims(earlier_rules="differs"))))
    assert numbers(said(reproduction(claims(paper_peak="differs")))).count(10) == 1


def test_every_statement_and_verdict_has_its_spanish():
    assert said([*(each.statement for each in CONCLUSIONS.values()), *VERDICTS])
