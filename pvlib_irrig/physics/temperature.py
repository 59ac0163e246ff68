"""The model as a pvlib temperature model: Series in, Series out."""

from __future__ import annotations

import warnings
from itertools import pairwise

import numpy as np
import pandas as pd

from pvlib_irrig._ranges import RANGES
from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics import guards
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.water import PUBLISHED_WATER, pulse_response
from pvlib_irrig.weather.placement import zone_name

_LONGEST_GAP = 3 * 3600.0  # s; across a longer one the weather is not guessed
_FEW_GAPS = 0.2  # in a schedule with regular steps, a gap follows at most this share of them
_MINUTES_AT_ONCE = 50_000  # bounds the working memory


def module_temperature(
    poa_global: pd.Series,
    temp_air: pd.Series | float,
    wind_speed: pd.Series | float,
    pump: pd.Series | bool | None = None,
    panel: Panel = UIS_PANEL,
    *,
    relative_humidity: pd.Series | float | None = None,
) -> pd.Series:
    """The panel's temperature, dry or under a given pump schedule.

    The panel has heat capacity, so each temperature depends on the weather before it. Between two
    stamps the weather follows a straight line. At the first stamp the panel is at the air's
    temperature. After a gap of more than three hours, it is as if the weather that ends the gap
    had lasted for those hours.

    Parameters
    ----------
    poa_global : pandas.Series
        Irradiance in the panel's plane, with a DatetimeIndex in any order. [W/m²]
    temp_air : pandas.Series or float
        Air temperature, on the same index. [°C]
    wind_speed : pandas.Series or float
        Wind at the panel's height, on the same index. [m/s]
    pump : pandas.Series of bool, or bool, optional
        Whether water flows. By default it never does. The index may be another one, such as that
        of `Run.to_frame`; with no time zone it is taken as the weather's local time. A value lasts
        for one usual step of its index, and the pump is off wherever there is no value. But in a
        log of changes, where each value differs from the one before, each lasts until the next.
    panel : Panel, default the UIS panel
        For a weather station's wind, use `Panel.preset("open_rack")`.
    relative_humidity : pandas.Series or float, optional
        It changes nothing, because this water leaves no film. It is accepted so that
        `module_temperature(**weather.to_frame())` takes any weather. [%]

    Returns
    -------
    pandas.Series
        `temp_module` at each stamp of `poa_global`; NaN where the weather is missing. [°C]

    Warns
    -----
    UserWarning
        If the schedule misses the weather's dates or leaves a pulse without its end, and
        wherever `simulate` warns.

    Notes
    -----
    Hourly stamps cannot show pulses of a minute. To add up an irrigated panel's energy, give the
    weather by the minute. docs/pvlib.md uses this function in a pvlib `ModelChain`.

    References
    ----------
    .. [1] Rojas Luna et al. (2020), Revista Colombiana de Tecnologías de Avanzada 2(36).

    Examples
    --------
    >>> sun = pd.Series(900.0, pd.date_range("2024-03-21 11:00", periods=3, freq="30min"))
    >>> module_temperature(sun, 25, 1).round(1).tolist()
    [25.0, 43.4, 43.5]
    >>> module_temperature(sun, 25, 1, pump=True).round(1).tolist()
    [25.0, 27.8, 27.8]
    """
    weather = _checked(poa_global=poa_global, temp_air=temp_air, wind_speed=wind_speed)
    known = weather.dropna().sort_index()
    if known.empty:
        return pd.Series(np.nan, weather.index, name="temp_module")
    seconds, values = _seconds(known.index, known.index[0]), known.to_numpy()
    if len(known) > 1 and np.median(np.diff(seconds)) > _LONGEST_GAP:
        raise InputError("the stamps are more than three hours apart: the model needs closer ones")
    guards.check_panel(known, panel)
    schedule = _schedule(pump, known.index)
    switches, states = _switches(schedule, known.index)

    temperature = np.empty(len(known))
    restarts = np.flatnonzero(np.diff(seconds) > _LONGEST_GAP) + 1
    for first, last in pairwise([0, *restarts, len(known)]):
        times, rows = seconds[first:last], values[first:last]
        if known.index[first] > weather.index.min():  # a gap comes before these rows
            times, rows = np.append(times[0] - _LONGEST_GAP, times), np.vstack([rows[0], rows])
        temperature[first:last] = _follow(times, rows, switches, states, panel)[first - last :]

    guards.warn(_cautions(seconds, known.temp_air.to_numpy(), switches, states, panel))
    guards.warn(guards.plane_cautions(poa_global.attrs.get("transposed_to"), panel))
    return pd.Series(temperature, known.index, name="temp_module").reindex(weather.index)


