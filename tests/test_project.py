"""The files that must stay in step with each other."""

import json
import re
import shutil

import pandas as pd
import pytest
from helpers import LESSONS, ROOT

from pvlib_irrig import Dry, RuleController, optimize, simulate
from pvlib_irrig._layout import PUBLISHED
from pvlib_irrig.analysis.metrics import capture_pct
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.readme import BEGIN, END, READMES, findings, write_readmes
from pvlib_irrig.study.refresh import is_default
from pvlib_irrig.study.stages import notebook_path
from pvlib_irrig.weather.synthetic import tropical_days

PAGES = [*(ROOT / name for name in READMES.values()), *sorted((ROOT / "docs").glob("*.md"))]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.fixture
def results():
    """The tracked rules and figures, which a run with options or `make clean` may replace."""
    folders = Folders(ROOT, "uis")
    if not ((folders.processed / "rules.json").exists() and is_default(folders)):
        pytest.skip("data/processed/uis does not hold the results of a default run")
    return folders.processed


@pytest.mark.parametrize("stage", LESSONS)
def test_a_notebook_is_stored_with_the_outputs_that_nbval_compares(stage):
    cells = json.loads(notebook_path(stage).read_text(encoding="utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert any(output.get("name") == "stdout" for cell in code for output in cell["outputs"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page, results):
    """Each leads to a file, because the manual's site cannot link to a folder."""
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).is_file()] == []


@pytest.mark.parametrize("language", READMES)
def test_the_readme_gives_the_studys_own_findings(language):
    """`make refresh` writes them."""
    assert findings(PUBLISHED, language) in text(READMES[language])


def test_renewing_the_findings_keeps_the_text_around_them(tmp_path):
    folders = Folders(tmp_path, "uis")
    folders.processed.mkdir(parents=True)
    for table in PUBLISHED.glob("*.csv"):
        shutil.copy(table, folders.processed)
    (tmp_path / "README.md").write_text(f"Above.\n{BEGIN}\nStale.\n{END}\nBelow.", "utf-8")
    (tmp_path / "README.es.md").write_text("Sin marcas.", "utf-8")
    write_readmes(folders)
    renewed = (tmp_path / "README.md").read_text("utf-8")
    assert renewed == f"Above.\n{BEGIN}\n\n{findings(PUBLISHED, 'en')}\n\n{END}\nBelow."
    assert (tmp_path / "README.es.md").read_text("utf-8") == "Sin marcas."


@pytest.mark.parametrize(
    "pattern",
    [
        r"−?\d+(?:\.\d+)?",
        r"\]\((?!README|#)(.*?)\)",
        r"^(?:make|pvlib-irrig|py|\.venv)\b[^#\n]*",
        "^#+",
    ],
    ids=["numbers", "links", "commands", "headings"],
)
def test_the_two_readmes_are_in_step(pattern):
    english, spanish = (re.findall(pattern, text(name), re.M) for name in READMES.values())
    assert english and english == spanish


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_readme_lists_the_page_and_the_page_is_finished(page):
    link = page.relative_to(ROOT).as_posix()  # the name alone would find data.md in your-data.md
    assert link == "README.md" or f"]({link}" in text("README.md")
    prose = re.sub(r"(?s)`+.*?`+", "", page.read_text(encoding="utf-8"))
    assert re.findall(r"TODO|[A-Z]{3,}_RESULT", prose) == []


def test_the_published_rules_meet_their_targets():
    seeds = pd.read_csv(PUBLISHED / "seeds.csv").groupby("variant").median()
    sensor, blind = seeds.loc["New rules, sensor"], seeds.loc["New rules, no sensor"]
    assert sensor.capture_pct >= 99.5 and sensor.worst_day_pct >= -0.05 and sensor.rules <= 8
    assert blind.capture_pct >= 97.5 and blind.worst_day_pct >= -0.1


def test_the_shipped_rules_do_as_well_on_invented_days(results):
    days, rules = tropical_days(100, seed=99), RuleController.load(results / "rules.json")
    runs = simulate(days, rules), simulate(days, Dry()), optimize(days)
    assert capture_pct(*(run.energy for run in runs)) >= 99
