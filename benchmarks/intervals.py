"""How often a 95 % interval holds the truth, on invented days that remember the days before."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from pvlib_irrig.analysis.metrics import interval

RECORDS = 1000
LENGTHS = (14, 30, 112, 365, 512)
# The correlation of the remembered part from one day to the next, and its share of the variance.
MEMORIES = {"none": (0, 0), "days": (0.6, 1), "weeks": (0.9, 0.6), "months": (0.98, 0.55)}
rng = np.random.default_rng(0)


def percentiles(values: np.ndarray, length: int) -> np.ndarray:
    """The plain bootstrap of a mean, in blocks of that length."""
    days = len(values)
    means = np.convolve(np.r_[values, values[: length - 1]], np.ones(length) / length, "valid")
    drawn = means[rng.integers(days, size=(200, round(days / length)))]
    return np.percentile(drawn.mean(axis=1), [2.5, 97.5])


METHODS = {
    "single days": lambda values: percentiles(values, 1),
    "plain blocks": lambda values: percentiles(values, min(30, len(values) // 4)),
    "interval": lambda values: interval(values)[1:],
}

if __name__ == "__main__":
    coverage: dict[tuple[str, str], list[float]] = {}
    for name, (memory, share) in MEMORIES.items():
        for days in LENGTHS:
            shocks = rng.normal(size=(RECORDS, days + 300))
            slow = lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks)[:, 300:]
            noise = np.sqrt(share) * slow + np.sqrt(1 - share) * rng.normal(size=slow.shape)
            records = np.exp(0.6 * noise - 0.18)  # skewed like daily gains, with a mean of 1
            for method, bounds in METHODS.items():
                covered = [low <= 1 <= high for low, high in map(bounds, records)]
                coverage.setdefault((name, method), []).append(100 * float(np.mean(covered)))
    print("Records whose interval holds the true mean, %, by the record's days:")
    print(pd.DataFrame(coverage, LENGTHS).T.round().astype(int).to_string())
