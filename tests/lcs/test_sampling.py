"""Relief scores on subsamples, balanced subsets, and folds of whole days."""

import numpy as np
import pytest
import skrebate
from joblib import parallel_config
from sklearn.dummy import DummyClassifier
from sklearn.neighbors import KNeighborsClassifier

from pvlib_irrig import InputError
from pvlib_irrig.lcs import RELIEF_METHODS, balanced_subset, cross_validate_by_day, relief_scores


@pytest.mark.parametrize("method", RELIEF_METHODS)
def test_every_relief_method_finds_two_attributes_that_matter_only_together(method):
    X = np.random.default_rng(0).integers(0, 2, (1000, 6))
    scores = relief_scores(X, X[:, 1] ^ X[:, 4], method, rows=100)
    assert set(np.argsort(scores)[-2:]) == {1, 4}


def test_the_relief_methods_differ(corner):
    scores = {tuple(relief_scores(*corner, method, rows=60)) for method in RELIEF_METHODS}
    assert len(scores) == len(RELIEF_METHODS)


@pytest.mark.parametrize("decimals", [2, 9])
def test_our_multisurf_is_skrebates(decimals):
    X = np.random.default_rng(1).lognormal(size=(300, 4)).round(decimals)
    y = (X[:, 0] > 4 * X[:, 2] + 1).astype(int)  # rare: some rows have no neighbour that differs
    theirs = skrebate.MultiSURF().fit(X.copy(), y).feature_importances_
    assert relief_scores(X, y, rows=300) == pytest.approx(theirs, abs=1e-12)


@pytest.mark.parametrize(("attributes", "left"), [(1, 1), (2, 2), (3, 2), (4, 2), (12, 3)])
def test_turf_scores_only_the_attributes_that_it_keeps_and_keeps_two(attributes, left):
    X = np.random.default_rng(0).random((200, attributes))
    y = X[:, :2].mean(axis=1) > 0.5
    scores = relief_scores(X, y, "turf")
    kept = np.isfinite(scores)
    assert kept.sum() == left and kept[:2].all()
    assert scores[kept] == pytest.approx(relief_scores(X[:, kept], y, "multisurf"))
    assert (scores[~kept] == -np.inf).all()


def test_the_learner_takes_turfs_scores_and_tries_the_dropped_attributes_last(small, corner):
    scores = relief_scores(*corner, "turf", rows=200)
    learner = small(iterations=1, expert_knowledge=scores, specificity_limit=2).fit(*corner)
    assert scores[2] == -np.inf and not learner.rules_.specified[0, 2]
    with pytest.raises(InputError, match="expert_knowledge"):
        small(expert_knowledge=[1, 2, np.nan]).fit(*corner)


def test_the_ranking_holds_across_subsamples_with_missing_values_and_three_classes(corner):
    X = corner[0]
    y = np.digitize(X[:, 1], [0.3, 0.6])
    X[::9, 0], X[:, 2] = np.nan, 1
    scores = np.array([relief_scores(X, y, rows=90, random_state=seed) for seed in (0, 0, 1, 2)])
    assert (scores.argmax(axis=1) == 1).all()
    assert (scores[:, 2] == 0).all()
    assert len(np.unique(scores, axis=0)) == 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "other"}, "multisurf"),
        ({"method": "turf", "turf_share": 1}, "turf_share"),
        ({"y": np.zeros(600)}, "more than one class"),
        ({"y": [0, 1]}, "a label for each row"),
    ],
)
def test_relief_refuses_bad_input(corner, arguments, cause):
    with pytest.raises(InputError, match=cause):
        relief_scores(**{"X": corner[0], "y": corner[1]} | arguments)


def test_a_balanced_subset_has_the_rarest_class_and_as_many_of_each_other():
    y = np.repeat([0, 1, 2], [50, 5, 20])
    chosen = balanced_subset(y)
    assert np.bincount(y[np.unique(chosen)]).tolist() == [5, 5, 5]
    assert chosen.tolist() == balanced_subset(y).tolist() != balanced_subset(y, 1).tolist()


def test_folds_never_split_a_day():
    days = np.repeat(np.arange(40), 5)
    # A row's own day would give its class away, and the days on either side mislead.
    table = cross_validate_by_day(KNeighborsClassifier(1), days[:, None], days % 2, days, folds=4)
    assert sorted(np.concatenate(table.days)) == list(range(40))
    assert table.accuracy.mean() < 0.5


def test_weights_apply_to_training_only(corner):
    X, y = corner
    days = np.arange(len(y)) // 20
    table = cross_validate_by_day(DummyClassifier(), X, y, days, sample_weight=1 + 99 * y)
    assert table.accuracy.mean() == pytest.approx(y.mean())


def test_folds_do_not_depend_on_the_number_of_workers(small, corner):
    days = np.arange(600) // 20
    alone = cross_validate_by_day(small(nu=10), *corner, days, folds=3)
    with parallel_config(backend="threading"):
        assert cross_validate_by_day(small(nu=10), *corner, days, folds=3, n_jobs=2).equals(alone)
    assert alone.balanced_accuracy.min() > 0.9


def test_there_must_be_a_day_for_each_fold(small, corner):
    with pytest.raises(InputError, match="5 folds need as many days"):
        cross_validate_by_day(small(), *corner, np.arange(600) % 4)
