from dataclasses import replace
from io import StringIO
from math import nan

import numpy as np
import pandas as pd
import pytest

from pvlib_irrig import PHYSICAL, Dry, Panel, Regime, optimize, simulate
from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.plots.language import translate
from pvlib_irrig.thesis import CASE_DAYS, PAPER, THESIS, AsPublished, held, pulsed
from pvlib_irrig.thesis.archive import EARLIER_RUN, Archive, Trajectory
from pvlib_irrig.thesis.claims import (
    KINDS,
    RUNGS,
    VERDICTS,
    Claim,
    audit,
    case_day_matches,
    count,
    ladder,
)
from pvlib_irrig.thesis.claims.claim import Trend, Window
from pvlib_irrig.thesis.claims.implied import ArchivedSteps
from pvlib_irrig.thesis.claims.ladder import rung_protocols
from pvlib_irrig.thesis.claims.of_case_days import stretches
from pvlib_irrig.weather.synthetic import tropical_days


@pytest.fixture(scope="module")
def claims(archive):
    return audit(archive).set_index("claim")


@pytest.fixture
def earlier_run(archive):
    if not set(EARLIER_RUN) <= archive.paths.keys():
        pytest.skip("the files of the authors' earlier run are not here")
    return archive.earlier_run()


@pytest.mark.parametrize(
    ("recomputed", "verdict"),
    [(2.0, "reproduced"), (2.5, "reproduced"), (2.51, "differs"), (1.49, "differs")],
)
def test_the_verdict_follows_from_the_numbers(recomputed, verdict):
    assert Claim("1", "A gain", 2.0, recomputed, tolerance=0.5).verdict == verdict


def test_a_claim_without_a_recomputed_value_cannot_be_checked():
    assert Claim("1", "A gain", 2.0, nan).verdict == "cannot be checked"


@pytest.mark.parametrize(
    ("found", "verdict"),
    [((8.5, 10.5), "reproduced"), ((9.4, 9.6), "differs"), ((8, 12), "differs")],
)
def test_a_window_must_agree_at_both_ends_not_in_its_middle(found, verdict):
    window = Window("5", "Pumping", 8, found[0], 0.5, "h", stated_end=11, recomputed_end=found[1])
    assert window.verdict == verdict


@pytest.mark.parametrize(
    ("change", "rises", "verdict"),
    [
        (2, True, "reproduced"),
        (0.5, True, "differs"),
        (2, False, "differs"),
        (-2, False, "reproduced"),
    ],
)
def test_a_trend_must_pass_the_tolerance_in_the_stated_direction(change, rises, verdict):
    assert Trend("4", "Accuracy", nan, change, 1, rises=rises).verdict == verdict


def steps_of(panel, protocol):
    """Steps made with `panel`, read by someone who believes in the default one."""
    weather = tropical_days(3)
    run = simulate(weather, Regime(1, 3), panel, protocol)
    dry = simulate(weather, Dry(), panel, protocol)
    arrays = run.pump, run.temp_module, run.net_power, dry.net_power
    days = {day: Trajectory(*rows) for day, *rows in zip(run.days, *arrays, strict=True)}
    return ArchivedSteps(days, weather, Panel(), protocol)


@pytest.mark.parametrize(
    ("name", "value"),
    [("heat_capacity", 12000), ("film_resistance", 0.004), ("clear_sky_irradiance", 1000)],
)
def test_a_constant_is_read_back_from_trajectories(name, value):
    steps = steps_of(Panel(**{name: value}), PAPER)
    assert steps.constant(name, getattr(Panel(), name)) == pytest.approx(value, rel=1e-5)


def test_the_pump_and_the_step_are_read_back_from_trajectories():
    steps = steps_of(Panel(pump_power=11), replace(PAPER, step_seconds=45))
    assert steps.pump_power() == pytest.approx(11)
    assert steps.step_seconds(600) == pytest.approx(45)


def test_the_ladder_joins_the_thesis_protocol_to_the_physical_one():
    first, *_, last = rung_protocols().values()
    assert replace(first, name=THESIS.name) == THESIS
    assert replace(last, name=PHYSICAL.name) == PHYSICAL


