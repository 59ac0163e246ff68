"""From a population to a few rules, chosen and adjusted by their energy in closed loop.

Only rules that say "pump" are kept, so the pump runs when any of them matches. Here a rule is a
*box*, shaped (2, attributes): its low and its high bounds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.rule_attributes import RuleAttribute
from pvlib_irrig.lcs import Rules
from pvlib_irrig.learning._boxes import FOR_PUBLISHED_WATER, HIGH, LOW
from pvlib_irrig.learning._boxes import Candidates as Candidates
from pvlib_irrig.learning._boxes import as_rules as as_rules
from pvlib_irrig.learning.teacher import ATTRIBUTES, Teacher

# For the three attributes that every water has, in their units:
SUN, WIND, RISE = range(3)
RESOLUTION = np.array([10.0, 0.1, 0.1])  # to which bounds are rounded
STRIDE = np.array([20.0, 0.1, 0.1])  # the least move of a bound

SHORTLIST = 8  # rules that are tried in closed loop for each place
WORTH_A_RULE = 0.01  # merit [% of the optimum's gain] that a rule must add
WORTH_A_CONDITION = 0.002
_FEW_DAYS = 5  # in seconds, the days are few, so both must add this many times more
_OPEN = np.array([-np.inf, np.inf])
# Pumping does not end a condition on one of these. A rule on them alone would pump for hours.
_NOT_ENDED_BY_WATER = ("time_of_day", "poa_global", "temp_air", "wind_speed", "pump_running")

_Bound = tuple[int, int, int]  # the rule, LOW or HIGH, and the attribute


@dataclass(frozen=True, eq=False)
class Space:
    """The attributes of some boxes, and the lattice on which each one's bounds lie."""

    attributes: Sequence[RuleAttribute] = FOR_PUBLISHED_WATER
    resolution: Floats = field(default_factory=RESOLUTION.copy)
    stride: Floats = field(default_factory=STRIDE.copy)

    @classmethod
    def of(cls, attributes: Sequence[RuleAttribute], rows: Floats) -> "Space":
        """The lattice of any further attribute follows from how its values spread in the rows."""
        resolution, stride = np.empty((2, len(attributes)))
        for column, attribute in enumerate(attributes):
            if attribute.column in ATTRIBUTES:
                known = ATTRIBUTES.index(attribute.column)
                resolution[column], stride[column] = RESOLUTION[known], STRIDE[known]
            elif attribute.yes_or_no:
                resolution[column], stride[column] = 0.5, 0.0
            else:
                resolution[column] = stride[column] = _round_step(rows[:, column])
        return cls(attributes, resolution, stride)

    def rounded(self, boxes: Floats) -> Floats:
        """The boxes with each bound on the lattice."""
        return (np.round(boxes / self.resolution) * self.resolution).round(9) + 0.0

    def moved(self, boxes: Floats, bound: _Bound, by: float) -> Floats:
        """The boxes with one bound shifted. An infinite shift drops it."""
        moved = boxes.copy()
        moved[bound] += by
        return self.rounded(moved)

    def can_stop(self, boxes: Floats) -> Bools:
        """For each box, whether it has a condition that pumping can bring to an end."""
        ended = [each.name not in _NOT_ENDED_BY_WATER for each in self.attributes]
        if not any(ended):  # as with the thesis's attributes; then every rule must do
            return np.ones(len(boxes), dtype=bool)
        return np.isfinite(boxes[:, :, ended]).sum(axis=(1, 2)) > 0


_PUBLISHED_SPACE = Space()


