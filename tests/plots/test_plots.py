import tomllib
from collections import Counter

import matplotlib.pyplot as plt
import pytest
from helpers import ROOT

from pvlib_irrig import Dry, optimize, simulate
from pvlib_irrig.plots.day import Curve, DayFigures
from pvlib_irrig.plots.export import finish, render
from pvlib_irrig.plots.language import UntranslatedWarning, translate
from pvlib_irrig.weather.synthetic import tropical_days

DAYS = tropical_days(2, seed=1)
DRY, BEST = simulate(DAYS, Dry()), optimize(DAYS)


def energy_figure(language="en", origin="test"):
    curves = [Curve("Dry", "dry", DRY), Curve("DP", "optimum", BEST, 15)]
    figure = DayFigures(DAYS, 2, curves).energy()
    plt.close(figure)
    finish(figure, "Day 2: cumulative net energy", "Held-out days", origin, language)
    return figure


def test_the_energy_curves_end_at_the_days_energies():
    total, extra = (axes.lines[1].get_ydata()[-1] for axes in energy_figure().axes)
    assert (total, extra) == pytest.approx((BEST.energy[1], BEST.energy[1] - DRY.energy[1]))


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_a_figure_has_the_same_bytes_each_time(kind):
    first, second = (render(energy_figure(origin=r"a $\bad{$ name.csv"), kind) for _ in range(2))
    assert first == second
    assert b"atplotlib" not in first and b"CreationDate" not in first


def test_spanish_uses_the_thesis_terms():
    figure = energy_figure("es")
    assert figure.get_suptitle() == "Día 2: energía beneficio"
    assert [text.get_text() for text in figure.axes[0].get_legend().texts] == [
        "Sin irrigación",
        "PD",
    ]


def test_an_unknown_text_stays_in_english_with_a_warning():
    with pytest.warns(UntranslatedWarning):
        assert translate("A student's own title", "es") == "A student's own title"


def test_the_catalogue_has_each_text_once_and_keeps_its_numbers():
    files = (ROOT / "pvlib_irrig/plots/es").glob("*.toml")
    pairs = [pair for file in files for pair in tomllib.loads(file.read_text("utf-8")).items()]
    assert [text for text, count in Counter(key for key, _ in pairs).items() if count > 1] == []
    assert [key for key, value in pairs if key.count("{}") != value.count("{}")] == []
