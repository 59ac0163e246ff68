"""One date or one time of day, as each language and program spells it."""

import re
from datetime import date, timedelta
from functools import lru_cache
from math import nan
from typing import TypeVar

from pvlib_irrig._types import Ints
from pvlib_irrig.weather.reading.options import parse_zone
from pvlib_irrig.weather.reading.units import fold

# A written date is packed into one integer, so that a column of them is an array: its kind, then
# three numbers of four digits. Zero is no date.
# The kinds: year, month and day, where month 0 makes it the day of the year; three numbers in
# some order; a day's count.
KNOWN, OPEN, UNDATED = 1, 2, 3
NO_YEAR = 9999
DAY = 86_400  # seconds

_MONTHS = "jan|ene feb|fev mar apr|abr may|mai jun jul aug|ago sep|set oct|out nov dec|dic|dez"
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun|lun|mie|jue|vie|sab|dom|martes|seg|ter|qu[ai]|sex)\S*"
_DATE_FILLER = re.compile(r"\b(?:del?|of|at|a las|as)\b|(?<=[0-9])(?:st|nd|rd|th)\b")
_CLOCK = re.compile(
    r"(?P<hour>[0-9]{1,2})(?:(?P<mark>[:h.]?)(?P<minute>[0-9]{2})"
    r"(?:(?P=mark)(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?)? ?(?:h|hrs?|hs)?\.?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|d[ae] (?:la )?(?P<period>man\w+|madrugada|tarde|no\w+e))?"
    r" ?(?P<zone>z|(?:utc|gmt)? ?[-+][0-9:]{1,5}|utc|gmt|[a-z]{1,3}t)?"
)
# Where a stamp's time begins: at 14:30 or 2 pm, or after a date as in 20240321:1430 or 21T1430.
_CLOCK_START = re.compile(
    r"(?<![0-9])(?:(?<=[0-9]{8}):(?=[0-9]{4}$)|(?=[0-9]{1,2}(?:[:h][0-9]{2}| ?[ap]\.? ?m\b)))"
    r"|(?<=[0-9]{8})[:T _](?=[0-9]{4})|(?<=[0-9]{2})[T ](?=(?:\d\d\.[0-9.]{2,5}|[0-9]{1,4})Z?$)",
    re.IGNORECASE,
)
_WITHOUT_YEAR = re.compile(r"\d\d?/\d\d?|\d\d-\d\d|\d\d?\W[a-z]{3,}|[a-z]{3,}\W+\d\d?", re.ASCII)
_Whole = TypeVar("_Whole", int, Ints)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_UNIX_EPOCH = date(1970, 1, 1)


def pack(kind: int, first: _Whole, second: _Whole, third: _Whole) -> _Whole:
    """A written date as one integer, or arrays of them as one array."""
    return ((kind * 10_000 + first) * 10_000 + second) * 10_000 + third


def unpack(code: int) -> tuple[int, int, int, int]:
    """The kind and the three numbers of a packed date."""
    return code // 10**12, code // 10**8 % 10_000, code // 10_000 % 10_000, code % 10_000


def full_year(year: int) -> int:
    """A year of two digits lies from 1970 to 2069."""
    if year >= 100:
        return year
    if year >= 70:
        return 1900 + year
    return 2000 + year


@lru_cache(maxsize=65_536)
def parse_date(text: str) -> int:
    """A packed date, or 0."""
    text = re.sub(_WEEKDAY, "", fold(text[:60])).strip(" ,t_-@'")
    text = " ".join(_DATE_FILLER.sub(" ", text).split())
    if re.fullmatch(r"(?:19|20)[0-9]{6}", text):
        return pack(KNOWN, int(text[:4]), int(text[4:6]), int(text[6:]))
    if _WITHOUT_YEAR.fullmatch(text):
        text += f" {NO_YEAR}"
    if re.search(r"[^-/., \w]|[0-9]{5}", text):
        return 0
    numbers = re.findall("[0-9]+", text)
    names = re.findall("[a-z]+", text)
    if len(numbers) == 3 and not names and "," not in text:
        return _numbered_date(*numbers)
    if len(numbers) == 2 and len(names) == 1:
        return _named_date(names[0], *numbers)
    return 0


