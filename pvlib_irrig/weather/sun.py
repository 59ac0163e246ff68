"""What the daylight says of a record's clock: its zone, its stamps, and whether it steps."""

from datetime import timedelta, timezone, tzinfo

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats
from pvlib_irrig.weather._clock import clock, moment
from pvlib_irrig.weather.daylight import BRIGHT
from pvlib_irrig.weather.reading.clocks import step_of
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.notes import Caution, Question
from pvlib_irrig.weather.reading.spelling import DAY

TO_MIDDLE = {"instant": 0.0, "start": 0.5, "end": -0.5}  # from a stamp, in steps
_ENOUGH_ROWS = 200_000  # to find the centre of daylight


def centre(times: Floats, sun: Floats) -> float | None:
    """The hour on which daylight is centred, if the rows span enough of a day to tell."""
    if len(times) > _ENOUGH_ROWS:
        some = np.random.default_rng(0).choice(len(times), _ENOUGH_ROWS)
        times, sun = times[some], sun[some]
    seconds = times % DAY
    light = np.nan_to_num(sun).clip(0, 2000)
    hours = (seconds // 3600).astype(int)
    rows = np.bincount(hours, minlength=24)
    if np.count_nonzero(rows) < 10:
        return None
    hourly_light = np.bincount(hours, light, 24) / rows.clip(1)
    hourly_time = np.bincount(hours, seconds, 24) / rows.clip(1)
    # The mean is taken on a circle, since daylight on a wrong clock may run through midnight.
    resultant = (hourly_light * np.exp(2j * np.pi * hourly_time / DAY)).sum()
    if abs(resultant) <= 0.3 * hourly_light.sum():  # the light is spread round the clock
        return None
    return float(np.angle(resultant) * 12 / np.pi % 24)


def fits_utc(times: Floats, sun: Floats, longitude: float | None) -> bool:
    """Whether daylight falls where it would in UTC, at a site whose own clock is far from that."""
    if longitude is None or abs(longitude) < 35:
        return False
    noon = centre(times, sun)
    return noon is not None and abs((noon + longitude / 15) % 24 - 12) < 1


def site_zone(times: Floats, sun: Floats, known: Format, notes: list[str]) -> tzinfo:
    """A clock for the site of stamps in UTC."""
    if known.longitude is not None:
        basis = "the longitude"
        hours = round(known.longitude / 15)
    else:
        basis = "the hours of daylight"
        to_middle = TO_MIDDLE[known.stamps or "instant"] * step_of(times)
        noon = centre(times + to_middle, sun)
        hours = 0
        if noon is not None and abs(noon - 12) >= 1.5:
            hours = round(12 - noon)
    zone = timezone(timedelta(hours=hours))
    notes.append(
        f"The stamps are in UTC. The site's clock was taken as {zone}, from {basis}; "
        f"--timezone ZONE sets it."
    )
    return zone


def check_noon(
    times: Floats, sun: Floats, noon: float | None, known: Format, notes: list[str]
) -> None:
    """Point out daylight that is centred far from noon, or that lasts through most nights."""
    midnight = sun[(times.astype(np.int64) + 1800) % DAY <= 3600]
    is_lit = (midnight > BRIGHT).sum() > 0.2 * len(midnight) and np.ptp(times) > DAY / 2
    if noon is not None and abs(noon - 12.5) >= 3:
        text = f"daylight is centred on {clock(60 * noon)}, so the stamps may not be in local time"
        text += ". Give their zone with --clock UTC, and the site's with --timezone ZONE"
        if is_lit and known.name != PLAIN:  # midnight would cut each day's light in two
            notes.append(Question(text))
        else:
            notes.append(Caution(f"Check the clock: {text}."))
    elif is_lit and abs(known.latitude or 0) < 66:
        notes.append(Caution("Check the irradiance: it shows sunshine at night."))


def check_steps(days: pd.DataFrame, notes: list[str]) -> None:
    """Point out the day from which these whole days are centred on another time than before."""
    noons = pd.Series(np.unwrap(_solar_minutes(days, 0, 0), period=1440))
    steps, jumps = _lasting_changes(noons), noons.diff()
    # Clouds move the middle of one day by up to two hours, but hardly that of five.
    days_on_shorter_side = np.minimum(noons.index, len(noons) - noons.index).to_numpy().clip(1, 5)
    is_step = abs(steps) > 45 + 25 * (5 - days_on_shorter_side)
    is_jump = abs(jumps) > 170

    # A clock takes dawn and dusk along with the middle. Clouds leave them where they were.
    halfway = (days["start"] + days["stop"]) / 2
    halfways = noons + (halfway - days["middle"]).to_numpy() / 60
    is_step &= _goes_along(_lasting_changes(halfways), steps)
    is_jump &= _goes_along(halfways.diff(), jumps)

    shifts = steps.where(is_step, jumps)[is_step | is_jump]
    if shifts.empty:
        return
    at = abs(jumps)[shifts.index].idxmax()
    minutes, day = shifts[at], days.iloc[at]
    text = f"From {moment(day['middle'])[:10]}, daylight is centred {_beside(minutes)} its old time"
    if abs(minutes) < 80 and np.isnan(day["offset"]):
        notes.append(f"{text}. If daylight saving moved the clock, give --timezone ZONE.")
    else:
        notes.append(Caution(f"Check the clock: it seems to shift in mid-record. {text}."))


def _lasting_changes(minutes: pd.Series) -> pd.Series:
    """How much later a time of day is in the five days from each day than in the five before."""
    before = minutes.rolling(5, min_periods=1).median().shift()
    after = minutes[::-1].rolling(5, min_periods=1).median()[::-1]
    return _shorter_way(after - before)


def _goes_along(changes: pd.Series, others: pd.Series) -> pd.Series:
    """Whether each change of a time of day covers more than half of the other [minutes]."""
    shortfall = _shorter_way(others - changes)
    return shortfall / others < 0.5


def _shorter_way(minutes: pd.Series) -> pd.Series:
    """Round the clock, 13 hours later is 11 hours earlier."""
    return (minutes + 720) % 1440 - 720


def stamps_by_noon(days: pd.DataFrame, step: float, known: Format, notes: list[str]) -> str:
    """What the stamps mark. Where the site is known, solar noon tests that, or settles it."""
    if known.stamps:
        stamps = known.stamps
    elif known.is_energy:  # a sum is written when its interval is over
        stamps = "end"
    else:
        stamps = "instant"
    if known.longitude is None or days.empty:
        return stamps

    sunny = days[days["energy"] > days["energy"].max() / 2]
    solar = _solar_minutes(sunny, known.longitude, round(known.longitude / 15))
    late = float(np.median(solar)) - 720  # of the daylight's centre, after solar noon [minutes]
    step_minutes = step / 60
    errors = {name: late + step_minutes * share for name, share in TO_MIDDLE.items()}
    best = min(errors, key=lambda name: abs(errors[name]))
    # A tilted sensor may face east or west, and a short step hides behind the clouds' own error.
    can_tell = known.stamps is None and not known.is_in_plane and step_minutes >= 30
    if can_tell and best != stamps and abs(errors[best]) < step_minutes / 6:
        notes.append(
            f"Daylight is centred {_beside(late)} solar noon, which shows what the stamps mark."
        )
        return best

    error = errors[stamps]
    if sunny["offset"].hasnans and -75 < error < 100:  # a legal clock is whole hours from the sun's
        error = (error + 30) % 60 - 30
    if abs(error) > 24:
        notes.append(
            Caution(
                f"Check the clock: daylight is centred {_beside(error)} solar noon. Unless legal "
                "time or a sensor facing east or west explains that, see --stamps and --clock ZONE."
            )
        )
    return stamps


def _beside(minutes: float) -> str:
    return f"{abs(minutes):.0f} min {'after' if minutes > 0 else 'before'}"


def _solar_minutes(days: pd.DataFrame, longitude: float, usual_offset: int) -> Floats:
    """The solar time of each day's middle [minutes]. `usual_offset` [hours] is for other clocks."""
    utc = (days["middle"] - days["offset"].fillna(3600 * usual_offset)).to_numpy()
    season = 2 * np.pi * (utc / DAY - 80) / 365.2425
    equation_of_time = 9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season)
    return (utc / 60 + 4 * longitude + equation_of_time) % 1440
