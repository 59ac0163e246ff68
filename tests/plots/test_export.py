import io

import matplotlib
import matplotlib.pyplot as plt
import pytest
from matplotlib.backends.backend_agg import RendererAgg

from pvlib_irrig import Dry, optimize, simulate
from pvlib_irrig.plots import _canvas
from pvlib_irrig.plots.day import Curve, DayFigures
from pvlib_irrig.plots.export import Drawing, finish, pictures, render
from pvlib_irrig.plots.language import UntranslatedWarning
from pvlib_irrig.plots.style import use_style
from pvlib_irrig.thesis import THESIS
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = tropical_days(2, seed=1)
CURVES = [
    Curve("Dry", "dry", simulate(DAYS, Dry(), protocol=THESIS)),
    Curve("DP", "optimum", optimize(DAYS, protocol=THESIS), 15),
]


def texts(background="white", colour="black", weight="normal"):
    """The same words at the same places, with what else may differ between two figures."""
    figure, axes = plt.subplots(figsize=(3, 2), layout="none")
    plt.close(figure)
    axes.set_facecolor(background)
    for x, angle in (0.1, 0), (0.5, 90), (0.6, 30), (1.05, 0):
        axes.text(x, 0.3, "Ågj ²", rotation=angle, color=colour, weight=weight, style="italic")
    axes.text(0.9, 0.8, "clipped at the edge", clip_on=True)
    figure.text(-0.01, 0.97, "off the page, and $x^2$")
    figure.text(-0.01, -0.01, "off the page\nin two lines")
    return figure


def saved(figure):
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("changes", "settings"),
    [
        ({}, {}),
        ({"background": "yellow"}, {}),
        ({"colour": "red"}, {}),
        ({"weight": "bold"}, {}),
        ({}, {"text.hinting": "none"}),
        ({}, {"savefig.dpi": 130}),
    ],
)
def test_remembered_text_gives_matplotlibs_own_bytes(changes, settings):
    render(texts(), "png")
    with matplotlib.rc_context(settings):
        assert render(texts(**changes), "png") == saved(texts(**changes))


def test_a_repeated_text_is_drawn_once(monkeypatch):
    drawn, draw_text = [], RendererAgg.draw_text
    monkeypatch.setattr(_canvas, "_patches", {})
    monkeypatch.setattr(RendererAgg, "draw_text", lambda *a: drawn.append(a[4]) or draw_text(*a))
    render(texts(), "png"), render(texts(), "png")
    assert drawn.count("in two lines") == 1


def test_pictures_are_the_same_in_workers_and_in_any_style():
    drawings = [Drawing("", "Title", "Dry", DayFigures(DAYS, d, CURVES).pump) for d in (1, 2)]
    with matplotlib.rc_context():
        use_style()
        expected = []
        for drawing in drawings:
            plt.close(figure := drawing.draw())
            finish(figure, "Title", "Dry", "test", "en")
            expected.append({"png": saved(figure)})
    assert expected[0] != expected[1]
    with matplotlib.rc_context({"font.size": 20}):
        assert list(pictures(drawings, "test")) == expected
        assert matplotlib.rcParams["font.size"] == 20
    with pytest.warns(UntranslatedWarning, match="Title"):
        list(pictures(drawings, "test", "es", n_jobs=2))
    assert list(pictures(drawings, "test", n_jobs=2)) == expected


def test_each_line_of_a_caption_is_translated_by_itself():
    plt.close(figure := plt.figure())
    finish(figure, "Day 1: weather", "Dry\nDP", "test", "es")
    assert figure.get_supxlabel() == "Sin irrigación\nPD\ntest"
