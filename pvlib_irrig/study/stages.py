"""The notebooks, what each needs, and the parameters that each takes."""

import ast
import difflib
import graphlib
import json
import re
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from pvlib_irrig._layout import NOTEBOOKS
from pvlib_irrig.errors import InputError
from pvlib_irrig.thesis.archive import EARLIER_RUN, MEASURED, PINS
from pvlib_irrig.thesis.sources import UIS


def _read_order() -> dict[str, tuple[str, ...]]:
    """The prerequisite lines of order.mk, which make reads too."""
    needs = {}
    for line in (NOTEBOOKS / "order.mk").read_text(encoding="utf-8").splitlines():
        rule, _, _comment = line.partition("#")
        stage, colon, earlier = rule.partition(":")
        if colon:
            needs[stage.strip()] = tuple(earlier.split())
    return needs


NEEDS = _read_order()  # the stages whose results each one reads, in running order
FIRST = "01_ingest"  # where a person sets the weather file and the panel
# The archive's files that a stage reads on `uis`, other than the weather.
_RULES = ("rules.txt", "labels.txt")
_ARCHIVED = {
    "03_optimal_profiles": ("labels.txt", "optimal_*"),
    "04_training_sets": ("multisurf_scores.txt",),
    "05_rule_learning": (*_RULES, "rules_qrf.txt", "learning_track.txt"),
    "06_controllers": _RULES,
    "07_case_study": (*_RULES, "optimal_day*", "rules_day*"),
    "claims": ("*.mat", "*.txt"),
    "conclusions": (*_RULES, "optimal_day*", "rules_day*"),
}
_FOR_PRACTICE = {"exercise", "solution", "check", "widget"}  # tags of cells that store nothing
LANGUAGES = ("en", "es")  # of the figures
SET_BY_THE_RUN = {"DATASET", "SETTINGS", "OUT"}  # parameters that have options of their own


def check_order(wanted: str = "") -> None:
    """Refuse a line of order.mk that cannot be followed, or a `wanted` stage that has none."""
    path = NOTEBOOKS / "order.mk"
    if wanted and wanted not in NEEDS:
        raise InputError(
            f"there is no notebook {wanted!r} in {path}; there are {', '.join(NEEDS)}. After you "
            "add a line there, restart any kernel that is open"
        )
    for stage, needs in NEEDS.items():
        if not re.fullmatch(r"[0-9A-Za-z_]+", stage):
            raise InputError(f"in {path}, write {stage!r} with only letters, digits and _")
        for need in needs:
            if need not in NEEDS:
                raise InputError(f"in {path}, {stage} needs {need}, which has no line there")
    try:
        graphlib.TopologicalSorter(NEEDS).prepare()
    except graphlib.CycleError as error:
        circle = ", ".join(error.args[1])
        raise InputError(
            f"in {path}, these notebooks need each other in a circle: {circle}"
        ) from None


def notebook_path(stage: str) -> Path:
    """The stage's notebook. Those without a number are in the appendix."""
    if stage[0].isdigit():
        return NOTEBOOKS / f"{stage}.ipynb"
    return NOTEBOOKS / "appendix" / f"{stage}.ipynb"


def committed(stage: str) -> dict[str, Any]:
    """The notebook as last committed, if git can tell, and without its exercises and widgets."""
    path = notebook_path(stage)
    command = ["git", "show", f"HEAD:./{path.name}"]
    content = b""
    with suppress(OSError):  # git may not be installed
        content = subprocess.run(command, cwd=path.parent, capture_output=True).stdout
    notebook = json.loads(content or path.read_bytes())
    notebook["cells"] = [
        cell for cell in notebook["cells"] if _FOR_PRACTICE.isdisjoint(_tags(cell))
    ]
    return notebook


def _tags(cell: dict[str, Any]) -> list[str]:
    return cell["metadata"].get("tags", [])


def upstream(stage: str) -> list[str]:
    """Every stage that must have run before this one, in running order."""
    needed = set(NEEDS[stage])
    for need in NEEDS[stage]:
        needed.update(upstream(need))
    return [each for each in NEEDS if each in needed]


def pinned_files(stage: str, source: str) -> list[str]:
    """The downloads that the stage reads. Without one, it skips the part that needs it."""
    if stage == "validation":
        return list(MEASURED)
    if source != UIS:
        return []
    names = list(PINS)
    if stage == "claims":
        names.extend(EARLIER_RUN)
    patterns = _ARCHIVED.get(stage, ())
    return [name for name in names if any(fnmatch(name, pattern) for pattern in patterns)]


def defaults(stage: str, text: str = "") -> dict[str, Any]:
    """The parameters of the stage's notebook, or of that text of it, with their default values."""
    path = notebook_path(stage)
    if not text and not path.exists():
        raise InputError(f"order.mk lists {stage}, but there is no {path}")
    try:
        cells = json.loads(text or path.read_text(encoding="utf-8"))["cells"]
        tagged = [cell for cell in cells if "parameters" in _tags(cell)]
        return assignments("".join(tagged[0]["source"]))
    except (OSError, LookupError, SyntaxError, ValueError) as error:
        raise InputError(
            f"{path} needs a cell tagged `parameters`, of lines like NAME = value ({error})"
        ) from error


def assignments(code: str) -> dict[str, Any]:
    """The names and literal values that some code assigns. The code is not run."""
    values = {}
    for line in ast.parse(code).body:
        if not isinstance(line, ast.Assign):
            continue
        name = ast.unparse(line.targets[0])
        try:
            values[name] = ast.literal_eval(line.value)
        except ValueError:
            written = ast.get_source_segment(code, line.value)
            raise InputError(
                f'{name} = {written} is not a plain value. If it is text, write "{written}"'
            ) from None
    return values


def check_language(labels: object) -> None:
    """Refuse a language in which there are no figures."""
    if labels not in LANGUAGES:
        raise InputError(f"LABELS must be {' or '.join(LANGUAGES)}, not {labels!r}")


def check_names(names: Iterable[str], known: Iterable[str]) -> None:
    """Refuse a misspelt parameter, of which papermill would only warn."""
    known = sorted(known)
    for name in names:
        if name in known:
            continue
        hint = f"there are {', '.join(known)}"
        close = difflib.get_close_matches(name.upper(), known, n=1)
        if close:
            hint = f"did you mean {close[0]}?"
        raise InputError(f"unknown notebook parameter {name!r}; {hint}")
