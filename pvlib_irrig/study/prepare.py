"""Check a request for a study, and state all that each notebook's results will depend on."""

import ast
import hashlib
import json
import os
import sys
import textwrap
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from pvlib_irrig._checks import whole
from pvlib_irrig._files import write_text
from pvlib_irrig._layout import NOTEBOOKS, PACKAGE
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.guards import warn
from pvlib_irrig.settings import Settings, study_notes, to_toml
from pvlib_irrig.study import stages
from pvlib_irrig.study.folders import Folders, find, resolve
from pvlib_irrig.thesis.archive import PINS, pinned
from pvlib_irrig.thesis.download import sha256
from pvlib_irrig.thesis.sources import UIS, load_record, source_path

LIBRARIES = (
    "numpy", "scipy", "pandas", "matplotlib", "numba", "pvlib", "scikit-learn", "skrebate",
    "papermill",
)  # fmt: skip
_TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_ByStage = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Request:
    """What is asked of a data set's folders: for each stage, a key of all that it depends on."""

    folders: Folders
    keys: dict[str, dict[str, Any]]
    fallback: str = ""

    def save(self) -> None:
        """Record it, for the runner and the report. The caller holds the lock."""
        first_key = next(iter(self.keys.values()))  # every key holds the same settings
        write_text(self.folders.state("settings", "toml"), first_key["settings"])
        write_text(self.folders.state("fallback", "txt"), self.fallback)
        for stage, key in self.keys.items():
            write_text(self.folders.state(stage, "key"), json.dumps(key, indent=1))


def prepare(dataset: str, settings: Settings, out: str, given: Iterable[str]) -> Folders:
    """Check a request and record it; `given` holds NAME=VALUE for notebook parameters."""
    request = checked(dataset, settings, out, given)
    with request.folders.locked():
        request.save()
    return request.folders


def checked(
    dataset: str, settings: Settings, out: str, given: Iterable[str], goal: str = ""
) -> Request:
    """The request for the whole study, or for the notebook `goal`. No result is touched."""
    stages.check_order(goal)
    defaults = {stage: stages.defaults(stage) for stage in stages.NEEDS}
    every_default: dict[str, Any] = {}
    for own in defaults.values():
        every_default.update(own)
    values = parse(given, every_default)
    if goal:
        defaults = {stage: defaults[stage] for stage in (*stages.upstream(goal), goal)}

    source, fallback = resolve(dataset)
    if fallback:
        print(banner(fallback), file=sys.stderr)
    warn(study_notes(settings))
    download(source, defaults)
    keys = keys_for(source, settings, dict.fromkeys(defaults, values), defaults)

    # Refuse a day that is not in the record now, and not after minutes of work. The reading
    # takes time, so a request that was checked before is not checked again.
    if values.get("DAYS"):
        recorded = Folders.for_source(source, out, claim=False)
        if any(recorded.request(stage) != key for stage, key in keys.items()):
            load_record(source, settings).weather.select(values["DAYS"])
    return Request(Folders.for_source(source, out), keys, fallback)


def download(source: str, wanted: Iterable[str]) -> None:
    """Fetch the files that these stages read. Only a study of `uis` uses the network."""
    if source == UIS:
        pinned(_pinned_files(wanted, UIS), download=True)


def _pinned_files(wanted: Iterable[str], source: str) -> list[str]:
    """The downloads that any of these stages reads, each one once."""
    names = []
    for stage in wanted:
        names += stages.pinned_files(stage, source)
    return list(dict.fromkeys(names))


def keys_for(
    source: str, settings: Settings, given: _ByStage, defaults: _ByStage
) -> dict[str, dict[str, Any]]:
    """The key of each stage in `defaults`, with the values that are `given` for its parameters."""
    common = {
        "data": checksums(source),
        "settings": to_toml(settings),
        "package": _package_digest(),
        "libraries": {name: metadata.version(name) for name in LIBRARIES},
    }
    here = pinned(_pinned_files(defaults, source))
    keys = {}
    for stage, own in defaults.items():
        parameters: dict[str, Any] = {"DATASET": source}
        files = {}
        for name, default in own.items():
            if name in stages.SET_BY_THE_RUN:
                continue
            value = given[stage].get(name, default)
            parameters[name] = value
            if name.endswith("_FILE") and value:
                files[name] = _checksum(Path(value))
        keys[stage] = common | {
            "parameters": parameters,
            "files": files,
            "lacking": [name for name in stages.pinned_files(stage, source) if name not in here],
            "notebook": _notebook_digest(stage),
        }
    return json.loads(json.dumps(keys))  # as they will be read back: a tuple becomes a list


def banner(fallback: str) -> str:
    """The notice that `demo` stands in for `uis`."""
    text = (
        f"NOTE: {fallback} This run uses the `demo` data set, a typical year in Greensboro, "
        "North Carolina. Its results are NOT those of the thesis."
    )
    return "\n".join(["=" * 80, *textwrap.wrap(text, 80, break_long_words=False), "=" * 80])


def parse(given: Iterable[str], defaults: dict[str, Any]) -> dict[str, Any]:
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
    whole(values.get("SEED", 0), "SEED", 0, 2**31 - 1)
    for name, value in values.items():
        if type(defaults[name]) is int:  # a count, unless its default is 0
            whole(value, name, low=min(defaults[name], 1))
    return values


def _value(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        if name.endswith("_FILE") and text:
            return str(find(text))
        return text

    value = None
    if isinstance(default, bool):
        value = _TRUTH.get(text.lower())
    else:
        with suppress(SyntaxError, ValueError):
            value = ast.literal_eval(text)
    is_whole_for_a_float = type(value) is int and type(default) is float
    if type(value) is not type(default) and not is_whole_for_a_float:
        raise InputError(f"{name} takes a value like {default!r}, not {text!r}")
    return value


def checksums(source: str) -> dict[str, str]:
    """The SHA-256 of each of the source's files."""
    path = source_path(source)
    if source == UIS:
        return {name: pin["sha256"] for name, pin in PINS.items()}
    if not path.exists():
        raise InputError(f"there is no weather file {path}; a data set is uis, demo or a path")
    files = [path]
    if path.is_dir():
        files = sorted(each for each in path.iterdir() if each.is_file())
    found = {}
    for file in files:
        name = os.fsencode(file.name).decode(errors="replace")  # it may not be valid UTF-8
        found[name] = _checksum(file)
    return found


def _checksum(path: Path) -> str:
    try:
        return sha256(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def _package_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*")):
        if path.suffix in (".py", ".json", ".toml", ".jinja") and NOTEBOOKS not in path.parents:
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _notebook_digest(stage: str) -> str:
    cells = json.loads(stages.notebook_path(stage).read_text(encoding="utf-8"))["cells"]
    return hashlib.sha256(json.dumps([cell["source"] for cell in cells]).encode()).hexdigest()
