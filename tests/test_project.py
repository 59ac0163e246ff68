"""The files that must stay in step with each other."""

import json
import re

import pandas as pd
import pytest
from helpers import ROOT

from pvlib_irrig import Dry, RuleController, optimize, simulate
from pvlib_irrig.analysis.metrics import capture_pct
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.refresh import is_default
from pvlib_irrig.study.stages import NEEDS, notebook_path
from pvlib_irrig.weather.synthetic import tropical_days

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.fixture
def results():
    folders = Folders(ROOT, "uis")
    if not ((folders.processed / "strategies.csv").exists() and is_default(folders)):
        pytest.skip("data/processed/uis does not hold the results of a default run")
    return folders.processed


@pytest.mark.parametrize("stage", NEEDS)
def test_a_notebook_is_stored_with_the_outputs_that_nbval_compares(stage):
    cells = json.loads(notebook_path(stage).read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert any(output.get("name") == "stdout" for cell in code for output in cell["outputs"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page, results):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_gives_the_computed_results(results):
    readme = " ".join(text("README.md").replace("−", "-").split())
    daily = pd.read_csv(results / "daily_energy.csv")
    extra = daily.energy_net_wh - daily.energy_dry_wh
    table = pd.read_csv(results / "strategies.csv", index_col=0)
    verdicts = pd.read_csv(results / "claims.csv").verdict.value_counts()
    expected = [
        f"gains {100 * extra.sum() / daily.energy_dry_wh.sum():.2f} %",
        f"{extra.mean():.1f} Wh a day",
        f"{verdicts['reproduced']} are reproduced, {verdicts['differs']} differ and "
        f"{verdicts['cannot be checked']} cannot be checked",
        f"more than {pd.read_csv(results / 'thermostat.csv').threshold_k[0]} K above the air",
        f"capture {table.capture_pct['New rules, sensor']:.1f} %",
        f"captures {table.capture_pct['Thermostat on T − Ta']:.1f} %",
        *RuleController.load(results / "rules.json").describe(),
        *RuleController.load(results / "rules_no_sensor.json").describe(),
    ]
    assert [phrase for phrase in expected if phrase not in readme] == []
    rows = re.findall(r"^\| (.+?) \| ([+−].*) \|$", text("README.md"), re.M)
    assert len(rows) >= 6
    for name, cells in rows:
        row = table.loc[name]
        shown = (
            f"{row.gain_pct:+.2f} | {row.capture_pct:.1f} | {row.loss_days:.0f} | {row.rules:.0f}"
        )
        assert cells.replace("−", "-") == shown


def test_the_shipped_rules_meet_their_targets(results):
    seeds = pd.read_csv(results / "seeds.csv").groupby("variant").median()
    sensor, blind = seeds.loc["New rules, sensor"], seeds.loc["New rules, no sensor"]
    assert sensor.capture_pct >= 99.5 and sensor.worst_day_pct >= -0.05 and sensor.rules <= 8
    assert blind.capture_pct >= 97.5 and blind.worst_day_pct >= -0.1
    days, rules = tropical_days(100, seed=99), RuleController.load(results / "rules.json")
    runs = simulate(days, rules), simulate(days, Dry()), optimize(days)
    assert capture_pct(*(run.energy for run in runs)) >= 99
