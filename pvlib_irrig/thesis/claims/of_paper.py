"""The claims of Rojas Luna et al. 2020. Sections are numbered as printed."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from pvlib_irrig._types import Floats
from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import Run, simulate
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.thesis.archive import PAPER_DAYS, PROBABLE_PAPER_DAY, Archive
from pvlib_irrig.thesis.claims.claim import GRAPH_HOURS, POINTS, Claim, Window, of_kind
from pvlib_irrig.thesis.claims.implied import ArchivedSteps
from pvlib_irrig.thesis.claims.of_case_days import minutes_within, stretches
from pvlib_irrig.thesis.protocols import PAPER

_RECORD_STARTS = date(2018, 3, 13)  # the thesis, section 4.1
_QUARTER_DAYS = (date(2018, 3, 31) - _RECORD_STARTS).days + 1
_PAUSE = 10  # minutes; the DP pumps in pulses, and a longer rest ends a window of pumping
# What table 1 states: the panel's field, its name in words, value, half its last digit, unit.
_TABLE_1 = (
    ("rated_power", "Rated power", 250, 0.5, "W"),
    ("area", "Panel area", 1.6, 0.05, "m²"),
    ("temp_coefficient", "Temperature coefficient", -0.0043, 5e-5, "1/K"),
    ("absorptance", "Absorbed share of the sunlight", 0.9, 0.05, ""),
    ("heat_capacity", "Heat capacity", 10140, 0.5, "J/(m² K)"),
    ("tilt", "Tilt", 10, 0.5, "°"),
    ("clear_sky_irradiance", "Largest irradiance, in the cloud share", 1278, 0.5, "W/m²"),
    ("film_resistance", "Resistance of the water film", 0.00285, 5e-6, "K/W"),
)
_UNITS_AS_PRINTED = {"temp_coefficient": "%/K", "film_resistance": "W/°C"}


def paper_claims(archive: Archive, panel: Panel) -> Iterator[Claim]:
    """Its model, checked on the two days archived by the minute, and then its results."""
    weather = archive.weather()
    days = {day: archive.optimum(day) for day in PAPER_DAYS}
    steps = ArchivedSteps(days, weather, panel, PAPER)
    instants = Claim("3.1, eq. 26", "Instants in a day", 721, len(days[PAPER_DAYS[0]].temp_module))
    yield from of_kind("method", [*_equations(steps), instants])
    yield from of_kind("constant", _constants(steps))

    march = weather.take(slice(_QUARTER_DAYS))
    dry, optimum = simulate(march, Dry(), panel, PAPER), optimize(march, panel, PAPER)
    gains = gain_pct(optimum.energy, dry.energy)
    day = PROBABLE_PAPER_DAY
    for claim in shown_day_claims(dry, optimum):
        note = _which_day(claim.stated, gains) if claim.kind == "headline" else claim.note
        yield replace(claim, note=note, day=day, condition=f"if that day is day {day}")
    yield from _unnamed_days(gains)


def _constants(steps: ArchivedSteps) -> Iterator[Claim]:
    for name, words, stated, tolerance, unit in _TABLE_1:
        printed = _UNITS_AS_PRINTED.get(name)
        note = f"The table prints the unit as {printed}." if printed else ""
        implied = steps.constant(name, 0.9 * stated)  # from elsewhere, so that agreement is earned
        yield Claim("4.1, table 1", words, stated, implied, tolerance, unit, note)
    yield Claim("4.1, eq. 29", "Pump power", 15, steps.pump_power(), 0.5, "W")
    yield Claim("4.1, eq. 30", "Time step", 60, steps.step_seconds(600), 0.5, "s")
    yield Claim(
        "2.2.2, eq. 8",
        "Clear-sky constant",
        0.052,
        steps.sky_constant(0.052),
        0.0005,
        note="The archive has Swinbank's constant. The thesis's equation 6 states the same value "
        "as the paper.",
    )


def _equations(steps: ArchivedSteps) -> Iterator[Claim]:
    yield Claim(
        "2.2.2, eq. 11",
        "Share of sky seen by the back",
        0,
        steps.back_sky_view(0),
        0.0005,
        note="The equation has cos 180°, as has the thesis's equation 9. The archive includes the "
        "tilt, as for the front.",
    )
    yield Claim(
        "2.2.5, eq. 18",
        "Share of front losses kept when wet",
        1,
        steps.wet_front_share(1),
        0.005,
        note="The archive follows the prose of section 2.2.4, where the film replaces those "
        "losses. The thesis's equation 16 keeps them too.",
    )


def shown_day_claims(dry: Run, optimum: Run) -> Iterator[Claim]:
    """What section 4.3 says of its one day, on the day of the record that it probably is.

    The two runs are of the same days, which include that one.
    """
    row = dry.days.index(PROBABLE_PAPER_DAY)
    yield Claim(
        "4.3",
        "Gain of the DP on 22 March 2018",
        3.36,
        float(gain_pct(optimum.energy[row], dry.energy[row])),
        POINTS,
        "%",
        kind="headline",
        key="paper_gain",
    )
    yield Claim(
        "4.3",
        "Hottest dry temperature on 22 March 2018",
        60,
        dry.temp_module[row].max(),
        5,
        "°C",
        "The text says that the panel comes near this round value. The tolerance is half of ten.",
        kind="reading",
        key="paper_peak",
    )
    longest = stretches(optimum, row, _PAUSE)[:2]
    for key, order, first, last, (start, end) in (
        ("paper_window_1", "First", 8, 10.5, min(longest)),
        ("paper_window_2", "Second", 11.5, 12.5, max(longest)),
    ):
        yield Window(
            "4.3",
            f"{order} window of pumping on 22 March 2018",
            first,
            start,
            GRAPH_HOURS,
            "h",
            f"Ours are the two longest stretches with no rest of more than {_PAUSE} minutes. Of "
            f"the DP's {optimum.pump_minutes[row]} minutes of pumping, "
            f"{minutes_within(optimum, row, first, last):.0f} fall in the stated window.",
            kind="reading",
            key=key,
            stated_end=last,
            recomputed_end=end,
        )


def _which_day(stated: float, gains: Floats) -> str:
    day = PROBABLE_PAPER_DAY
    agree = (abs(gains[:day] - stated) <= POINTS).sum()
    return (
        f"The record has no dates. That day is day {day} if no day is missing before it. "
        f"Otherwise it is an earlier day, or it was not kept. Of the first {day} days, "
        f"{agree} give the stated gain."
    )


def _unnamed_days(gains: Floats) -> Iterator[Claim]:
    unnamed = (
        f"The days are not named. The record's first {len(gains)} days include all that it has of "
        f"that quarter, and they gain from {gains.min():.2f} to {gains.max():.2f} %."
    )
    in_range = "The days are not named. Section 4.3 gives this value as the top of a range."
    every_day = Claim.unchecked("6", "Gain of the DP on every day studied", 3.36, "%", in_range)
    yield replace(every_day, kind="headline")
    yield Claim.unchecked("4.3", "Least gain of the days studied", 2.13, "%", unnamed)
    yield Claim.unchecked("4.3", "Greatest gain of the days studied", 3.36, "%", unnamed)
