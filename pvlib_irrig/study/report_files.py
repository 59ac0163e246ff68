"""The files that the report carries inside it: figures, their cells, tables and manual pages."""

import base64
import json
import re
import struct
from pathlib import PurePosixPath
from typing import Any

import mistune

from pvlib_irrig._layout import NOTEBOOKS
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import Manifest

_LINK_TO_A_FILE = re.compile(r"\[(?P<text>[^\]]+)\]\((?!http)(?P<path>[^)#]+)[^)]*\)")


def figures(folders: Folders, stage: str, manifest: Manifest) -> list[dict[str, Any]]:
    """The stage's figures. `number` is the figure's in the paper or the thesis, or else None."""
    found = []
    for file, about in manifest.figures.items():
        if not file.endswith(".png"):
            continue
        picture = (folders.figures / file).read_bytes()
        width, height = struct.unpack(">II", picture[16:24])  # from the PNG's header
        found.append(
            {
                "cell": None,  # an older manifest does not give it
                **about,
                "stage": stage,
                "name": file.removesuffix(".png"),
                "number": _published_number(file),
                "of_paper": file.startswith("paper_"),
                "address": _embedded(picture, "image/png"),
                "width": width,
                "height": height,
            }
        )
    return found


def cells(folders: Folders, stage: str, manifest: Manifest) -> list[dict[str, Any]]:
    """The executed notebook's cells that made a figure, each with the heading above it."""
    wanted = {about.get("cell") for about in manifest.figures.values()}
    wanted.discard(None)
    if not wanted:
        return []
    path = folders.notebooks / f"{stage}.ipynb"
    notebook = json.loads(path.read_text(encoding="utf-8"))
    found = []
    heading = ""
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        number = cell.get("execution_count")
        headings = re.findall(r"^#+ (.*)", source, re.MULTILINE)
        if cell["cell_type"] == "markdown" and headings:
            heading = headings[-1]
        if number in wanted:
            found.append({"stage": stage, "number": number, "heading": heading, "source": source})
    return found


def downloads(folders: Folders, manifest: Manifest) -> dict[str, str]:
    """An address for each of the stage's tables."""
    addresses = {}
    for name in manifest.data:
        if name.endswith(".csv"):
            content = (folders.processed / name).read_bytes()
            addresses[name] = _embedded(content, "text/csv")
    return addresses


def manual_page(name: str) -> str:
    """A page of docs/ without its title, as a section of the report."""
    page = (NOTEBOOKS.parent / "docs" / name).read_text(encoding="utf-8")
    _title, _, text = page.partition("\n")
    text = _LINK_TO_A_FILE.sub(_link, text)
    text = text.replace("\n## ", "\n### ")  # below the report's own headings
    return str(mistune.html(text))


def _published_number(file: str) -> int | None:
    """The 19 of day230_fig19_power.png. A figure of a student's own has none."""
    found = re.match(r"(?:paper|day\d+)_fig(\d+)_", file)
    if found is None:
        return None
    return int(found[1])


def _embedded(content: bytes, kind: str) -> str:
    """An address that holds the file itself. `kind` is a media type, such as "image/png"."""
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _link(found: re.Match[str]) -> str:
    """A link to the report's own section on that file; with none, the file's place in words."""
    text = found["text"]
    path = PurePosixPath(found["path"])
    if path.suffix == ".ipynb":
        return f"[{text}](#notebook-{path.stem})"
    if path.name == "glossary.md":
        return f"[{text}](#glossary)"
    place = f"docs/{path}".replace("docs/../", "")
    return f"{text} (`{place}`)"