@dataclass(frozen=True, eq=False)
class Selector:
    """Searches sets of boxes on the teacher's days, with or without a panel sensor."""

    teacher: Teacher
    sensor: bool
    space: Space = _PUBLISHED_SPACE

    @property
    def _in_seconds(self) -> bool:
        return self.teacher.look_seconds < 60

    @property
    def _worth(self) -> Floats:
        """The merit that a rule must add, and that a condition must add."""
        return np.array([WORTH_A_RULE, WORTH_A_CONDITION]) * (_FEW_DAYS if self._in_seconds else 1)

    def refine(
        self, boxes: Floats, pool: Floats, rows: Floats, advantage: Floats, most: int
    ) -> Floats:
        """Adjust the boxes, add any for which that makes room, adjust again, and prune."""
        first_strides: Sequence[int] = (4, 2, 1)
        last_strides = first_strides
        # With another water or other attributes, the proposed bounds lie farther from the best.
        if self._in_seconds or tuple(self.space.attributes) != FOR_PUBLISHED_WATER:
            first_strides, last_strides = (32, 16, 8, 4), (16, 8, 4, 2, 1)
            if not len(boxes):  # none gains as it is, but the best of them may once it has moved
                boxes = self.extend(boxes, pool, rows, advantage, most, at_least=1)
        boxes = self.extend(self.adjust(boxes, first_strides), pool, rows, advantage, most)
        return self.prune(self.adjust(boxes, last_strides))

    def merits(self, sets: Sequence[Floats]) -> Floats:
        """`Teacher.merit` of each set."""
        return self.teacher.merit(self.energies(sets))

    def energies(self, sets: Sequence[Floats]) -> Floats:
        """(sets, days): net energy in closed loop [Wh]."""
        teacher, attributes = self.teacher, self.space.attributes
        padded = np.empty((len(sets), max(1, *map(len, sets)), 2, len(attributes)))
        padded[:, :, LOW], padded[:, :, HIGH] = -np.inf, np.inf
        padded[:, :, LOW, 0] = np.inf  # a box that never matches
        for place, boxes in zip(padded, sets, strict=True):
            place[: len(boxes)] = boxes
        timing = teacher.look_seconds, teacher.least_pulse_seconds
        return teacher.energy(Candidates(padded, attributes, *timing), self.sensor)

    def extend(
        self,
        chosen: Floats,
        pool: Floats,
        rows: Floats,
        advantage: Floats,
        most: int,
        at_least: int = 0,
    ) -> Floats:
        """Add, one at a time, the box of the pool that raises the merit most.

        The advantage that a box would collect on rows not yet covered makes the shortlist.
        """
        covers = as_rules(pool, self.space.attributes).match(rows)
        is_open = ~as_rules(chosen, self.space.attributes).matched(rows)
        open_advantage = np.round(advantage * (1e4 * 60 / self.teacher.look_seconds)) * is_open
        while len(chosen) < most and len(pool):
            promise = np.einsum("i,ij->j", open_advantage, covers)  # whole numbers, so exact
            steps = [[each] for each in np.argsort(-promise, kind="stable")[:SHORTLIST]]
            if most - len(chosen) > 1:
                steps += self._pairs(pool, promise)
            sets = [np.concatenate([chosen, pool[step]]) for step in steps]
            merit, merits = np.split(self.merits([chosen, *sets]), [1])
            if len(chosen) >= at_least and merits.max() < merit[0] + self._worth[0]:
                break
            chosen = sets[merits.argmax()]
            open_advantage[covers[:, steps[merits.argmax()]].any(axis=1)] = 0
        return chosen

    def _pairs(self, pool: Floats, promise: Floats) -> list[list[int]]:
        """The best boxes that can start the pump, each with the best that only keeps it running.

        After a priming, a pulse may pay only if it goes on. Then neither box gains alone.
        """
        names = [attribute.name for attribute in self.space.attributes]
        if "pump_running" not in names:
            return []
        best_first = np.argsort(-promise, kind="stable")
        only_keeps = np.isfinite(pool[best_first, LOW, names.index("pump_running")])
        starts, keeps = best_first[~only_keeps][:SHORTLIST], best_first[only_keeps][:1]
        return [[start, keep] for start in starts for keep in keeps]

    def adjust(self, boxes: Floats, strides: Sequence[int] = (4, 2, 1)) -> Floats:
        """Shift the bounds while the merit grows, by each of `strides` times the least move."""
        for stride in strides:
            moves = []
            for bound in _bounds(boxes):
                by = stride * self.space.stride[bound[2]]
                if by:
                    moves += [self.space.moved(boxes, bound, sign * by) for sign in (-1, 1)]
            merit, merits = np.split(self.merits([boxes, *moves]), [1])
            trials = [boxes]  # the best move, then that with the next best, and so on
            for place in np.argsort(-merits, kind="stable"):
                if merits[place] > merit[0]:
                    trials.append(np.where(moves[place] != boxes, moves[place], trials[-1]))
            if len(trials) > 2:
                boxes = trials[self.merits(trials).argmax()]
            else:
                boxes = trials[-1]
        return boxes

    def prune(self, boxes: Floats) -> Floats:
        """Drop each rule and each condition that earns too little."""
        while len(boxes):
            fewer = [np.delete(boxes, rule, axis=0) for rule in range(len(boxes))]
            wider = [self.space.moved(boxes, at, _OPEN[at[1]]) for at in _bounds(boxes)]
            wider = [each for each in wider if self.space.can_stop(each).all()]
            merits = self.merits([boxes, *fewer, *wider])
            merits[1:] += self._worth.repeat([len(fewer), len(wider)])
            if merits.argmax() == 0:
                break
            boxes = [boxes, *fewer, *wider][merits.argmax()]
        return boxes


def pump_boxes(population: Rules, rows: Floats, space: Space = _PUBLISHED_SPACE) -> Floats:
    """The population's distinct "pump" rules, made fit for weather that the rows do not hold.

    A bound at the edge of the rows is opened. So is each that would forbid water where it is worth
    more, such as in more sun or in less wind.
    """
    pumps = np.asarray(population.classes)[population.action] == 1
    boxes = space.rounded(np.stack([population.low, population.high], axis=1)[pumps])
    least, most = np.fmin.reduce(rows), np.fmax.reduce(rows)  # these pass over a NaN
    for column, attribute in enumerate(space.attributes):
        low, high = boxes[:, LOW, column], boxes[:, HIGH, column]
        if attribute.yes_or_no:
            low -= 0.5
            high += 0.5
        low[low <= least[column]] = -np.inf
        high[high >= most[column]] = np.inf
        if attribute.more_water is True:
            high[:] = np.inf
        elif attribute.more_water is False:
            low[:] = -np.inf
    is_empty = (boxes[:, LOW] >= boxes[:, HIGH]).any(axis=1)  # the rounding closed it
    return np.unique(boxes[space.can_stop(boxes) & ~is_empty], axis=0)


def _bounds(boxes: Floats) -> list[_Bound]:
    return [(rule, side, which) for rule, side, which in np.argwhere(np.isfinite(boxes)).tolist()]


def _round_step(values: Floats) -> float:
    """A power of ten that cuts the middle half of the values into 10 to 100 steps."""
    values = values[np.isfinite(values)]
    if not len(values) or not np.ptp(values):
        return 1.0
    lower, upper = np.percentile(values, [25, 75])
    spread = (upper - lower) or np.ptp(values)
    return 10.0 ** (math.floor(math.log10(spread)) - 1)