def test_every_claim_has_a_verdict_and_a_reason_if_it_is_not_reproduced(claims):
    assert claims.index.is_unique
    assert set(claims["verdict"]) == set(VERDICTS)
    assert claims["recomputed"].notna().sum() >= 20
    assert claims.loc[claims["verdict"] != "reproduced", "note"].str.len().min() > 0


@pytest.mark.parametrize(
    ("claim", "recomputed", "verdict"),
    [
        ("Day 104: rules below the DP", 1.44, "reproduced"),
        ("Day 282: rules below the DP", 1.76, "reproduced"),
        ("Day 230: rules below the dry panel", 0.64, "reproduced"),
        ("Day 93: rules below the DP", 1.05, "differs"),
        ("Rules after QRF", 990, "differs"),
        ("Training rows", 36_864, "differs"),
        ("Clear-sky constant", 0.0552, "differs"),
        ("Largest irradiance, in the cloud share", 1278, "reproduced"),
    ],
)
def test_the_audit_agrees_with_an_independent_computation(claims, claim, recomputed, verdict):
    assert claims.loc[claim, "recomputed"] == pytest.approx(recomputed, rel=0.005)
    assert claims.loc[claim, "verdict"] == verdict


@pytest.mark.parametrize(
    ("key", "recomputed", "verdict"),
    [
        ("final_rules", 2.35, "differs"),
        ("rules_pump", 6, "differs"),
        ("all_days_published", 0.34, "reproduced"),
        ("all_days_full_pump", -1.15, "differs"),
        ("paper_gain", 2.73, "differs"),
        ("paper_peak", 57.93, "reproduced"),
        ("paper_window_1", 8 + 3 / 60, "reproduced"),
        ("paper_window_2", 11 + 18 / 60, "reproduced"),
    ],
)
def test_a_main_claim_is_found_by_its_key(claims, key, recomputed, verdict):
    row = claims.set_index("key").loc[key]
    assert (row.recomputed, row.verdict) == (pytest.approx(recomputed, abs=0.006), verdict)


def test_the_verdicts_on_the_papers_day_name_their_condition(claims):
    rows = claims[claims["key"].str.startswith("paper_", na=False)]
    assert rows["day"].tolist() == [10] * 4
    assert rows["condition"].str.contains("day 10").all()


def test_the_earlier_rules_give_their_archived_day(archive, earlier_run):
    rules, archived = earlier_run
    run = simulate(archive.weather().select([104]), AsPublished(held(rules)), protocol=THESIS)
    assert (run.pump[0] == archived.pump).all()
    np.testing.assert_allclose(run.net_power[0], archived.net_power, atol=1e-8)


def test_the_earlier_rules_give_a_gain_of_the_stated_size(claims, earlier_run):
    row = claims.set_index("key").loc["earlier_rules"]
    assert (row.stated, round(row.recomputed, 2), row.day) == (2.92, 2.97, 104)
    assert row.verdict == "reproduced" and "earlier" in row.condition


def test_a_folder_without_the_earlier_run_opens(archive, tmp_path, monkeypatch):
    for name, path in archive.paths.items():
        if name not in EARLIER_RUN:
            (tmp_path / name).write_bytes(path.read_bytes())
    monkeypatch.setattr("pvlib_irrig.thesis.archive._folders", lambda: [tmp_path])
    assert Archive.open().paths.keys() == archive.paths.keys() - set(EARLIER_RUN)


def test_short_rests_do_not_end_a_stretch_of_pumping():
    run = simulate(tropical_days(1), Regime(on=1, off=9, first=600, last=660))
    assert stretches(run, 0, pause=9) == [(10, 10 + 51 / 60)]
    assert len(stretches(run, 0, pause=8)) == 6


def test_the_headlines_come_first(claims):
    assert list(dict.fromkeys(claims["kind"])) == list(KINDS)
    assert claims.iloc[0][["stated_text", "recomputed_text"]].tolist() == ["2.92 %", "2.35 %"]
    assert count(claims).to_numpy().sum() == len(claims)


def test_each_case_day_has_one_statement_of_its_energy(claims):
    assert claims.query("kind == 'result'")["day"].dropna().tolist() == list(CASE_DAYS)


