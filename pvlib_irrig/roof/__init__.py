"""On a real roof: a controller behind safety checks, in Python or in C, and the pulse test."""

from pvlib_irrig.roof.header import c_header
from pvlib_irrig.roof.live import Safeguards, StepController
from pvlib_irrig.roof.pulse_fit import PulseFit, fit_pulse_test
from pvlib_irrig.roof.pulse_log import invented_log

__all__ = ["PulseFit", "Safeguards", "StepController", "c_header", "fit_pulse_test", "invented_log"]
