"""What the thesis's section 4 says of its training rows and of the run that made its rules."""

from collections.abc import Iterator
from dataclasses import replace
from math import nan
from typing import Any

import numpy as np

from pvlib_irrig import lcs  # its classifier loads scikit-learn, but only when it is used
from pvlib_irrig._types import Ints
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.lcs import THESIS_SETTINGS, Rules
from pvlib_irrig.physics.protocols import Protocol
from pvlib_irrig.thesis.archive import Archive
from pvlib_irrig.thesis.claims.claim import Claim, Trend
from pvlib_irrig.thesis.protocols import PAPER, THESIS
from pvlib_irrig.thesis.replay import training_rows
from pvlib_irrig.weather.days import Weather

_ACCURACY_POINTS = 1.0  # a smaller change of accuracy counts as none
_SEEDS, _ITERATIONS = 3, 20_000  # of our own short training runs
_EPOCHS = 5  # averaged at each end of the learning curve, which is noisy


def training_claims(archive: Archive, weather: Weather, rules: Rules) -> Iterator[Claim]:
    """The archived run's counts, and the conclusions of the design experiments."""
    yield from _run(archive, weather, rules)
    yield _rows_a_day(weather)
    yield from _more_iterations(archive)


def _run(archive: Archive, weather: Weather, rules: Rules) -> Iterator[Claim]:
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
        note=f"Equal classes allow {balanced} rows, or {balanced // per_day} whole days' worth.",
    )
    yield Claim("4.6.3", "Population size", 2000, rules.numerosity.sum())

    compacted = archive.rules(compacted=True)
    before, after = (each.predict(rows, default=0) for each in (rules, compacted))
    yield Claim(
        "4.6.6",
        "Change in balanced accuracy under QRF",
        0,
        _balanced_accuracy(after, labels) - _balanced_accuracy(before, labels),
        _ACCURACY_POINTS,
        "points",
        f"The text expects no loss, citing other work. Of the training rows, {before.sum()} get "
        f"the vote to pump before QRF and {after.sum()} after it.",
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
        note=f"The text speaks of 400 days. The archived run's rows are {epoch // per_day} days of "
        f"the record's {len(weather)}, so the case days were among the training days.",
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


def _rows_a_day(weather: Weather) -> Claim:
    """The archive has no run with a row a minute, so our learner repeats the experiment."""
    train, test = (weather.take(slice(first, None, 8)) for first in (0, 4))
    settings: dict[str, Any] = {
        **THESIS_SETTINGS,
        "iterations": _ITERATIONS,
        "expert_knowledge": None,
    }

    def accuracy(protocol: Protocol, every: int) -> float:
        seen, (rows, labels) = (
            training_rows(days, optimize(days, protocol=protocol)) for days in (train, test)
        )
        runs = (
            lcs.LCSClassifier(**settings, random_state=seed).fit(*seen) for seed in range(_SEEDS)
        )
        votes = (run.rules_.predict(rows[::every], default=0) for run in runs)
        return float(np.mean([_balanced_accuracy(each, labels[::every]) for each in votes]))

    # Every seventh minute gives enough rows, at all the minutes between two samples.
    change = accuracy(replace(PAPER, grid_step=0.5), every=7) - accuracy(THESIS, every=1)
    return Trend(
        "4.6.1",
        "Change in balanced accuracy with 720 rows a day in place of 72",
        nan,
        change,
        _ACCURACY_POINTS,
        "points",
        f"Those runs are not archived, so this is our learner: the mean of {_SEEDS} runs of "
        f"{_ITERATIONS} iterations on {len(train)} days, scored on {len(test)} other days.",
        rises=False,
    )


def _more_iterations(archive: Archive) -> Iterator[Claim]:
    yield Claim.unchecked(
        "4.6.4",
        "Change in accuracy with more iterations, at 720 rows a day",
        0,
        "points",
        "The text says that nothing changes beyond a certain number of iterations. It does not "
        "give that number, and those runs are not archived.",
    )
    curve = 100 * archive.learning_track()["Accuracy_Estimate"].to_numpy()
    first, last = curve[:_EPOCHS].mean(), curve[-_EPOCHS:].mean()
    yield Trend(
        "4.6.4",
        "Change in accuracy with more iterations, at 72 rows a day",
        nan,
        last - first,
        _ACCURACY_POINTS,
        "points",
        f"On its training rows, the archived run scores {first:.1f} % over the first {_EPOCHS} "
        f"epochs and {last:.1f} % over the last {_EPOCHS}. From one epoch to the next the score "
        f"moves by {np.abs(np.diff(curve)).mean():.1f} points on average, so the evidence is weak.",
        rises=True,
    )


def _balanced_accuracy(votes: Ints, labels: Ints) -> float:
    """The mean of the two classes' shares of right votes [%]."""
    return 100 * float(np.mean([np.mean(votes[labels == each] == each) for each in (0, 1)]))
