"""The report of a study that is put together here from the tracked tables and figures."""

import base64
import json
import re
import shutil

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from helpers import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from pvlib_irrig import InputError, Panel
from pvlib_irrig.analysis.savings import CONTROLLERS
from pvlib_irrig.plots.language import translate
from pvlib_irrig.settings import Settings, to_toml
from pvlib_irrig.study import storage
from pvlib_irrig.study.answer import reproduction
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import Manifest
from pvlib_irrig.study.readme import findings
from pvlib_irrig.study.report import _unbroken, summary, write_report
from pvlib_irrig.study.stages import NEEDS
from pvlib_irrig.weather.quality import FLAGS

TABLES, FIGURES = ROOT / "data/published", sorted(ROOT.glob("figures/uis/*.png"))
READING = {
    "step_minutes": 5,
    "days_dropped": 4,
    "columns": {"time": "<b>Fecha", "wind_speed": None},
    "notes": ["<i>Wind taken as 1 m/s"],
}


class Invented:
    """A finished study, which a test may change before it asks for the report."""

    def __init__(self, root, dataset="uis", language="en"):
        self.folders = folders = Folders(root, "some")
        for folder in folders.notebooks, folders.figures, folders.state("any", "key").parent:
            folder.mkdir(parents=True)
        key = {"parameters": {"DATASET": dataset, "LABELS": language}, "libraries": {}, "data": {}}
        for stage in NEEDS:
            folders.state(stage, "key").write_text(json.dumps(key | {"settings": ""}))
            Manifest(finished=True).save(folders, stage)
        folders.state("fallback", "txt").write_text("")
        self.write("settings.toml", to_toml(Settings()))
        self.write("reading.json", json.dumps(READING))
        dates = [""] * 512 if dataset == "uis" else ["2024-03-01", "2024-03-02", "2024-03-09"]
        (folders.processed / "weather.npz").write_bytes(storage.pack({"dates": dates}))
        tables = list(TABLES.glob("*.csv"))
        for path in tables:
            shutil.copy(path, folders.processed)
        data = dict.fromkeys(["reading.json", *(path.name for path in tables)], "")
        Manifest(finished=True, data=data).save(folders, "01_ingest")
        self.add_figures()

    def add_figures(self):
        manifests = {stage: Manifest(finished=True) for stage in ("07_case_study", "conclusions")}
        of_conclusions = "answer", "conclusions", "one_day"
        for path in FIGURES:
            day = int(path.name[3:6]) if path.match("day[0-9][0-9][0-9]_*") else None
            stage = "conclusions" if path.stem in of_conclusions else "07_case_study"
            about = {"title": "Day 1", "caption": "Day 2", "day": day, "cell": 2 if day else 1}
            manifests[stage].add_figure(
                self.folders, path.stem, {"png": path.read_bytes()}, **about
            )
        cells = [
            new_code_cell("draw('<b>others')", execution_count=1),
            new_markdown_cell("## Each day"),
            new_code_cell("# not a heading\ndraw_days()", execution_count=2),
        ]
        for stage, manifest in manifests.items():
            manifest.save(self.folders, stage)
            nbformat.write(new_notebook(cells=cells), self.folders.notebooks / f"{stage}.ipynb")

    def write(self, name, text):
        (self.folders.processed / name).write_text(text, "utf-8")

    def change(self, name, **columns):
        self.write(name, pd.read_csv(TABLES / name).assign(**columns).to_csv(index=False))

    def page(self):
        write_report(self.folders)
        return BeautifulSoup(self.folders.report.read_text("utf-8"), "html.parser")


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    """The report's file, alone in another folder. The study is gone."""
    study = Invented(tmp_path_factory.mktemp("study"))
    write_report(study.folders)
    copy = tmp_path_factory.mktemp("elsewhere") / "report.html"
    shutil.copy(study.folders.report, copy)
    shutil.rmtree(study.folders.root)
    return copy


@pytest.fixture(scope="module")
def page(sent):
    return BeautifulSoup(sent.read_text("utf-8"), "html.parser")


def words(element):
    return " ".join(element.text.replace("−", "-").split())


def content(address):
    assert address.startswith("data:")
    return base64.b64decode(address.partition(",")[2])


def test_sent_alone_it_shows_every_figure_once(sent, page):
    shown = [content(each["src"]) for each in page.select("[src]")]
    assert len(FIGURES) > 70 and sorted(shown) == sorted(path.read_bytes() for path in FIGURES)
    assert sent.stat().st_size < 15e6


def test_sent_alone_it_has_no_dead_link(page):
    places = [each["id"] for each in page.select("[id]")]
    assert len(places) == len(set(places))
    for link in page.select("[href]"):
        if link.has_attr("download"):
            assert content(link["href"]) == (TABLES / link["download"]).read_bytes()
        else:
            assert link["href"][0] == "#" and link["href"][1:] in places


