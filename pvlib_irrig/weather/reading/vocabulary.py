"""What a column's heading means, in English, Spanish and Portuguese."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from pvlib_irrig.weather.reading.units import (
    find_unit,
    fold,
    foreign_unit,
    is_energy,
    without_units,
)


@cache
def _any_word(patterns: str) -> re.Pattern[str]:
    """A pattern for any of these whole words. Within one, `_` stands for an optional space."""
    return re.compile(r"\b(?:" + "|".join(patterns.split()).replace("_", " ?") + r")\b")


_TEMPERATURE = r"temp tempe\w* tmp t"
_SPEED = r"speed spd vel velo\w* rapidez intensidade?"
_WIND = "wind viento vento"
_AIR = r"air aire ar amb ambient\w* out outside outdoor ext exter\w+ dry_bulb bulbo_seco"
_MODULE = r"mod modul\w* panel\w* painel placa cell celda celula pv fv back bom array"
_SUN = r"irr irrad\w* rad radia\w* glob\w* g"
_PLANE = r"poa\w* gti g[bdr]?_i tilted inclinad[ao] in_plane plane_of_array glob_(?:inc|eff) g_poa"
_TILT = _any_word(r"tilt\w* inclin\w* plane plano coplanar array modul\w* panel")
_LEVEL = _any_word(r"hor horiz\w* [gdb]hi g[bd]?_h")
LIGHT = _any_word(r"illum\w* ilumin\w* k?lu?x par ppfd dni")
_AIR_ALONE = _any_word(_AIR)

# From the least telling name of each variable to the most.
_NAMES = {
    "poa_global": (
        _any_word(
            r"irr irrad\w* rad radia\w* solar\w* sol_?rad srad slr\w* sr rs rg g sw "
            r"short_wave p[iy]ran\w* insolation"
        ),
        _any_word(r"ghi glo glob\w* g_h gh sw_dwn? sw_in sw_down dw_solar ssrd rsds"),
        _any_word(_PLANE),
    ),
    "temp_air": (
        _any_word(_TEMPERATURE + r" tc tavg tmean tmed\w* tprom"),
        _any_word(
            r"t_2_m ta tair\w* tamb\w* tout text tdry tdb tmp[cf] air_t[cfk]? dry_bulb\w* "
            r"bulbo_seco temp_(?:air|amb|out|ext)\w* (?:air|amb|out)temp\w* tem_ins"
        ),
    ),
    "wind_speed": (
        _any_word(_WIND + r" v vv u_2 u_10 vel velo\w* anemomet\w+ speed"),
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
        r"gr etrn? extra\w* toa (?<!and\s)uv\w* par net neta liquida long_wave lw ir infra\w* "
        r"terrestrial refle\w* up upwelling out albedo alb zenith azimuth angle elevation ppfd "
        r"illum\w* dif\w+ temp\w* time hours horas duration volt\w* batt\w* rear back daily "
        r"az zen deg diari[ao] acum\w* cumul\w* accum\w*"
    ),
    "temp_air": _any_word(
        r"in(?!\s*$)(?=\stemp) (?<=temp\s)in inside indoor int inter\w+ room logger ptemp p_temp "
        r"panel\w* painel placa mod modul\w* cell celda celula pv fv back bom dew\w* rocio orvalho "
        r"wet\w* humed[oa] umido soil suelo solo ground water agua sea surface superficie skin sky "
        r"chill heat index feels? apparent aparente sensa\w+ batt\w* bateria cpu box caja case "
        r"cabinet invers?\w+ body p[iy]ran\w* globe globo black virtual potential rh humidity "
        r"t\s(?:m?s|se[cg]|min)$ array"
    ),
    "wind_speed": _any_word(
        r"dir dire\w+ wd deg degrees? gra[du]os gust\w* rafagas? rachas? raj rajadas? run "
        r"recorrido chill tx component\w* vertical batt\w* bateria volt\w* pv dc ac panel "
        r"fan pump rotor motor sound eastward northward zonal meridional"
    ),
    "temp_module": _any_word(r"volt\w* v a w kw current corriente power potencia irrad\w* ref id"),
    "pump": _any_word(r"temp\w* hours horas starts total wh kwh"),
}
_MEAN = _any_word(r"avg ave average mean med medi[ao] prom promedio wvc")
_NEUTRAL = _any_word(
    r"de del do da of the at in en a m s c ms h i \d+ horari[ao] hourly horizontal total tot "
    r"all_sky sfc ins inst instant\w* smp lgr sen n lbl incoming downward\w* surface down "
    r"hor seca valid\w* w watts? deg degrees gra[du]os "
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
    r"[ecmp]st lst yyyymmdd\w* datum fecha_?observacion"
)
_ABOUT_TIME = _any_word(
    r"gmt local std standard solar of day de del do la y e and medic\w+ m?s \d+ "
    r"valid observ\w+ start end mess"
)
_NOT_THE_TIME = _any_word(r"max\w* tmx tmn sunrise sunset zone interval gust instal\w+ suspen\w+")
_BEAM = _any_word(r"beam dir direc?t[ao]? gb bhi")
_DIFFUSE = _any_word(r"dif dif[fus]\w* gd dhi")
_REFLECTED = _any_word(r"refle\w* ground gr alb albedo")
_NORMAL = _any_word(r"normal dni bni gb_n")
_EAST, _NORTH = (
    _any_word(r"u ux ugrd uwnd uas eastward zonal"),
    _any_word(r"v uy vgrd vwnd vas northward meridional"),
)
VALUE = _any_word(r"value val valor valor_observado valor_medido reading lectura wert")
KEY = _any_word(
    r"variable var param\w* element\w* descri\w* sensor etiqueta metric measure(?:ment)? field "
    r"quantity magnitud channel type units? unidad\w*"
)
_ZONE_WORDS = _any_word("utc gmt local lst")


class Match(NamedTuple):
    """How well a heading names a variable. The greater match is the better column."""

    is_convertible: bool  # states no unit that is refused
    level: int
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
    heading = heading[:200]
    text = words(without_units(variable, heading))
    if _NOT_A_READING.search(text) or _LOOK_ALIKES[variable].search(text) or "%" in heading:
        return None
    names = _NAMES[variable]
    level = max((rank for rank, name in enumerate(names, 1) if name.search(text)), default=0)
    if variable in _PAIRS and all(word.search(text) for word in _PAIRS[variable]):
        level = len(names)
    if variable == "poa_global" and level:
        level = 3 if is_in_plane(heading) else min(level, 2)
    # W/m² alone tells irradiance, but degrees alone may be any temperature.
    is_likely = variable == "poa_global" or (variable == "temp_air" and _AIR_ALONE.fullmatch(text))
    unit, rest = find_unit(variable, heading), unknown_words(variable, heading)
    if not level and not (is_likely and unit):
        return None
    if level == 1 and rest and not re.search(r"\b(?!speed)\w\w", " ".join(names[0].findall(text))):
        return None  # a lone G, T, V or "speed" among other words
    usual = 0 if variable == "wind_speed" else 2
    return Match(
        not foreign_unit(heading, unit),
        level,
        not (is_energy(unit) or "energ" in text),
        not rest,
        -abs((height(heading) or usual) - usual),
        not is_mean(heading),
        bool(unit),
    )


def unknown_words(variable: str, heading: str) -> str:
    """What is left of a heading without the variable's names and units, and harmless words."""
    text = words(without_units(variable, heading))
    for known in (*reversed(_NAMES[variable]), _MEAN, _NEUTRAL):
        text = known.sub("", text)
    return text.strip()


