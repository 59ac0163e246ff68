"""One look for every figure, and the figures whose drawing would crowd a notebook.

`__all__` holds the style. The other names are here so that a notebook needs one import.
"""

from pvlib_irrig.plots.circuit import circuit_figure as circuit_figure
from pvlib_irrig.plots.claims import case_days_figure as case_days_figure
from pvlib_irrig.plots.comparison import table_figure as table_figure
from pvlib_irrig.plots.day import Curve as Curve
from pvlib_irrig.plots.day import DayFigures as DayFigures
from pvlib_irrig.plots.export import Drawing as Drawing
from pvlib_irrig.plots.film import film_figure as film_figure
from pvlib_irrig.plots.lcs import boxes_figure as boxes_figure
from pvlib_irrig.plots.lcs import cycle_figure as cycle_figure
from pvlib_irrig.plots.lcs import workflow_figure as workflow_figure
from pvlib_irrig.plots.published import day_title as day_title
from pvlib_irrig.plots.published import paper_drawings as paper_drawings
from pvlib_irrig.plots.published import sheet_drawing as sheet_drawing
from pvlib_irrig.plots.published import thesis_drawings as thesis_drawings
from pvlib_irrig.plots.sensitivity import sweep_figure as sweep_figure
from pvlib_irrig.plots.sensitivity import tank_figure as tank_figure
from pvlib_irrig.plots.strategies import FAMILIES as FAMILIES
from pvlib_irrig.plots.strategies import boundary_figure as boundary_figure
from pvlib_irrig.plots.strategies import robustness_figure as robustness_figure
from pvlib_irrig.plots.strategies import threshold_figure as threshold_figure
from pvlib_irrig.plots.style import COLOURS, PALETTE, clock_axis, legend_above
from pvlib_irrig.plots.style import MODEL_COLOURS as MODEL_COLOURS
from pvlib_irrig.plots.style import MODELS as MODELS
from pvlib_irrig.plots.widgets import Choice as Choice
from pvlib_irrig.plots.widgets import explore as explore
from pvlib_irrig.weather.days import clock as clock

__all__ = ["COLOURS", "PALETTE", "clock_axis", "legend_above"]
