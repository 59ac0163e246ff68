"""How a strategy compares with a dry panel and with the optimum, and how sure that is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._checks import whole
from pvlib_irrig._types import Floats
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.panel import Panel

RESAMPLES = 2000
LEVEL = 0.95
LEAST_DAYS = 10  # for an interval
_WIDEST = 1000  # standard errors; a wider interval comes from resamples that hold nothing
_NOTHING = 1e-9  # a total up to this is rounding


class Interval(NamedTuple):
    """A value with its 95 % interval.

    Formatting applies to all three numbers, as in ``f"{found:.1f}"``.

    Parameters
    ----------
    value : float
        The estimate.
    low, high : float
        Its bounds, in the same unit. Both are NaN if the days are too few for an interval.

    Examples
    --------
    >>> f"{Interval(1.63, 1.2, 2.1):+.1f}"
    '+1.6 (+1.2 to +2.1)'
    >>> f"{Interval(1.63, np.nan, np.nan):.1f}"
    '1.6 (too few days for an interval)'
    """

    value: float
    low: float
    high: float

    @property
    def known(self) -> bool:
        """Whether there were enough days for the bounds."""
        return bool(np.isfinite(self.low))

    def __format__(self, form: str) -> str:
        bounds = f"{self.low:{form}} to {self.high:{form}}"
        return f"{self.value:{form}} ({bounds if self.known else 'too few days for an interval'})"


def interval(values: ArrayLike, per: ArrayLike = 1.0, seed: int = 0, step: int = 0) -> Interval:
    """The ratio of two totals over days, or a daily mean, with its 95 % interval.

    Neighbouring days have similar weather, so whole blocks of days are resampled.

    Parameters
    ----------
    values : array_like, shape (days,)
        Each day's value, in the order of the days. To compare two strategies, give their
        difference on each day.
    per : float or array_like, shape (days,), default 1
        What each day adds to the denominator. The default gives the mean of `values`.
    seed : int, default 0
        Seed of the resampling.
    step : int, optional
        How many days come before a known change in the record, such as a new anemometer. Each
        side is then resampled by itself, so the interval is for this mix of the two sides.

    Returns
    -------
    Interval
        ``sum(values) / sum(per)`` and its bounds. The bounds are NaN with fewer than
        `LEAST_DAYS` days, or if so few of them add to the denominator that nothing bounds the
        ratio. All is NaN if the denominator is not above 0.

    Notes
    -----
    This is the circular block bootstrap [1]_, studentised [2]_: each resample's error is divided
    by its own standard error. Plain percentiles would give too narrow an interval. No method can
    see a change that is slower than the record, such as the seasons in a record of one month.
    docs/conclusions.md gives the measured coverage.

    References
    ----------
    .. [1] Politis and Romano (1992), "A circular block-resampling procedure for stationary data".
    .. [2] Götze and Künsch (1996), The Annals of Statistics 24(5).

    Examples
    --------
    >>> dry = np.full(200, 1000.0)
    >>> wet = dry + np.random.default_rng(0).normal(15, 5, 200)
    >>> f"{interval(100 * (wet - dry), dry):.1f}"  # the gain in %
    '1.5 (1.4 to 1.6)'
    """
    top, bottom = np.asarray(values, dtype=float), np.asarray(per, dtype=float)
    if top.ndim != 1 or bottom.shape not in ((), top.shape):
        raise InputError(
            f"an interval needs one value a day, not the shapes {top.shape} and {bottom.shape}"
        )
    if not np.isfinite(top + bottom).all():
        raise InputError("an interval needs days with no missing or infinite value")
    days, bottom = len(top), np.broadcast_to(bottom, top.shape)
    if not bottom.sum() > _NOTHING:
        return Interval(np.nan, np.nan, np.nan)
    value = float(top.sum() / bottom.sum())
    if days < LEAST_DAYS:
        return Interval(value, np.nan, np.nan)
    errors, variance = _studentised_errors(top - value * bottom, bottom, seed, step)
    tails = np.quantile(errors, [(1 + LEVEL) / 2, (1 - LEVEL) / 2])
    error = np.sqrt(variance) / bottom.sum()
    low, high = value - tails * error
    with np.errstate(divide="ignore", invalid="ignore"):
        daily = top / np.maximum(bottom, 0)  # no mix of these days lies beyond the extreme ones
    low, high = max(low, np.nanmin(daily)), min(high, np.nanmax(daily))
    if high - low > _WIDEST * error:
        return Interval(value, np.nan, np.nan)
    return Interval(value, float(min(low, value)), float(max(high, value)))


def gain_pct(energy: ArrayLike, dry: ArrayLike) -> Floats:
    """The gain over a dry panel.

    Parameters
    ----------
    energy, dry : array_like
        Net energy with irrigation and without, in shapes that broadcast. [Wh]

    Returns
    -------
    numpy.ndarray
        The gain of each element; 0 where the dry panel gives nothing. [%]

    Examples
    --------
    >>> gain_pct([1020, 490], [1000, 500])
    array([ 2., -2.])
    """
    return _percent(np.subtract(energy, dry), dry, otherwise=0.0)


def capture_pct(energy: Floats, dry: Floats, optimum: Floats) -> Floats:
    """A strategy's total gain as a share of the optimum's.

    Parameters
    ----------
    energy, dry, optimum : numpy.ndarray, shape (..., days)
        Net energy of the strategy, of a dry panel and of the optimum. [Wh]

    Returns
    -------
    numpy.ndarray, shape (...)
        NaN where the optimum gains nothing. [%]

    Examples
    --------
    >>> float(capture_pct(np.array([1010, 505]), np.array([1000, 500]), np.array([1020, 510])))
    50.0
    """
    return _percent((energy - dry).sum(axis=-1), (optimum - dry).sum(axis=-1), otherwise=np.nan)


def score(
    run: Run, dry: Run, optimum: Run, panel: Panel, seed: int = 0, step: int = 0
) -> dict[str, float]:
    """A strategy's figures over some days, from runs that are already made.

    Parameters
    ----------
    run, dry, optimum : Run
        The strategy, a dry panel and the optimum, on the same days in the record's order.
    panel : Panel
        Gives the pump's flow.
    seed : int, default 0
        Seed of the interval.
    step : int, optional
        How many of the days come before a known change in the record, as in `interval`.

    Returns
    -------
    dict of str to float
        `gain_pct` and `capture_pct`; the capture's `interval` as `capture_low` and
        `capture_high`, NaN if the days are too few; `loss_days`, the days below a dry panel;
        `worst_day_pct`, `starts_per_day` and `litres_per_day`.

    Examples
    --------
    >>> from pvlib_irrig import Dry, optimize, simulate
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> days = tropical_days(2)
    >>> dry, best = simulate(days, Dry()), optimize(days)
    >>> round(score(best, dry, best, Panel())["capture_pct"])
    100
    """
    capture = interval(100 * (run.energy - dry.energy), optimum.energy - dry.energy, seed, step)
    return {
        "gain_pct": float(gain_pct(run.energy.sum(), dry.energy.sum())),
        "capture_pct": capture.value,
        "capture_low": capture.low,
        "capture_high": capture.high,
        "loss_days": int((run.energy < dry.energy - _NOTHING).sum()),
        "worst_day_pct": float(gain_pct(run.energy, dry.energy).min()),
        "starts_per_day": float(run.pump_starts.mean()),
        "litres_per_day": float(run.pump_minutes.mean() * panel.pump_flow),
    }


def _percent(part: ArrayLike, total: ArrayLike, otherwise: float) -> Floats:
    result = np.full(np.broadcast(part, total).shape, otherwise)
    return np.divide(np.multiply(100, part), total, out=result, where=np.greater(total, _NOTHING))


def _studentised_errors(
    residuals: Floats, weights: Floats, seed: int, step: int
) -> tuple[Floats, float]:
    """Each resample's error in its own standard errors, and the variance of the true total."""
    sides = [(residuals, weights)]
    if LEAST_DAYS <= step <= len(residuals) - LEAST_DAYS:
        # The difference between the two sides is known, so it must not count as chance.
        sides = [(side - side.mean(), np.ones(len(side))) for side in np.split(residuals, [step])]

    rng = np.random.default_rng(whole(seed, "seed", 0))
    variance, errors, variances = 0.0, np.zeros(RESAMPLES), np.zeros(RESAMPLES)
    for side_residuals, side_weights in sides:
        side_variance, side_errors, side_variances = _resample(side_residuals, side_weights, rng)
        variance += side_variance
        errors += side_errors
        variances += side_variances
    return errors / np.sqrt(np.maximum(variances, _NOTHING**2)), variance


