"""Write the study's findings into the two READMEs, between their two marks."""

import textwrap
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from pvlib_irrig._files import write_text
from pvlib_irrig.plots.language import translate
from pvlib_irrig.study.answer import SURE, THESIS, reproduction
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.storage import read_table

READMES = {"en": "README.md", "es": "README.es.md"}
BEGIN = "<!-- `make refresh` writes from here. -->"
END = "<!-- `make refresh` writes up to here. -->"
_CONCLUSIONS = (
    "optimum",
    "thermostat_gain",
    "continuous",
    "water_adaptive",
    "thesis_10_minutes",
    "rules_lead",
)
_HEADINGS = "conclusion", "gain or capture over the cases, %", "verdict"


def write_readmes(folders: Folders) -> None:
    """Renew the findings from the tables in `folders`. The text around them stays."""
    for language, name in READMES.items():
        path = folders.root / name
        text = path.read_text(encoding="utf-8")
        before, _, rest = text.partition(BEGIN)
        if END not in rest:  # whoever took a mark away keeps this README by hand
            continue
        _stale, _, after = rest.partition(END)
        renewed = findings(folders.processed, language)
        write_text(path, f"{before}{BEGIN}\n\n{renewed}\n\n{END}{after}")


def findings(results: Path, language: str) -> str:
    """The answer, its figure and the main conclusions, in Markdown."""
    say = partial(translate, language=language)
    claims = read_table(results / "claims.csv")
    sentences = read_table(results / "answer.csv")
    answers = {THESIS: reproduction(claims)}
    for question, rows in sentences.groupby("question", sort=False):
        answers[question] = list(rows.text)

    parts = []
    for question, texts in answers.items():
        if question == SURE:
            parts.append(f"![{say('The gain in each case')}](figures/uis/answer.png)")
        reply = " ".join(map(say, texts))
        paragraph = f"**{say(question)}** {reply}"
        parts.append(textwrap.fill(paragraph, 100, break_on_hyphens=False))
    parts.append(_main_conclusions(results, language))
    return "\n\n".join(parts)


def _main_conclusions(results: Path, language: str) -> str:
    """A table with the range and the verdict of each."""
    conclusions = read_table(results / "conclusions.csv", index_col=0)
    lines = [_table_row(_HEADINGS, language), "|---|---|---|"]
    for name in _CONCLUSIONS:
        cases = conclusions.loc[[name]]
        first = cases.iloc[0]  # every case has the same statement and verdict
        span = f"{cases.value.min():z.1f} to {cases.value.max():z.1f}"
        span = span.replace("-", "\N{MINUS SIGN}")
        lines.append(_table_row([first.statement, span, first.verdict], language))
    return "\n".join(lines)


def _table_row(cells: Iterable[str], language: str) -> str:
    translated = [translate(cell, language) for cell in cells]
    return f"| {' | '.join(translated)} |"