def _cautions(
    seconds: Floats, air: Floats, switches: Floats, states: Bools, panel: Panel
) -> list[str]:
    """The guards' sentences, from the pumping that falls within the weather."""
    times = np.union1d(seconds, switches.clip(seconds[0], seconds[-1]))
    starts = times[:-1]
    in_gap = np.diff(seconds)[np.searchsorted(seconds, starts, side="right") - 1] > _LONGEST_GAP
    is_on = states[np.searchsorted(switches, starts, side="right") - 1]
    minutes = np.where(is_on & ~in_gap, np.diff(times) / 60, 0)
    in_frost = minutes[np.interp(starts, seconds, air) <= guards.FROST_CELSIUS].sum()
    cautions = guards.panel_cautions(panel, PUBLISHED_WATER, pumps=bool(minutes.any()))
    if in_frost:
        how_much = f"That happens in {in_frost:,.0f} of its {minutes.sum():,.0f} minutes."
        cautions.append(guards.frost_caution(how_much))
    return cautions


def _follow(
    seconds: Floats, weather: Floats, switches: Floats, states: Bools, panel: Panel
) -> Floats:
    """The temperature at each of some times with no long gap, stepping by a minute at most."""
    inside = switches[(seconds[0] < switches) & (switches < seconds[-1])]
    times = np.unique(np.concatenate([np.arange(seconds[0], seconds[-1], 60), seconds, inside]))
    temperature = np.full(len(times), weather[0, 1])
    for first in range(0, len(times) - 1, _MINUTES_AT_ONCE):
        part = slice(first, first + _MINUTES_AT_ONCE + 1)
        sun, air, wind = (np.interp(times[part], seconds, column) for column in weather.T)
        pump = states[np.searchsorted(switches, times[part], side="right") - 1]
        temperature[part] = pulse_response(
            times[part], pump, sun, air, wind, panel, PUBLISHED_WATER, temperature[first]
        )
    return temperature[np.searchsorted(times, seconds)]


def _checked(**given: pd.Series | float) -> pd.DataFrame:
    index = _time_index(given["poa_global"], "poa_global")
    for name, values in given.items():
        if isinstance(values, pd.Series) and not values.index.equals(index):
            raise InputError(f"{name} must have the same index as poa_global")
    try:
        weather = pd.DataFrame(given, index).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"the weather must be numbers, one for each stamp: {error}") from error
    for name, column in weather.items():
        low, high, unit = RANGES[name]
        wrong = column[(column < low) | (column > high)]
        if len(wrong):
            fault = f"{name} cannot be {wrong.iloc[0]:g} {unit}, as at {wrong.index[0]}"
            if name == "temp_air" and wrong.iloc[0] > 150:
                fault += "; is it in kelvin?"
            raise InputError(fault)
    return weather.assign(wind_speed=weather.wind_speed.clip(0))


