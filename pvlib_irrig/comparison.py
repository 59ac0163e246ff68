"""How good is a controller? `compare` runs it beside a dry panel and the optimum."""

from __future__ import annotations

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from pvlib_irrig._checks import number
from pvlib_irrig.analysis.scores import (
    DRY,
    OPTIMUM,
    AnyRun,
    Scores,
    Totals,
    pace_of,
    rows_of,
    scored_days,
)
from pvlib_irrig.control import _checksums
from pvlib_irrig.control.controllers import Dry, Schedule
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.interface import LOOK_SECONDS, Controller, look_seconds
from pvlib_irrig.control.simulation import (
    DAYS_AT_ONCE,
    AnyWeather,
    Run,
    blocks,
    cautions,
    gather,
    run_model,
)
from pvlib_irrig.control.water_loop import WaterRun, check_inputs, simulate_water
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics import guards
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.physics.water import PUBLISHED_WATER, Water, humidity_note
from pvlib_irrig.weather.days import Weather, as_weather

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Two grids of the DP agree to within this share of the gain, plus this share of the energy.
_SAME_GAIN, _SAME_ENERGY = 0.02, 1e-4
# What to say of a given run, for each of its checksums that may differ.
_MISMATCH = {
    "weather": "is not of this weather and panel: day {day} had other weather",
    "panel": "is not of this weather and panel: it was made with another panel",
    "protocol": "was not made under the protocol {protocol!r} as it is here",
    "pump": "is not of this weather and panel: it was made with another panel's pump or water",
    "water": "is of another water, or of another humidity, on day {day}",
}


def compare(
    weather: AnyWeather,
    controllers: Mapping[str, Controller | AnyRun],
    panel: Panel = UIS_PANEL,
    water: Water = PUBLISHED_WATER,
    *,
    noise: float = 0.0,
    optimum: AnyRun | Literal[False] | None = None,
    days: str | Iterable[int] | None = None,
    seed: int = 0,
    protocol: Protocol = PHYSICAL,
) -> Comparison:
    """Run some controllers beside a dry panel and the optimum, on the same days.

    The optimum may act as often as the quickest of the controllers. With no controller, it acts
    every minute under the publications' water, and every 5 s under any other.

    Parameters
    ----------
    weather : DataFrame, Record or Weather
        The whole record, as for `simulate`.
    controllers : dict of str to Controller, Run or WaterRun
        Each under its name. A run that is already made is refused unless it is of this weather,
        panel, water and protocol.
        The names "dry" and "optimum" are kept for those two rows.
    panel : Panel, default the publications' model
    water : Water, default the publications' water
    noise : float, default 0
        Error of the temperatures that the controllers read, as for `simulate_water`. [K]
    optimum : Run, WaterRun or False, optional
        What `optimize` gave for these days, so that it is not solved again. With False there is no
        optimum, and the captures are NaN.
    days : iterable of int, or str, optional
        Run and score only these days, such as those that no controller was tuned on.
    seed : int, default 0
        Seed of the intervals.
    protocol : Protocol, default `PHYSICAL`
        Another needs the publications' water, no noise, and controllers that decide by the minute.

    Returns
    -------
    Comparison

    Warns
    -----
    UserWarning
        Wherever `simulate` would, such as when a pump runs in frost, if a row beats the optimum,
        and if a given optimum acts more often than any controller. It names the rows.

    Examples
    --------
    >>> from pvlib_irrig import Regime, Thermostat
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> found = compare(tropical_days(20), {"timer": Regime(), "thermostat": Thermostat()})
    >>> found.table[["gain_pct", "capture_pct"]].round(1)
                gain_pct  capture_pct
    dry              0.0          0.0
    timer            0.4         49.1
    thermostat       0.9         99.6
    optimum          0.9        100.0
    """
    record = as_weather(weather)
    scored = scored_days(record, days)
    check_inputs(scored, panel, water)
    _check_names(controllers)
    if not (optimum is None or optimum is False or isinstance(optimum, AnyRun)):
        raise InputError(f"optimum must be a run from optimize, or False, not {optimum!r:.60}")
    noise = number(noise, "noise", 0, unit="K")
    bench = _Bench(panel, water, protocol, noise, _pace(controllers, optimum, scored, water))

    # Each row is a controller that must be run, or a run that must be checked.
    rows: dict[str, Any] = {DRY: Dry(), **controllers}
    if optimum:
        rows[OPTIMUM] = optimum
    to_run, said = {}, {}
    for name, row in rows.items():
        if isinstance(row, AnyRun):
            said[name] = bench.check_run(name, row, scored)
        else:
            to_run[name] = row
    if optimum:
        said[OPTIMUM] += bench.check_pace(optimum)

    with _without_cautions():
        made = bench.run(scored, to_run)
        if optimum is None:
            made[OPTIMUM] = bench.optimum(scored, (rows | made).values())
    runs = rows | made

    daily = pd.DataFrame({name: _energy(run, scored) for name, run in runs.items()})
    for name, run in made.items():
        said[name] = cautions(scored, run, panel, water, protocol, daily[DRY].to_numpy())
    if optimum:
        bench.check_best(daily, scored, runs.values())
    if OPTIMUM in runs:
        for name in daily.columns.drop(OPTIMUM):
            said[name] += bench.lead_cautions(daily, name)

    said = {name: said[name] for name in runs}  # in the order of the table
    found = Comparison(
        record, runs, panel, scored.numbers, seed, bench=bench, controllers=to_run, cautions=said
    )
    guards.warn(_once_each(said))
    return found


