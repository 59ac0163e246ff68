"""The short answer keeps its limits, and changes its words when the tables change."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import ROOT

from pvlib_irrig import Panel
from pvlib_irrig.plots.language import translate
from pvlib_irrig.study.readme import findings
from pvlib_irrig.study.short_answer import short_answer
from pvlib_irrig.study.storage import read_table

pytestmark = pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
PUBLISHED = ROOT / "data/published"
NUMBER = r"\d+(?:\.\d+)?"


@pytest.fixture
def tables():
    """The published tables, for a test to change."""
    names = "conclusions", "savings", "costs", "daily_energy", "claims", "agreement"
    return {name: read_table(PUBLISHED / f"{name}.csv", index_col=0) for name in names}


def said(tables, topic=None, panel=None):
    """The English, once the Spanish is known to have the same numbers."""
    files = {f"{name}.csv": table for name, table in tables.items()}
    study = SimpleNamespace(table=files.__getitem__, has=files.__contains__, panel=panel or Panel())
    texts = short_answer(study).text
    if topic:
        texts = texts[[topic]]
    english = " ".join(texts)
    spanish = " ".join(translate(text, "es") for text in texts)
    assert re.findall(r"\d", english) == re.findall(r"\d", spanish)
    assert not re.search(r"\bnan\b", english)
    return english


@pytest.mark.parametrize(("language", "most_words"), [("en", 215), ("es", 230)])
def test_it_is_read_in_a_minute(language, most_words):
    text = findings(PUBLISHED, language).replace("%", "")
    assert len(text.split()) <= most_words
    assert len(re.findall(NUMBER, text)) <= 25


def test_on_the_authors_record_it_makes_its_five_points_in_order(tables):
    points = [
        "^Cooling gains a little energy and almost no money. Every gain is simulated",
        "511 of 512 days.* 7 of 7 case days.* 6 W for a 15 W pump.* lose energy.* gain in every",
        r"gains 1\.6 %.* nearly all.* loses energy",
        "real water.* a few rules.* they beat a tuned thermostat",
        r"price of \d+ to \d+ kWh",
    ]
    assert re.search(".*".join(points), said(tables))
    assert said(tables) == " ".join(read_table(PUBLISHED / "short_answer.csv").text)


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"gain_pct": 0.01}, "Cooling gains almost no energy."),
        ({"gain_pct": lambda rows: 1.0 * (rows.water == "film")}, "Cooling gains energy in some"),
        ({"gain_pct": 12}, "Cooling gains energy."),
        ({"worth_kwh": 900}, "Cooling gains a little energy."),
        ({"worth_kwh": np.nan, "saves_most": False}, "Cooling gains a little energy."),
    ],
)
def test_the_verdict_follows_the_controllers(tables, changes, verdict):
    tables["savings"] = tables["savings"].assign(**changes)
    assert said(tables).startswith(verdict)


def test_three_days_of_another_roof_get_no_verdict_no_authors_no_rules_and_no_money(tables):
    del tables["agreement"], tables["claims"]
    tables["conclusions"]["verdict"] = "too few days to tell"
    savings = tables["savings"].assign(worth=np.nan, worth_kwh=np.nan, saves_most=False)
    tables["savings"] = savings[savings.notebook == "water"]
    text = said(tables)
    assert text.startswith("This record is too short") and "No rules were learned" in text
    assert re.findall("authors|kWh|beat|almost no money", text) == []


def test_what_is_not_reproduced_is_not_claimed(tables):
    tables["agreement"]["same"] = [300, 5]
    tables["claims"]["verdict"] = "reproduced"
    tables["conclusions"]["value"] *= -1
    text = said(tables, "publications")
    assert "only a part" in text and "300 of 512" in text and "5 of 7" in text
    assert "6 W" not in text and "lose no energy" in text and "do not gain" in text


def test_another_panel_gets_its_own_model_and_no_word_on_the_thesis_rules(tables):
    cases = tables["conclusions"]
    is_changed = cases.index.isin(["thermostat_capture", "continuous"])
    cases.loc[is_changed & (cases.panel == "open_rack"), "value"] = 80
    text = said(tables, panel=Panel.preset("open_rack"))
    assert "With your panel" in text and "captures 80 %" in text and "loses no energy" in text
    assert "ten minutes" not in text and "nearly all" in said(tables)


def test_rules_beat_a_thermostat_only_where_the_table_says_so(tables):
    savings = tables["savings"]
    is_film = (savings.water == "film") & (savings.index == "uis")
    savings["beats_thermostat"] = is_film
    savings["capture_pct"] = np.where(savings.controller == "rules", 90, 60) + is_film
    assert re.search(r"in 1 they beat.* 91 % .* 61 %", said(tables, "real_water"))
    savings["beats_thermostat"] = False
    assert "do not clearly beat" in said(tables, "real_water")


def test_rules_that_win_in_energy_are_not_passed_off_as_winners_in_money(tables):
    savings = tables["savings"]
    is_rules = savings.controller == "rules"
    savings.loc[is_rules, "gain_kwh"] = 99
    savings["saves_most"] = savings.controller == "thermostat"
    assert "rules save less" in said(tables, "money")
    savings["saves_most"] = is_rules
    assert said(tables, "money").endswith("Learned rules save most.")


@pytest.mark.parametrize(
    "controller",
    [
        "thermostat",
        "tuned_thermostat",
        "short_pulses",
        "tuned_pulses",
        "adaptive",
        "continuous",
        "rules",
    ],
)
def test_a_users_own_water_gets_its_own_saving_and_controller(tables, controller):
    savings = tables["savings"]
    is_own = savings.water == "patchy"
    savings.loc[is_own, ["water", "controller", "worth_kwh"]] = "yours", controller, 33
    savings["notebook"] = "water"
    text = said(tables, "money")
    assert "price of 33 kWh" in text and "your water" in text
    assert controller.split("_")[-1] in text.lower() and text.endswith("most.")
    savings.loc[is_own, "worth"] = 0
    assert said(tables, "money") == "With your water, no controller tried saves money."
