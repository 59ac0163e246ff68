"""`LCSClassifier` as a scikit-learn estimator."""

import random

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from pvlib_irrig import InputError
from pvlib_irrig.lcs import (
    Attribute,
    LCSClassifier,
    UnmatchedRowsWarning,
    pdrc,
    prediction_table,
    qrc,
    qrf,
)


@pytest.mark.filterwarnings("ignore::pvlib_irrig.lcs.UnmatchedRowsWarning")
@parametrize_with_checks([LCSClassifier(iterations=2000, population_size=100)])
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore::pvlib_irrig.lcs.UnmatchedRowsWarning")
def test_a_pipeline_can_be_tuned_by_cross_validation(small, corner):
    pipeline = make_pipeline(StandardScaler(), small(nu=10))
    search = GridSearchCV(pipeline, {"lcsclassifier__iterations": [50, 10_000]}, cv=3)
    assert search.fit(*corner).best_params_ == {"lcsclassifier__iterations": 10_000}
    assert search.best_score_ > 0.95


def test_the_seed_decides_the_rules(small, corner):
    first, again, other, fresh = (
        small(random_state=seed).fit(*corner).rules_ for seed in (1, 1, 2, None)
    )
    assert first == again
    assert other != first != fresh


@pytest.mark.parametrize("seed", [0, None])
def test_global_generators_are_left_alone(small, corner, seed):
    def states():
        return random.getstate(), repr(np.random.get_state()[1:])  # noqa: NPY002

    before = states()
    small(random_state=seed, expert_knowledge="multisurf", relief_rows=50).fit(*corner)
    assert states() == before


def test_unmatched_rows_are_reported_and_get_the_commonest_class(small):
    classifier = small(iterations=20).fit([[0], [1], [1]], ["dry", "wet", "wet"])
    assert classifier.unmatched([[0], [7]]).tolist() == [False, True]
    with pytest.warns(UnmatchedRowsWarning, match="1 of the 2 rows"):
        assert classifier.predict([[0], [7]]).tolist() == ["dry", "wet"]


@pytest.mark.parametrize(("weighted", "weights"), [(True, [0.25, 0.75]), (False, [1, 1])])
def test_the_vote_favours_the_rare_class(small, weighted, weights):
    classifier = small(class_weighted_vote=weighted).fit([[0], [1], [2], [3]], [0, 0, 0, 1])
    assert classifier.rules_.class_weights.tolist() == weights


def test_columns_give_their_names_to_the_rules(small, corner):
    table = pd.DataFrame(corner[0], columns=["sun", "air", "wind"])
    classifier = small().fit(table, corner[1])
    assert [each.name for each in classifier.rules_.attributes] == list(table)
    with pytest.raises(InputError, match="attributes' order"):
        small(attributes=classifier.rules_.attributes[::-1]).fit(table, corner[1])


def test_the_learning_curve_scores_held_out_rows_and_changes_nothing(small, corner):
    X, y = corner
    classifier = small(track_every=4000).fit(X[:400], y[:400], validation=(X[400:], y[400:]))
    curve, predicted = classifier.learning_curve_, classifier.predict(X[400:])
    assert curve.iteration.tolist() == [4000, 8000, 10_000]
    last = curve.iloc[-1]
    assert (last.rules, last.copies) == (len(classifier.rules_), 200)
    assert last.accuracy == pytest.approx(classifier.score(X[:400], y[:400]), abs=0.02)
    assert last.validation_accuracy == pytest.approx(np.mean(predicted == y[400:]))
    balanced = balanced_accuracy_score(y[400:], predicted)
    assert last.validation_balanced_accuracy == pytest.approx(balanced)
    assert classifier.rules_ == small().fit(X[:400], y[:400]).rules_


@pytest.mark.parametrize("progress", [True, False])
def test_the_progress_bar_goes_to_stderr_on_request(small, corner, capsys, progress):
    small(progress=progress).fit(*corner)
    out, err = capsys.readouterr()
    assert (out, "100%" in err) == ("", progress)


def test_compaction_keeps_the_whole_population_beside_it(small, corner):
    whole = small().fit(*corner).rules_
    for name, rules in (
        ("QRF", qrf(whole)),
        ("qrc", qrc(whole, *corner)),
        ("pdrc", pdrc(whole, *corner)),
    ):
        classifier = small(compaction=name).fit(*corner)
        assert (classifier.population_, classifier.rules_) == (whole, rules)
        assert len(rules) < len(whole)


@pytest.mark.parametrize("name", sorted(LCSClassifier().get_params()))
def test_every_parameter_is_checked(small, corner, name):
    for nonsense in "nonsense", -1, np.nan:
        with pytest.raises(InputError, match=name):
            small(**{name: nonsense}).fit(*corner)


@pytest.mark.parametrize(
    "settings",
    [
        {"iterations": 0},
        {"population_size": 2.5},
        {"chi": 1.1},
        {"beta": 0},
        {"nu": True},
        {"subsumption": "false"},
        {"expert_knowledge": [1, 2]},
        {"attributes": [Attribute("one")]},
    ],
)
def test_plausible_mistakes_in_parameters_are_named(small, corner, settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        small(**settings).fit(*corner)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"X": [[0], [np.inf]]}, "infinity"),
        ({"y": [0.5, 0.7]}, "continuous"),
        ({"sample_weight": [1]}, "2 numbers"),
        ({"sample_weight": [1, -1]}, "not negative"),
        ({"sample_weight": [0, 0]}, "zero for every row"),
        ({"validation": [[0]]}, "a pair"),
        ({"validation": ([[0]], [5])}, "not among the classes"),
    ],
)
def test_bad_rows_are_refused(small, arguments, cause):
    with pytest.raises(InputError, match=cause):
        small().fit(**{"X": [[0], [1]], "y": [0, 1]} | arguments)


@pytest.fixture
def named(corner):
    """The corner's rows as a frame, the same with its columns reversed, and their classes."""
    frame = pd.DataFrame(corner[0], columns=["sun", "wind", "air"])
    return frame, frame[frame.columns[::-1]], corner[1]


def test_a_classifier_fitted_on_a_frame_refuses_other_columns_or_another_order(small, named):
    frame, reordered, y = named
    fitted = small(iterations=500).fit(frame, y)
    with pytest.raises(InputError, match="same order"):
        fitted.predict(reordered)


def test_a_classifier_fitted_on_an_array_reads_a_frame_by_its_attributes_names(small, named):
    frame, reordered, y = named
    learner = small(iterations=2000, attributes=[Attribute(name) for name in frame])
    learner.fit(frame.to_numpy(), y, validation=(reordered, y))
    assert np.array_equal(learner.predict(reordered), learner.predict(frame.to_numpy()))
    assert learner.learning_curve_.validation_accuracy.iloc[-1] == pytest.approx(
        learner.score(frame.to_numpy(), y)
    )
    with pytest.raises(InputError, match="no columns named 'air'"):
        learner.predict(frame.rename(columns={"air": "rain"}))


def test_compaction_and_the_prediction_table_read_a_frame_by_name(small, named):
    frame, reordered, y = named
    rules = small(iterations=2000).fit(frame, y).rules_
    assert prediction_table(rules, reordered, y).equals(prediction_table(rules, frame, y))
    assert qrc(rules, reordered, y) == qrc(rules, frame, y)