class Comparison(Scores):
    """Controllers beside a dry panel and the optimum, as `compare` returns them.

    Parameters
    ----------
    record, runs, panel, days, seed, bench, controllers, cautions
        `compare` supplies these. Call it, and not this class.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for "dry", for each name, and for "optimum". `gain_pct` is the gain over the dry
        panel, and `capture_pct` is its share of the optimum's gain. Their 95 % intervals run from
        `gain_low` to `gain_high`, and from `capture_low` to `capture_high`. `kwh_per_year` is the
        gain of a year. `pump_starts`, `litres_circulated` and `litres_evaporated` are those of the
        mean day. A figure for which the days are too few is NaN.
    daily, daily_gain : pandas.DataFrame
        Net energy [Wh], and the gain over the dry panel [%], days by names.
    runs : dict of str to Run or WaterRun
        Each row's run. That of "optimum" can be given to the next `compare`.
    weather : Weather
        The days that are scored.
    step_day : int or None
        The first day after a lasting change in the wind readings. The intervals allow for it.
    cautions : dict of str to list of str
        What `compare` warned of, for each row, over all the days that it ran.

    Examples
    --------
    >>> from pvlib_irrig import Thermostat
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> found = compare(tropical_days(20), {"mine": Thermostat(14)})
    >>> f"{found.capture('mine'):.0f} %"
    '72 (48 to 89) %'
    """

    def __init__(
        self,
        record: Weather,
        runs: Mapping[str, AnyRun | Totals],
        panel: Panel = UIS_PANEL,
        days: str | Iterable[int] | None = None,
        seed: int = 0,
        *,
        bench: _Bench | None = None,
        controllers: Mapping[str, Controller] | None = None,
        cautions: Mapping[str, list[str]] | None = None,
    ) -> None:
        super().__init__(record, runs, panel, days, seed)
        self.cautions = dict(cautions or {})
        # `plot_day` needs these two to run a day again.
        self._bench = bench or _Bench(panel)
        self._controllers = dict(controllers or {})

    def __repr__(self) -> str:
        lines = [self.table.round(2).to_string(), self.humidity]
        if any(self.weather.dates):  # the publications' record and invented days have no dates
            lines.append(guards.wind_note(self.panel))
        return "\n".join(line for line in lines if line)

    @property
    def humidity(self) -> str:
        """A sentence that says which humidity was used, or "" if the water leaves no film."""
        return humidity_note(self.weather, self._bench.water)

    def plot(self, colours: Mapping[str, str] | None = None, least_capture: float = 0) -> Figure:
        """Each row's gain and capture, with their intervals.

        Parameters
        ----------
        colours : dict of str to str, optional
            A colour of matplotlib, or a key of `plots.COLOURS`, for any of the names.
        least_capture : float, default 0
            Where the axis of the captures starts. A lower capture is only written. [%]

        Returns
        -------
        matplotlib.figure.Figure
        """
        from pvlib_irrig.plots.comparison import table_figure

        least_capture = number(least_capture, "least_capture", high=99.9, unit="%")
        return table_figure(self.table, colours or {}, least_capture)

    def plot_day(self, day: int | str, colours: Mapping[str, str] | None = None) -> Figure:
        """One day's temperatures, pumping and gain under each controller.

        Parameters
        ----------
        day : int or str
            The day's number, as in the index of `daily`, or its date, such as "2021-07-15".
        colours : dict of str to str, optional
            As for `plot`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from pvlib_irrig.plots.comparison import day_figure

        by_date: dict[str, Any] = dict(zip(self.weather.dates, self.days, strict=True))
        one = self.weather.select([by_date.get(str(day), day)])
        return day_figure(one, {name: self._traced(name, one) for name in self.runs}, colours or {})

    def _traced(self, name: str, one: Weather) -> AnyRun:
        """A run with every step of that day. One in seconds keeps none, so the day is run again."""
        run, controller = self.runs[name], self._controllers.get(name)
        if isinstance(run, Run) or (isinstance(run, WaterRun) and run.temp_module.size):
            return run
        if isinstance(run, WaterRun) and run.pump.size:
            controller = Schedule(run.pump, run.days)
        if controller is None:
            raise InputError(
                f"the run {name!r} holds only each day's totals, so no day of it can be drawn: "
                "compare its controller, or a run of simulate_water with trace=True"
            )
        bench = self._bench
        with _without_cautions():
            return simulate_water(
                one, controller, bench.panel, bench.water, noise=bench.noise, trace=True
            )


@dataclass(frozen=True)
class _Bench:
    """What all the runs of a comparison share. `pace` is the optimum's time between looks [s]."""

    panel: Panel
    water: Water = PUBLISHED_WATER
    protocol: Protocol = PHYSICAL
    noise: float = 0.0
    pace: int = 60

    def __post_init__(self) -> None:
        if self.in_seconds and self.protocol != PHYSICAL:
            raise InputError(
                f"the {self.protocol.name} protocol has no steps of seconds, so it needs the "
                "publications' water, no noise, and controllers that decide by the minute"
            )

    @property
    def in_seconds(self) -> bool:
        return self.pace < 60 or self.noise > 0 or not self.water.is_published

    def run(self, weather: Weather, controllers: Mapping[str, Controller]) -> dict[str, Any]:
        """Each controller's run, as `simulate` or `simulate_water` gives it."""
        if self.in_seconds:
            return {
                name: simulate_water(weather, each, self.panel, self.water, noise=self.noise)
                for name, each in controllers.items()
            }
        parts: dict[str, list[Run]] = {name: [] for name in controllers}
        for days in blocks(weather, DAYS_AT_ONCE):
            model = Model(days, self.panel, self.protocol)
            for name, controller in controllers.items():
                parts[name].append(run_model(model, controller))
        return {name: gather(iter(parts.pop(name)), weather.numbers) for name in controllers}

    def optimum(self, weather: Weather, rivals: Iterable[Any]) -> AnyRun:
        """The best run. It may also stop a pulse between two looks wherever a rival does."""
        if not self.in_seconds:
            return optimize(weather, self.panel, self.protocol)
        pulses: list[float] = []
        for run in rivals:
            if isinstance(run, WaterRun):
                pulses += run.pulse_seconds
        return optimize(
            weather, self.panel, water=self.water, look_seconds=self.pace, pulse_seconds=pulses
        )

    def check_run(self, name: str, run: AnyRun, weather: Weather) -> list[str]:
        """Refuse a given run of other inputs. One that cannot be checked gets a caution."""
        rows = rows_of(run, name, weather.numbers)
        if name == DRY and run.pump_minutes[rows].any():
            raise InputError("the run 'dry' must be the dry panel's, but its pump runs")
        if not run.checksums.size:
            return [
                "This run was stored by an earlier version or built by hand, so nothing shows that "
                "it is of this weather, panel and water. Make it again to have that checked."
            ]
        expected = _checksums.checksums(weather, self.panel, self.water, self.protocol)
        differs = pd.DataFrame(run.checksums[rows] != expected, weather.numbers, _checksums.COLUMNS)
        for part in _checksums.FELT_WHEN_DRY if name == DRY else _checksums.COLUMNS:
            if differs[part].any():
                cause = _MISMATCH[part].format(
                    day=differs[part].idxmax(), protocol=self.protocol.name
                )
                raise InputError(f"the run {name!r} {cause}")
        return []

    def check_pace(self, given: AnyRun) -> list[str]:
        """Refuse a given optimum that acts too seldom. One that acts too often is a caution."""
        pace = self.pace if self.in_seconds else 60 * self.protocol.step_minutes
        other_pace = (
            f"the optimum acts every {pace_of(given)} s, and the quickest controller every {pace} s"
        )
        advice = f"leave it out, or solve it with water= and look_seconds={pace}"
        if pace % pace_of(given):
            raise InputError(f"{other_pace}: {advice}")
        if pace != pace_of(given):
            return [f"The captures are low, because {other_pace}: {advice}."]
        return []

    def check_best(self, daily: pd.DataFrame, weather: Weather, rivals: Iterable[Any]) -> None:
        """Refuse a given optimum that is beaten, unless ours does no better on its worst day."""
        margin = _grid_error(daily)
        excess = daily.max(axis="columns") - daily[OPTIMUM] - margin
        day = excess.idxmax()
        if excess[day] <= 0:
            return
        with _without_cautions():
            ours = self.optimum(weather.select([day]), rivals).energy[0]
        if ours > daily[OPTIMUM][day] + margin[day]:
            raise InputError(
                f"{daily.loc[day].idxmax()!r} beats the given optimum on day {day}, so that is not "
                "the best run here: leave it out"
            )

    def lead_cautions(self, daily: pd.DataFrame, name: str) -> list[str]:
        """A caution if this row beats the optimum by more than the grid's error."""
        lead, margin = daily[name] - daily[OPTIMUM], _grid_error(daily)
        is_ahead = lead > margin
        cause = "The DP's grid is too coarse for this panel and water"
        if self.protocol.interpolate_policy:
            # A published DP is known to lose on some days, so only a lead in the total is news.
            is_ahead &= lead.sum() > margin.sum()
            cause = f"The DP of the {self.protocol.name} protocol is not exact"
        if not is_ahead.any():
            return []
        day = lead[is_ahead].idxmax()
        return [
            f"This row beats the optimum on {is_ahead.sum():,} of {len(daily):,} days, by up to "
            f"{lead[day]:.2f} Wh on day {day}. {cause}, so the optimum's gain is too low and the "
            "captures are too high. The other gains are right."
        ]


