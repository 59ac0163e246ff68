"""Check a request for a study, and work out which notebooks it makes out of date."""

import ast
import hashlib
import json
import os
import sys
import textwrap
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

from pvlib_irrig._files import write_text
from pvlib_irrig._layout import NOTEBOOKS, PACKAGE
from pvlib_irrig.errors import InputError
from pvlib_irrig.settings import Settings, to_toml
from pvlib_irrig.study import stages
from pvlib_irrig.study.folders import Folders, find, name_of, resolve
from pvlib_irrig.study.manifest import Manifest
from pvlib_irrig.thesis.archive import PINS, Archive
from pvlib_irrig.thesis.download import UnavailableError, sha256
from pvlib_irrig.thesis.sources import UIS, load_record, source_path

LIBRARIES = (
    *("numpy", "scipy", "pandas", "matplotlib", "numba"),
    *("pvlib", "scikit-learn", "skrebate", "papermill"),
)


def prepare(dataset: str, settings: Settings, out: str, given: Iterable[str]) -> Folders:
    """Record a request; `given` holds NAME=VALUE for notebook parameters.

    Each stage gets a key file that says all it depends on, rewritten only when that changes.
    """
    defaults = {stage: stages.defaults(stage) for stage in stages.NEEDS}
    parameters = _parse(given, {k: v for each in defaults.values() for k, v in each.items()})
    source, fallback = resolve(dataset)
    if fallback:
        print(banner(fallback), file=sys.stderr)
    checksums = _checksums(source)
    folders = Folders.of(name_of(source), out)
    settings_file = folders.state("settings", "toml")
    parameters |= {"DATASET": source, "SETTINGS": str(settings_file), "OUT": str(folders.root)}
    common = {
        "package": _package_digest(),
        "libraries": {name: metadata.version(name) for name in LIBRARIES},
        "settings": to_toml(settings),
        "data": checksums,
    }
    keys = {}
    for stage, own in defaults.items():
        values = {name: parameters.get(name, default) for name, default in own.items()}
        key = common | {"parameters": values, "notebook": _notebook_digest(stage)}
        keys[folders.state(stage, "key")] = json.dumps(key | _extra_data(values), indent=1)
    changed = {path: text for path, text in keys.items() if _read(path) != text}
    if parameters.get("DAYS") and changed:
        load_record(source, settings).weather.select(parameters["DAYS"])

    for path, text in {settings_file: to_toml(settings), **changed}.items():
        write_text(path, text)
    if _read(folders.state("fallback", "txt")) != fallback:
        write_text(folders.state("fallback", "txt"), fallback)
    for stage in stages.NEEDS:
        if folders.state(stage, "key") in changed or not _is_whole(folders, stage):
            folders.state(stage, "done").unlink(missing_ok=True)
        made = folders.state(stage, "done"), folders.notebooks / f"{stage}.html"
        if not all(path.exists() for path in made):
            folders.report.unlink(missing_ok=True)
    return folders


def banner(fallback: str) -> str:
    """The notice that `demo` stands in for `uis`."""
    text = (
        f"NOTE: {fallback} This run uses the `demo` data set, a typical year in Greensboro, "
        "North Carolina. Its results are NOT those of the thesis."
    )
    return "\n".join(["=" * 80, *textwrap.wrap(text, 80, break_long_words=False), "=" * 80])


def _parse(given: Iterable[str], defaults: dict[str, Any]) -> dict[str, Any]:
    """Each value, in the type of the parameter's default."""
    values: dict[str, Any] = {}
    for entry in given:
        name, equals, text = entry.partition("=")
        if not equals:
            raise InputError(f"write a notebook parameter as NAME=VALUE, not {entry!r}")
        stages.check_names([name], defaults)
        if name in stages.SET_BY_THE_RUN:
            raise InputError(f"{name} has an option of its own; it is not set as a parameter")
        values[name] = _value(name, text, defaults[name])
    stages.check_language(values.get("LABELS", "en"))
    if not 0 <= values.get("SEED", 0) < 2**31:
        raise InputError(f"SEED must be a whole number from 0 to 2^31, not {values['SEED']}")
    for name, value in values.items():
        if type(defaults[name]) is int and value < min(defaults[name], 1):
            raise InputError(f"{name} must be at least {min(defaults[name], 1)}, not {value}")
    return values


def _value(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        return str(find(text)) if text and name.endswith("_FILE") else text
    if isinstance(default, bool):
        words = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
        value: Any = words.get(text.lower())
    else:
        try:
            value = ast.literal_eval(text)
        except (SyntaxError, ValueError):
            value = None
    if type(value) is not type(default) and (type(value), type(default)) != (int, float):
        raise InputError(f"{name} takes a value like {default!r}, not {text!r}")
    return value


def _checksums(source: str) -> dict[str, str]:
    path = source_path(source)
    if source == UIS:
        return {name: pin["sha256"] for name, pin in PINS.items()}
    if not path.exists():
        raise InputError(f"there is no weather file {path}; a data set is uis, demo or a path")
    files = sorted(each for each in path.iterdir() if each.is_file()) if path.is_dir() else [path]
    try:
        return {os.fsencode(file.name).decode(errors="replace"): sha256(file) for file in files}
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from error


def _extra_data(parameters: dict[str, Any]) -> dict[str, Any]:
    """For a notebook with NAME_FILE parameters: those files, or the archive's in their place."""
    files = {name: value for name, value in parameters.items() if name.endswith("_FILE")}
    extra: dict[str, Any] = {}
    for name, path in files.items():
        try:
            extra[name] = sha256(Path(path)) if path else bool(Archive.open(download=False))
        except UnavailableError:
            extra[name] = False
        except OSError as error:
            raise InputError(f"cannot read {name} {path}: {error.strerror}") from error
    return extra


def _package_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*")):
        if path.suffix in (".py", ".json", ".toml", ".jinja") and NOTEBOOKS not in path.parents:
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _notebook_digest(stage: str) -> str:
    cells = json.loads(_read(stages.notebook_path(stage)) or "{}")["cells"]
    return hashlib.sha256(json.dumps([cell["source"] for cell in cells]).encode()).hexdigest()


def _is_whole(folders: Folders, stage: str) -> bool:
    manifest = Manifest.load(folders, stage)
    outputs = [folders.root / name for name in manifest.files(folders)]
    outputs += [folders.notebooks / f"{stage}.ipynb"]
    return manifest.finished and all(path.exists() for path in outputs)


def _read(path: Path) -> str | None:
    return path.read_text(encoding="utf-8") if path.is_file() else None
