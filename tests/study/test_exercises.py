import numpy as np
import pandas as pd
import pytest

from pvlib_irrig.study.exercises import check


def verdict(capsys, answer, right, **options):
    def solution_1():
        print("the secret working")
        return right

    check(answer, solution_1, **options)
    return capsys.readouterr().out


@pytest.mark.parametrize(
    ("answer", "right", "within"),
    [
        (4, np.int64(4), 0),
        (0, 0.0, 0),
        (0.1 + 0.2, 0.3, 0),
        (4.41, 4.4, 0.02),
        (np.array([4.4]), 4.4, 0),
        ((0, 65), [0.0, 64.6], 1),
        (pd.Series([1.0, 2.0]), [1, 2], 0),
        (" Film", "film", 0),
        (["film", 2], ("film", 2.01), 0.1),
        (False, np.False_, 0),
    ],
)
def test_a_right_answer_is_accepted_in_any_usual_form(capsys, answer, right, within):
    assert verdict(capsys, answer, right, within=within) == "Right.\n"


@pytest.mark.parametrize(
    "answer", [4376, 0, False, float("nan"), "four", [4375, 4375], [], {"a": 4375}, print]
)
def test_a_wrong_answer_is_refused_and_the_right_one_stays_hidden(capsys, answer):
    said = verdict(capsys, answer, 4375, within=0.5)
    assert said.startswith("Not yet") and "4375" not in said and "secret" not in said


def test_with_no_answer_the_solution_does_not_run(capsys):
    def solution_2():
        raise AssertionError("it ran")

    check(None, solution_2)
    assert "solution_2()" in capsys.readouterr().out


def test_data_that_give_no_answer_make_none_right_or_wrong(capsys):
    assert not verdict(capsys, 1, None).startswith(("Right", "Not yet"))


@pytest.mark.parametrize("options", [{}, {"within": 0.02}])
@pytest.mark.parametrize("values", [(4, 40), (0.5, 0.8, 0.78, 0.81)])
def test_a_decimal_comma_or_a_list_without_brackets_is_named(capsys, values, options):
    check(*values, lambda: 4.4, **options)
    said = capsys.readouterr().out
    assert "decimal point" in said and "brackets" in said


@pytest.mark.parametrize(
    ("answer", "right", "cause"),
    [
        ("4,40", 4.4, "decimal point"),
        (["0,5", "1,5"], [0.5, 1.5], "decimal point"),
        ([0, 5, 1, 5], [0.5, 1.5], "decimal point"),
        ("0.5, 1.5", [0.5, 1.5], "quotes"),
        ("4.4 %", 4.4, "unit"),
        (["True", "False"], [True, False], "quotes"),
    ],
)
def test_an_answer_in_the_wrong_form_is_told_why(capsys, answer, right, cause):
    assert cause in verdict(capsys, answer, right)
