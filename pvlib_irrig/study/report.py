"""The study's results, as one file that can be sent and as a few lines for the terminal."""

import json
import platform
import re
import subprocess
import textwrap
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from pvlib_irrig._files import write_text
from pvlib_irrig._layout import IS_CHECKOUT, home
from pvlib_irrig.analysis.conclusions import case_names
from pvlib_irrig.analysis.savings import CONTROLLERS
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.guards import panel_cautions
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.plots.language import translate
from pvlib_irrig.plots.style import MODELS
from pvlib_irrig.settings import load_settings
from pvlib_irrig.study import report_files, storage
from pvlib_irrig.study.answer import SURE, THESIS, as_parts, reproduction
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import Manifest
from pvlib_irrig.study.prepare import banner
from pvlib_irrig.study.stages import NEEDS, SET_BY_THE_RUN
from pvlib_irrig.thesis.sources import DEMO, UIS
from pvlib_irrig.weather.quality import FLAGS

_TABLES = ("conclusions", "savings", "claims", "strategies", "case_days", "quality_flags", "split")
_RECORDS = {
    UIS: "The record is the authors' own, from a roof in Bucaramanga, Colombia.",
    DEMO: "The record is a typical year in Greensboro, North Carolina.",
}
_SPACE_BEFORE_A_UNIT = re.compile(r"(?<=[\d)]) (?=%|°C|m²|m³|(?:K|W|Wh|kWh|m/s|L)\b)")
_SIGN_OF_AN_EXPONENT = re.compile(r"(?<=\de)-(?=\d)")
_SIGN_OF_A_NUMBER = re.compile(r"(?<![^\s(])-(?=\d)")  # at a word's start: 93-104 has a hyphen


def write_report(folders: Folders) -> None:
    """Write report.html from the stages' manifests, tables and figures. It needs no other file."""
    manifests = _manifests(folders)
    language = _language(folders)
    tables = {name: _table(folders, manifests, name) for name in _TABLES}
    tables["conclusions"]["case"] = case_names(tables["conclusions"])
    rows = {name: _records(table) for name, table in tables.items()}

    figures = []
    cells = []
    downloads = {}
    for stage, manifest in manifests.items():
        figures.extend(report_files.figures(folders, stage, manifest))
        cells.extend(report_files.cells(folders, stage, manifest))
        downloads.update(report_files.downloads(folders, manifest))

    html = _template(language).render(
        language=language,
        fallback=_fallback(folders),
        roof=_roof(folders, manifests),
        short_answer=as_parts(_table(folders, manifests, "short_answer")),
        answers=_answers(folders, manifests),
        manifests=manifests,
        figures=figures,
        cells=cells,
        downloads=downloads,
        manual_page=report_files.manual_page,
        flags=FLAGS,
        **rows,
        **_provenance(folders),
    )
    write_text(folders.report, html)


def summary(folders: Folders) -> str:
    """The short answer, what it is of, all that was skipped, and where the report is."""
    manifests = _manifests(folders)
    say = partial(translate, language=_language(folders))
    lines = ["", f"{say('Results for')} {folders.name}", ""]
    for texts in as_parts(_table(folders, manifests, "short_answer")).values():
        paragraph = " ".join(map(say, texts))
        lines += [textwrap.fill(paragraph, 100, break_on_hyphens=False), ""]

    roof = _roof(folders, manifests)
    which_model_to_believe = _answers(folders, manifests)[SURE][0]
    points = [" ".join(map(say, roof["sentences"])), say(which_model_to_believe)]
    for stage, manifest in manifests.items():
        if manifest.skipped:
            points.append(f"{stage}: {say(manifest.skipped)}")
    for point in points:
        lines.append(textwrap.fill(f"- {point}", 100, subsequent_indent="  "))
    lines.append("")
    fallback = _fallback(folders)
    if fallback:
        lines.append(banner(fallback))
    lines.append(f"{say('Report:')} {folders.report}")
    return "\n".join(lines)


def _template(language: str) -> jinja2.Template:
    """The report's template. In it, `_` puts a text into the language."""

    def in_the_language(text: object) -> str:
        if not text:  # an empty cell of a table
            return ""
        return _unbroken(translate(str(text), language))

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.globals["_"] = in_the_language
    environment.globals["models"] = MODELS
    environment.globals["controllers"] = CONTROLLERS
    return environment.get_template("report.html.jinja")


