"""The kinds of the reader's notes, and its share of the one table of ranges."""

import numpy as np
import pytest
from weather.station import NAMES, days, read, read_frame, rows, save, text

from pvlib_irrig import InputError, Panel
from pvlib_irrig.weather import ReadOptions


def test_a_caution_is_kept_whichever_of_many_files_it_comes_from(tmp_path):
    frame = days(count=70, step="1h")
    for day in range(70):
        table = [NAMES, *rows(frame[24 * day : 24 * day + 24])]
        table[2][0] = f"unknown {day}"
        save(tmp_path, text(table), f"part{day:02d}.csv")
    record = read(tmp_path)
    assert [note.split(":")[0] for note in record.cautions()] == [
        f"part{day:02d}.csv" for day in range(70)
    ]
    assert all(note in "\n".join(record.notes) for note in record.cautions())


@pytest.mark.parametrize("make", [ReadOptions, Panel])
@pytest.mark.parametrize("tilt", [999, -1, np.nan, "10", True, None])
def test_an_impossible_tilt_is_refused_everywhere(make, tilt):
    with pytest.raises(InputError, match="tilt"):
        make(tilt=tilt)


def test_options_may_be_numpy_numbers():
    given = ReadOptions(wind_height=np.int64(10), transpose=np.True_, temp_column=np.int64(3))
    assert given == ReadOptions(wind_height=10, transpose=True, temp_column="3")


@pytest.mark.parametrize(
    ("latitude", "start", "azimuth"), [(40, "2024-12-20", 180), (-40, "2024-06-20", 0)]
)
def test_a_panel_faces_the_equator_by_default(tmp_path, latitude, start, azimuth):
    winter = days(start, daylight=9).eval("g = g * 0.4")
    site = {"transpose": True, "latitude": latitude, "longitude": -75, "timezone": "-5", "tilt": 40}
    default = read_frame(tmp_path, winter, **site).weather.poa_global
    facing = read_frame(tmp_path, winter, azimuth=azimuth, **site).weather.poa_global
    assert (default == facing).all()
    assert default.sum() > 1.5 * winter.g.sum()
