"""What a column's heading means, by the words in words.toml."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from pvlib_irrig.weather.reading import units
from pvlib_irrig.weather.reading.units import fold, without_units
from pvlib_irrig.weather.variables import HUMIDITY


def _compiled(entry: Any) -> Any:
    if isinstance(entry, str):
        return re.compile(r"\b(?:" + "|".join(entry.split()).replace("_", " ?") + r")\b")
    if isinstance(entry, list):
        return list(map(_compiled, entry))
    return {key: _compiled(value) for key, value in entry.items()}


WORDS = _compiled(tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8")))
_ANY, _PART, _TIME = WORDS["any"], WORDS["component"], WORDS["time"]

# The levels at which a heading may name a variable. Above 0, each is a list of names in words.toml.
BY_UNIT = 0  # "W/m2", with no known name
BY_LOOSE_NAME = 1  # "Solar", "Temp", "Wind"
BY_EXACT_NAME = 2  # "GHI", "Air temperature", "Wind speed"
BY_PLANE = 3  # "POA": irradiance in the panel's plane


class Match(NamedTuple):
    """How well a heading names a variable. The greater match is the better column."""

    is_convertible: bool  # states no unit that is refused
    level: int  # of its best name
    is_power: bool  # rather than energy
    is_clear: bool  # holds no unknown word
    nearness: float  # of an anemometer to the ground, or of a thermometer to 2 m
    is_unaveraged: bool
    has_unit: bool


@lru_cache(maxsize=4096)
def words(heading: str) -> str:
    """A heading as lower-case words and numbers: "AirTC_Avg" gives "air tc avg"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200])
    return " ".join(re.findall(r"[a-z]+|[0-9]+", fold(spaced)))


@lru_cache(maxsize=4096)
def match(variable: str, heading: str) -> Match | None:
    """How well this heading names the variable; None for another quantity or a look-alike."""
    heading, own = heading[:200], WORDS[variable]
    if variable == HUMIDITY:
        heading = re.sub(r"(?i)%|percent|pct", " ", heading)
    text = _ANY["when"].sub("", words(without_units(variable, heading)))
    if _ANY["no_reading"].search(text) or own["unlike"].search(text) or "%" in heading:
        return None

    level = _level(variable, text)
    unit = units.find_unit(variable, heading)
    is_clear = not unknown_words(variable, heading)
    if level == BY_UNIT:
        # W/m² alone tells irradiance, but degrees alone may be any temperature.
        is_air = variable == "temp_air" and own["pair"][1].fullmatch(text)
        if not unit or not (variable == "poa_global" or is_air):
            return None
    if level == BY_LOOSE_NAME and not is_clear:
        # Among unknown words, a G, a T, a V or "speed" may stand for anything.
        names = own["names"][0].findall(text)
        if all(len(name) <= 1 or name == "speed" for name in names):
            return None

    best_height = 0 if variable == "wind_speed" else 2
    return Match(
        is_convertible=not units.foreign_unit(heading, unit),
        level=level,
        is_power=not (units.is_energy(unit) or "energ" in text),
        is_clear=is_clear,
        nearness=-abs((height(heading) or best_height) - best_height),
        is_unaveraged=not is_mean(heading),
        has_unit=bool(unit),
    )


def matches(variable: str, headings: dict[int, str]) -> dict[int, Match]:
    """Those of the headings that name the variable, and how well."""
    found = {}
    for column, heading in headings.items():
        how_well = match(variable, heading)
        if how_well:
            found[column] = how_well
    return found


def _level(variable: str, text: str) -> int:
    """The level of the most telling name among these words."""
    names, pair = WORDS[variable]["names"], WORDS[variable]["pair"]
    level = BY_UNIT
    for rank, name in enumerate(names, BY_LOOSE_NAME):
        if name.search(text):
            level = rank
    if pair[0].search(text) and pair[1].search(text):
        level = len(names)
    if _PART["horizontal"].search(text):  # "horizontal plane" is not the panel's
        return min(level, BY_EXACT_NAME)
    return level


def unknown_words(variable: str, heading: str) -> str:
    """What is left of a heading without the variable's names and units, and harmless words."""
    text, own = words(without_units(variable, heading)), WORDS[variable]
    for known in (*reversed(own["names"]), own["pair"][1], _ANY["mean"], _ANY["harmless"]):
        text = known.sub("", text)
    return text.strip()


def is_in_plane(heading: str) -> bool:
    """Whether a heading of irradiance says that it is measured on a tilted plane."""
    return _level("poa_global", words(heading)) == BY_PLANE


