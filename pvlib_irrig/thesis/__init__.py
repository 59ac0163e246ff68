"""The 2020 paper and thesis: their archive, the conventions of their computation, its replay.

Attributes
----------
PAPER : Protocol
    The computation behind the paper's figures: Euler steps of one minute, from 23 °C.
THESIS : Protocol
    The same for the thesis: a step every 10 minutes, of which one minute is integrated.
CASE_DAYS : dict of int to str
    The numbers and dates of the thesis's seven case days.
PAPER_DAYS : tuple of int
    The numbers of the two days that are archived under `PAPER`.
PUBLISHED_PUMP_SHARE : float
    The share of its power that the pump is charged in the thesis's simulation of its rules.

Examples
--------
>>> from pvlib_irrig import optimize
>>> from pvlib_irrig.weather.synthetic import clear_day
>>> [optimize(clear_day(), protocol=each).pump.shape for each in (PAPER, THESIS)]
[(1, 720), (1, 72)]
"""

from pvlib_irrig.control.rule_control import THESIS_ATTRIBUTES as THESIS_ATTRIBUTES
from pvlib_irrig.thesis.archive import CASE_DAYS, PAPER_DAYS, Archive
from pvlib_irrig.thesis.archive import PROBABLE_PAPER_DAY as PROBABLE_PAPER_DAY
from pvlib_irrig.thesis.protocols import PAPER, THESIS
from pvlib_irrig.thesis.replay import PUBLISHED_PUMP_SHARE, AsPublished, held, pulsed, training_rows

__all__ = [
    "CASE_DAYS",
    "PAPER",
    "PAPER_DAYS",
    "PUBLISHED_PUMP_SHARE",
    "THESIS",
    "Archive",
    "AsPublished",
    "held",
    "pulsed",
    "training_rows",
]
