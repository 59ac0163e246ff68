import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from pvlib_irrig import InputError
from pvlib_irrig.learning import split_record
from pvlib_irrig.learning.split import at_most
from pvlib_irrig.thesis import CASE_DAYS


def skewed_gains(days):
    """Most days gain little, and a few gain much."""
    return pd.Series(np.random.default_rng(days).exponential(size=days), range(1, days + 1))


@pytest.mark.parametrize("days", [14, 30, 60])
def test_the_held_out_mean_is_unbiased(days):
    gain = skewed_gains(days)
    held_out = np.array([split_record(gain, seed=seed).held_out for seed in range(400)])
    means = held_out @ gain.to_numpy() / held_out.sum(axis=1)
    assert means.mean() == pytest.approx(gain.mean(), abs=3 * means.std() / 20)
    assert held_out.mean(axis=0) == pytest.approx(held_out.mean(), abs=0.07)  # each day's chance
    plain_draw = gain.std() * np.sqrt(1 / held_out[0].sum() - 1 / days)
    assert means.std() < 0.8 * plain_draw


@pytest.mark.parametrize(("days", "held_out"), [(1, 1), (13, 13), (14, 3), (30, 7), (365, 80)])
def test_case_days_never_train(days, held_out):
    split = split_record(skewed_gains(days))
    assert (split.held_out.sum(), split.case.sum()) == (held_out, min(held_out, 7))
    assert split.held_out[split.case].all()


def test_the_thesis_record_keeps_its_split():
    gain, stored = (
        pd.read_csv(ROOT / f"data/published/{name}.csv", index_col=0)
        for name in ("daily_energy", "split")
    )
    assert split_record(gain.gain_pct, list(CASE_DAYS)).astype(int).equals(stored)


def test_days_are_thinned_evenly_and_never_repeated():
    assert at_most(range(1, 401), 25) == list(range(1, 401, 16))
    assert at_most([3, 5, 9], 10) == [3, 5, 9]
    assert at_most([], 10) == []
    assert len(set(at_most(range(513), 512))) == 512
    with pytest.raises(InputError, match="at least 1"):
        at_most([1, 2], 0)
