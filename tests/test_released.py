"""Every call that a release allowed still works. tests/released.py keeps the record."""

import pytest
from released import breaks, faults_of, recorded


def test_the_released_arguments_keep_their_names_order_and_kinds():
    record = recorded()
    assert "pvlib_irrig:simulate" in record
    faults = []
    for path, released in record.items():
        faults += [f"{path}{released}: {fault}" for fault in faults_of(path, released)]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("released", "today", "fault"),
    [
        ("(a, b=...)", lambda a: 0, "b is gone"),
        ("(a, b=...)", lambda a, c=0, b=0: 0, "b is no longer in place 2"),
        ("(a, b=...)", lambda a, *, b=0: 0, "b is no longer in place 2"),
        ("(a, b=...)", lambda a, /, b=0: 0, "a can no longer be given by name"),
        ("(a, b=...)", lambda a, b: 0, "b is no longer optional"),
        ("(a, b=...)", lambda a, b=0, *, c: 0, "c is new, and is not optional"),
        ("(a, **more)", lambda a: 0, "**more is gone"),
        ("(a, *more)", lambda a, b=0, *more: 0, "b takes the first of *more"),
    ],
)
def test_each_kind_of_break_is_found(released, today, fault):
    assert breaks(released, today) == [fault]


@pytest.mark.parametrize(
    ("released", "today"),
    [
        ("(a, b=...)", lambda a, b=0, c=0, *, d=0: 0),
        ("(a, b)", lambda a, b=0: 0),
        ("(a, *, b=..., c=...)", lambda a, c=0, b=0: 0),
        ("(a, /, *more)", lambda first, *others: 0),
    ],
)
def test_a_change_that_no_caller_can_notice_is_allowed(released, today):
    assert breaks(released, today) == []


def test_a_lost_method_or_property_is_found():
    assert faults_of("pvlib_irrig:Weather.nothing", "(self)") == ["it is gone"]
    assert faults_of("pvlib_irrig:Weather.nothing", "") == ["it is gone"]
    assert faults_of("pvlib_irrig:Weather.select", "") != []
    assert faults_of("pvlib_irrig:Weather.poa_global", "") == []
