"""The report's first sentences follow the tables, in English and in Spanish."""

import re

import numpy as np
import pandas as pd
import pytest

from pvlib_irrig.analysis.conclusions import CONCLUSIONS, VERDICTS, measure, tabulate
from pvlib_irrig.plots.language import translate
from pvlib_irrig.study.answer import answer, reproduction

pytestmark = pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
COSTS = pd.DataFrame(
    {"gain_kwh": [5.6, 9.6], "most_cost": [14, 24], "litres_per_day": [187, 1281]}
).assign(price=0.2, years=20, evaporated_per_day=4.5)


def table(days=60, **gains):
    """The optimum of each panel gains that much [%] before day 31, and half of it from then on."""
    rows = []
    for panel, gain in ({"uis": 2, "open_rack": 4} | gains).items():
        best = 1000 + 10 * gain * np.where(np.arange(days) < 30, 1, 0.5)
        energy = pd.DataFrame({"dry": 1000, "optimum": best, "thermostat": best})
        energy.index += 1
        rows += measure(energy, panel, step_day=31)
        rows += measure(energy[["dry"]].assign(tuned=1050), panel, water="film")
        if days > 30:
            rows += measure(energy.loc[:30], panel, "before")
            rows += measure(energy.loc[31:], panel, "after")
    return tabulate(rows)


def said(texts):
    """The English, once the Spanish is known to have the same numbers."""
    english, spanish = " ".join(texts), " ".join(translate(text, "es") for text in texts)
    assert re.findall(r"\d", english) == re.findall(r"\d", spanish)
    return english


def test_the_answer_gives_both_models_the_step_the_range_and_the_cost():
    text = said(answer(table(), COSTS, thesis_record=True).text)
    for phrase in (
        "In energy, yes",
        "1.5 (1.5 to 1.5) % with the publications' model, and 3.0 (3.0 to 3.0) %",
        "from 1.0 to 5.0 %",
        "less than 14 to 24",
        "187 to 1,281 litres",
        "day 31. With the publications' model the best gain is 2.0 (2.0 to 2.0) % before",
        "neither model can be ruled out",
    ):
        assert phrase in text


@pytest.mark.parametrize("verdict", VERDICTS)
def test_only_a_conclusion_that_always_holds_gets_a_yes(verdict):
    first = said(answer(table().assign(verdict=verdict), COSTS, False).text[:1])
    assert ("yes" in first) == (verdict == "holds in every case")


def test_another_record_is_told_which_model_to_believe():
    assert "Believe the model fitted" in said(answer(table(), COSTS, False).text)
    own = said(answer(table(yours=8), COSTS, False).text)
    assert "With your settings, the best pump schedule gains 6.0" in own
    assert "Believe your own settings if" in own


def test_a_short_record_with_no_pumping_says_both():
    text = said(answer(table(days=3), COSTS * 0, False).text)
    assert "too short to tell" in text and "no hardware can pay" in text
    assert "Brackets" not in text and "nan" not in text


@pytest.mark.parametrize(
    ("headline", "paper", "phrases"),
    [
        ("differs", "cannot be checked", ["2.92 % is not", "2.35 %", "No result of the paper"]),
        ("reproduced", "differs", ["2.92 % is reproduced", "1 could be checked"]),
    ],
)
def test_whether_the_thesis_is_reproduced_follows_the_claims(headline, paper, phrases):
    rows = [
        ("thesis", "headline", headline),
        ("thesis", "result", "reproduced"),
        ("thesis", "result", "differs"),
        ("thesis", "reading", "reproduced"),
        ("paper", "headline", paper),
        ("paper", "constant", "reproduced"),
    ]
    claims = pd.DataFrame(rows, columns=["source", "kind", "verdict"])
    text = said(reproduction(claims.assign(stated=2.92, recomputed=2.349)))
    assert [each for each in ["2 energy results", "1 are", *phrases] if each not in text] == []


def test_every_statement_and_verdict_has_its_spanish():
    assert said([*(each.statement for each in CONCLUSIONS.values()), *VERDICTS])
