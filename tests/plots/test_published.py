import subprocess
import sys

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from pvlib_irrig import Dry, Panel, optimize, simulate
from pvlib_irrig.plots.language import translate
from pvlib_irrig.plots.published import (
    flag_notes,
    paper_drawings,
    published_figures,
    thesis_drawings,
)
from pvlib_irrig.thesis import CASE_DAYS, PAPER, THESIS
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


def test_the_papers_figures_show_the_day_that_comes_near_its_sixty_degrees(published):
    figure = published["03_optimal_profiles"][2].draw()
    plt.close(figure)
    dry = figure.axes[0].lines[0]
    assert dry.get_ydata().max() == pytest.approx(57.9, abs=0.05)


def test_the_papers_figures_say_probably_and_give_the_stated_values(published):
    drawings = published["03_optimal_profiles"]
    _, pump, temperature, _, _, energy = (each.caption for each in drawings)
    assert all("probably day 10" in each.caption for each in drawings)
    assert "08:00–10:30 in the text, and 08:03–10:37 here" in pump
    assert "60 °C in the text, and 57.93 °C here" in temperature
    assert "3.36 % in the text, and 2.73 % here" in energy


@pytest.mark.parametrize(("day", "archived"), [(10, False), (7, True)])
def test_no_other_day_is_taken_for_the_papers(day, archived):
    days = tropical_days(10)
    runs = simulate(days, Dry(), protocol=PAPER), optimize(days.select([day]), protocol=PAPER)
    for drawing in paper_drawings(days, day, Panel(), *runs, archived=archived):
        assert "probably" not in drawing.title + drawing.caption
        assert "in the text" not in drawing.caption


@pytest.mark.filterwarnings("error")
def test_every_title_and_caption_has_its_spanish(published):
    for drawings in published.values():
        for each in drawings:
            assert translate(each.title, "es") != each.title
            assert translate(each.caption, "es") != each.caption


def test_a_figure_of_the_thesis_has_its_own_stated_values_beside_ours(published):
    weather, power, energy, pump = (each.caption for each in published["07_case_study"][:4])
    assert "1000 W/m² in the text, and 959 W/m² here" in weather
    assert "in the text" not in power
    assert "1.89 % in the text, and 1.05 % here" in energy
    assert "07:00–09:00 in the text, and 06:40–08:20 here" in pump


def test_the_thesis_is_not_given_a_number_that_it_does_not_state(published):
    captions = {each.name: each.caption for each in published["07_case_study"]}
    assert "0.25 % here. The text calls the two energies" in captions["day219_fig16_energy"]


def test_the_captions_claims_do_not_load_the_learner_into_every_notebook():
    program = "import sys, pvlib_irrig.plots.published; print('sklearn' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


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
    assert not any("in the text" in each.caption for each in drawings)


@pytest.mark.filterwarnings("error")
def test_every_flag_has_a_note_in_spanish():
    notes = flag_notes(pd.DataFrame(True, [1], list(FLAGS)), 1)
    assert len({translate(note, "es") for note in notes} - set(notes)) == len(FLAGS)
