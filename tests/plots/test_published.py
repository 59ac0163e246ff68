import pandas as pd
import pytest

from pvlib_irrig import Dry, Panel, optimize, simulate
from pvlib_irrig.plots.language import translate
from pvlib_irrig.plots.published import flag_notes, published_figures, thesis_drawings
from pvlib_irrig.thesis import CASE_DAYS, THESIS
from pvlib_irrig.weather.quality import FLAGS, quality_flags
from pvlib_irrig.weather.synthetic import tropical_days


@pytest.fixture(scope="module")
def published(archive):
    return published_figures(archive)


def test_the_figures_have_their_published_numbers(published):
    paper, thesis = published.values()
    assert [each.name[6:11] for each in paper] == [f"fig{n:02d}" for n in range(4, 10)]
    assert [each.name[7:12] for each in thesis] == [f"fig{n:02d}" for n in range(6, 34)]
    assert [each.day for each in thesis[::4]] == list(CASE_DAYS)
    assert thesis[1].title == "Day 93, 2018-07-14: net power (thesis figure 7)"


def test_a_case_day_is_shown_with_its_quality_flags(published):
    flagged = [each.day for each in published["07_case_study"] if "Quality flag" in each.caption]
    assert flagged == [93, 219, 230, 253]


def test_a_day_of_another_record_gets_no_number_of_the_thesis():
    days = tropical_days(93).select([93])
    runs = simulate(days, Dry(), protocol=THESIS), optimize(days, protocol=THESIS), None
    drawings = thesis_drawings(days, quality_flags(days), Panel(), *runs, archived=False)
    assert [each.name for each in drawings] == [
        f"day093_{kind}" for kind in ("weather", "power", "energy", "pump")
    ]


@pytest.mark.filterwarnings("error")
def test_every_flag_has_a_note_in_spanish():
    notes = flag_notes(pd.DataFrame(True, [1], list(FLAGS)), 1)
    assert len({translate(note, "es") for note in notes} - set(notes)) == len(FLAGS)
