import matplotlib
import matplotlib.pyplot as plt

from pvlib_irrig import compare
from pvlib_irrig.plots.claims import case_days_figure
from pvlib_irrig.plots.style import use_style
from pvlib_irrig.thesis import CASE_DAYS, THESIS, AsPublished, held


def test_no_line_crosses_the_label_of_a_case_day(archive):
    rules = {"held": AsPublished(held(archive.rules()))}
    gains = compare(archive.weather(), rules, protocol=THESIS).daily_gain
    with matplotlib.rc_context():
        use_style()
        figure = case_days_figure(gains)
        figure.draw_without_rendering()
    plt.close(figure)

    (axes,) = figure.axes
    lines = [line for line in axes.lines if line.get_linestyle() != "None"]
    paths = [line.get_transform().transform_path(line.get_path()) for line in lines]
    assert (len(paths), len(axes.texts)) == (2, len(CASE_DAYS))
    for label in axes.texts:
        box = label.get_window_extent()
        assert not any(path.intersects_bbox(box, filled=False) for path in paths), label.get_text()
