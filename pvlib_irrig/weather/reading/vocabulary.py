"""What a column's heading means, in English, Spanish and Portuguese."""

import re
from functools import lru_cache
from typing import NamedTuple

from pvlib_irrig.weather.reading.units import find_unit, fold, without_units


def _any_word(patterns: str) -> re.Pattern[str]:
    """A pattern for any of these whole words. Within one, `_` stands for an optional space."""
    return re.compile(r"\b(?:" + "|".join(patterns.split()).replace("_", " ?") + r")\b")


_TEMPERATURE = r"temp tempe\w* tmp t"
_SPEED = r"speed spd vel velo\w* rapidez intensidade?"
_WIND = "wind viento vento"
_AIR = r"air aire ar amb ambient\w* out outside outdoor ext exter\w+ dry_bulb bulbo_seco"
_MODULE = r"mod modul\w* panel\w* painel placa cell celda celula pv fv back bom array"
_AIR_ALONE = _any_word(_AIR)

# From the least telling name of each variable to the most.
_NAMES = {
    "poa_global": (
        _any_word(
            r"irr irrad\w* rad radia\w* solar\w* sol_?rad srad slr\w* sr rs rg g sw "
            r"short_wave p[iy]ran\w* insolation"
        ),
        _any_word(r"ghi glo glob\w* g_h gh sw_dwn? sw_in sw_down dw_solar ssrd rsds"),
        _any_word(r"poa\w* gti g_i tilted inclinad[ao] in_plane plane_of_array"),
    ),
    "temp_air": (
        _any_word(_TEMPERATURE + " tc"),
        _any_word(
            r"t_2_m ta tair\w* tamb\w* tout text tdry tdb tmp[cf] air_t[cfk]? dry_bulb\w* "
            r"bulbo_seco temp_(?:air|amb|out|ext)\w* (?:air|amb|out)temp\w* tem_ins"
        ),
    ),
    "wind_speed": (
        _any_word(_WIND + r" v vv u_2 u_10 vel velo\w* anemomet\w+"),
        _any_word(r"ws wspd wspeed wnd_spd wind_(?:speed|spd|vel)\w* vel_?v[ie]+nto ff ven_vel"),
    ),
    "temp_module": (
        _any_word(_MODULE),
        _any_word(r"t(?:emp)?_(?:mod|cell|panel|pv|back|array)\w* (?:mod|module|cell|pv)_temp\w*"),
    ),
    "pump": (_any_word(r"relay rele valve valvula"), _any_word(r"pump\w* bomba riego irrigation")),
}
# A pair of words, in either order, is as telling as a variable's best name.
_PAIRS = {
    "temp_air": (_any_word(_TEMPERATURE), _any_word(_AIR)),
    "wind_speed": (_any_word(_WIND), _any_word(_SPEED)),
    "temp_module": (_any_word(_TEMPERATURE), _any_word(_MODULE)),
}
_NOT_A_READING = _any_word(
    r"max\w* (?<!\d\s)min minim\w+ hi high low lo peak pico std\w* sd dev desv\w* tmx tmn flag qc "
    r"quality source uncert\w* units? (?<!pump\s)status count samp"
)
_LOOK_ALIKES = {
    "poa_global": _any_word(
        r"clear\w* clrsky cs despejado dni dhi bhi dir direc?t\w* dif diff\w* difus\w* beam gb gd "
        r"gr etrn? extra\w* toa uv\w* par net neta liquida long_wave lw ir infra\w* terrestrial "
        r"refle\w* up upwelling out albedo zenith azimuth angle elevation illum\w* lux klux umol "
        r"mv temp\w* time hours horas duration volt\w* batt\w* rear back daily diari[ao] acum\w* "
        r"cumul\w* accum\w*"
    ),
    "temp_air": _any_word(
        r"in(?!\s*$)(?=\stemp) (?<=temp\s)in inside indoor int inter\w+ room logger ptemp p_temp "
        r"panel\w* painel placa mod modul\w* cell celda celula pv fv back bom dew\w* rocio orvalho "
        r"wet\w* humed[oa] umido soil suelo solo ground water agua sea surface superficie skin sky "
        r"chill heat index feels? apparent aparente sensa\w+ batt\w* bateria cpu box caja case "
        r"cabinet invers?\w+ body p[iy]ran\w* globe globo black virtual potential rh humidity"
    ),
    "wind_speed": _any_word(
        r"dir dire\w+ wd deg degrees? gra[du]os gust\w* rafagas? rachas? raj rajadas? run "
        r"recorrido chill tx component\w* vertical batt\w* bateria volt\w* pv dc ac panel"
    ),
    "temp_module": _any_word(r"volt\w* v a w kw current corriente power potencia irrad\w* ref id"),
    "pump": _any_word(r"temp\w* hours horas starts total wh kwh"),
}
_MEAN = _any_word(r"avg ave average mean med medi[ao] prom promedio wvc")
_NEUTRAL = _any_word(
    r"de del do da of the at in en a m s c ms h i \d+ horari[ao] hourly horizontal total tot "
    r"all_sky sfc ins inst instant\w* smp lgr sen n lbl incoming downward\w* surface down "
    rf"{_AIR} {_SPEED}"
)
_TIME_PARTS = {
    "year": "year yr yyyy yy ano anio",
    "month": "month mo mon mes",
    "day": "day dy dd dia",
    "day_of_year": r"doy jday yday day_of_year julian(?:_day)? dia_juliano dia_d(?:el|o)_ano",
    "hour": "hour hr hh hora hrs horas hhmm hour_minute",
    "minute": "minute minutes min mi mn minuto minutos",
    "second": "second seconds sec ss segundo segundos",
}
_TIME = _any_word(
    r"time_(?:stamp)? date_(?:time)? fecha_(?:hora)? hora horario data_(?:hora)? tiempo tempo hour "
    r"hr hhmm stamp epoch unix_(?:time)? utc period_(?:end|start) ts dt momento instante "
    r"[ecmp]st lst"
)
_ABOUT_TIME = _any_word(
    r"gmt local std standard solar of day de del do la y e and medic\w+ m?s \d+"
)
_NOT_THE_TIME = _any_word(r"max\w* tmx tmn sunrise sunset zone elapsed interval gust")
_ZONE_WORDS = _any_word("utc gmt local lst")