def is_in_plane(heading: str) -> bool:
    """Whether a heading of irradiance says that it is measured on a tilted plane."""
    text = words(without_units("poa_global", heading))
    is_part = any(part.search(text) for part in (_any_word(_SUN), _BEAM, _DIFFUSE, _REFLECTED))
    is_tilted = is_part and (_TILT.search(text) or re.search(r"(?:beam|diff?|alb) s?inc\b", text))
    return bool(_NAMES["poa_global"][2].search(text) or is_tilted) and not _LEVEL.search(text)


def components(variable: str, headings: dict[int, str]) -> list[int]:
    """The columns that make up the irradiance on one plane, or the wind, if all are there."""
    texts = {at: words(without_units(variable, text)) for at, text in headings.items()}
    texts = {at: text for at, text in texts.items() if not _NOT_A_READING.search(text)}
    if variable == "wind_speed":
        north = {_NORTH.sub("*", text): at for at, text in texts.items() if _NORTH.search(text)}
        east = {_EAST.sub("*", text): at for at, text in texts.items() if _EAST.search(text)}
        pairs = [[east[text], north[text]] for text in east if text in north]
        return min(pairs, key=lambda pair: height(headings[pair[0]]) or 0, default=[])
    texts = {at: text for at, text in texts.items() if not re.search(r"clear|clrsky", text)}
    tilted = [at for at in texts if is_in_plane(headings[at])]
    level = [
        at
        for at in texts
        if _LEVEL.search(texts[at]) or re.fullmatch(r"di\w+ radiation", texts[at])
    ]
    for plane in (tilted, level) if variable == "poa_global" else ():
        ground = [at for at in plane if _REFLECTED.search(texts[at]) and plane is tilted]
        beam = [at for at in plane if _BEAM.search(texts[at]) and not _NORMAL.search(texts[at])]
        diffuse = [at for at in plane if _DIFFUSE.search(texts[at]) and at not in ground]
        if whole := [at for at in diffuse if texts[at] == "poa diffuse"]:  # pvlib's: sky and ground
            diffuse, ground = whole, []
        if len(beam) == len(diffuse) == 1 >= len(ground):
            return beam + diffuse + ground
    return []


