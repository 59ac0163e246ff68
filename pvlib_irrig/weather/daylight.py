"""The light that a record shows, against the light that the sun can give."""

import numpy as np
import pandas as pd

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.weather._clock import moment
from pvlib_irrig.weather.reading.clocks import step_of
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.notes import Caution, Question
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.spelling import DAY

BRIGHT = 50.0  # W/m²; far above any twilight
_SOLAR_CONSTANT = 1361.0  # W/m², above the air


def spells(times: Floats, offsets: Floats, sun: Floats) -> pd.DataFrame:
    """Each unbroken stretch of light, in order. In a sound record, each is one day's.

    Returns
    -------
    pandas.DataFrame
        `start` and `stop` [s since 1970]; `middle`, in which dawn and dusk count more than
        clouds; the clock's `offset` from UTC [s]; `hours`; `peak` [W/m²]; `energy` [Wh/m²];
        `blazing`, the hours above the solar constant; and `is_whole`, whether its dawn and its
        dusk were both seen.
    """
    rows = np.flatnonzero(~np.isnan(sun))
    rows = rows[np.argsort(times[rows], kind="stable")]
    times, sun = times[rows], sun[rows]
    step = step_of(times)

    # Light is what stands above the sensor's offset at night, by a hundredth of full sun.
    some = sun[:: len(sun) // 100_000 + 1]
    night_level, full_sun = np.quantile(some, [0.05, 0.99])
    lit = np.flatnonzero(sun > min(night_level, 25) + full_sun / 100)
    light = sun[lit]

    # A spell begins after an hour and a half with no light.
    is_first = np.diff(times[lit], prepend=-np.inf) > 1.5 * max(3600, step)
    is_last = np.roll(is_first, -1)
    first, last = lit[is_first], lit[is_last]
    edges = np.flatnonzero(is_first)
    counts = np.diff(edges, append=len(lit))

    def totals(values: np.ndarray) -> Floats:
        """The sum over each spell, of one value for each lit row."""
        return np.add.reduceat(values, edges, dtype=float)

    peak = np.maximum.reduceat(light, edges)
    hours = (times[last] - times[first] + step) / 3600
    weight = np.minimum(light, np.repeat(peak / 4, counts))
    # Light that begins or ends in full sun, beside a gap in the rows, was cut off.
    follows_gap = np.diff(times, prepend=-np.inf, append=np.inf) > 1.5 * step
    has_dawn = ~follows_gap[first] | (sun[first] < peak / 5)
    has_dusk = ~follows_gap[last + 1] | (sun[last] < peak / 5)
    columns = {
        "start": times[first],
        "stop": times[last],
        "middle": totals(weight * times[lit]) / totals(weight),
        "offset": offsets[rows[first]],
        "hours": hours,
        "peak": peak,
        "energy": hours * totals(light) / counts,
        "blazing": hours * totals(light > _SOLAR_CONSTANT) / counts,
        "is_whole": has_dawn & has_dusk & (hours > 4) & (hours < 22),
    }
    return pd.DataFrame(columns)


def possible(times: Floats, latitude: float) -> tuple[Floats, Floats]:
    """The hours of each time's day, and its energy on a level plane above the air [Wh/m²].

    The declination is Cooper's, and the sun is taken at its mean distance.
    """
    declination = np.radians(23.45) * np.sin(2 * np.pi * (times / DAY + 285) / 365.2425)
    phi = np.radians(latitude)
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))
    height = np.cos(phi) * np.cos(declination) * np.sin(sunset)
    height += sunset * np.sin(phi) * np.sin(declination)
    return 24 / np.pi * sunset, 24 / np.pi * _SOLAR_CONSTANT * height


def checked_latitude(
    days: pd.DataFrame, site: Format, options: ReadOptions, notes: list[str]
) -> float | None:
    """The site's latitude, or None if these whole days cannot have happened there."""
    if site.latitude is None:
        return None
    hours, energy = possible(days["middle"].to_numpy(), site.latitude)
    opposite_hours = 24 - hours
    seen = days["hours"] + 0.5  # the first and the last light are too faint to count
    is_level = (options.transpose or site.is_energy) and not site.is_in_plane
    better_opposite = abs(seen - hours) - abs(seen - opposite_hours)  # [hours]
    is_too_sunny = days["energy"] > 0.9 * energy + 200
    if better_opposite.mean() > 1:
        doubt = "the days are as long as in the other hemisphere"
    elif is_level and is_too_sunny.mean() > 0.25:
        doubt = "a level sensor cannot get so much sun there, unless the irradiance's unit is wrong"
    else:
        return site.latitude
    text = f"Check the latitude, {site.latitude:g}°: {doubt}."
    notes.append(Caution(f"{text} South of the equator, give a negative --latitude DEGREES."))
    return None


