"""How a strategy compares with a dry panel and with the optimum."""

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._types import Floats
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.physics.panel import Panel

RESAMPLES = 2000


def gain_pct(energy: ArrayLike, dry: ArrayLike) -> Floats:
    """The gain over a dry panel [%]; 0 where that gives nothing."""
    return _percent(np.subtract(energy, dry), dry, otherwise=0.0)


def capture_pct(energy: Floats, dry: Floats, optimum: Floats) -> Floats:
    """The total gain as a share of the optimum's [%], over the days on the last axis.

    NaN where the optimum gains nothing.
    """
    return _percent((energy - dry).sum(axis=-1), (optimum - dry).sum(axis=-1), otherwise=np.nan)


def score(run: Run, dry: Run, optimum: Run, panel: Panel, seed: int = 0) -> dict[str, float]:
    """A strategy's figures. The capture's 95 % interval comes from resampling whole days."""
    energies = np.array([run.energy, dry.energy, optimum.energy])
    daily = gain_pct(energies[0], energies[1])
    resampled = np.random.default_rng(seed).integers(len(daily), size=(RESAMPLES, len(daily)))
    captures = capture_pct(*energies[:, resampled])
    captures = captures[np.isfinite(captures)]
    low, high = np.percentile(captures, [2.5, 97.5]) if captures.size else (np.nan, np.nan)
    return {
        "gain_pct": float(gain_pct(energies[0].sum(), energies[1].sum())),
        "capture_pct": float(capture_pct(*energies)),
        "capture_low": float(low),
        "capture_high": float(high),
        "loss_days": int((energies[0] < energies[1] - 1e-9).sum()),
        "worst_day_pct": float(daily.min()),
        "starts_per_day": float(run.pump_starts.mean()),
        "litres_per_day": float(run.pump_minutes.mean() * panel.pump_flow),
    }


def _percent(part: ArrayLike, whole: ArrayLike, otherwise: float) -> Floats:
    result = np.full(np.broadcast(part, whole).shape, otherwise)
    return np.divide(np.multiply(100, part), whole, out=result, where=np.greater(whole, 1e-9))
