"""Rules that say "pump", as *boxes*: arrays shaped (2, attributes) of low and high bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvlib_irrig._compiled import compiled
from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.interface import Decide, Reading
from pvlib_irrig.control.rule_attributes import Observer, RuleAttribute, named
from pvlib_irrig.lcs import Rules

# No clock and no air temperature: they would tie the rules to one site, and the cost of a
# minute's pumping is repaid by sun, wind and rise alone.
FOR_PUBLISHED_WATER = named(["poa_global", "wind_speed", "temp_rise"])
# Under real water, a start costs its priming, and a film may still be on the glass.
FOR_REAL_WATER = (*FOR_PUBLISHED_WATER, *named(["sun_since_pulse", "pump_running"]))
LOW, HIGH = 0, 1


def as_rules(boxes: Floats, attributes: Sequence[RuleAttribute] = FOR_PUBLISHED_WATER) -> Rules:
    """Boxes as rules that say "pump"."""
    low, high = boxes[:, LOW].copy(), boxes[:, HIGH].copy()
    for column, attribute in enumerate(attributes):
        if attribute.yes_or_no:  # in a box, yes is above 0.5 and no is below it
            is_yes, is_no = np.isfinite(low[:, column]), np.isfinite(high[:, column])
            low[is_yes, column] = high[is_yes, column] = 1
            low[is_no, column] = high[is_no, column] = 0
    return Rules(
        attributes=[attribute.column for attribute in attributes],
        classes=(0, 1),
        low=low,
        high=high,
        action=np.ones(len(boxes), dtype=np.int64),
    )


@dataclass(frozen=True, eq=False)
class Candidates:
    """Many sets of boxes, shaped (sets, rules, 2, attributes), run side by side.

    Each set decides as a `RuleController` with the same settings would.
    """

    boxes: Floats
    attributes: Sequence[RuleAttribute] = FOR_PUBLISHED_WATER
    look_seconds: int = 60
    least_pulse_seconds: float = 0.0

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state, shaped (sets, days), as a function of each `Reading`."""
        boxes = np.array(self.boxes, dtype=float, order="C")
        observer = Observer(self.attributes)
        values = np.empty((len(self.attributes), len(boxes), len(days)))
        matches = np.empty(len(days), dtype=bool)
        pump = np.zeros((len(boxes), len(days)), dtype=bool)

        def decide(now: Reading) -> Bools:
            nonlocal pump
            for column, value in enumerate(observer.observe(now, pump)):
                values[column] = value
            if self.least_pulse_seconds:
                pump = observer.must_go_on(pump, self.least_pulse_seconds)
            else:
                pump = np.zeros_like(pump)
            _add_matches(boxes, values, matches, pump)
            return pump

        return decide


@compiled()
def _add_matches(boxes: Floats, values: Floats, matches: Bools, pump: Bools) -> None:
    """Turn `pump` on wherever a box of the set matches. `matches` is working space."""
    for each in range(len(boxes)):
        for box in boxes[each]:
            matches[:] = True
            for column in range(len(values)):
                low, high, value = box[LOW, column], box[HIGH, column], values[column, each]
                if low > -np.inf or high < np.inf:
                    for day in range(len(matches)):
                        matches[day] &= (low < value[day]) & (value[day] < high)
            for day in range(len(matches)):
                pump[each, day] |= matches[day]