def test_it_leads_to_the_glossary_and_to_the_manuals_index(page):
    assert {"#glossary", "#manual"} <= {link["href"] for link in page.nav("a")}
    assert "ganancia" in page.find(id="glossary").parent.table.parent.text
    index = page.find(id="manual").parent
    places = [each.text for each in index("code") if each.text.endswith(".md")]
    assert "docs/running.md" in places and all((ROOT / place).exists() for place in places)


def test_figure_19_is_found_in_the_open_and_leads_to_its_cell(page):
    link = page.find("a", string=re.compile(r"\b19$"))
    assert link.find_parent("details") is None
    figure = page.find(id=link["href"][1:])
    assert content(figure.img["src"]) == next(ROOT.glob("figures/uis/*_fig19_*png")).read_bytes()
    cell = page.find(id=figure.a["href"][1:])
    assert cell.pre.text.endswith("draw_days()")
    assert "07_case_study.ipynb" in cell.h3.text and "Each day" in cell.h3.text


def test_the_page_the_terminal_and_the_readme_open_with_the_same_answer(page, tmp_path):
    short = " ".join(pd.read_csv(TABLES / "short_answer.csv").text)
    assert " ".join(map(words, page("p"))).startswith(short)
    terminal = " ".join(summary(Invented(tmp_path).folders).split())
    assert terminal.startswith(f"Results for some {short}")
    assert " ".join(findings(TABLES, "en").replace("**", "").split()) == short


def test_the_publications_and_the_answer_in_full_follow(page):
    about = words(page.find(id="publications"))
    assert [word for word in ("Rojas", "Ávila", "DP", "PD", "SBR") if word not in about] == []
    agreement = pd.read_csv(TABLES / "agreement.csv", index_col=0)
    sentences = reproduction(pd.read_csv(TABLES / "claims.csv"), agreement)
    sentences += list(pd.read_csv(TABLES / "answer.csv").text)
    shown = " ".join(map(words, page.select(".in-full p")))
    assert shown == " ".join(" ".join(sentences).replace("−", "-").split())


def test_each_case_has_its_best_controller_and_says_if_it_had_no_rules(tmp_path):
    savings = pd.read_csv(TABLES / "savings.csv")
    savings = savings[(savings.controller != "rules") | (savings.water == "ideal")]
    savings["saves_most"] = savings.index.isin(savings.groupby(["panel", "water"]).worth.idxmax())
    study = Invented(tmp_path)
    study.write("savings.csv", savings.to_csv(index=False))
    rows = study.page().select_one(".savings")("tr")[1:]
    for row, best in zip(rows, savings[savings.saves_most].itertuples(), strict=True):
        assert row.strong.text == CONTROLLERS[best.controller]
        assert [words(cell) for cell in row("td")[2:4]] == [
            f"{best.worth_kwh:.0f}",
            f"{best.worth:.1f}",
        ]
        assert ("No rules" in row.text) == (best.water != "ideal")


def test_a_students_notebook_needs_only_its_line_in_the_order(tmp_path, monkeypatch):
    monkeypatch.setitem(NEEDS, "08_mine", ("04_training_sets",))
    study = Invented(tmp_path)
    study.write("mine.csv", "a\n1\n")
    mine = Manifest(finished=True, findings=["Wind <helps>."], data={"mine.csv": ""})
    for name in "mine", "my_fig1_wind":
        picture = {"png": FIGURES[0].read_bytes()}
        mine.add_figure(study.folders, name, picture, title="Mine", caption="", day=None)
    mine.save(study.folders, "08_mine")
    page = study.page()
    section = page.find(id="notebook-08_mine").parent
    assert section.li.text == "Wind <helps>." and section.a["download"] == "mine.csv"
    assert [each["id"] for each in section("figure")] == ["figure-mine", "figure-my_fig1_wind"]
    assert page.find(href="#figure-my_fig1_wind") is None  # it is no figure of the thesis


def test_a_days_heading_gives_the_gain_of_each_of_its_figures(tmp_path):
    study = Invented(tmp_path, "roof.csv")
    study.change("claims.csv", source="paper")
    study.change("case_days.csv", physical_dp_pct=0.68, thesis_dp_pct=1.42)
    heading = words(study.page().select_one(".day summary"))
    assert "0.68 % under the physical protocol, and 1.42 % under the thesis's" in heading


def test_a_conclusion_is_shown_with_its_range_and_its_verdict(page):
    table = pd.read_csv(TABLES / "conclusions.csv")
    cases = table[table.conclusion == table.conclusion[0]]
    statement, span, count, verdict = map(
        words, page.find(id="conclusions").find_next("table")("tr")[1]("td")
    )
    assert (statement, verdict) == (cases.statement[0], cases.verdict[0])
    assert re.findall(r"-?\d+\.\d+", span) == [
        f"{end:z.2f}" for end in cases.value.agg(["min", "max"])
    ]
    assert count == f"{(cases.outcome == 'holds').sum()}/{len(cases)}"
    assert len(page.select(".cases td span")) == len(table)