def _numbered_date(first: str, second: str, third: str) -> int:
    """The middle number is a day or a month. Only a full year at the start settles the order."""
    if len(second) > 2 or int(second) == 0:
        return 0
    kind = KNOWN if len(first) == 4 else OPEN
    return pack(kind, int(first), int(second), int(third))


def _named_date(name: str, first: str, second: str) -> int:
    """A date with its month's name. The day comes before the year, unless a full year leads."""
    if len(first) == 4:
        year, day = first, second
    else:
        day, year = first, second
    for month, spellings in enumerate(_MONTHS.split(), 1):
        if re.match(spellings, name):
            return pack(KNOWN, full_year(int(year)), month, int(day))
    return 0


@lru_cache(maxsize=131_072)
def parse_clock(text: str) -> tuple[float, float]:
    """Seconds after midnight and the stated offset from UTC [s]; NaN for what is not there."""
    found = _CLOCK.fullmatch(fold(text[:60]).lstrip("t_- '"))
    if not found:
        return nan, nan
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    half = found["half"] or found["period"]
    if half and hour <= 12:
        # "De la noche" is after noon, except that its 12 is midnight.
        is_late = half in ("p", "tarde") or (half.startswith("no") and hour != 12)
        hour = hour % 12 + 12 * is_late
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second >= 61 or seconds >= DAY + 3600:
        return nan, nan
    return seconds, _offset(found["zone"] or "")


def _offset(text: str) -> float:
    """The offset from UTC that follows a time [s]. A name such as CST may mean several: NaN."""
    if not re.search(r"[0-9]|^(?:z|utc|gmt)$", text):
        return nan
    zone = parse_zone(text)
    offset = zone.utcoffset(None) if zone else None
    return nan if offset is None else offset.total_seconds()


def parse_stamp(text: str) -> tuple[int, float, float]:
    """A cell's packed date, seconds after midnight and offset from UTC, as far as it has them."""
    text = text[:80].strip()
    if re.fullmatch(r"[0-9]{5,14}(?:[.,][0-9]*)?", text):
        return _numeric_stamp(text.replace(",", "."))
    code = parse_date(text)
    start = _CLOCK_START.search(text)
    if code or not start:  # a date alone, or nothing
        return code, nan, nan

    before, clock = text[: start.start()], text[start.end() :]
    if before:
        code = parse_date(before)
        if not code:
            return 0, nan, nan
        return code, *parse_clock(clock)
    # The time comes first, and a date may follow it.
    pieces = text.rsplit(None, 1)
    if len(pieces) == 2 and parse_date(pieces[1]):
        return parse_date(pieces[1]), *parse_clock(pieces[0].rstrip(","))
    return 0, *parse_clock(clock)


def _numeric_stamp(text: str) -> tuple[int, float, float]:
    """Digits run together, a spreadsheet's count of days, or Unix time in s or ms."""
    digits, value = text.removesuffix(".0"), float(text)
    if re.fullmatch(r"(?:19|20)[0-9]{2}[01][0-9][0-3][0-9](?:[0-9]{2}){0,3}", digits):
        return parse_date(digits[:8]), *parse_clock(digits[8:])
    if 10_000 <= value < 80_000:
        epoch, seconds, offset = _SPREADSHEET_EPOCH, round(value * DAY), nan
    elif 1e8 <= value < 4e9:
        epoch, seconds, offset = _UNIX_EPOCH, round(value), 0.0
    elif 1e11 <= value < 4e12:
        epoch, seconds, offset = _UNIX_EPOCH, round(value / 1000), 0.0
    else:
        return 0, nan, nan
    day = epoch + timedelta(days=seconds // DAY)
    return pack(KNOWN, day.year, day.month, day.day), seconds % DAY, offset
