"""Measured temperatures of a dry module, put on the model's clock, and errors against them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.days import VARIABLES, Weather
from pvlib_irrig.weather.variables import PLAUSIBLE, SI_UNIT

SUNLIT = 100.0  # W/m²: dimmer samples say little about energy, and are not scored
SETTLING_MINUTES = 30  # a model needs this long to forget its start, or a gap in the weather
_DAY = 1440
_COLUMNS = (*VARIABLES, "temp_module")


@dataclass(frozen=True, eq=False)
class Measured:
    """Weather, and the module's temperature [°C] in its shape; NaN where that is not to be used."""

    weather: Weather
    temp_module: Floats

    def __post_init__(self) -> None:
        if np.shape(self.temp_module) != self.weather.poa_global.shape:
            raise InputError("temp_module must have the weather's shape, (days, samples)")
        if not self.scored.any():
            raise InputError(f"no module temperature was measured above {SUNLIT:g} W/m²")

    def __len__(self) -> int:
        return len(self.weather)

    @property
    def scored(self) -> Bools:
        """The samples that count: sunlit and measured."""
        return (self.weather.poa_global > SUNLIT) & np.isfinite(self.temp_module)

    def take(self, rows: Ints | slice) -> "Measured":
        """These days, by position."""
        return Measured(self.weather.take(rows), self.temp_module[rows])

    def errors(self, predicted: Floats) -> Floats:
        """Prediction less measurement [K] at each scored sample. Leading axes are kept."""
        return (predicted - self.temp_module)[..., self.scored]

    def rmse(self, predicted: Floats) -> float:
        """The root mean square of the errors [K]."""
        return float(np.sqrt(np.mean(np.square(self.errors(predicted)))))

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Measured":
        """From samples indexed by local time, with the three weather columns and `temp_module`.

        Samples under a minute apart are averaged. Gaps in the weather are bridged but not scored.
        The night is cut off, and so are days with nothing to score.
        """
        table = _on_regular_clock(_checked(table))
        step = (table.index[1] - table.index[0]) // pd.Timedelta(minutes=1)
        settling = -(-SETTLING_MINUTES // step)
        complete = table[list(VARIABLES)].notna().all(axis=1)
        settled = complete.rolling(settling + 1).min() == 1
        usable = settled & table["temp_module"].notna() & (table["poa_global"] > SUNLIT)
        counts = usable.to_numpy().reshape(-1, _DAY // step)
        if not counts.any():
            raise InputError(
                f"no module temperature was measured above {SUNLIT:g} W/m² after "
                f"{SETTLING_MINUTES} minutes of complete weather; is poa_global in W/m²?"
            )
        rows, sunlit = np.flatnonzero(counts.any(axis=1)), np.flatnonzero(counts.any(axis=0))
        window = slice(max(0, sunlit[0] - 2 * settling), sunlit[-1] + 1)

        def by_day(series: pd.Series) -> Floats:
            return series.to_numpy(float).reshape(counts.shape)[rows, window]

        sun, air, wind = (table[name].interpolate(limit_direction="both") for name in VARIABLES)
        first = table.index[window.start]
        weather = Weather(
            poa_global=by_day(sun.clip(lower=0)),
            temp_air=by_day(air),
            wind_speed=by_day(wind),
            start_minute=60 * first.hour + first.minute,
            step_minutes=step,
            dates=tuple(table.index[:: counts.shape[1]][rows].strftime("%Y-%m-%d")),
        )
        return cls(weather, by_day(table["temp_module"].where(settled)))


def read_measured(path: str | Path) -> Measured:
    """Read a CSV file with the header time,poa_global,temp_air,wind_speed,temp_module.

    Times are local and in ISO form; an offset from UTC is ignored. Empty cells are gaps.
    """
    try:
        table = pd.read_csv(path, encoding="utf-8-sig", skipinitialspace=True, dtype=str)
        table = table.rename(columns=str.strip).rename(columns={"temp_pv": "temp_module"})
        if "time" not in table:
            raise InputError(f"its header must be time,{','.join(_COLUMNS)}")
        table = table.dropna(how="all")
        local = table.pop("time").str.replace(r"(:\d\d)(Z|[+-]\d\d:?\d\d)$", r"\1", regex=True)
        times = pd.to_datetime(local, format="ISO8601", errors="coerce")
        if times.isna().any():
            raise InputError(f"{local[times.isna()].iloc[0]!r} is not a time like 2020-03-18 14:05")
        return Measured.from_table(table.set_index(pd.DatetimeIndex(times)))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"cannot use {path}: {str(error).strip()}") from error


def _checked(table: pd.DataFrame) -> pd.DataFrame:
    """The four columns as numbers, indexed by local time."""
    if not isinstance(table.index, pd.DatetimeIndex):
        raise InputError("the measurements must be indexed by time")
    columns = {}
    for name in _COLUMNS:
        (low, high), unit = PLAUSIBLE[name], SI_UNIT[name]
        if list(table.columns).count(name) != 1:
            raise InputError(f"there must be one column named {name}")
        values = pd.to_numeric(table[name], errors="coerce")
        wrong = (table[name].notna() & ~values.between(low, high)).to_numpy()
        if wrong.any():
            raise InputError(
                f"{name} is {table[name][wrong].iloc[0]} at {table.index[wrong][0]}, not a number "
                f"from {low:g} to {high:g} {unit}; leave the cell empty if it was not measured"
            )
        columns[name] = values.to_numpy(float)
    return pd.DataFrame(columns, index=table.index.tz_localize(None))


def _on_regular_clock(table: pd.DataFrame) -> pd.DataFrame:
    """Whole days at the table's usual step, with NaN where it has no sample."""
    table = table.groupby(table.index.floor("min")).mean()
    if len(table) < 2:
        raise InputError("there must be at least two samples, a minute or more apart")
    step = table.index.to_series().diff().mode().iloc[0] // pd.Timedelta(minutes=1)
    if step > 60 or _DAY % step:
        raise InputError(
            f"the samples are {step} minutes apart; the step must divide a day, and be 60 at most"
        )
    phase = pd.Series(table.index.hour * 60 + table.index.minute).mod(step).mode().iloc[0]
    first, last = table.index[[0, -1]].normalize()
    days = (last - first).days + 1
    if days > 3660:
        raise InputError(f"the samples span {days} days, more than ten years: check their dates")
    start = first + pd.Timedelta(minutes=phase)
    return table.reindex(pd.date_range(start, periods=days * _DAY // step, freq=f"{step}min"))
