"""Controllers fitted to training days: a few readable rules, and the baselines they must beat."""

from pvlib_irrig.control.rule_attributes import RuleAttribute
from pvlib_irrig.learning.baselines import (
    threshold_by_formula,
    tune_pulses,
    tune_regime,
    tune_thermostat,
)
from pvlib_irrig.learning.imitation import Learned, learn_rules
from pvlib_irrig.learning.split import case_days, split_days, split_record
from pvlib_irrig.learning.teacher import Teacher

__all__ = [
    "Learned",
    "RuleAttribute",
    "Teacher",
    "case_days",
    "learn_rules",
    "split_days",
    "split_record",
    "threshold_by_formula",
    "tune_pulses",
    "tune_regime",
    "tune_thermostat",
]
