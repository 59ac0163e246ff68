"""The authors' published weather and results. docs/data.md describes and credits the files."""

from __future__ import annotations

import csv
import json
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pvlib_irrig._layout import home, raw_data_folder
from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control.rule_control import THESIS_ATTRIBUTES
from pvlib_irrig.lcs import Rules
from pvlib_irrig.thesis.download import UnavailableError, gather, obtain
from pvlib_irrig.weather.days import Weather

# The record has no dates; the thesis's section 5 gives those of its seven case days.
CASE_DAYS = {
    93: "2018-07-14",
    104: "2018-08-07",
    219: "2019-01-22",
    230: "2019-02-02",
    253: "2019-02-25",
    282: "2019-04-11",
    286: "2019-04-23",
}
PAPER_DAYS = (7, 8)  # archived under the `paper` protocol
# The paper shows 22 March 2018, and the record starts on 13 March (the thesis, section 4.1).
PROBABLE_PAPER_DAY = 10  # if no day is missing before it
_ARCHIVE_PINS, _SITE_PINS = (
    json.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    for name in ("files.json", "measured.json")
)
EARLIER_RUN = ("rules_run4.txt", "rules_run4_day104.mat")  # only one claim needs these
PINS = {name: pin for name, pin in _ARCHIVE_PINS.items() if name not in EARLIER_RUN}
MEASURED = ("module_temperature.csv", *_SITE_PINS)  # dry modules at other sites than UIS
HOW_TO_SUPPLY = (
    "To supply it, run with a network connection, or put its files in data/raw or in a folder "
    "named by PVLIB_IRRIG_DATA (pvlib_irrig/thesis/files.json lists their addresses)."
)


def pinned(names: Iterable[str], download: bool = False) -> dict[str, Path]:
    """The path of each of these pinned files that can be had. The others are left out.

    With `download`, what went wrong is told on stderr.
    """
    pins = {name: (_ARCHIVE_PINS | _SITE_PINS)[name] for name in names}
    paths, faults = gather(pins, _folders(), download)
    if download:
        for fault in faults:
            print(f"note: {fault}", file=sys.stderr)
    return paths


def _folders() -> list[Path]:
    """data/raw, the folder that PVLIB_IRRIG_DATA names, and one called `measured` beside that."""
    given = os.environ.get("PVLIB_IRRIG_DATA")
    if not given:
        return [raw_data_folder()]
    folder = Path(given).expanduser()
    folder = folder.absolute() if folder.exists() else home() / folder
    return [raw_data_folder(), folder, folder.parent / "measured"]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """An archived day: pump state and powers [W] by step, temperatures [°C] with one more entry."""

    pump: Bools
    temp_module: Floats
    net_power: Floats
    power_dry: Floats


