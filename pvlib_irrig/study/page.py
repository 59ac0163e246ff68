"""The executed notebooks and the manual as web pages, which need no network and no scripts."""

import base64
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

import mistune
import nbformat
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from pvlib_irrig._files import write_text
from pvlib_irrig._layout import NOTEBOOKS
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.stages import NEEDS

DOCS = NOTEBOOKS.parent / "docs"
STYLE = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
_CODE_OR_FORMULA = re.compile(r"(`+).+?\1|(\$\$?)([^$]+)\2", re.DOTALL)
_FOLDED = {"solution": "Solution", "widget": "Code of the controls, which work in JupyterLab"}
_COLOURED = HtmlFormatter(cssclass="code")


def write_page(folders: Folders, stage: str) -> None:
    """The page of an executed notebook, beside it."""
    _write(folders, folders.notebooks / f"{stage}.ipynb")


def write_manual(folders: Folders) -> None:
    """The pages of the manual, to which the notebooks' pages link."""
    for source in DOCS.glob("*.md"):
        _write(folders, source)


def as_page(path: Path) -> str:
    """A notebook or a Markdown file as a page. Its links lead to the other pages."""
    if path.suffix == ".md":
        body = _markdown(path.read_text(encoding="utf-8"))
    else:
        body = "\n".join(map(_cell, nbformat.read(path, 4).cells))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(path.stem)}</title>\n"
        f"<style>\n{STYLE}{_COLOURED.get_style_defs('.code')}</style>\n"
        f'<body class="page">\n<nav><a href="../report.html">← The report</a></nav>\n{body}'
    )


def unbroken(text: str) -> str:
    """Prose in which a browser cannot split a number, or part it from its unit."""
    text = re.sub(r"(?<=\d) (?=%|°C|(?:K|W|Wh|kWh|m/s)\b)", "\N{NO-BREAK SPACE}", text)
    return re.sub(r"(?<=\de)-(?=\d)|(?<![^\s(])-(?=\d)", "\N{MINUS SIGN}", text)


def _write(folders: Folders, source: Path) -> None:
    page = folders.processed / _page_of(source.name)
    if not page.exists() or page.stat().st_mtime <= source.stat().st_mtime:
        write_text(page, as_page(source))


def _page_of(name: str) -> str:
    """The page for a file of the project, from the report's folder; "" if it has none."""
    file = PurePosixPath(name)
    if file.suffix == ".ipynb" and file.stem in NEEDS:
        return f"notebooks/{file.stem}.html"
    return f"docs/{file.stem}.html" if file.suffix == ".md" and (DOCS / file.name).exists() else ""


def _cell(cell: Any) -> str:
    if cell.cell_type != "code":
        return _markdown(cell.source)
    code, outputs = highlight(cell.source, PythonLexer(), _COLOURED), "".join(_outputs(cell))
    for tag in _FOLDED.keys() & cell.metadata.get("tags", ()):
        hidden, shown = (code + outputs, "") if tag == "solution" else (code, outputs)
        return f"<details><summary>{_FOLDED[tag]}</summary>{hidden}</details>{shown}"
    return code + outputs


def _outputs(cell: Any) -> Iterator[str]:
    printed = ""  # a kernel sends text in pieces, which may cut a table in two
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            alt = output.metadata.get("image/png", {}).get("alt", "")
            yield _printed(printed) + _picture(data["image/png"], alt)
            printed = ""
        elif not any("widget" in kind for kind in data):
            printed += output.get("text") or data.get("text/plain", "") + "\n"
    yield _printed(printed)


def _printed(text: str) -> str:
    """Sentences flow with the window. A table keeps its lines, and scrolls sideways instead."""
    parts = [part for part in re.split(r"\n{2,}", text.strip("\n")) if part]
    kinds = ["table" if re.search(r"\S  +\S", part) else "prose" for part in parts]
    return "".join(
        f'<pre class="printed {kind}">{escape(unbroken(part) if kind == "prose" else part)}</pre>'
        for kind, part in zip(kinds, parts, strict=True)
    )


def _picture(encoded: str, alt: str) -> str:
    return f'<img src="data:image/png;base64,{escape(encoded.strip())}" alt="{escape(alt)}">'


def _markdown(text: str) -> str:
    """Formulas become MathML, which browsers draw by themselves."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if found[1]:
            return found[0]
        try:
            formulas.append(convert(found[3], display="block" if found[2] == "$$" else "inline"))
        except Exception:  # its errors share no base class; such a formula stays as TeX
            return found[0]
        return f"FORMULA{len(formulas) - 1}END"

    render = mistune.create_markdown(renderer=_Renderer(escape=False), plugins=["table"])
    html = str(render(_CODE_OR_FORMULA.sub(set_aside, text)))
    html = html.replace("<table>", '<div class="wide"><table>').replace(
        "</table>", "</table></div>"
    )
    return re.sub(r"FORMULA(\d+)END", lambda found: formulas[int(found[1])], html)


class _Renderer(mistune.HTMLRenderer):
    """Links between the project's files become links between their pages."""

    def link(self, text: str, url: str, title: str | None = None) -> str:
        parts = urlsplit(url)
        if parts.scheme:
            return super().link(text, url, title)
        page, place = _page_of(parts.path), parts.fragment.lower()
        if parts.path and not page:  # such a file does not travel with the report
            return text
        return super().link(text, (page and f"../{page}") + (place and f"#{place}"), title)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        file = DOCS / url
        if file.suffix == ".png" and file.is_file():
            return _picture(base64.b64encode(file.read_bytes()).decode(), text)
        return text

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        words = re.sub(r"<[^>]*>|&\w+;|[^\w\s-]", "", text.lower())
        return super().heading(text, level, id=words.replace(" ", "-"))
