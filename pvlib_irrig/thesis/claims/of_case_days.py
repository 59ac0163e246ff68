"""What the thesis's section 5 says of each of its seven days."""

from collections.abc import Iterator

import numpy as np

from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.thesis.archive import CASE_DAYS, Archive
from pvlib_irrig.thesis.claims.claim import GRAPH_HOURS, POINTS, Claim, Moment, Window, of_kind
from pvlib_irrig.weather.days import Weather

_SECTION = {day: f"5.{place}" for place, day in enumerate(CASE_DAYS, 1)}
# Hours are decimal; "shortly before 13:00" is 13.
_BELOW_DP = {93: 1.89, 104: 1.44, 253: 0, 282: 1.76, 286: 1.24}
_BELOW_DRY = {230: 0.64}
_PEAK_SUN = {93: 1000, 104: 1000, 219: 1000, 230: 1000, 253: 250, 286: 1000}
_PEAK_HOUR = {93: 9, 104: 12, 219: 13, 230: 13, 253: 13, 282: 12, 286: 13}
_WIND_AT_PEAK = {93: 0, 230: 2}
_PUMPING_HOURS = {
    93: (7, 9),
    104: (8.25, 11),
    219: (8, 11),
    230: (12.25, 13 + 5 / 6),
    282: (11, 15),
    286: (9, 10.5),
}


def case_day_claims(weather: Weather, dry: Run, optimum: Run, ruled: Run) -> Iterator[Claim]:
    """Each day's energy, and what the text reads from its graphs. The runs are of `weather`."""
    for day in CASE_DAYS:
        about = claims_by_figure(day, weather, dry, optimum, ruled)
        yield from of_kind("result", about["energy"], day)
        yield from of_kind("reading", about["weather"] + about["pump"], day)


def claims_by_figure(
    day: int, weather: Weather, dry: Run, optimum: Run, ruled: Run
) -> dict[str, list[Claim]]:
    """A case day's claims, by the figure that they describe. None is about the power's figure."""
    row = weather.rows([day])[0]
    energies = (float(run.energy[row]) for run in (dry, optimum, ruled))
    return {
        "energy": [_energy(day, *energies)],
        "weather": list(_weather(day, weather.select([day]))),
        "pump": list(_pumping(day, row, optimum, ruled)),
    }


def archived_shortfall(archive: Archive, day: int) -> float:
    """The percentage that the text states for a case day, from the authors' own archived runs."""
    optimum, ruled = archive.optimum(day), archive.rule_run(day)
    # The authors' sums leave out the day's last step.
    powers = (ruled.power_dry, optimum.net_power, ruled.net_power)
    return _shortfall(day, *(float(power[:-1].sum()) for power in powers))


def _shortfall(day: int, dry: float, optimum: float, ruled: float) -> float:
    """How far [%] the rules' energy lies below the one with which the text compares it."""
    reference = dry if day in _BELOW_DRY else optimum
    return -float(gain_pct(ruled, reference))


def _energy(day: int, dry: float, optimum: float, ruled: float) -> Claim:
    section, found = _SECTION[day], _shortfall(day, dry, optimum, ruled)
    note = (
        f"Over a dry panel, the DP gains {gain_pct(optimum, dry):.2f} % on this day and the rules, "
        f"as published, {gain_pct(ruled, dry):.2f} %."
    )
    if day in _BELOW_DRY:
        claim = f"Day {day}: rules below the dry panel"
        return Claim(section, claim, _BELOW_DRY[day], found, POINTS, "%", note)
    claim = f"Day {day}: rules below the DP"
    if day == 219:
        note = f"The text says that the two energies are about the same. {note}"
        return Claim(section, claim, 0, found, 0.5, "%", note)
    return Claim(section, claim, _BELOW_DP[day], found, POINTS, "%", note)


def _weather(day: int, weather: Weather) -> Iterator[Claim]:
    section, peak = _SECTION[day], weather.poa_global.argmax()
    if day in _PEAK_SUN:
        stated, sun = _PEAK_SUN[day], weather.poa_global.max()
        yield Claim(section, f"Day {day}: peak irradiance", stated, sun, stated / 10, "W/m²")
    hours = _PEAK_HOUR[day], weather.minutes[peak] / 60
    yield Moment(section, f"Day {day}: hour of peak irradiance", *hours, GRAPH_HOURS, "h")
    if day in _WIND_AT_PEAK:
        wind = weather.wind_speed[0, peak]
        yield Claim(section, f"Day {day}: wind at that peak", _WIND_AT_PEAK[day], wind, 0.5, "m/s")
    if day == 282:
        yield Claim(section, f"Day {day}: warmest air", 27, weather.temp_air.max(), 1, "°C")


def _pumping(day: int, row: int, optimum: Run, ruled: Run) -> Iterator[Claim]:
    if day not in _PUMPING_HOURS:  # the text says that the pump never runs
        for name, run in ("DP", optimum), ("rules", ruled):
            minutes = run.pump_minutes[row]
            yield Claim(_SECTION[day], f"Day {day}: pumping by the {name}", 0, minutes, unit="min")
        return
    first, last = _PUMPING_HOURS[day]
    start, end = stretches(ruled, row)[0]
    yield Window(
        _SECTION[day],
        f"Day {day}: hours of the rules' main pumping",
        first,
        start,
        GRAPH_HOURS,
        "h",
        "Ours is the longest stretch without a pause. In the stated window, the pump runs for "
        f"{minutes_within(ruled, row, first, last):.0f} of {60 * (last - first):.0f} minutes.",
        stated_end=last,
        recomputed_end=end,
    )


def minutes_within(run: Run, row: int, first: float, last: float) -> float:
    """For how many minutes the pump runs between two hours of that row's day."""
    ends = np.clip([run.minutes, run.minutes + run.step_minutes], 60 * first, 60 * last)
    return float((ends[1] - ends[0]) @ run.pump[row])


def stretches(run: Run, row: int, pause: int = 0) -> list[tuple[float, float]]:
    """The first and last hour of each stretch of pumping on that row's day, the longest first.

    A rest of at most `pause` minutes does not end a stretch. With no pumping, both hours are 0.
    """
    starts = run.minutes[run.pump[row]]
    if not len(starts):
        return [(0.0, 0.0)]
    groups = np.split(starts, np.flatnonzero(np.diff(starts) > run.step_minutes + pause) + 1)
    groups.sort(key=np.ptp, reverse=True)
    return [(each[0] / 60, (each[-1] + run.step_minutes) / 60) for each in groups]
