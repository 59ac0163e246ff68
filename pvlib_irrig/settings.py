"""The settings file: a user's panel, pump, site and columns, in TOML."""

import codecs
import difflib
import json
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.panel import FromArea, Panel
from pvlib_irrig.weather.reading.options import OPTIONS, ReadOptions

_VERSION = 1
_MAX_BYTES = 100_000


def _layout() -> dict[str, dict[str, tuple[str, str]]]:
    """For each table and key of the file, the part of `Settings` and the field that it sets."""
    tables: dict[str, dict[str, tuple[str, str]]] = {"panel": {}, "pump": {}}
    tables["panel"]["preset"] = ("panel", "preset")
    for constant in fields(Panel):
        key = constant.name.removeprefix("pump_")
        tables["panel" if key == constant.name else "pump"][key] = ("panel", constant.name)
    for name, option in OPTIONS.items():
        table, key = option.metadata["key"].split(".")
        tables.setdefault(table, {})[key] = ("reading", name)
    return tables


_TABLES = _layout()


@dataclass(frozen=True)
class Settings:
    """The panel, and how to read the weather file. The reader takes its tilt from the panel."""

    panel: Panel = field(default_factory=Panel)
    reading: ReadOptions = field(default_factory=ReadOptions)

    def __post_init__(self) -> None:
        object.__setattr__(self, "reading", replace(self.reading, tilt=self.panel.tilt))


def load_settings(path: str | Path | None = None) -> Settings:
    """Read a settings file; no path gives the defaults. Every fault is an `InputError`."""
    if not path:
        return Settings()
    try:
        with Path(path).open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
        if len(raw) > _MAX_BYTES:
            raise InputError(f"it is larger than {_MAX_BYTES:,} bytes")
        is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return _from_tables(tomllib.loads(raw.decode("utf-16" if is_utf16 else "utf-8-sig")))
    except OSError as error:
        cause = error.strerror
    except UnicodeDecodeError:
        cause = "it is not UTF-8 text; save it as UTF-8"
    except InputError as error:
        cause = str(error)
    except (ValueError, OverflowError, RecursionError) as error:
        cause = f"it is not valid TOML: {error}"
    raise InputError(f"settings file {path}: {cause}")


def to_toml(settings: Settings) -> str:
    """The text of a file that loads as these settings. Defaults are left out."""
    lines, defaults = [f"version = {_VERSION}"], Settings()
    for table, keys in _TABLES.items():
        entries = [
            f"{key} = {_literal(value)}"
            for key, (part, name) in keys.items()
            if name != "preset"  # a preset's constants are written out
            and _is_set(
                value := getattr(getattr(settings, part), name),
                getattr(getattr(defaults, part), name),
            )
        ]
        if entries:
            lines += ["", f"[{table}]", *entries]
    return "\n".join(lines) + "\n"


def _is_set(value: object, default: object) -> bool:
    return not isinstance(value, FromArea) if isinstance(default, FromArea) else value != default


def _literal(value: str | float) -> str:
    # JSON's strings, numbers and booleans are TOML's, except that TOML forbids a bare DEL.
    return json.dumps(value, ensure_ascii=False, default=float).replace("\x7f", "\\u007f")


def _from_tables(content: dict[str, Any]) -> Settings:
    version = content.pop("version", _VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"version must be {_VERSION}, not {version!r}")
    if version > _VERSION:
        raise InputError(
            f"version {version} is newer than this pvlib-irrig reads ({_VERSION}); upgrade it"
        )
    values: dict[str, dict[str, Any]] = {"panel": {}, "reading": {}}
    for table, entries in content.items():
        if table not in _TABLES:
            kind = "table" if isinstance(entries, dict) else "key"
            raise InputError(f"unknown {kind} {table!r}; {_suggestion(table, _TABLES)}")
        if not isinstance(entries, dict):
            raise InputError(f"{table} must be a table, headed [{table}]")
        for key, value in entries.items():
            if key not in _TABLES[table]:
                raise InputError(
                    f"unknown key {key!r} under [{table}]; {_suggestion(key, _TABLES[table])}"
                )
            part, name = _TABLES[table][key]
            values[part][name] = value
    panel = Panel.preset(values["panel"].pop("preset", "uis"), **values["panel"])
    return Settings(panel, ReadOptions(**values["reading"]))


def _suggestion(name: str, known: Iterable[str]) -> str:
    for table, keys in _TABLES.items():
        for key, (_, target) in keys.items():
            if name in (key, target):
                return f"write it as {key} under [{table}]"
    if close := difflib.get_close_matches(name.lower(), list(known), n=1):
        return f"did you mean {close[0]!r}?"
    return "the choices are " + ", ".join(known)
