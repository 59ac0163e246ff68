"""The authors' published weather and results. docs/data.md describes and credits the files."""

import csv
import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from pvlib_irrig._layout import raw_data_folder
from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control.rule_control import THESIS_ATTRIBUTES
from pvlib_irrig.lcs import Rules
from pvlib_irrig.thesis.download import UnavailableError, obtain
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
PINS: dict[str, dict[str, str]] = json.loads(
    Path(__file__).with_name("files.json").read_text(encoding="utf-8")
)
HOW_TO_SUPPLY = (
    "To supply it, run with a network connection, or put its files in data/raw or in a folder "
    "named by PVLIB_IRRIG_DATA (pvlib_irrig/thesis/files.json lists their addresses)."
)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """An archived day: pump state and powers [W] by step, temperatures [°C] with one more entry."""

    pump: Bools
    temp_module: Floats
    net_power: Floats
    power_dry: Floats


@dataclass(frozen=True)
class Archive:
    """The archive's files, each checked against its SHA-256."""

    paths: dict[str, Path]

    @classmethod
    def open(cls, download: bool = True) -> "Archive":
        """Look in data/raw, then in PVLIB_IRRIG_DATA, then download. Raises InputError."""
        folders = [raw_data_folder()]
        if given := os.environ.get("PVLIB_IRRIG_DATA"):
            folders.append(Path(given).expanduser())
        try:
            return cls(obtain(PINS, folders, download))
        except UnavailableError as error:
            raise UnavailableError(
                f"the UIS archive is not available: {error}. {HOW_TO_SUPPLY}"
            ) from error

    def weather(self) -> Weather:
        """The 512 days, 06:00 to 18:00 every 10 minutes."""
        record = self._matlab("weather.mat")
        days = len(record["Irradiancia_Matriz"])
        return Weather(
            poa_global=record["Irradiancia_Matriz"],
            temp_air=record["TemperaturaAmbiente_Matriz"],
            wind_speed=record["VelocidadViento_Matriz"],
            dates=tuple(CASE_DAYS.get(day, "") for day in range(1, days + 1)),
        )

    def labels(self) -> tuple[Floats, Ints]:
        """The training rows (time, irradiance, air, wind), day after day, and the DP's actions."""
        table = np.loadtxt(self.paths["labels.txt"], skiprows=1)
        return table[:, :-1], table[:, -1].astype(np.int64)

    def rules(self, compacted: bool = False) -> Rules:
        """The final population, or what the authors' QRF left of it."""
        with self.paths["rules_qrf.txt" if compacted else "rules.txt"].open() as stream:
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
        """The DP's run of a case day (`thesis` protocol) or of day 7 or 8 (`paper`)."""
        return self._trajectory(f"optimal{'_1min' * (day in PAPER_DAYS)}_day{day:03d}.mat", "")

    def rule_run(self, day: int) -> Trajectory:
        """The rules' run of a case day, as published."""
        return self._trajectory(f"rules_day{day:03d}.mat", "SBR")

    def learning_track(self) -> pd.DataFrame:
        """The learning curve of the run that made the rules, a row an epoch."""
        return pd.read_csv(self.paths["learning_track.txt"], sep="\t")

    def relief_scores(self) -> Floats:
        """That run's MultiSURF score of each attribute, in the training rows' order."""
        lines = self.paths["multisurf_scores.txt"].read_text().splitlines()
        return np.array([float(line.split()[1]) for line in sorted(lines) if line[:2] == "R_"])

    def module_temperature(self) -> pd.DataFrame:
        """A week of a dry module's measured temperature, by the minute. It is not from UIS."""
        table = pd.read_csv(self.paths["module_temperature.csv"], index_col=0, parse_dates=True)
        return table.rename(columns={"temp_pv": "temp_module"})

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

        return loadmat(self.paths[name])