def check_brightness(
    days: pd.DataFrame, site: Format, options: ReadOptions, notes: list[str]
) -> None:
    """Point out light that is brighter than the sun for hours, or too dim for days so long."""
    blazing = days["start"][days["blazing"] >= 2]
    if len(blazing):
        text = (
            f"Check the irradiance: it is brighter than the sun for hours (days: {len(blazing):,}; "
            f"the first: {moment(blazing.iloc[0])}), as when each row holds the energy of a longer "
            "interval. Give its true unit with --irradiance-unit"
        )
        is_unit_known = options.irradiance_unit or site.name == PLAIN
        if is_unit_known or len(blazing) < len(days) / 10:
            notes.append(Caution(f"{text}."))
        else:
            notes.append(Question(text))

    # The longer the day, the higher its sun. A few days may be overcast, but hardly a fortnight.
    days = days[days["hours"].between(7, 20)]
    peaks = days["peak"] / days["hours"]  # in W/m² for each hour; a clear day has about 80
    ends_dim_fortnight = peaks.rolling(14).max() < 18
    is_dim_throughout = len(days) >= 3 and peaks.max() < 12
    is_dim = ends_dim_fortnight | is_dim_throughout
    if is_dim.any():
        day = days[is_dim].iloc[0]
        text = (
            f"Check the irradiance: it is too dim for the length of its days (at most "
            f"{day['peak']:.0f} W/m² in the {day['hours']:.0f} hours from {moment(day['start'])}), "
            "as when it is in langleys. If so, give --irradiance-unit."
        )
        notes.append(Caution(text))


def remove_night_light(
    times: Floats,
    values: dict[str, Floats],
    days: pd.DataFrame,
    noon: float | None,
    latitude: float | None,
    notes: list[str],
) -> None:
    """Take sunshine at night as missing, in place.

    Night is told by the distance from `noon`, the hour on which the record's own light is centred,
    so that a clock that is wrong throughout is not taken for it.
    """
    sun = values["poa_global"]
    bright = np.flatnonzero(sun > BRIGHT)
    borders = (days["stop"] + days["start"].shift(-1))[:-1] / 2  # between one spell and the next
    spell = np.searchsorted(borders, times[bright])
    from_noon = np.abs((times[bright] / 3600 - (noon or 12) + 12) % 24 - 12)  # [hours]

    is_at_midnight = ((times[bright] + 1800) % DAY <= 3600) & (from_noon > 8.5)
    is_false_spell = days.index.isin(spell[is_at_midnight]) & ~_may_be_midnight_sun(days)
    is_night = is_false_spell[spell]
    if noon is not None:
        is_night |= (from_noon > 6.5) & _is_far_from_noon(days, noon)[spell]
    if noon is not None and latitude is not None:
        day_hours, _ = possible(days["middle"].to_numpy(), latitude)
        is_night |= from_noon > day_hours[spell] / 2 + 2
    rows = bright[is_night]
    if not rows.size:
        return

    rows = rows[np.argsort(times[rows])]
    text = f"Rows left out as impossible, with sunshine at night: {len(rows):,} (the first: "
    text += f"{sun[rows[0]]:g} W/m² at {moment(times[rows[0]])}). Check the clock and the sensor."
    notes.append(Caution(text))
    sun[rows] = np.nan
    is_apart = np.diff(times[rows], prepend=-np.inf, append=np.inf) > 3600
    lone_rows = rows[is_apart[:-1] & is_apart[1:]]
    for column in values.values():  # a lone row is a day's summary, and goes whole
        column[lone_rows] = np.nan
    is_in_false_spell = is_false_spell[np.searchsorted(borders, times)]
    sun[is_in_false_spell & (sun > 0)] = np.nan  # its dawn and its dusk go too


def _may_be_midnight_sun(days: pd.DataFrame) -> Bools:
    """The midnight sun lasts for weeks, or comes gradually: never beside a day of usual length."""
    is_ordinary = days["is_whole"] & (days["hours"] < 16)
    is_near_ordinary = is_ordinary.rolling(5, min_periods=1, center=True).max() > 0
    lasts_weeks = days["hours"] >= 14 * 24
    return (lasts_weeks | ~is_near_ordinary).to_numpy()


def _is_far_from_noon(days: pd.DataFrame, noon: float) -> Bools:
    """Whether each spell stays five hours or more away from noon."""
    since_evening = (days["start"] - 3600 * (noon + 5)) % DAY
    return (since_evening + days["stop"] - days["start"] < 14 * 3600).to_numpy()
