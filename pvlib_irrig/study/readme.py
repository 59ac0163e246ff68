"""Write the study's answer between two marks: short in the READMEs, and in full in the manual."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

from pvlib_irrig._files import write_text
from pvlib_irrig.analysis.savings import CONTROLLERS
from pvlib_irrig.plots.language import translate
from pvlib_irrig.study.answer import THESIS, as_parts, reproduction
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.storage import read_table

READMES = {"en": "README.md", "es": "README.es.md"}
MANUAL = "docs/conclusions.md"
BEGIN = "<!-- `make refresh` writes from here. -->"
END = "<!-- `make refresh` writes up to here. -->"
_CONCLUSIONS = (
    "optimum",
    "water_gain",
    "thermostat_gain",
    "continuous",
    "water_adaptive",
    "thesis_10_minutes",
    "thesis_pulses",
    "rules_lead",
)
_SAVINGS = {  # the columns of savings.csv that are shown, with their headings and formats
    "worth_kwh": ("saving, as the price of so many kWh", ".0f"),
    "gain_kwh": ("gain, kWh a year", ".1f"),
    "litres_per_day": ("pumped, L a day", ".0f"),
    "evaporated_per_day": ("evaporated, L a day", ".1f"),
    "starts_per_day": ("starts a day", ".0f"),
}


def write_readmes(folders: Folders) -> None:
    """Renew the findings from the tables in `folders`. The text around them stays."""
    for language, name in READMES.items():
        _renew(folders.root / name, findings(folders.processed, language))
    if (folders.root / MANUAL).exists():
        _renew(folders.root / MANUAL, findings_in_full(folders.processed))


def findings(results: Path, language: str) -> str:
    """The short answer, in Markdown."""
    paragraphs = []
    for texts in as_parts(read_table(results / "short_answer.csv")).values():
        first, *others = [translate(text, language) for text in texts]
        paragraphs.append(_paragraph(first, others))
    return "\n\n".join(paragraphs)


def findings_in_full(results: Path) -> str:
    """The answer in full, its figure, the savings and the main conclusions, in Markdown."""
    claims = read_table(results / "claims.csv")
    agreement = read_table(results / "agreement.csv", index_col=0)
    answers = {THESIS: reproduction(claims, agreement)}
    answers.update(as_parts(read_table(results / "answer.csv")))
    parts = [_paragraph(question, texts) for question, texts in answers.items()]
    parts.append("![The gain in each case](../figures/uis/answer.png)")
    parts.append(_best_controllers(results))
    parts.append(_main_conclusions(results))
    return "\n\n".join(parts)


def _renew(path: Path, block: str) -> None:
    before, _, rest = path.read_text(encoding="utf-8").partition(BEGIN)
    if END not in rest:  # whoever took a mark away keeps this page by hand
        return
    _stale, _, after = rest.partition(END)
    write_text(path, f"{before}{BEGIN}\n\n{block}\n\n{END}{after}")


def _paragraph(in_bold: str, others: Iterable[str]) -> str:
    text = " ".join([f"**{in_bold}**", *others])
    return textwrap.fill(text, 100, break_on_hyphens=False)


def _best_controllers(results: Path) -> str:
    """A table with the controller that saves most in each case."""
    savings = read_table(results / "savings.csv")
    rows = []
    for _, best in savings[savings.saves_most].iterrows():
        numbers = [format(best[column], form) for column, (_, form) in _SAVINGS.items()]
        rows.append([f"`{best.panel}`, `{best.water}`", CONTROLLERS[best.controller], *numbers])
    headings = [heading for heading, _ in _SAVINGS.values()]
    return _table(["panel, water", "saves most", *headings], rows)


def _main_conclusions(results: Path) -> str:
    """A table with the range and the verdict of each."""
    conclusions = read_table(results / "conclusions.csv", index_col=0)
    rows = []
    for name in _CONCLUSIONS:
        cases = conclusions.loc[[name]]
        first = cases.iloc[0]  # every case has the same statement and verdict
        span = f"{cases.value.min():z.1f} to {cases.value.max():z.1f}"
        rows.append([first.statement, span.replace("-", "\N{MINUS SIGN}"), first.verdict])
    return _table(["conclusion", "gain or capture over the cases, %", "verdict"], rows)


def _table(headings: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] * len(headings)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [headings, rule, *rows])