def _without_cautions() -> warnings.catch_warnings[None]:
    """Silence the warnings of single runs, because `compare` gives each once for all its rows."""
    return warnings.catch_warnings(action="ignore", category=guards.ModelWarning)


def _energy(run: AnyRun, weather: Weather) -> pd.Series:
    """A run's net energy on these days. [Wh]"""
    return pd.Series(run.energy, run.days).loc[list(weather.numbers)]


def _grid_error(daily: pd.DataFrame) -> pd.Series:
    """By how much the DP's grid may lower the optimum of each day. [Wh]"""
    gain = daily[OPTIMUM] - daily[DRY]
    return _SAME_GAIN * gain.abs() + _SAME_ENERGY * daily[DRY].abs()


def _check_names(controllers: Any) -> None:
    if not isinstance(controllers, Mapping) or not all(isinstance(k, str) for k in controllers):
        raise InputError("give each controller a name, as in {'mine': Thermostat()}")
    if DRY in controllers and not isinstance(controllers[DRY], Dry | AnyRun):
        raise InputError("the name 'dry' is the dry panel's: give that controller another")
    if OPTIMUM in controllers:
        raise InputError("the name 'optimum' is the optimum's: give a solved one as optimum=")


def _pace(controllers: Mapping[str, Any], optimum: Any, days: Weather, water: Water) -> int:
    """The longest time between looks with which the optimum can do all that the others do [s]."""
    paces = []
    for name, row in controllers.items():
        if name == DRY:
            continue
        if isinstance(row, AnyRun):
            paces.append(pace_of(row))
        else:
            paces.append(look_seconds(row, days))
    if paces:
        return math.gcd(*paces)
    if optimum:
        return pace_of(optimum)
    return 60 if water.is_published else LOOK_SECONDS  # as `optimize` does by itself


def _once_each(said: Mapping[str, list[str]]) -> list[str]:
    """Each caution once, after the names of the rows that it concerns."""
    names = defaultdict(list)
    for name, texts in said.items():
        for text in texts:
            names[text].append(name)
    return [f"{', '.join(rows)}: {text}" for text, rows in names.items()]