def test_a_weak_match_of_a_case_day_is_told_from_a_close_one(claims):
    expected = dict.fromkeys(CASE_DAYS, "close") | {93: "differs", 219: "wide", 253: "zero"}
    stored = pd.read_csv(StringIO(claims.round(6).to_csv()))
    assert case_day_matches(claims).to_dict() == expected
    assert case_day_matches(stored).to_dict() == expected


def test_day_93_differs_from_the_text_and_agrees_with_the_archive(claims):
    row = claims.loc["Day 93: rules below the DP"]
    assert (row.stated_text, row.recomputed_text) == ("1.89 %", "1.05 %")
    assert row.note.endswith("The authors' own archived runs give 1.05 %.")


def test_windows_are_shown_as_windows(claims):
    shown = claims[claims["stated_end"].notna()]
    texts = shown[["source", "stated_text", "recomputed_text"]].to_numpy().tolist()
    assert ["thesis", "12:15–13:50", "12:40–13:50"] in texts
    assert texts[-2:] == [
        ["paper", "08:00–10:30", "08:03–10:37"],
        ["paper", "11:30–12:30", "11:18–12:50"],
    ]


def test_the_training_set_differs_once_and_no_note_guesses_at_a_source(claims):
    assert claims["stated"].isin([28_800, 400]).sum() == 1
    assert "day 105" not in " ".join(claims["note"])


def test_the_design_experiments_conclusions_are_audited(claims):
    changes = claims[claims.index.str.contains("rows a day")]
    assert changes["section"].tolist() == ["4.6.1", "4.6.4", "4.6.4"]
    assert changes["verdict"].tolist() == ["reproduced", "cannot be checked", "reproduced"]


@pytest.mark.filterwarnings("error::pvlib_irrig.plots.language.UntranslatedWarning")
def test_every_text_of_the_table_has_its_spanish(claims):
    cells = (
        claims.reset_index().drop(columns="key").select_dtypes(exclude="number").to_numpy().ravel()
    )
    spanish = {text: translate(text, "es") for text in cells}
    assert spanish["Day 93: rules below the DP"] == "Día 93: SBR por debajo de la PD"


def test_another_pump_changes_the_verdicts_on_energy_and_no_count(archive, claims):
    paths = {name: path for name, path in archive.paths.items() if name not in EARLIER_RUN}
    other = audit(Archive(paths), Panel(pump_power=10)).set_index("claim")
    assert list(other.index) == list(claims.index[claims["key"] != "earlier_rules"])
    changed = set(other.index[other["verdict"] != claims.loc[other.index, "verdict"]])
    assert {"Day 104: rules below the DP", "Day 230: rules below the dry panel"} <= changed
    assert set(claims.loc[list(changed), "kind"]) <= {"result", "reading"}


def test_the_ladder_starts_at_the_published_gains_and_ends_at_the_physical_ones(archive):
    weather = archive.weather().select(CASE_DAYS)
    energy = ladder(weather, archive.rules())
    published, accounted, *_, physical = (energy.loc[rung] for rung in RUNGS)
    for rung, expected in (
        (published, [1.07, 2.35, 1.58, -0.64, 0, 1.92, 2.06]),
        (accounted, [-1.09, 0.58, -1.35, -0.45, 0, 0.65, 0.30]),
    ):
        np.testing.assert_allclose(gain_pct(rung["held"], rung["dry"]), expected, atol=0.006)
    np.testing.assert_allclose(physical["optimum"], optimize(weather).energy)
    for name, design in ("held", held), ("pulsed", pulsed):
        np.testing.assert_allclose(
            physical[name], simulate(weather, design(archive.rules())).energy
        )


def test_a_relative_data_folder_is_found_from_a_notebooks_folder(archive, tmp_path, monkeypatch):
    for name in "mine", "notebooks":
        (tmp_path / name).mkdir()
    (tmp_path / "mine/weather.mat").write_bytes(archive.paths["weather.mat"].read_bytes())
    for module in "_layout", "thesis.archive":
        monkeypatch.setattr(f"pvlib_irrig.{module}.home", lambda: tmp_path)
    monkeypatch.setenv("PVLIB_IRRIG_DATA", "mine")
    monkeypatch.chdir(tmp_path / "notebooks")
    assert Archive.open(False, ["weather.mat"]).paths["weather.mat"].parent == tmp_path / "mine"