class Match(NamedTuple):
    """How well a heading names a variable. The greater match is the better column."""

    level: int
    is_clear: bool  # holds no unknown word
    nearness: float  # of a wind sensor to the ground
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
    heading = heading[:200]
    text = words(without_units(variable, heading))
    if _NOT_A_READING.search(text) or _LOOK_ALIKES[variable].search(text) or "%" in heading:
        return None
    names = _NAMES[variable]
    level = max((rank for rank, name in enumerate(names, 1) if name.search(text)), default=0)
    if variable in _PAIRS and all(word.search(text) for word in _PAIRS[variable]):
        level = len(names)
    # W/m² alone tells irradiance, but degrees alone may be any temperature.
    is_likely = variable == "poa_global" or (variable == "temp_air" and _AIR_ALONE.fullmatch(text))
    if not level and not (is_likely and find_unit(variable, heading)):
        return None
    rest = text
    for known in (*reversed(names), _MEAN, _NEUTRAL):
        rest = known.sub("", rest)
    if level == 1 and rest.strip() and not re.search(r"\w\w", " ".join(names[0].findall(text))):
        return None  # a lone G, T or V among other words
    nearness = -(height(heading) or 0) if variable == "wind_speed" else 0
    return Match(
        level, not rest.strip(), nearness, not is_mean(heading), bool(find_unit(variable, heading))
    )


def is_mean(heading: str) -> bool:
    """Whether the heading calls its values averages."""
    return bool(_MEAN.search(words(heading)))


def height(heading: str) -> float | None:
    """The sensor's height that a heading states [m], as in WS10M or "Viento a 2,5 m"."""
    text = fold(without_units("wind_speed", heading))
    found = re.search(r"([0-9]{1,3}(?:[.,][0-9])?)[ _]?m(?:et\w+)?(?![a-z/])", text)
    found = found or re.match(r"(?:u|ws)_?(10)\b", text)
    return (float(found[1].replace(",", ".")) or None) if found else None


@lru_cache(maxsize=4096)
def time_part(heading: str) -> str | None:
    """The part of a date or time that this heading names, such as "month"."""
    text = _ZONE_WORDS.sub("", words(re.sub(r"\(.*", "", heading))).strip()
    for part, names in _TIME_PARTS.items():
        if _any_word(names).fullmatch(text):
            return part
    return {"mm": "month"}.get(text)


def is_time(heading: str) -> bool:
    """Whether the heading names the date or the time of a reading, and nothing else."""
    text = words(re.sub(r"[(\[].*", "", heading))
    is_only_time = _TIME.search(text) and not _ABOUT_TIME.sub("", _TIME.sub("", text)).strip()
    return bool(is_only_time or time_part(heading)) and "%" not in heading


def mentions_time(heading: str) -> bool:
    """Whether the heading has a word for a date or a time."""
    return bool(_TIME.search(words(heading)) or time_part(heading))


def is_other_time(heading: str) -> bool:
    """Whether the heading names the time of something else, such as a maximum."""
    return bool(_NOT_THE_TIME.search(words(heading)))
