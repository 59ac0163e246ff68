"""Our LCS beside two peers on the same rows, in processor time. Run by `make bench`.

scikit-ExSTraCS needs a few minutes.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.metadata import version

import numpy as np
import xcsf
from skExSTraCS import ExSTraCS
from threadpoolctl import threadpool_limits

from pvlib_irrig import InputError, optimize
from pvlib_irrig.lcs import THESIS_SETTINGS, LCSClassifier
from pvlib_irrig.thesis import THESIS, Archive, training_rows
from pvlib_irrig.weather.synthetic import tropical_days

ITERATIONS = 40_000
POPULATION = 2000
TRAINING_ROWS = 400 * 72
FIRST_FIT = """
import time
from pvlib_irrig.lcs import LCSClassifier
started = time.process_time()
LCSClassifier(iterations=1).fit([[0], [1]], [0, 1])
print(time.process_time() - started)
"""


def labelled_days() -> tuple[np.ndarray, np.ndarray]:
    """The thesis's rows and labels for 512 days, or invented ones without the archive."""
    try:
        return Archive.open().labels()
    except InputError:
        print("The archive is not available: using 512 invented days.\n")
        weather = tropical_days(512)
        return training_rows(weather, optimize(weather, protocol=THESIS))


def ours(seed: int) -> LCSClassifier:
    """Our learner, with its default parameters."""
    return LCSClassifier(iterations=ITERATIONS, population_size=POPULATION, random_state=seed)


def exstracs(seed: int) -> ExSTraCS:
    """scikit-ExSTraCS with its default parameters, but for QRF, which removes the rare class."""
    return ExSTraCS(
        learning_iterations=ITERATIONS, N=POPULATION, rule_compaction=None, random_state=seed
    )


def fit_xcsf(X: np.ndarray, y: np.ndarray) -> None:
    """Fit hyperrectangles with constant prediction, to rows scaled to 0..1 and one-hot classes."""
    model = xcsf.XCS(
        x_dim=X.shape[1],
        y_dim=2,
        n_actions=1,
        omp_num_threads=1,
        random_state=1,
        max_trials=ITERATIONS,
        pop_size=POPULATION,
        condition={"type": "hyperrectangle_csr"},
        prediction={"type": "constant"},
    )
    model.fit((X - X.min(axis=0)) / np.ptp(X, axis=0), np.eye(2)[y], verbose=False)


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The least processor time of a few runs."""

    def once() -> float:
        started = time.process_time()
        work()
        return time.process_time() - started

    return min(once() for _ in range(repeats))


def first_fits() -> tuple[float, float]:
    """Seconds for the first fit of a new process: with an empty cache, and then with a full one."""
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        command = [sys.executable, "-c", FIRST_FIT]
        cold, warm = (float(subprocess.check_output(command, env=environment)) for _ in range(2))
    return cold, warm


def main() -> None:
    """Print the table. Each time is that of a whole `fit`."""
    X, y = (each[:TRAINING_ROWS] for each in labelled_days())
    times = {
        "ours": seconds(lambda: ours(0).fit(X, y), 5),
        f"xcsf {version('xcsf')}": seconds(lambda: fit_xcsf(X, y), 3),
        f"scikit-ExSTraCS {version('scikit-ExSTraCS')}": seconds(lambda: exstracs(0).fit(X, y), 1),
    }
    work = f"LCS, N = {POPULATION}, {len(X):,} rows, {ITERATIONS:,} iterations"
    print(f"| {work} | seconds | iterations/s | ours is faster by |")
    print("|---|---|---|---|")
    for name, taken in times.items():
        ratio = "" if name == "ours" else f"{taken / times['ours']:,.0f} ×"
        print(f"| {name} | {taken:.2f} | {ITERATIONS / taken:,.0f} | {ratio} |")

    thesis = LCSClassifier(**THESIS_SETTINGS, random_state=0)
    taken = seconds(lambda: thesis.fit(X, y), 2)
    print(f"\nThe thesis's run of {thesis.iterations:,} iterations, with MultiSURF: {taken:.1f} s.")
    cold, warm = first_fits()
    print(f"Apart from that, compiling takes {cold:.1f} s once, and loading it {warm:.1f} s.")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
