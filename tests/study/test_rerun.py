"""Whether a run gave the published tables again, in a project that has no git."""

import pytest

from pvlib_irrig import Panel
from pvlib_irrig._files import write_json
from pvlib_irrig.settings import Settings, to_toml
from pvlib_irrig.study import refresh, rerun
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import Manifest
from pvlib_irrig.study.targets import make_all

pytestmark = pytest.mark.filterwarnings("error")
TABLE = "case,gain,litres\nday 1,2.35,10\nday 2,3.1,\n"


@pytest.fixture(autouse=True)
def published(toy, monkeypatch):
    folder = toy.home / "data/published"
    folder.mkdir(parents=True)
    for name in "gains.csv", "same.csv":
        (folder / name).write_text(TABLE)
    monkeypatch.setattr(rerun, "PUBLISHED", folder)
    monkeypatch.setattr(refresh, "PUBLISHED", folder)
    return folder


def run(tables, name="uis", watts=15, **parameters):
    """The folders as a run leaves them, which made these tables."""
    folders = Folders.of(name)
    Manifest(finished=True, data=dict.fromkeys(tables, "")).save(folders, "01_ingest")
    for file, text in tables.items():
        (folders.processed / file).write_text(text)
    key = {"parameters": parameters, "settings": to_toml(Settings(Panel(pump_power=watts)))}
    for stage in "01_ingest", "02_thermal_model":
        write_json(folders.state(stage, "key"), key)
    return folders


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize(
    ("table", "facts"),
    [
        (TABLE.replace("2.35", "2.36").replace("3.1", "2.85"), ["2 ", " 0.25.", "gain", "3.1"]),
        (TABLE.replace("2.35", "2.35001"), [" 0.00001."]),
        (TABLE.replace("day 2", "day 3"), ["case", "day 3", "day 2"]),
        (TABLE.replace("3.1,", "3.1,7"), ["litres", "7"]),
        (TABLE + "day 3,1,1\n", [" 3 ", " 2 "]),
        (TABLE.replace("litres", "starts"), ["litres", "starts"]),
    ],
)
def test_a_table_that_differs_is_named_with_how_much(table, facts, language):
    folders = run({"gains.csv": table, "same.csv": TABLE}, LABELS=language)
    count, line = rerun.verdict(folders)
    assert [word for word in count.split() if word.isdigit()] == ["1", "2"]
    assert ("tablas" in count) == (language == "es")
    assert [fact for fact in ["gains.csv", *facts] if fact not in line] == []


def test_a_tracked_table_that_the_run_did_not_make_is_no_match():
    assert len(rerun.verdict(run({"gains.csv": TABLE, "same.csv": TABLE}))) == 1
    _, line = rerun.verdict(run({"same.csv": TABLE}))
    assert "gains.csv" in line


@pytest.mark.parametrize("other", [{"name": "demo"}, {"watts": 5}, {"NUMBER": 2}])
def test_another_study_is_not_compared(other):
    (line,) = rerun.verdict(run({"gains.csv": "a\n1\n"}, LABELS="es", **other))
    assert not any(map(str.isdigit, line))
    assert rerun.verdict(run({}, name="roof")) == []


@pytest.mark.whole_study
def test_every_run_ends_with_the_verdict_until_a_refresh(toy, archive, published, monkeypatch):
    changed = TABLE.replace("2.35", "2.85")
    saving = f"study.save('gains.csv', {changed!r}); study.save('new.csv', {TABLE!r})"
    toy.write("01_ingest", after=saving)
    first, second = (make_all("uis", Settings(), "", []) for _ in range(2))
    assert first == second and " 0.5." in first and "same.csv" in first

    readmes = []
    monkeypatch.setattr(refresh, "write_readmes", readmes.append)
    refresh.refresh(Folders.of("uis"))
    assert sorted(path.name for path in published.iterdir()) == ["gains.csv", "new.csv"]
    assert readmes and ".csv" not in make_all("uis", Settings(), "", [])
