"""The report of a small invented study, whose files are written here without any notebook."""

import json
import re

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from helpers import ROOT

from pvlib_irrig import InputError
from pvlib_irrig.analysis.conclusions import measure, tabulate
from pvlib_irrig.plots.language import translate
from pvlib_irrig.study.answer import answer
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import Manifest
from pvlib_irrig.study.report import summary, write_report
from pvlib_irrig.study.stages import NEEDS
from pvlib_irrig.weather.quality import FLAGS

pytestmark = pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
CLAIMS = """\
source,section,claim,stated,recomputed,tolerance,unit,verdict,note,kind,day,stated_text,recomputed_text
thesis,abstract,Greatest gain of the rules,2.92,2.35,0.02,%,differs,,headline,,2.92 %,2.35 %
paper,4.3,Gain of the DP on 22 March 2018,3.36,,,%,cannot be checked,,headline,,3.36 %,
thesis,5.1,Day 93: rules below the DP,1.89,1.05,0.02,%,differs,,result,93,1.89 %,1.05 %
thesis,4.6.6,Day 93: rules below the DP,0,-31,1,points,differs,,method,,0 points,'-31 points
"""


def invented(root, language="en", fallback=""):
    folders = Folders(root, "some")
    for folder in folders.notebooks, folders.state("any", "key").parent:
        folder.mkdir(parents=True)
    rows = [
        row
        for panel, best in {"uis": 1005, "open_rack": 1030}.items()
        for row in measure(
            pd.DataFrame({"dry": 1000, "optimum": best, "thermostat": best}, range(1, 21)), panel
        )
    ]
    costs = pd.DataFrame({"gain_kwh": [5], "most_cost": 14, "litres_per_day": 187})
    tables = {
        "conclusions": tabulate(rows),
        "answer": answer(tabulate(rows), costs.assign(price=0.2, years=20), True),
        "strategies": pd.read_csv(ROOT / "data/processed/uis/strategies.csv", index_col=0),
        "case_days": pd.DataFrame({"physical_dp_pct": [2.66, 1.5]}, [93, 50]).rename_axis("day"),
        "quality_flags": pd.DataFrame([[1] * 4, [0] * 4], [93, 50], list(FLAGS)).rename_axis("day"),
    }
    for name, table in tables.items():
        table.to_csv(folders.processed / f"{name}.csv")
    (folders.processed / "claims.csv").write_text(CLAIMS, "utf-8")
    folders.state("fallback", "txt").write_text(fallback)
    key = {"parameters": {"DATASET": "some", "LABELS": language}, "libraries": {}, "data": {}}
    for stage in NEEDS:
        nbformat.write(nbformat.v4.new_notebook(), folders.notebooks / f"{stage}.ipynb")
        folders.state(stage, "key").write_text(json.dumps(key | {"settings": ""}))
        Manifest(finished=True).save(folders, stage)
    days = {"answer.png": None, "conclusions.png": None, "day093.png": 93}
    Manifest(
        finished=True,
        data={f"{name}.csv": "" for name in (*tables, "claims")},
        figures={name: {"title": "Day 93", "day": day} for name, day in days.items()},
    ).save(folders, "conclusions")
    write_report(folders)
    return BeautifulSoup(folders.report.read_text("utf-8"), "html.parser"), summary(folders)


def words(element):
    return " ".join(element.text.split())


def test_the_page_and_the_terminal_open_with_the_answer(tmp_path):
    page, terminal = invented(tmp_path)
    order = "In energy, yes.*0.5.*3.0.*less than 14.*187 litres.*2.92 % is not.*No result of the"
    assert re.search(order, words(page.select_one(".answer")))
    assert re.search(order, " ".join(terminal.split())) and len(terminal.splitlines()) < 20
    assert [each["src"] for each in page.select(".answer img")] == [
        "../../../figures/some/answer.png"
    ]
    assert [each["id"] for each in page.select("h2[id]")] == [
        *("conclusions", "claims", "days", "rest")
    ]
    assert [words(each.strong) for each in page.select("details[open]")] == ["Headline"]


def test_a_conclusion_is_shown_with_its_range_and_its_verdict(tmp_path):
    page, _ = invented(tmp_path)
    assert words(page.select(".rows tr")[1]).endswith("1 % gain of +0.5 to +3.0 % 1/2 turns over")


def test_a_case_day_has_the_statement_our_number_its_flags_and_its_figures(tmp_path):
    published, other = invented(tmp_path)[0].select(".day")
    assert "below the DP. Stated: 1.89 %. Ours: 1.05 % (differs)" in words(published.summary)
    assert FLAGS["dim_spell"] in words(published.summary)
    assert published.img["src"].endswith("day093.png") and other.img is None
    assert "gains 1.50 %" in words(other) and "no quality flag" in words(other)


def test_the_spanish_report_has_the_same_numbers_and_none_of_the_english(tmp_path):
    (english, said), (spanish, dicho) = (invented(tmp_path / each, each) for each in ("en", "es"))
    assert spanish.html["lang"] == "es"
    assert re.findall(r"\d+", spanish.body.text) == re.findall(r"\d+", english.body.text)
    assert re.findall(r"\d+", dicho) == re.findall(r"\d+", said)
    assert re.findall(r" (?:the|of|and|with|is|to) ", spanish.body.text + dicho, re.I) == []


def test_a_fallback_is_told_before_the_answer(tmp_path):
    page, terminal = invented(tmp_path, fallback="<b>no network")
    assert "not the thesis's results" in words(page.select_one(".answer").find_previous("p"))
    assert "<b>no network" in page.text and "no network" in terminal


def test_an_unfinished_study_gets_no_report(tmp_path):
    with pytest.raises(InputError, match=r"needs 01_ingest.*conclusions: run the study"):
        write_report(Folders(tmp_path, "some"))


def test_every_text_of_the_templates_has_its_spanish():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("pvlib_irrig/study/*.jinja"))
    texts = re.findall(r'\b_\("([^"]+)"\)', source)
    assert len(texts) > 40
    assert [text for text in texts if translate(text, "es") == text] == []
