"""One notebook or Markdown file as a web page that needs no network and no scripts."""

import re
from html import escape
from pathlib import Path
from typing import Any

import mistune
import nbformat
from latex2mathml.converter import convert

_STYLE = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
_CODE = r"(?P<ticks>`+).+?(?P=ticks)"
_FORMULA = r"(?P<dollars>\$\$?)(?P<tex>[^$]+)(?P=dollars)"
_CODE_OR_FORMULA = re.compile(f"{_CODE}|{_FORMULA}", re.DOTALL)


def as_page(path: Path) -> str:
    """A notebook or a Markdown file as a plain page. `make docs` builds the whole manual."""
    if path.suffix == ".md":
        body = _markdown(path.read_text(encoding="utf-8"))
    else:
        notebook = nbformat.read(path, 4)
        body = "\n".join(_cell(cell) for cell in notebook.cells)
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(path.stem)}</title>\n<style>\n{_STYLE}</style>\n{body}"
    )


def _markdown(text: str) -> str:
    """Formulas become MathML, which browsers draw by themselves."""
    # Markdown would read a formula's * and _ as emphasis, so a plain word holds its place.
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if found["ticks"]:  # a dollar in code is no formula
            return found[0]
        display = "block" if found["dollars"] == "$$" else "inline"
        try:
            formula = convert(found["tex"], display=display)
        except Exception:  # its errors share no base class; such a formula stays as TeX
            return found[0]
        formulas.append(formula)
        return f"FORMULA{len(formulas) - 1}END"

    def put_back(found: re.Match[str]) -> str:
        return formulas[int(found["place"])]

    without_formulas = _CODE_OR_FORMULA.sub(set_aside, text)
    html = str(mistune.html(without_formulas))
    return re.sub(r"FORMULA(?P<place>\d+)END", put_back, html)


def _cell(cell: Any) -> str:
    if cell.cell_type != "code":
        return _markdown(cell.source)
    html = f"<pre>{escape(cell.source)}</pre>"
    for output in cell.outputs:
        html += _output(output)
    if "solution" in cell.metadata.get("tags", ()):
        return f"<details><summary>Solution</summary>{html}</details>"
    return html


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        return f'<img src="data:image/png;base64,{escape(data["image/png"])}" alt="A figure">'
    if any("widget" in kind for kind in data):
        return ""
    printed = output.get("text")
    if printed:
        return f"<pre>{escape(printed)}</pre>"
    value = data.get("text/plain", "")
    return f"<pre>{escape(value)}</pre>"