@dataclass(frozen=True)
class Archive:
    """The archive's files, each checked against its SHA-256. Get one from `Archive.open`.

    Parameters
    ----------
    paths : dict of str to Path
        Where each file is, by its name in `files.json`.

    References
    ----------
    Ávila Suárez and Pérez Rodríguez (2020), thesis, Universidad Industrial de Santander.

    Examples
    --------
    >>> archive = Archive.open()
    >>> archive.weather().poa_global.shape
    (512, 73)
    """

    paths: dict[str, Path]

    @classmethod
    def open(cls, download: bool = True, needs: Iterable[str] | None = None) -> Archive:
        """Look for the files in data/raw, then in PVLIB_IRRIG_DATA, then download them.

        Parameters
        ----------
        download : bool
            Whether a needed file that is not on disk may be downloaded to data/raw.
        needs : iterable of str, optional
            The names of the files that must be there; by default, all but the two of the
            authors' earlier run, which are only tried for.

        Returns
        -------
        Archive
            The needed files, and any others that are on disk.

        Raises
        ------
        InputError
            If a needed file cannot be had.

        Examples
        --------
        >>> Archive.open(download=False, needs=[])
        Archive(paths={...})
        """
        pins = PINS if needs is None else {name: _ARCHIVE_PINS[name] for name in needs}
        try:
            paths = obtain(pins, _folders(), download)
        except UnavailableError as error:
            raise UnavailableError(
                f"the UIS archive is not available: {error}. {HOW_TO_SUPPLY}"
            ) from error
        paths |= pinned(name for name in PINS if name not in paths)
        return cls(paths | pinned(EARLIER_RUN, download and needs is None))

    def weather(self) -> Weather:
        """The 512 days, 06:00 to 18:00 every 10 minutes.

        Returns
        -------
        Weather
            Irradiance [W/m²], air temperature [°C] and wind [m/s], each of shape (512, 73).

        Examples
        --------
        >>> Archive.open().weather().step_minutes
        10
        """
        record = self._matlab("weather.mat")
        days = len(record["Irradiancia_Matriz"])
        return Weather(
            poa_global=record["Irradiancia_Matriz"],
            temp_air=record["TemperaturaAmbiente_Matriz"],
            wind_speed=record["VelocidadViento_Matriz"],
            dates=tuple(CASE_DAYS.get(day, "") for day in range(1, days + 1)),
        )

    def labels(self) -> tuple[Floats, Ints]:
        """The thesis's training rows, day after day, and the DP's action on each.

        Returns
        -------
        rows : ndarray, shape (36864, 4)
            The time of day, irradiance [W/m²], air temperature [°C] and wind [m/s].
        actions : ndarray of int, shape (36864,)
            1 where the pump runs, else 0.

        Examples
        --------
        >>> Archive.open().labels()[0].shape
        (36864, 4)
        """
        table = np.loadtxt(self._path("labels.txt"), skiprows=1)
        return table[:, :-1], table[:, -1].astype(np.int64)

    def rules(self, compacted: bool = False) -> Rules:
        """The thesis's rules.

        Parameters
        ----------
        compacted : bool
            False for the final population, True for what the authors' QRF left of it.

        Returns
        -------
        Rules
            Rules on the four attributes of `labels`.

        Examples
        --------
        >>> Archive.open().rules().low.shape
        (1399, 4)
        """
        return self._rules("rules_qrf.txt" if compacted else "rules.txt")

    def earlier_run(self) -> tuple[Rules, Trajectory]:
        """The authors' run before the final one: its rules, and their published run of day 104.

        Returns
        -------
        rules : Rules
            As `rules` gives the final ones.
        day : Trajectory
            As `rule_run` gives it for the final rules.

        Examples
        --------
        >>> len(Archive.open().earlier_run()[0])
        1452
        """
        rules, day = EARLIER_RUN
        return self._rules(rules), self._trajectory(day, "SBR")

    def _rules(self, name: str) -> Rules:
        with self._path(name).open() as stream:
            rows = list(csv.DictReader(stream, delimiter="\t"))
        shape = len(rows), len(THESIS_ATTRIBUTES)
        low, high = np.full(shape, -np.inf), np.full(shape, np.inf)
        for rule, row in enumerate(rows):
            specified = json.loads(row["Specified"])
            low[rule, specified], high[rule, specified] = np.transpose(json.loads(row["Condition"]))

        def column(name: str) -> Floats:
            return np.array([float(row[name]) for row in rows])

        labels = self.labels()[1]
        return Rules(
            attributes=THESIS_ATTRIBUTES,
            classes=(0, 1),
            low=low,
            high=high,
            action=column("Phenotype").astype(np.int64),
            fitness=column("Fitness"),
            numerosity=column("Numerosity").astype(np.int64),
            class_weights=1 - np.bincount(labels) / len(labels),
            accuracy=column("Accuracy"),
            match_count=column("MatchCount").astype(np.int64),
            correct_count=column("CorrectCount").astype(np.int64),
            match_cover=column("MatchCover").astype(np.int64),
            correct_cover=column("CorrectCover").astype(np.int64),
        )

    def optimum(self, day: int) -> Trajectory:
        """The DP's run of one day, as the authors computed it.

        Parameters
        ----------
        day : int
            A case day (`thesis` protocol), or day 7 or 8 (`paper` protocol).

        Returns
        -------
        Trajectory
            The pump's state and the powers [W] at each step, and the temperatures [°C].

        Examples
        --------
        >>> Archive.open().optimum(93).pump.shape
        (72,)
        """
        stem = "optimal_1min" if day in PAPER_DAYS else "optimal"
        return self._trajectory(f"{stem}_day{day:03d}.mat", "")

    def rule_run(self, day: int) -> Trajectory:
        """The rules' run of a case day, as published.

        Parameters
        ----------
        day : int
            One of `CASE_DAYS`.

        Returns
        -------
        Trajectory
            The pump's state and the powers [W] at each step, and the temperatures [°C].

        Examples
        --------
        >>> Archive.open().rule_run(93).pump.shape
        (72,)
        """
        return self._trajectory(f"rules_day{day:03d}.mat", "SBR")

    def learning_track(self) -> pd.DataFrame:
        """The learning curve of the run that made the rules.

        Returns
        -------
        DataFrame
            A row for each epoch, with the columns that ExSTraCS writes.

        Examples
        --------
        >>> Archive.open().learning_track().columns[0]
        'Explore_Iteration'
        """
        return pd.read_csv(self._path("learning_track.txt"), sep="\t")

    def relief_scores(self) -> Floats:
        """The MultiSURF scores of the run that made the rules.

        Returns
        -------
        ndarray, shape (4,)
            A score for each attribute, in the order of `labels`.

        Examples
        --------
        >>> Archive.open().relief_scores().shape
        (4,)
        """
        lines = self._path("multisurf_scores.txt").read_text().splitlines()
        return np.array([float(line.split()[1]) for line in sorted(lines) if line[:2] == "R_"])

    def module_temperature(self) -> pd.DataFrame:
        """A week of a dry module's measured temperature, by the minute. It is not from UIS.

        Returns
        -------
        DataFrame
            By time: poa_global [W/m²], temp_air and temp_module [°C], and wind_speed [m/s].

        Examples
        --------
        >>> Archive.open().module_temperature().index.inferred_type
        'datetime64'
        """
        table = pd.read_csv(self._path("module_temperature.csv"), index_col=0, parse_dates=True)
        return table.rename(columns={"temp_pv": "temp_module"})

    def _path(self, name: str) -> Path:
        if name not in self.paths:
            raise UnavailableError(f"the archive's {name} is not here. {HOW_TO_SUPPLY}")
        return self.paths[name]

    def _trajectory(self, name: str, suffix: str) -> Trajectory:
        day = self._matlab(name)
        return Trajectory(
            pump=day[f"control{suffix}"][0] > 0,
            temp_module=day[f"temperaturaPanel{suffix}"][0],
            net_power=day[f"Pben{suffix}"][0],
            power_dry=day["Pgen_NoIrrigation"][0],
        )

    def _matlab(self, name: str) -> dict[str, np.ndarray]:
        from scipy.io import loadmat

        return loadmat(self._path(name))
