import matplotlib.pyplot as plt
import pytest
from IPython.display import Image

from pvlib_irrig.plots import widgets
from pvlib_irrig.plots.export import Drawing
from pvlib_irrig.plots.widgets import Choice, explore


def drawing(number, word):
    return Drawing("", f"{word} {1 / number}", "", lambda: plt.figure(figsize=(2, 1)))


@pytest.fixture
def shown(monkeypatch):
    def shown(live, number=1, word="one"):
        displayed = []
        monkeypatch.setattr(widgets, "display", displayed.append)
        words = Choice("Word", ["one", "two"], word, slider=False)
        explore(drawing, "test", live, number=Choice("Number", [0, 1, 4], number), word=words)
        (only,) = displayed
        return only

    return shown


def test_a_stored_notebook_gets_the_same_still_picture_each_time(shown):
    open_before = plt.get_fignums()
    first, second = shown(live=False), shown(live=False)
    assert isinstance(first, Image) and first.data == second.data
    assert plt.get_fignums() == open_before


def test_each_control_redraws_the_picture(shown):
    slider, menu, _, image = shown(live=True).children
    assert image.value == shown(live=False).data
    slider.value = 4
    assert image.value == shown(live=False, number=4).data
    menu.value = "two"
    assert image.value == shown(live=False, number=4, word="two").data


def test_a_choice_that_fails_says_so_until_another_is_made(shown):
    slider, _, fault, _ = shown(live=True).children
    slider.value = 0
    assert "ZeroDivisionError" in fault.value
    slider.value = 4
    assert fault.value == ""