def can_be_added(headings: list[str]) -> bool:
    """Whether these irradiances may be parts of one: none faces the sun, and no two planes mix."""
    texts = [words(heading) for heading in headings]
    is_mixed = any(map(is_in_plane, headings)) and any(map(_LEVEL.search, texts))
    is_whole = any((found := match("poa_global", each)) and found.level > 1 for each in headings)
    return not (is_mixed or is_whole or any(map(_NORMAL.search, texts)))


def is_mean(heading: str) -> bool:
    """Whether the heading calls its values averages."""
    return bool(_MEAN.search(words(heading)))


def height(heading: str) -> float | None:
    """The sensor's height that a heading states [m], as in WS10M, "a 2,5 m" or "at 6 ft"."""
    text = fold(without_units("wind_speed", heading))
    found = re.search(
        r"([0-9]{1,4}(?:[.,][0-9]+)?)[ _-]?(m(?:et\w+)?|cm|ft|feet|pies|')(?![a-z/])", text
    )
    found = found or re.match(r"(?:[uv]|ws)_?(100?)()\b", text)
    if not found:
        return None
    metres = float(found[1].replace(",", ".")) * {"": 1, "m": 1, "c": 0.01}.get(
        found[2][:1], 0.3048
    )
    return metres if 0.04 < metres <= 300 else None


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


def count_unit(heading: str) -> str | None:
    """The unit of a heading such as "t (s)" or "millis", which counts from the start of a log."""
    found = re.fullmatch(
        r"(?:(?:t|time|tiempo|tempo|elapsed|transcurrido) )+(ms|min|s)(?:e[cg]\w*|ut\w+)?"
        r"|millis|elapsed",
        words(heading),
    )
    return found and (found[1] or ("ms" if found[0] == "millis" else "s"))


def mentions_time(heading: str) -> bool:
    """Whether the heading has a word for a date or a time."""
    return bool(_TIME.search(words(heading)) or time_part(heading))


def is_other_time(heading: str) -> bool:
    """Whether the heading names the time of something else, such as a maximum."""
    return bool(_NOT_THE_TIME.search(words(heading)))