def components(variable: str, headings: dict[int, str]) -> list[int]:
    """The columns that make up the irradiance on one plane, or the wind, if all are there."""
    texts = {}
    for column, heading in headings.items():
        text = words(without_units(variable, heading))
        if not _ANY["no_reading"].search(text):
            texts[column] = text
    if variable == "wind_speed":
        return _wind_components(texts, headings)
    if variable == "poa_global":
        return _sun_components(texts, headings)
    return []


def _having(part: str, texts: dict[int, str]) -> set[int]:
    """The columns that name this component, but not under a clear sky."""
    return {at for at, text in texts.items() if _PART[part].search(text) and "clear" not in text}


def _wind_components(texts: dict[int, str], headings: dict[int, str]) -> list[int]:
    """The lowest two columns whose words are the same but for east and north."""
    east = {_PART["east"].sub("*", texts[at]): at for at in _having("east", texts)}
    north = {_PART["north"].sub("*", texts[at]): at for at in _having("north", texts)}
    pairs = sorted([east[text], north[text]] for text in east if text in north)
    return min(pairs, key=lambda pair: height(headings[pair[0]]) or 0, default=[])


def _sun_components(texts: dict[int, str], headings: dict[int, str]) -> list[int]:
    """One beam, one diffuse and perhaps one reflected part: tilted, or else horizontal."""
    tilted = {at for at in texts if is_in_plane(headings[at])}
    horizontal = _having("horizontal", texts) | (_having("diffuse", texts) - tilted)
    horizontal |= {at for at in texts if texts[at] == "direct radiation"}  # Open-Meteo's
    for plane in tilted, horizontal:
        beam = plane & (_having("beam", texts) - _having("normal", texts))
        ground = plane & tilted & _having("reflected", texts)
        diffuse = plane & (_having("diffuse", texts) - ground)
        sky_and_ground = {at for at in diffuse if texts[at] == "poa diffuse"}  # pvlib's
        if sky_and_ground:
            diffuse, ground = sky_and_ground, set()
        if len(beam) == 1 and len(diffuse) == 1 and len(ground) <= 1:
            return [*beam, *diffuse, *ground]
    return []


def can_be_added(headings: list[str]) -> bool:
    """Whether these irradiances may be parts of one: none faces the sun, and no two planes mix."""
    text = " ".join(map(words, headings))
    is_mixed = any(map(is_in_plane, headings)) and _PART["horizontal"].search(text)
    found = matches("poa_global", dict(enumerate(headings)))
    is_whole = any(each.level >= BY_EXACT_NAME for each in found.values())
    return not (is_mixed or is_whole or _PART["normal"].search(text))


def is_mean(heading: str) -> bool:
    """Whether the heading calls its values averages."""
    return bool(_ANY["mean"].search(words(heading)))


def height(heading: str) -> float | None:
    """The sensor's height that a heading states [m], as in WS10M, "a 2,5 m" or "at 6 ft"."""
    text = fold(without_units("wind_speed", heading))
    found = re.search(r"([0-9]+(?:[.,][0-9]+)?)[ _-]?(m(?:et\w+)?|cm|ft|feet|')(?![a-z/])", text)
    if not found:
        bare = re.match(r"(?:[uv]|ws)_?(100?)\b", text)  # u10 and ws100 leave out their metres
        return float(bare[1]) if bare else None
    metres = float(found[1].replace(",", "."))
    if found[2] == "cm":
        metres *= 0.01
    elif found[2] in ("ft", "feet", "'"):
        metres *= 0.3048
    return metres if 0.04 < metres <= 300 else None


@lru_cache(maxsize=4096)
def time_part(heading: str) -> str | None:
    """The part of a date or time that this heading names, such as "month"."""
    text = _TIME["zone"].sub("", words(re.sub(r"\(.*", "", heading))).strip()
    for part, names in WORDS["part"].items():
        if names.fullmatch(text):
            return part
    return None


def count_unit(heading: str) -> str | None:
    """The unit of a heading such as "t (s)" or "millis", which counts from the start of a log."""
    found = _TIME["elapsed"].fullmatch(words(heading))
    if not found:
        return None
    if found[0] == "millis":
        return "ms"
    return found[1] or "s"


def is_time(heading: str) -> bool:
    """Whether the heading names the date or the time of a reading, and nothing else."""
    rest, found = _TIME["names"].subn("", words(re.sub(r"[(\[].*", "", heading)))
    is_only_time = found and not _TIME["harmless"].sub("", rest).strip()
    return bool(is_only_time or time_part(heading)) and "%" not in heading


def mentions_time(heading: str) -> bool:
    """Whether the heading has a word for a date or a time."""
    return bool(_TIME["names"].search(words(heading)) or time_part(heading))


def is_other_time(heading: str) -> bool:
    """Whether the heading names the time of something else, such as a maximum."""
    return bool(_TIME["unlike"].search(words(heading)))