def _schedule(pump: pd.Series | bool | None, stamps: pd.DatetimeIndex) -> pd.Series | bool:
    """The pump's one state, or its states in order of time and in the zone of the stamps."""
    if pump is None or (np.ndim(pump) == 0 and pump in (0, 1)):
        return bool(pump)
    index = _time_index(pump, "pump")
    if not pd.Series(pump).astype(object).isin([0, 1]).all():
        raise InputError("pump must hold True and False, or 1 and 0, with no missing value")
    if index.tz is None:
        if zone_name(stamps.tz) in ("UTC", "Etc/UTC"):
            warnings.warn(
                "pump has no time zone, so it is taken as in UTC, like the weather. If it is on "
                "the site's clock, give it that zone with pump.tz_localize(ZONE).",
                stacklevel=3,
            )
        index = index.tz_localize(stamps.tz, ambiguous="NaT", nonexistent="NaT")
    elif stamps.tz is None:
        raise InputError("pump has a time zone and the weather has none: give both the same")
    else:
        index = index.tz_convert(stamps.tz)
    schedule = pd.Series(pump, dtype=bool).set_axis(index)[index.notna()].sort_index()

    # Either may cover only a part of the other, but they should not miss each other.
    dates, weathers = (each.tz_localize(None).normalize() for each in (schedule.index, stamps))
    unused, unscheduled = dates[schedule].difference(weathers), weathers.difference(dates)
    if len(unused) and len(unscheduled):
        warnings.warn(
            f"The schedule misses the weather: it pumps on {len(unused):,} dates that have no "
            f"weather (the first is {unused[0]:%Y-%m-%d}), and the panel stays dry on "
            f"{len(unscheduled):,} dates that have no schedule (the first is "
            f"{unscheduled[0]:%Y-%m-%d}). Make the schedule from the same frame as this weather.",
            stacklevel=3,
        )
    return schedule


def _switches(schedule: pd.Series | bool, stamps: pd.DatetimeIndex) -> tuple[Floats, Bools]:
    """The rising times [s after the first stamp] from which each state of the pump holds."""
    if isinstance(schedule, bool):
        return np.array([-np.inf]), np.array([schedule])
    starts, is_on = _seconds(schedule.index, stamps[0]), schedule.to_numpy()
    step = np.median(np.diff(starts)) if len(starts) > 1 else 60.0
    until_next = np.diff(starts, append=np.inf)
    runs_out = until_next > 1.5 * step  # these values last for one step, and then the pump is off

    is_log_of_changes = len(is_on) > 1 and (is_on[1:] != is_on[:-1]).all()
    if is_log_of_changes:
        runs_out[:-1] = False
        is_doubtful = runs_out & (starts + step < _seconds(stamps, stamps[0])[-1])
    elif is_on.all():  # a list of the steps in which the pump runs
        is_doubtful = np.zeros(len(is_on), dtype=bool)
    else:
        is_regular = runs_out[:-1].sum() <= _FEW_GAPS * len(starts)
        is_night = is_regular & (until_next > _LONGEST_GAP)  # as between the days of a run
        is_doubtful = runs_out & ~is_night
    cut_short = schedule.index[is_on & is_doubtful]
    if len(cut_short):
        warnings.warn(
            f"The schedule does not say when {len(cut_short):,} of its pulses end (the first is on "
            f"at {cut_short[0]:%Y-%m-%d %H:%M:%S}), so the pump stops after the usual step of "
            f"{step:g} s. If each state holds until the next, give only the changes, as "
            "pump[pump != pump.shift()], and let the last one turn the pump off.",
            stacklevel=3,
        )

    stops = starts[runs_out] + step
    times = np.concatenate([[-np.inf], starts, stops])
    states = np.concatenate([[False], is_on, np.zeros(len(stops), bool)])
    order = np.argsort(times)
    return times[order], states[order]


def _time_index(series: object, name: str) -> pd.DatetimeIndex:
    if not (isinstance(series, pd.Series) and isinstance(series.index, pd.DatetimeIndex)):
        raise InputError(f"{name} must be a Series with a DatetimeIndex")
    if series.index.has_duplicates or series.index.hasnans:
        raise InputError(f"the index of {name} has a repeated or a missing stamp")
    return series.index


def _seconds(index: pd.DatetimeIndex, origin: pd.Timestamp) -> Floats:
    return (index - origin).total_seconds().to_numpy()
