"""The claims of Ávila Suárez and Pérez Rodríguez 2020."""

from collections.abc import Iterator

import numpy as np

from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import Run, simulate
from pvlib_irrig.lcs import Rules
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.thesis.archive import CASE_DAYS, Archive
from pvlib_irrig.thesis.claims.claim import POINTS, Claim
from pvlib_irrig.thesis.claims.implied import ArchivedSteps
from pvlib_irrig.thesis.protocols import THESIS
from pvlib_irrig.thesis.replay import AsPublished, held
from pvlib_irrig.weather.days import Weather

_SECTION = {day: f"5.{place}" for place, day in enumerate(CASE_DAYS, 1)}
# What section 5 states for each day. Hours are decimal; "shortly before 13:00" is 13.
_BELOW_DP = {93: 1.89, 104: 1.44, 282: 1.76, 286: 1.24}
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
_CITED = "Cited from field work elsewhere, whose data the archive does not hold."
_RAW = "The raw workbook is not among the archived files."
_UNLOGGED = "The archived files do not record it."


def thesis_claims(archive: Archive, panel: Panel) -> Iterator[Claim]:
    """Its headline, its method and its case days, replayed under the `thesis` protocol."""
    weather, rules = archive.weather(), archive.rules()
    dry = simulate(weather, Dry(), panel, THESIS)
    optimum = optimize(weather, panel, THESIS)
    ruled = simulate(weather, AsPublished(held(rules)), panel, THESIS)
    yield _headline(weather, dry, optimum, ruled)
    yield from _context()
    yield from _training(archive, weather, rules)
    yield from _simulation(archive, weather, panel)
    for day, row in zip(CASE_DAYS, weather.rows(CASE_DAYS), strict=True):
        yield from _case_weather(day, weather.select([day]))
        yield from _case_results(day, row, dry, optimum, ruled)


def _headline(weather: Weather, dry: Run, optimum: Run, ruled: Run) -> Claim:
    stated, gains = 2.92, gain_pct(ruled.energy, dry.energy)
    alike = np.flatnonzero(np.abs(gain_pct(optimum.energy, dry.energy) - stated) <= 0.005)
    note = (
        f"Taken over the seven case days. Replayed in the same way on all {len(gains)} days, the "
        f"rules gain up to {gains.max():.2f} % and pass the stated value on "
        f"{(gains > stated).sum()}, so it is not their greatest gain there either."
    )
    if alike.size:
        note += f" It is the DP's gain on day {', '.join(str(weather.numbers[i]) for i in alike)}."
    best = gains[weather.rows(CASE_DAYS)].max()
    return Claim("abstract", "Greatest gain of the rules", stated, best, POINTS, "%", note)


def _context() -> Iterator[Claim]:
    for section, claim, stated, unit, why in (
        ("2.1", "Greatest power gain in one cited test", 20, "%", _CITED),
        ("2.1", "Least gain of continuous irrigation", 0.7, "%", _CITED),
        ("2.1", "Greatest gain of continuous irrigation", 27.6, "%", _CITED),
        ("2.2", "Greatest daily gain of timed irrigation", 10, "%", _CITED),
        ("2.3", "Greatest daily gain of the DP", 3.36, "%", "This is the paper's result."),
        ("4.1", "Days in the raw record", 588, "", _RAW),
        ("4.1", "Further variables in it", 35, "", _RAW),
        ("4.1", "Values in it, at least", 3e6, "", _RAW),
        ("4.1", "Sheets in its workbook", 590, "", _RAW),
        ("4.1", "Samples on each sheet", 143, "", _RAW),
        ("4.3", "Running time of the DP", 4, "days", _UNLOGGED),
        ("4.6", "Rule systems trained", 21, "", "Only the chosen one is among the archived files."),
        ("4.6.7", "Accuracy needed for subsumption", 0.3, "", _UNLOGGED),
    ):
        yield Claim.unchecked(section, claim, stated, unit, why)