def _resample(
    residuals: Floats, weights: Floats, rng: np.random.Generator
) -> tuple[float, Floats, Floats]:
    """The variance of the residuals' total, and each resample's total and own such variance."""
    if np.abs(residuals).max() <= _NOTHING:
        return 0.0, np.zeros(RESAMPLES), np.zeros(RESAMPLES)
    days, blocks = len(residuals), _block_count(residuals)
    length = days // blocks
    sums, weights = _block_sums(residuals, length), _block_sums(weights, length)
    variance = float(np.mean(sums**2)) * days / length / (1 - length / days)

    starts = rng.integers(days, size=(blocks, RESAMPLES))
    sums, weights = sums[starts], weights[starts]
    totals = sums.sum(axis=0)
    shifts = totals / np.maximum(weights.sum(axis=0), _NOTHING)
    return variance, totals, np.square(sums - shifts * weights).sum(axis=0) * blocks / (blocks - 1)


def _block_count(residuals: Floats) -> int:
    """Fewer and longer blocks the longer the days remember, and for a shorter record."""
    days = len(residuals)
    length = max(days // 16, 2)
    # How many days tell as much as one independent day would.
    memory = np.mean(_block_sums(residuals, length) ** 2) / (length * np.mean(residuals**2))
    if days < 30:
        fewest = 3
    elif days < 256:
        fewest = 4
    else:
        fewest = 5
    return int(np.clip(days / (16 * max(memory, 1)), fewest, 16))


def _block_sums(values: Floats, length: int) -> Floats:
    """The sum of the block that starts on each day. The last day is followed by the first."""
    totals = np.concatenate([[0], values, values[: length - 1]]).cumsum()
    return totals[length:] - totals[:-length]