def test_a_case_day_has_the_statement_our_number_its_flags_and_its_figures(page):
    claims = pd.read_csv(TABLES / "claims.csv").query("kind == 'result' and source == 'thesis'")
    flags = pd.read_csv(TABLES / "quality_flags.csv", index_col="day")
    days = pd.read_csv(TABLES / "case_days.csv").day
    for day, shown in zip(days, page.select(".day"), strict=True):
        claim, text = claims[claims.day == day].iloc[0], words(shown.summary)
        assert claim.claim in text and claim.verdict in text
        assert claim.recomputed_text.lstrip("'") in text
        assert [FLAGS[name] in text for name in FLAGS] == list(flags.loc[day, list(FLAGS)] == 1)
        assert {each["id"][:13] for each in shown("figure")} == {f"figure-day{day:03}"}


def test_a_users_roof_follows_the_answer_and_their_text_stays_text(tmp_path):
    study = Invented(tmp_path, "/some/where/techo & patio.csv")
    study.write("settings.toml", to_toml(Settings(Panel(rated_power=550, area=2.6, pump_power=37))))
    page = study.page()
    roof = page.h2.parent
    facts = "2024-03-01", "2024-03-09", "550 W", "2.6 m²", "37 W"
    assert roof["id"] == "roof" and roof.details.has_attr("open")
    assert [
        fact for fact in (*facts, "<b>Fecha", *READING["notes"]) if fact not in words(roof)
    ] == []
    assert "techo & patio.csv" in page.text and "/some/where" not in page.text
    first_point = " ".join(summary(study.folders).split("\n- ")[1].split())
    assert [fact for fact in facts if fact not in first_point] == []


def test_a_panel_that_cannot_exist_is_told_beside_the_roof(tmp_path, page):
    study = Invented(tmp_path, "roof.csv", "es")
    study.write("settings.toml", to_toml(Settings(Panel(rated_power=550, pump_flow=0.1))))
    efficiency, flow = map(words, study.page().select("#roof .notice"))
    assert "34 %" in efficiency and "0.1 L/min" in flow and " the " not in efficiency + flow
    assert page.select("#roof .notice") == []


def test_a_short_record_is_told_of_no_tuning_and_no_interval(tmp_path, page):
    def own_words(report):
        parts = report.find(id="conclusions").find_all_next(["p", "th", "summary"])
        return " ".join(words(part) for part in parts if not part.find_parent(class_="manual"))

    study = Invented(tmp_path, "three_days.csv")
    study.change("conclusions.csv", low=None, high=None)
    study.change("strategies.csv", capture_low=None, capture_high=None)
    study.change("split.csv", held_out=1)
    absent = r"(?i)interval|tun(?:ed|ing)|held-out"
    assert re.findall(absent, own_words(page))
    assert re.findall(absent, own_words(study.page())) == []


@pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
def test_the_spanish_report_has_the_same_numbers_and_none_of_the_english(tmp_path, page):
    study = Invented(tmp_path, language="es")
    spanish = study.page()
    assert spanish.html["lang"] == "es" and translate("Day 1", "es") in spanish.figcaption.text
    assert re.findall(r"\d", spanish.body.text) == re.findall(r"\d", page.body.text)
    for english in spanish.select(".manual, [lang=en]"):
        english.extract()
    text = spanish.body.text + summary(study.folders)
    assert re.findall(r" (?:the|of|and|with|is|to) ", text, re.I) == []


def test_a_fallback_is_told_before_the_answer(tmp_path):
    study = Invented(tmp_path, "demo")
    study.folders.state("fallback", "txt").write_text("<b>no network")
    page = study.page()
    assert page.p["class"] == ["notice"]
    assert "<b>no network" in page.text and "no network" in summary(study.folders)


def test_a_typical_year_is_named_and_not_passed_off_as_a_year_that_was(tmp_path):
    roof = words(Invented(tmp_path, "demo").page().find(id="roof").p)
    assert "Greensboro" in roof and "2024" not in roof


def test_an_unfinished_study_gets_no_report(tmp_path):
    with pytest.raises(InputError, match=r"01_ingest.*conclusions"):
        write_report(Folders(tmp_path, "some"))


def test_a_number_stays_whole_and_with_its_unit():
    whole = _unbroken("to 1e-8, or -0.13 % at 15 W on days 93-104 in 2 Wednesdays")
    assert whole == "to 1e−8, or −0.13\xa0% at 15\xa0W on days 93-104 in 2 Wednesdays"


def test_results_as_the_second_release_stored_them_still_give_a_report(tmp_path):
    study = Invented(tmp_path)
    claims = pd.read_csv(TABLES / "claims.csv").drop(columns=["key", "condition"], errors="ignore")
    study.write("claims.csv", claims.to_csv(index=False))
    for stage in NEEDS:
        manifest = Manifest.load(study.folders, stage)
        for newer in "reading.json", "short_answer.csv", "savings.csv", "agreement.csv":
            manifest.data.pop(newer, None)
        for about in manifest.figures.values():
            del about["cell"]
        manifest.save(study.folders, stage)
    page = study.page()
    assert len(page("img")) == len(FIGURES) and page.select(".cell, figcaption a") == []
