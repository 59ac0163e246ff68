"""What joins the notebooks: their order, their folders, and what each leaves for the next."""

from pvlib_irrig.study.exercises import check as check  # for the lessons' exercises
from pvlib_irrig.study.folders import find
from pvlib_irrig.study.notebook import Study, say

__all__ = ["Study", "find", "say"]
