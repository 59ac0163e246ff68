import pytest


def exercise_1(answer, lesson):
    cases = lesson.table.loc[["thermostat_capture"]]
    assert answer == pytest.approx({"uis": 99.0, "demo": 77.7}[lesson.study.source], abs=0.1)
    assert answer < cases.value.min()
    assert (cases.low >= answer).all() and (cases.low == answer).any()


def exercise_2(answer, lesson):
    assert answer == "narrower"
