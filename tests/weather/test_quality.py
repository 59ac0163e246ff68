from dataclasses import replace

import numpy as np
import pytest

from pvlib_irrig.weather.quality import calm_shift, quality_flags
from pvlib_irrig.weather.synthetic import tropical_days

SOUND = tropical_days(200)


def spoilt(variable, where, change):
    values = getattr(SOUND, variable).copy()
    values[where] = change(values[where])
    return replace(SOUND, **{variable: values})


def test_a_sound_record_has_no_flags():
    assert not quality_flags(SOUND).any(axis=None)
    assert calm_shift(SOUND) is None


@pytest.mark.parametrize(
    ("flag", "weather"),
    [
        ("bright_start", spoilt("poa_global", np.s_[50:90], lambda sun: np.roll(sun, -18, axis=1))),
        ("recurring_dip", spoilt("poa_global", np.s_[50:90, 29:33], lambda sun: sun / 5)),
        ("dim_spell", spoilt("poa_global", np.s_[50:90], lambda sun: sun / 4)),
        ("no_wind", spoilt("wind_speed", np.s_[50:90], np.zeros_like)),
    ],
)
def test_each_fault_is_flagged_where_it_is(flag, weather):
    flagged = quality_flags(weather)[flag].to_numpy()
    assert flagged[50:90].mean() > 0.7
    assert not flagged[:45].any() and not flagged[95:].any()


def test_a_step_in_the_share_of_calm_is_found():
    day, before, after = calm_shift(spoilt("wind_speed", np.s_[:120, ::2], np.zeros_like))
    assert day == 121
    assert before > 0.5 > 0.2 > after
