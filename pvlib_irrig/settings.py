"""The settings file: a user's panel, pump, water, site and columns, in TOML."""

import codecs
import difflib
import json
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from pvlib_irrig._checks import version
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.guards import panel_cautions, warn
from pvlib_irrig.physics.panel import Panel, _is_set
from pvlib_irrig.physics.water import Water
from pvlib_irrig.weather.reading.options import OPTIONS, ReadOptions

_VERSION = 1
_MAX_BYTES = 100_000


def _layout() -> dict[str, dict[str, tuple[str, str]]]:
    """For each table and key of the file, the part of `Settings` and the field that it sets."""
    tables: dict[str, dict[str, tuple[str, str]]] = {"panel": {}, "pump": {}}
    tables["panel"]["preset"] = ("panel", "preset")
    for constant in fields(Panel):
        if constant.name.startswith("pump_"):
            tables["pump"][constant.name.removeprefix("pump_")] = ("panel", constant.name)
        else:
            tables["panel"][constant.name] = ("panel", constant.name)
    tables["water"] = {each.name: ("water", each.name) for each in fields(Water)}
    for name, option in OPTIONS.items():
        table, key = option.metadata["key"].split(".")
        tables.setdefault(table, {})[key] = ("reading", name)
    return tables


_TABLES = _layout()


@dataclass(frozen=True)
class Settings:
    """All that a settings file holds.

    Parameters
    ----------
    panel : Panel, optional
        The tables [panel] and [pump].
    reading : ReadOptions, optional
        How to read the weather file. Its tilt is replaced by the panel's.
    water : Water, optional
        The table [water].

    Examples
    --------
    >>> Settings(Panel(tilt=25)).reading.tilt
    25
    """

    panel: Panel = field(default_factory=Panel)
    reading: ReadOptions = field(default_factory=ReadOptions)
    water: Water = field(default_factory=Water)

    def __post_init__(self) -> None:
        object.__setattr__(self, "reading", replace(self.reading, tilt=self.panel.tilt))


def study_notes(settings: Settings) -> list[str]:
    """What a user should hear about the panel and the water before a study runs."""
    notes = panel_cautions(settings.panel, settings.water)
    if not settings.water.is_published:
        notes.append(
            "Your [water] is the case `yours` of the water appendix. The lessons keep the "
            "published water, because they follow the publications."
        )
    elif settings.water != Water():
        notes.append(
            "Your [water] changes nothing by itself, because it leaves no film. The water appendix "
            "uses its humidity and pressure for the named cases."
        )
    return notes


def load_settings(path: str | Path | None = None) -> Settings:
    """Read a settings file.

    Parameters
    ----------
    path : str or pathlib.Path, optional
        A TOML file in UTF-8 or UTF-16. With no path, the result holds the defaults.

    Returns
    -------
    Settings

    Raises
    ------
    InputError
        If the file cannot be read, or has an unknown key or an impossible value.

    Warns
    -----
    UserWarning
        If the panel is too efficient, as when `rated_power` is given without `area`.

    Examples
    --------
    >>> load_settings().panel.pump_power
    15.0
    """
    if not path:
        return Settings()
    settings = _read(Path(path))
    warn(panel_cautions(settings.panel, settings.water, pumps=False))
    return settings


def _read(path: Path) -> Settings:
    try:
        with path.open("rb") as file:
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
    """The text of a file that loads as these settings.

    Parameters
    ----------
    settings : Settings

    Returns
    -------
    str
        TOML, with the defaults left out.

    Examples
    --------
    >>> print(to_toml(Settings(water=Water(film_mm=0.1))))
    version = 1
    <BLANKLINE>
    [water]
    film_mm = 0.1
    """
    lines, defaults = [f"version = {_VERSION}"], Settings()
    for table, keys in _TABLES.items():
        entries = []
        for key, (part, name) in keys.items():
            if name == "preset":  # a preset's constants are written out
                continue
            value = getattr(getattr(settings, part), name)
            if _is_set(value, getattr(getattr(defaults, part), name)):
                entries.append(f"{key} = {_literal(value)}")
        if entries:
            lines += ["", f"[{table}]", *entries]
    return "\n".join(lines) + "\n"


def _literal(value: str | float) -> str:
    # JSON's strings, numbers and booleans are TOML's, except that TOML forbids a bare DEL.
    return json.dumps(value, ensure_ascii=False, default=float).replace("\x7f", "\\u007f")


def _from_tables(content: dict[str, Any]) -> Settings:
    version(content.pop("version", _VERSION), _VERSION)
    values: dict[str, dict[str, Any]] = {"panel": {}, "reading": {}, "water": {}}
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
    return Settings(panel, ReadOptions(**values["reading"]), Water(**values["water"]))


def _suggestion(name: str, known: Iterable[str]) -> str:
    for table, keys in _TABLES.items():
        for key, (_, target) in keys.items():
            if name in (key, target):
                return f"write it as {key} under [{table}]"
    close = difflib.get_close_matches(name.lower(), list(known), n=1)
    if close:
        return f"did you mean {close[0]!r}?"
    return "the choices are " + ", ".join(known)
