"""Stopping a run and going on with it."""

import numpy as np
import pytest

from pvlib_irrig import InputError
from pvlib_irrig.lcs._evolution import Evolution


@pytest.fixture
def saved(small, corner, tmp_path):
    small(iterations=1000).fit(*corner, checkpoint=tmp_path / "run.json")
    return tmp_path / "run.json"


@pytest.mark.parametrize("stop", [1, 3333, 8400, 12_000, 20_000])  # a round of rows is 8400
def test_a_resumed_run_equals_an_unbroken_one(small, corner, tmp_path, stop):
    file, weights = tmp_path / "run.json", 1 + corner[0][:, 2]
    small(iterations=stop).fit(*corner, weights, checkpoint=file)
    resumed = small(iterations=20_000, random_state=None).fit(*corner, weights, resume=file)
    unbroken = small(iterations=20_000).fit(*corner, weights)
    assert resumed.rules_ == unbroken.rules_
    assert resumed.learning_curve_.equals(unbroken.learning_curve_)
    assert np.array_equal(resumed.tracking_scores_, unbroken.tracking_scores_)


def test_an_interrupted_run_goes_on_from_its_last_checkpoint(small, corner, tmp_path, monkeypatch):
    file, advance, starts = tmp_path / "run.json", Evolution.advance, []

    def interrupted_once(run, until):
        starts.append(run.done)
        advance(run, until)
        if len(starts) == 3:
            raise KeyboardInterrupt

    unbroken = small().fit(*corner).rules_
    monkeypatch.setattr(Evolution, "advance", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        small(checkpoint_every=2000).fit(*corner, checkpoint=file)
    assert small().fit(*corner, resume=file).rules_ == unbroken
    assert starts[:4] == [0, 2000, 4000, 4000]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"chi": 0.5}, "chi = 0.8"),
        ({"random_state": 1}, "random_state = 0"),
        ({"expert_knowledge": [1, 2, 3]}, "expert ranks"),
        ({"iterations": 999}, "beyond iterations"),
    ],
)
def test_other_settings_are_refused(small, corner, saved, settings, cause):
    with pytest.raises(InputError, match=cause):
        small(**settings).fit(*corner, resume=saved)


def test_other_rows_are_refused(small, corner, saved):
    with pytest.raises(InputError, match="digest of its rows"):
        small().fit(corner[0], 1 - corner[1], resume=saved)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"iterations": 1000', '"iterations": 1001', "checksum"),
        ('"version": 1', '"version": 2', "newer"),
        ("]}}", "", "not valid JSON"),
    ],
)
def test_a_damaged_checkpoint_is_named(small, corner, saved, old, new, cause):
    saved.write_text(saved.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"run\.json.*{cause}"):
        small().fit(*corner, resume=saved)
