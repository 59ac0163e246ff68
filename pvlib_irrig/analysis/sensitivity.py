"""How the gain moves with each assumption, how large it could be at most, and what it is worth."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from pvlib_irrig._checks import number
from pvlib_irrig._ranges import RANGES
from pvlib_irrig._types import Floats
from pvlib_irrig.analysis.metrics import gain_pct
from pvlib_irrig.analysis.scores import Scores
from pvlib_irrig.analysis.seasons import DAYS_A_YEAR
from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.faults import with_convection_times
from pvlib_irrig.control.simulation import DAYS_AT_ONCE, Controller, Run, blocks, net_energy
from pvlib_irrig.physics.guards import ModelWarning
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.weather.days import Weather

COARSE = replace(PHYSICAL, grid_step=0.5)
PUMP = "Pump power (W)"


def sweep(
    weather: Weather,
    panel: Panel = UIS_PANEL,
    rules: Controller | None = None,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """The gain when one assumption at a time is changed.

    Parameters
    ----------
    weather : Weather
        The days.
    panel : Panel, optional
        The assumptions from which each change starts. The pump powers that are tried grow with its
        rated power. A changed constant is held within the range that `Panel` allows.
    rules : Controller, optional
        A controller that stays as it is in every case.
    n_jobs : int, optional
        The number of joblib workers. The result does not depend on it.

    Returns
    -------
    DataFrame
        By assumption and value, the total gain of the `optimum` and of the `rules` [%]. The optimum
        is solved again each time, on a 0.5 K grid. `base` marks the rows where nothing changes.

    Examples
    --------
    >>> hour = Weather(poa_global=[900] * 2, temp_air=[30] * 2, wind_speed=[1] * 2, step_minutes=60)
    >>> sweep(hour).loc["Pump power (W)", "optimum"].is_monotonic_decreasing
    True
    """
    span = weather.minutes[-1] - weather.start_minute
    cases = {
        (assumption, value): (changed, protocol)
        for assumption, value, changed, protocol in _cases(panel)
        if protocol.step_minutes <= span
    }
    distinct = list(dict.fromkeys(cases.values()))
    gains = Parallel(n_jobs=n_jobs)(delayed(_gains)(weather, rules, *case) for case in distinct)
    found = dict(zip(distinct, gains, strict=True))
    return pd.DataFrame(
        [found[case] | {"base": case == (panel, COARSE)} for case in cases.values()],
        index=pd.MultiIndex.from_tuples(list(cases), names=["assumption", "value"]),
    )


def ceiling(weather: Weather, panel: Panel = UIS_PANEL) -> Floats:
    """An energy that no pump schedule can pass: that of a panel kept cold at no cost.

    The panel is held at the temperature of the air or of the water, whichever is colder. Where the
    sky lets some schedule make it colder still, it has that temperature.

    Parameters
    ----------
    weather : Weather
        The days.
    panel : Panel, optional
        By default, the publications'.

    Returns
    -------
    ndarray, shape (days,)
        Each day's energy. [Wh]

    Examples
    --------
    >>> hour = Weather(poa_global=[800] * 2, temp_air=[25] * 2, wind_speed=[1] * 2, step_minutes=60)
    >>> ceiling(hour).round(1)
    array([200.])
    """
    energies = []
    for days in blocks(weather, DAYS_AT_ONCE):
        model = Model(days, replace(panel, pump_power=0))
        held_at = model.temp_air + min(panel.water_offset, 0)
        output = model.electric[:, 0] + model.electric[:, 1] * held_at
        coldest = model.first_temperature  # that any schedule can have reached
        for step in range(len(output)):
            after, power = model.outcomes(step, coldest, 1)
            coldest, output[step] = after.min(axis=0), np.maximum(output[step], power.max(axis=0))
        energies.append(model.step_hours @ output)
    return np.concatenate(energies)


def break_even_power(run: Run, dry: Run, panel: Panel) -> float:
    """The pump power at which a run's schedule gains nothing.

    Parameters
    ----------
    run, dry : Run
        The schedule and a dry panel, on the same days.
    panel : Panel
        The panel of both runs.

    Returns
    -------
    float
        NaN if the pump never runs, and negative if the water itself loses energy. [W]

    Examples
    --------
    >>> from pvlib_irrig import Regime, simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> run, dry = simulate(clear_day(), Regime(on=1, off=9)), simulate(clear_day(), Dry())
    >>> break_even_power(run, dry, Panel()) > Panel().pump_power
    True
    """
    hours = run.pump_minutes.sum() / 60
    return panel.pump_power + float((run.energy - dry.energy).sum() / hours) if hours else np.nan


def present_worth(price: float, years: float, discount: float) -> float:
    """What 1 kWh at the end of each year is worth today.

    Parameters
    ----------
    price : float
        The price of a kWh, in any currency.
    years : float
        For how many years the energy comes, from 0 to 100.
    discount : float
        The yearly discount rate, from 0 to 1.

    Returns
    -------
    float
        The worth, in the currency of `price`.

    Examples
    --------
    >>> round(present_worth(0.20, 20, 0.05), 2)
    2.49
    """
    price = number(price, "price", 0)
    years = number(years, "years", 0, 100)
    discount = number(discount, "discount", 0, 1)
    return price * ((1 - (1 + discount) ** -years) / discount if discount else years)


def yearly_worth(
    found: Scores, name: str, price: float, years: float, discount: float, water_price: float = 0
) -> dict[str, float]:
    """A row of costs.csv, for one name of a comparison. The water's price is per cubic metre.

    `most_cost` is what this one run saves. For the optimum it is no upper limit: that schedule is
    the best for energy, and a controller that evaporates less water may save more money.

    Every figure is NaN if the days are too few for a year.
    """

    def in_a_year(quantity: str) -> float:
        return found.per_year(found.totals(quantity)[name])

    gain = found.per_year(found.daily[name] - found.daily["dry"]) / 1000
    evaporated = in_a_year("litres_evaporated")
    saving = gain * number(price, "price", 0)
    saving -= evaporated / 1000 * number(water_price, "the water's price", 0)
    return {
        "gain_kwh": gain,
        "litres": in_a_year("litres_circulated"),
        "pump_starts": in_a_year("pump_starts"),
        "most_cost": np.maximum(saving, 0) * present_worth(1, years, discount),
        "litres_per_day": in_a_year("litres_circulated") / DAYS_A_YEAR,
        "evaporated_per_day": evaporated / DAYS_A_YEAR,
    }


def yearly(run: Run, dry: Run, panel: Panel, worth: float) -> dict[str, float]:
    """A panel's year, if all its days are like those of a run. `compare` allows for seasons.

    Parameters
    ----------
    run, dry : Run
        The schedule and a dry panel, on the same days.
    panel : Panel
        Gives the pump's flow.
    worth : float
        What a yearly kWh is worth today, from `present_worth`.

    Returns
    -------
    dict of str to float
        `gain_kwh`, `litres` circulated and `pump_starts` in a year, and `most_cost`: the most that
        the hardware may cost, in the currency of `worth`.

    Examples
    --------
    >>> from pvlib_irrig import Regime, simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> run, dry = simulate(clear_day(), Regime(on=1, off=9)), simulate(clear_day(), Dry())
    >>> yearly(run, dry, Panel(), worth=2.49)["pump_starts"]
    13149.0
    """
    gain = DAYS_A_YEAR * float((run.energy - dry.energy).mean()) / 1000
    return {
        "gain_kwh": gain,
        "litres": DAYS_A_YEAR * float(run.pump_minutes.mean()) * panel.pump_flow,
        "pump_starts": DAYS_A_YEAR * float(run.pump_starts.mean()),
        "most_cost": max(gain, 0) * worth,
    }


def _cases(panel: Panel) -> Iterator[tuple[str, float, Panel, Protocol]]:
    """Each assumption's values in rising order, the panel's own among them."""

    def allowed(name: str, value: float) -> float:
        return float(np.clip(value, RANGES[name].low, RANGES[name].high))

    def along(
        assumption: str, name: str, values: Floats, shown: float = 1
    ) -> Iterator[tuple[str, float, Panel, Protocol]]:
        for value in sorted({getattr(panel, name), *(allowed(name, each) for each in values)}):
            yield assumption, round(shown * value, 6), replace(panel, **{name: value}), COARSE

    size = panel.rated_power / UIS_PANEL.rated_power
    yield from along(PUMP, "pump_power", size * np.array([2, 5, 15, 30, 60, 120]))
    films = panel.film_resistance * np.array([0.5, 2, 5])
    yield from along("Film resistance (K/kW)", "film_resistance", films, 1000)
    for factor in 0.25, 0.5, 1, 2:
        yield "Convection (times the model's)", factor, with_convection_times(panel, factor), COARSE
    coefficients = np.array([-0.005, -0.0035, -0.0025])
    yield from along("Temperature coefficient (%/K)", "temp_coefficient", coefficients, 100)
    yield from along("Water above the air (K)", "water_offset", np.array([-5, 0, 5, 10]))
    for minutes in 1, 2, 5, 10:
        yield "Decision interval (min)", minutes, panel, replace(COARSE, step_minutes=minutes)
    for kelvin in PHYSICAL.grid_step, COARSE.grid_step, 2, 5:
        yield "Grid step (K)", kelvin, panel, replace(COARSE, grid_step=kelvin)


def _gains(
    weather: Weather, rules: Controller | None, panel: Panel, protocol: Protocol
) -> dict[str, float]:
    model = Model(weather, panel, protocol)
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # of an invented panel
        energies = {"optimum": optimize(weather, panel, protocol).energy}
    if rules is not None:
        energies["rules"] = net_energy(model, rules)
    dry = net_energy(model, Dry()).sum()
    return {name: float(gain_pct(energy.sum(), dry)) for name, energy in energies.items()}
