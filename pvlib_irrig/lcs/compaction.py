"""Rule compaction: the three strategies of Tan, Moore and Urbanowicz (2013)."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._types import Bools
from pvlib_irrig.lcs._checks import class_codes, labelled_rows
from pvlib_irrig.lcs.attribute import by_name
from pvlib_irrig.lcs.rules import Rules

_LOST_SHARE = 0.05  # a class is as good as lost if its rules keep less than this share of its rows


class LostClassWarning(UserWarning):
    """Compaction removed every rule of a class, or all but a few that reach hardly any row.

    Examples
    --------
    >>> from pvlib_irrig.lcs import Attribute
    >>> rules = Rules(
    ...     attributes=[Attribute("sun")],
    ...     classes=[0, 1],
    ...     low=[[600], [800]],
    ...     high=[[1200], [1200]],
    ...     action=[1, 1],
    ...     accuracy=[0.3, 0.4],
    ... )
    >>> with warnings.catch_warnings(action="ignore", category=LostClassWarning):
    ...     len(qrf(rules))
    0
    """


def qrf(rules: Rules) -> Rules:
    """Quick rule filter: keep the rules that are right more than half of the time.

    A rule with several conditions that is right about just one training row goes too.

    Parameters
    ----------
    rules : Rules
        A population.

    Returns
    -------
    Rules
        The rules that are kept. A `LostClassWarning` says if a class is left with next to none.

    References
    ----------
    .. [1] Tan, Moore and Urbanowicz (2013), ECAL 2013, 110-117,
       doi:10.7551/978-0-262-31709-2-ch017.

    Examples
    --------
    >>> from pvlib_irrig.lcs import Attribute
    >>> rules = Rules(
    ...     attributes=[Attribute("sun")],
    ...     classes=[0, 1],
    ...     low=[[600], [800]],
    ...     high=[[1200], [1200]],
    ...     action=[1, 1],
    ...     accuracy=[0.4, 0.9],
    ... )
    >>> qrf(rules).describe()
    ['If sun is between 800 and 1200, then class 1.']
    """
    memorised = (rules.correct_cover == 1) & (rules.specified.sum(axis=1) > 1)
    return _keep(rules, (rules.accuracy > 0.5) & ~memorised, "QRF")


def qrc(rules: Rules, X: ArrayLike, y: ArrayLike) -> Rules:
    """Quick rule cleanup: each row keeps the fittest of the rules that are right about it.

    Parameters
    ----------
    rules : Rules
        A population.
    X : DataFrame or array_like, shape (rows, attributes)
        The training rows. A DataFrame is read by the attributes' names.
    y : array_like, shape (rows,)
        Each row's class.

    Returns
    -------
    Rules
        The rules that are kept. A `LostClassWarning` says if a class is left with next to none.

    References
    ----------
    .. [1] Tan, Moore and Urbanowicz (2013), ECAL 2013, 110-117,
       doi:10.7551/978-0-262-31709-2-ch017.

    Examples
    --------
    >>> from pvlib_irrig.lcs import Attribute
    >>> rules = Rules(
    ...     attributes=[Attribute("sun")],
    ...     classes=[0, 1],
    ...     low=[[600], [800]],
    ...     high=[[1200], [1200]],
    ...     action=[1, 1],
    ...     fitness=[0.9, 0.8],
    ... )
    >>> qrc(rules, [[700], [900]], [1, 1]).describe()
    ['If sun is between 600 and 1200, then class 1.']
    """
    order = np.lexsort((-rules.numerosity, -rules.fitness))
    return _keep(rules, _first_correct(rules, order, X, y), "QRC")


def pdrc(rules: Rules, X: ArrayLike, y: ArrayLike) -> Rules:
    """Parameter-driven rule compaction: each row keeps the best rule that is right about it.

    The best has the largest accuracy × numerosity × share of attributes left unspecified.

    Parameters
    ----------
    rules : Rules
        A population.
    X : DataFrame or array_like, shape (rows, attributes)
        The training rows. A DataFrame is read by the attributes' names.
    y : array_like, shape (rows,)
        Each row's class.

    Returns
    -------
    Rules
        The rules that are kept. A `LostClassWarning` says if a class is left with next to none.

    References
    ----------
    .. [1] Tan, Moore and Urbanowicz (2013), ECAL 2013, 110-117,
       doi:10.7551/978-0-262-31709-2-ch017.

    Examples
    --------
    >>> from pvlib_irrig.lcs import Attribute
    >>> rules = Rules(
    ...     attributes=[Attribute("sun")],
    ...     classes=[0, 1],
    ...     low=[[600], [800]],
    ...     high=[[1200], [1200]],
    ...     action=[1, 1],
    ...     numerosity=[1, 5],
    ... )
    >>> pdrc(rules, [[900]], [1]).describe()
    ['If sun is between 800 and 1200, then class 1.']
    """
    support = rules.accuracy * rules.numerosity
    order = np.lexsort((-support, -support * (~rules.specified).mean(axis=1)))
    return _keep(rules, _first_correct(rules, order, X, y), "PDRC")


COMPACTIONS: dict[str, Callable[[Rules, ArrayLike, ArrayLike], Rules]] = {
    "qrf": lambda rules, X, y: qrf(rules),
    "qrc": qrc,
    "pdrc": pdrc,
}


def _first_correct(rules: Rules, order: np.ndarray, X: ArrayLike, y: ArrayLike) -> Bools:
    """Mark each rule that comes first in `order` among those that are right about some row."""
    rows, labels = labelled_rows(by_name(X, rules.attributes), y)
    codes, ranked = class_codes(labels, rules.classes), rules.take(order)
    kept = np.zeros(len(rules), dtype=bool)
    for block, matches in ranked.match_blocks(rows):
        correct = matches & (codes[block, None] == ranked.action)
        if correct.any():
            kept[order[correct.argmax(axis=1)[correct.any(axis=1)]]] = True
    return kept


def _keep(rules: Rules, kept: Bools, method: str) -> Rules:
    for action in np.unique(rules.action):
        own, label = rules.action == action, rules.classes[action]
        # Covers overlap, so these bound the rows that the class's rules reach, before and after.
        before, after = rules.correct_cover[own].max(), rules.correct_cover[own & kept].sum()
        if not kept[own].any():
            loss = f"every rule of class {label!r}: the compacted rules never predict it"
        elif after < _LOST_SHARE * before:
            loss = (
                f"all but {kept[own].sum()} of the {own.sum()} rules of class {label!r}: those "
                f"left are right about at most {after} training rows, down from at least {before}"
            )
        else:
            continue
        warnings.warn(f"{method} removed {loss}", LostClassWarning, stacklevel=3)
    return rules.take(kept)
