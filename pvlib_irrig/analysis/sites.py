"""Four public records of dry modules, from three sites. docs/data.md credits their files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from pvlib_irrig.analysis.measured import Measured
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel


@dataclass(frozen=True)
class Source:
    """Where a record is from, and how its files become one table.

    `convection` holds the a and b of h = a + b v that fit this record alone. They are stored so
    that a study can use them without the files, and a test fits them again.
    """

    site: str
    files: tuple[str, ...]
    read: Callable[..., pd.DataFrame]
    convection: tuple[float, float]


def _csv(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0, parse_dates=True)


def _sandia_week(path: Path) -> pd.DataFrame:
    return _csv(path).rename(columns={"temp_pv": "temp_module"})


def _sandia_day(array: Path, station: Path) -> pd.DataFrame:
    modules, weather = (
        pd.read_csv(
            path, skiprows=[0, 2, 3], index_col=0, parse_dates=True, date_format="%m/%d/%Y %H:%M"
        )
        .groupby(level=0)  # some stamps repeat
        .first()
        for path in (array, station)
    )
    columns = {
        "poa_global": modules["POAIrrad1_Avg"],
        "temp_air": weather["Temp_C_Avg"],
        "wind_speed": weather["WS_ms_Mean"],
        "temp_module": modules.filter(like="ModTemp").median(axis=1),
    }
    return pd.DataFrame(columns)


def _nist_day(station: Path, modules: Path) -> pd.DataFrame:
    weather = _csv(station)
    columns = {
        "poa_global": weather.filter(like="RefCell").median(axis=1),
        "temp_air": weather["AirTemp_C_Avg"],
        "wind_speed": weather["WindSpeedAve_ms"],
        "temp_module": _csv(modules).filter(like="RTD").median(axis=1),
    }
    return pd.DataFrame(columns)


def _plant_year(path: Path) -> pd.DataFrame:
    names = {
        "irrad_poa_Wm2": "poa_global",
        "temp_amb_C": "temp_air",
        "wind_speed_ms": "wind_speed",
        "temp_mod_C": "temp_module",
    }
    # The file's other plant, R10, reads far above the air in the dark.
    return _csv(path).query("randid == 'R15'").rename(columns=names)


SOURCES = {
    "Sandia week": Source("Sandia", ("module_temperature.csv",), _sandia_week, (3.39, 1.78)),
    "Sandia windy day": Source(
        "Sandia", ("sandia_baseline.dat", "sandia_met.dat"), _sandia_day, (3.92, 0.611)
    ),
    "NIST day": Source("NIST", ("nist_ws1.csv", "nist_ws2.csv"), _nist_day, (3.55, 1.84)),
    "Plant year": Source("Plant R15", ("pvops_hourly.csv",), _plant_year, (3.29, 1.56)),
}


def read_records(paths: Mapping[str, Path]) -> dict[str, Measured]:
    """Each record of `SOURCES` whose files are all in `paths`, which is keyed by file name."""
    return {
        name: Measured.from_table(source.read(*(paths[file] for file in source.files)))
        for name, source in SOURCES.items()
        if set(source.files) <= set(paths)
    }


def with_convection(panel: Panel, still: float, linear: float) -> Panel:
    """`panel` with the convection h = still + linear · v."""
    return replace(panel, convection_still=still, convection_linear=linear, convection_quadratic=0)


def measured_panels(panel: Panel = UIS_PANEL) -> dict[str, Panel]:
    """`panel` with the convection of each measured record. It needs no files."""
    return {name: with_convection(panel, *source.convection) for name, source in SOURCES.items()}
