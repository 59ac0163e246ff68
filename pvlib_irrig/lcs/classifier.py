"""The learning classifier system, as a scikit-learn estimator."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.lcs import _checkpoint, _inputs
from pvlib_irrig.lcs._checks import choice, class_codes, seed_from, switch
from pvlib_irrig.lcs._curve import Gauge
from pvlib_irrig.lcs._evolution import Evolution
from pvlib_irrig.lcs._training import train
from pvlib_irrig.lcs._training_set import TrainingSet
from pvlib_irrig.lcs.attribute import Attribute
from pvlib_irrig.lcs.compaction import COMPACTIONS
from pvlib_irrig.lcs.settings import loop_parameters


class UnmatchedRowsWarning(UserWarning):
    """No rule matches some rows, which were given the commonest class of the training rows."""


class LCSClassifier(ClassifierMixin, BaseEstimator):
    """A supervised, Michigan-style learning classifier system. docs/lcs.md has the algorithm.

    Parameters
    ----------
    iterations : training rows to learn from, one at a time.
    population_size : the most rules, counting copies (N).
    nu : fitness is accuracy to this whole power.
    chi, mutation_rate : chances of crossover for a mating, and of mutation for an attribute.
    theta_ga : mean iterations that a correct set waits for the genetic algorithm.
    theta_del, delta : a rule with more matches than `theta_del`, and less than `delta` of the
        mean fitness, is deleted sooner.
    subsumption, theta_sub, acc_sub : a rule with more matches than `theta_sub`, and more accuracy
        than `acc_sub`, absorbs its narrower offspring.
    beta : learning rate of a rule's correct-set size.
    initial_fitness, fitness_reduction : until its first match, a covering rule has the former,
        and an offspring that share of its parents' fitness.
    selection, theta_sel : "tournament", among that share of the correct set, or "roulette".
    specificity_limit : the most conditions in a rule; by default set from the number of rows.
    attribute_tracking, attribute_feedback : keep, for each row, scores of the attributes that
        classify it; let them guide crossover and mutation (which needs the tracking).
    expert_knowledge : a score for each attribute, one of `RELIEF_METHODS`, or None.
    relief_rows : size of the subsample that a Relief method sees.
    attributes : an `Attribute` for each column. By default they take the columns' names, and
        those with at most `discrete_limit` distinct values are discrete.
    class_weighted_vote : multiply a class's vote by 1 − its share of the (weighted) rows.
    compaction : "qrf", "qrc", "pdrc" or None.
    track_every : iterations between points of the learning curve; by default about an epoch.
    checkpoint_every : iterations between checkpoints, if `fit` is given a file for them.
    progress : show a progress bar on stderr.
    random_state : a seed, a NumPy generator, or None for a fresh seed.

    Attributes
    ----------
    rules_, population_ : the `Rules` that predict, and the same before compaction.
    learning_curve_ : a DataFrame of the population's size, generality and accuracy by iteration.
    tracking_scores_ : (rows, attributes), each training row's attribute tracking scores.
    expert_scores_, specificity_limit_ : what was used.
    classes_, class_shares_ : the classes, and their shares of the (weighted) training rows.
    """

    def __init__(
        self,
        *,
        iterations: int = 100_000,
        population_size: int = 2000,
        nu: int = 1,
        chi: float = 0.8,
        mutation_rate: float = 0.04,
        theta_ga: int = 25,
        theta_del: int = 20,
        theta_sub: int = 20,
        acc_sub: float = 0.99,
        beta: float = 0.2,
        delta: float = 0.1,
        initial_fitness: float = 0.01,
        fitness_reduction: float = 0.1,
        selection: str = "tournament",
        theta_sel: float = 0.5,
        subsumption: bool = True,
        specificity_limit: int | None = None,
        attribute_tracking: bool = True,
        attribute_feedback: bool = True,
        expert_knowledge: str | ArrayLike | None = None,
        relief_rows: int = 1000,
        attributes: Sequence[Attribute] | None = None,
        discrete_limit: int = 10,
        class_weighted_vote: bool = True,
        compaction: str | None = None,
        track_every: int | None = None,
        checkpoint_every: int = 1_000_000,
        progress: bool = False,
        random_state: Any = None,
    ) -> None:
        # scikit-learn wants each argument kept as it came, under its own name.
        self.__dict__.update({name: value for name, value in locals().items() if name != "self"})

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        validation: tuple[ArrayLike, ArrayLike] | None = None,
        checkpoint: str | Path | None = None,
        resume: str | Path | None = None,
    ) -> Self:
        """Learn the rules. NaN in `X` is a missing value.

        Rows are presented in proportion to `sample_weight`, so a rule's accuracy is the share of
        the weight that it gets right. `validation` is a pair (X, y) of held-out rows to score in
        the learning curve. `checkpoint` is a file to save the run in, now and then and at the end.
        `resume` is such a file to go on from, up to `iterations` in all, with the result of an
        unbroken run; it needs the same rows and parameters.
        """
        settings = self.get_params(deep=False)
        compaction = settings["compaction"]
        if compaction is not None:
            compaction = COMPACTIONS[choice(compaction, "compaction", COMPACTIONS)]
        rows, labels = self._validated(X, y, reset=True)
        self.classes_, codes = np.unique(labels, return_inverse=True)
        weights = _inputs.row_weights(sample_weight, len(rows))
        names = getattr(self, "feature_names_in_", None)
        attributes = _inputs.attributes_of(
            rows[weights > 0], settings["attributes"], names, settings["discrete_limit"]
        )
        data = TrainingSet(rows, codes, weights, attributes)
        parameters = loop_parameters(settings, data)
        totals = np.bincount(data.labels, data.weights, len(self.classes_))
        shares = totals / totals.sum()
        weighted = switch(settings["class_weighted_vote"], "class_weighted_vote")
        class_weights = 1 - shares if weighted and shares.max() < 1 else np.ones(len(shares))

        if resume is not None and settings["random_state"] is None:
            seed = _checkpoint.saved_seed(resume)
        else:
            seed = seed_from(settings["random_state"])
        scores = _inputs.expert_scores(settings, data, seed)
        run = Evolution(data, parameters, scores, seed, self.classes_.tolist(), class_weights)
        if resume is not None:
            _checkpoint.restore(run, resume)
        curve = train(run, Gauge(data, seed, self._held_out(validation)), settings, checkpoint)

        self.population_ = self.rules_ = run.rules(covers=True)
        if compaction is not None:
            self.rules_ = compaction(self.population_, data.X, self.classes_[data.labels])
        self.learning_curve_ = pd.DataFrame(curve)
        self.tracking_scores_ = run.tracking[data.places] * (data.places >= 0)[:, None]
        self.expert_scores_, self.specificity_limit_ = scores, parameters.specificity_limit
        self.class_shares_ = shares
        return self

    def predict_proba(self, X: ArrayLike) -> Floats:
        """(rows, classes): each class's share of the vote, which is not a calibrated probability.

        Rows that no rule matches get the classes' shares in training, with a warning.
        """
        votes = self._votes(X)
        unmatched = ~votes.any(axis=1)
        if unmatched.any():
            warnings.warn(
                f"no rule matches {unmatched.sum()} of the {len(votes)} rows, so they get the "
                "commonest class; unmatched(X) tells which they are",
                UnmatchedRowsWarning,
                stacklevel=2,
            )
            votes[unmatched] = self.class_shares_
        return votes / votes.sum(axis=1, keepdims=True)

    def predict(self, X: ArrayLike) -> np.ndarray:
        """Return each row's class with the largest vote."""
        winners = self.predict_proba(X).argmax(axis=1)
        return self.classes_[winners]

    def unmatched(self, X: ArrayLike) -> Bools:
        """(rows,): whether no rule matches the row."""
        return self._votes(X).sum(axis=1) == 0

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "class_shares_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def _votes(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return self.rules_.votes(self._validated(X, reset=False))

    def _validated(self, *arrays: Any, reset: bool) -> Any:
        """Apply scikit-learn's checks to X, or to X and y."""
        if reset:
            self.__dict__.pop("class_shares_", None)  # a fit that fails leaves nothing fitted
        try:
            checked = validate_data(
                self, *arrays, reset=reset, dtype=np.float64, ensure_all_finite="allow-nan"
            )
            if len(arrays) == 2:
                check_classification_targets(checked[1])
        except ValueError as error:
            raise InputError(str(error)) from error
        return checked

    def _held_out(self, validation: Any) -> tuple[Floats, np.ndarray] | None:
        if validation is None:
            return None
        if not isinstance(validation, tuple | list) or len(validation) != 2:
            raise InputError("validation must be a pair (X, y)")
        rows, labels = self._validated(*validation, reset=False)
        return rows, class_codes(labels, self.classes_)