def _unbroken(text: str) -> str:
    """Prose in which a browser cannot split a number, or part it from its unit."""
    text = _SPACE_BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text)
    text = _SIGN_OF_AN_EXPONENT.sub("\N{MINUS SIGN}", text)
    return _SIGN_OF_A_NUMBER.sub("\N{MINUS SIGN}", text)


def _manifests(folders: Folders) -> dict[str, Manifest]:
    manifests = {stage: Manifest.load(folders, stage) for stage in NEEDS}
    lacking = [stage for stage, manifest in manifests.items() if not manifest.finished]
    if lacking:
        raise InputError(
            f"the report on {folders.name} needs {', '.join(lacking)}: run the study to its end"
        )
    return manifests


def _language(folders: Folders) -> str:
    return folders.request("conclusions")["parameters"]["LABELS"]


def _roof(folders: Folders, manifests: dict[str, Manifest]) -> dict[str, Any]:
    """What the study is of: the record, the panel, the pump, and how the record was read."""
    source = folders.request("01_ingest")["parameters"]["DATASET"]
    settings = load_settings(folders.processed / "settings.toml")
    panel = settings.panel
    dates = storage.unpack(folders.processed / "weather.npz")["dates"]
    if source in _RECORDS:
        record = _RECORDS[source]
    elif all(dates):
        record = f"The record's days are dated from {min(dates)} to {max(dates)}."
    else:
        record = "The record's days have no dates."
    sentences = [
        record,
        f"Usable days in the record: {len(dates):,}.",
        f"The panel has {panel.rated_power:g} W and {panel.area:g} m², and a tilt of "
        f"{panel.tilt:g}°. Its pump draws {panel.pump_power:g} W and delivers "
        f"{panel.pump_flow:g} L/min.",
    ]
    if panel == Panel():
        sentences.append("These are the publications' panel and pump.")
    reading = {}
    if "reading.json" in manifests["01_ingest"].data:
        reading = json.loads((folders.processed / "reading.json").read_text(encoding="utf-8"))
    return {
        "label": Path(source).name,
        "is_own": source not in _RECORDS,
        "sentences": sentences,
        "cautions": panel_cautions(panel, settings.water),
        "reading": reading,
    }


def _answers(folders: Folders, manifests: dict[str, Manifest]) -> dict[str, list[str]]:
    """The answer in full: the sentences under each question, in their order."""
    claims = _table(folders, manifests, "claims")
    agreement = _table(folders, manifests, "agreement")
    if claims.empty:
        reproduced = [manifests["claims"].skipped]
    elif agreement.empty:
        reproduced = reproduction(claims)
    else:
        reproduced = reproduction(claims, agreement.set_index("archived"))
    return {THESIS: reproduced, **as_parts(_table(folders, manifests, "answer"))}


def _table(folders: Folders, manifests: dict[str, Manifest], name: str) -> pd.DataFrame:
    """A stored table; an empty one if this run did not make it."""
    file = f"{name}.csv"
    for manifest in manifests.values():
        if file in manifest.data:
            return storage.read_table(folders.processed / file)
    return pd.DataFrame()


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The table's rows, with None in an empty cell: a template cannot test for NaN."""
    with_none = table.astype(object).where(table.notna(), None)
    return with_none.to_dict("records")


def _provenance(folders: Folders) -> dict[str, Any]:
    """All that the results depend on: the code, the parameters, the settings and the data."""
    parameters = {}
    for stage in NEEDS:
        parameters.update(folders.request(stage)["parameters"])
    shown = {}
    for name, value in parameters.items():
        if name not in SET_BY_THE_RUN and value != "":
            shown[name] = value

    request = folders.request("01_ingest")  # the other parts are the same for every notebook
    versions = {
        "pvlib-irrig": metadata.version("pvlib-irrig"),
        "Python": f"{platform.python_version()} ({platform.system()} {platform.machine()})",
        **request["libraries"],
    }
    return {
        "commit": _commit(),
        "versions": versions,
        "parameters": shown,
        "settings": request["settings"],
        "checksums": request["data"],
    }


def _fallback(folders: Folders) -> str:
    return folders.state("fallback", "txt").read_text(encoding="utf-8")


def _commit() -> str:
    """The checkout's commit; "" if there is none, or git gives no answer."""
    if not (IS_CHECKOUT and (home() / ".git").exists()):
        return ""
    command = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty"]
    try:
        return subprocess.check_output(command, cwd=home(), text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
