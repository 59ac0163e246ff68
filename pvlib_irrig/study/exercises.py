"""Check a student's answer to an exercise, without showing the right one."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import wraps
from typing import Any

import numpy as np

_DECIMAL_POINT = "Python takes a decimal point, as in 2.5, and no decimal comma."


def _catch_loose_values(function: Callable[..., None]) -> Callable[..., None]:
    """Python reads check(4,40, solution_1) as three arguments, and would blame `within`."""

    @wraps(function)
    def checked(*arguments: Any, **options: Any) -> None:
        if any(callable(each) for each in arguments[2:]):
            print(
                f"Not checked: a comma splits your answer. {_DECIMAL_POINT} Several values go in "
                "brackets, as in [2.5, 7]."
            )
        else:
            function(*arguments, **options)

    return checked


@_catch_loose_values
def check(answer: Any, solution: Callable[[], Any], within: float = 0.0) -> None:
    """Say whether an answer is right. The solution runs, but what it prints stays hidden.

    Parameters
    ----------
    answer : number, bool, str, a list of them, or None
        The student's answer. With None, the solution does not run.
    solution : callable
        It prints its working. It returns the answer, or None if these data give none.
    within : float
        How far a number may be from the right one, in the number's own unit.

    Examples
    --------
    >>> check(3.14, lambda: np.pi, within=0.01)
    Right.
    """
    reveal = f"To see the worked answer, run {solution.__name__}() in a new cell."
    if answer is None:
        print(f"Write your answer in place of None. {reveal}")
        return
    with redirect_stdout(io.StringIO()):
        right = solution()
    if right is None:
        print(f"With these data, the exercise has no definite answer. {reveal}")
        return
    given, wanted = _values(answer), _values(right)
    texts = [each for each in given if _is_text_but_no_number(each)]
    wants_text = any(isinstance(each, str) for each in wanted)
    if texts and not wants_text:
        print(f"Not yet: {texts[0]!r} is text. Write it without quotes or a unit. {_DECIMAL_POINT}")
    elif len(given) != len(wanted):
        print(f"Not yet: the number of values should be {len(wanted)}, and not {len(given)}.")
        if len(given) > len(wanted) and not wants_text:
            print(_DECIMAL_POINT)
    elif all(_agree(mine, theirs, within) for mine, theirs in zip(given, wanted, strict=True)):
        print("Right.")
    else:
        print(f"Not yet. {reveal}")


def _values(answer: Any) -> list[Any]:
    return list(np.array(answer, dtype=object).ravel())


def _is_text_but_no_number(value: Any) -> bool:
    if not isinstance(value, str):
        return False
    try:
        float(value)
    except ValueError:
        return True
    return False


def _agree(mine: Any, theirs: Any, within: float) -> bool:
    if isinstance(theirs, str):
        return str(mine).strip().casefold() == theirs.casefold()
    try:
        return bool(np.isclose(float(mine), theirs, rtol=1e-9, atol=within))
    except (TypeError, ValueError):  # a word, where a number is wanted
        return False