def _training(archive: Archive, weather: Weather, rules: Rules) -> Iterator[Claim]:
    rows, labels = archive.labels()
    times = np.unique(rows[:, 0])
    per_day, spacing = len(times), 1440 * np.diff(times).mean()
    yield Claim("4.1", "Time between samples", 10, spacing, 0.5, "min")
    yield Claim("4.2", "Days kept", 512, len(weather))
    yield Claim("4.3", "Optimal profiles", 512, len(rows) / per_day)
    yield Claim("4.4", "Attributes of a row", 4, rows.shape[1])
    yield Claim("4.6.1", "Rows a day", 72, per_day)
    balanced = 2 * np.bincount(labels).min()
    yield Claim(
        "4.6.2",
        "Rows in a balanced training set",
        4104,
        balanced // per_day * per_day,
        note=f"Equal classes allow {balanced:,} rows, or {balanced // per_day} whole days' worth.",
    )
    yield Claim("4.6.3", "Population size", 2000, rules.numerosity.sum())

    compacted = archive.rules(compacted=True)
    before, after = (each.predict(rows, default=0) for each in (rules, compacted))
    recalls = [[np.mean(votes[labels == c] == c) for c in (0, 1)] for votes in (before, after)]
    yield Claim(
        "4.6.6",
        "Change in balanced accuracy under QRF",
        0,
        100 * np.diff(np.mean(recalls, axis=1))[0],
        1,
        "points",
        f"The text expects no loss, citing other work. Of the training rows, {before.sum():,} get "
        f"the vote to pump before QRF and {after.sum():,} after it.",
    )
    yield Claim("4.6.7", "Rules in the chosen system", 1399, len(rules))
    yield Claim(
        "4.6.7",
        "Rules after QRF",
        1399,
        len(compacted),
        note="The text gives one count and names QRF. The count is that of the population before "
        "QRF, and it is that population which gives the case days' schedules.",
    )

    track = archive.learning_track()
    done, minutes = track["Explore_Iteration"].to_numpy(), track["Time(min)"].to_numpy()
    epoch, iterations = done[0], 1_600_000
    note = "The learning curve has a row for each whole epoch, so it can end up to one epoch early."
    yield Claim("4.6.7", "Iterations", iterations, done[-1], epoch, note=note)
    yield Claim(
        "4.6.7",
        "Training rows",
        28_800,
        epoch,
        note=f"The archived run's epoch has {epoch:,} rows; the whole record has {len(rows):,}.",
    )
    yield Claim(
        "4.6.7",
        "Training days",
        400,
        epoch / per_day,
        note=f"That leaves {len(weather) - epoch // per_day} days of the record unseen, so the "
        "case days were among the training days.",
    )
    pace = (minutes[-1] - minutes[-2]) / epoch
    yield Claim(
        "4.6.7",
        "Training time",
        12.26,
        (minutes[-1] + pace * (iterations - done[-1])) / 60,
        pace * epoch / 60,
        "h",
        "The logged time, carried on to the last iteration. The tolerance is one epoch.",
    )


def _simulation(archive: Archive, weather: Weather, panel: Panel) -> Iterator[Claim]:
    by_dp, by_rules = (
        ArchivedSteps({day: run(day) for day in CASE_DAYS}, weather, panel, THESIS)
        for run in (archive.optimum, archive.rule_run)
    )
    yield Claim(
        "4.6.1",
        "Time for which a step's heat acts",
        600,
        by_dp.step_seconds(600),
        0.5,
        "s",
        "The text has a step every ten minutes, and gives no other value for the Δt of its "
        "equation 14. The archived temperatures move by the paper's step.",
    )
    yield Claim("4.3", "Pump power in the DP's runs", 15, by_dp.pump_power(), 0.5, "W")
    yield Claim(
        "4.7",
        "Pump power in the rules' runs",
        15,
        by_rules.pump_power(),
        0.5,
        "W",
        "The text reuses the DP's simulation, whose pump is the paper's. At a power between off "
        "and on, that simulation holds the panel's temperature still.",
    )


def _case_weather(day: int, weather: Weather) -> Iterator[Claim]:
    section, peak = _SECTION[day], weather.poa_global.argmax()
    if stated := _PEAK_SUN.get(day):
        sun = weather.poa_global.max()
        yield Claim(section, f"Day {day}: peak irradiance", stated, sun, stated / 10, "W/m²")
    hour = weather.minutes[peak] / 60
    yield Claim(section, f"Day {day}: hour of peak irradiance", _PEAK_HOUR[day], hour, 0.5, "h")
    if day in _WIND_AT_PEAK:
        wind = weather.wind_speed[0, peak]
        yield Claim(section, f"Day {day}: wind at that peak", _WIND_AT_PEAK[day], wind, 0.5, "m/s")
    if day == 282:
        yield Claim(section, f"Day {day}: warmest air", 27, weather.temp_air.max(), 1, "°C")


def _case_results(day: int, row: int, dry: Run, optimum: Run, ruled: Run) -> Iterator[Claim]:
    section, energy = _SECTION[day], ruled.energy[row]
    below_dp, below_dry = -gain_pct(energy, [optimum.energy[row], dry.energy[row]])
    shortfall = f"Day {day}: rules below the DP"
    if day in _BELOW_DP:
        note = f"The DP gains {gain_pct(optimum.energy, dry.energy)[row]:.2f} % on this day."
        yield Claim(section, shortfall, _BELOW_DP[day], below_dp, POINTS, "%", note)
    if day == 219:
        yield Claim(section, shortfall, 0, below_dp, 0.5, "%", "Stated as about the same.")
    if day == 230:
        yield Claim(section, f"Day {day}: rules below the dry panel", 0.64, below_dry, POINTS, "%")
    if day == 253:
        for name, run in ("DP", optimum), ("rules", ruled):
            yield Claim(section, f"Day {day}: pumping by the {name}", 0, run.pump[row].sum())
    if day in _PUMPING_HOURS:
        first, last = _PUMPING_HOURS[day]
        yield Claim(
            section,
            f"Day {day}: hour of the rules' main pumping",
            (first + last) / 2,
            _middle_of_longest_stretch(ruled, row) / 60,
            (last - first) / 2,
            "h",
            "The middle of their longest unbroken stretch, against the stated window.",
        )


def _middle_of_longest_stretch(run: Run, row: int) -> float:
    """In minutes after midnight; midnight itself if the pump never runs."""
    starts, ends = np.flatnonzero(np.diff(run.pump[row], prepend=0, append=0)).reshape(-1, 2).T
    if not len(starts):
        return 0.0
    longest = (ends - starts).argmax()
    return float(run.minutes[0] + run.step_minutes * (starts[longest] + ends[longest]) / 2)
