"""Learn a few pump rules by imitating the DP where the rules themselves go.

This is data aggregation (Ross, Gordon and Bagnell 2011), with each row weighted by what a wrong
choice there would cost. docs/rules.md gives the reasons.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pvlib_irrig._checks import whole
from pvlib_irrig._types import Floats
from pvlib_irrig.control.rule_attributes import (
    BUILT_IN,
    RuleAttribute,
    is_own,
    named,
    own_attributes,
)
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.errors import InputError
from pvlib_irrig.lcs import Rules
from pvlib_irrig.learning.selection import Selector, Space, as_rules, pump_boxes
from pvlib_irrig.learning.teacher import Teacher

ROWS_A_ROUND = 40_000
# Uncapped, the weight would go to dusk and dawn, where pumping wastes the whole look's cost
# and any rule is right. The cap is this share of that cost.
WEIGHT_CAP = 0.1


@dataclass(frozen=True)
class Learned:
    """What `learn_rules` returns.

    Attributes
    ----------
    controller : RuleController
        The rules.
    stages : list of (str, int, float)
        Each stage's name, its number of rules, and its capture on the training days. [%]

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> learned = learn_rules(Teacher(tropical_days(3)), rounds=1, iterations=5000)
    >>> [name for name, _, _ in learned.stages]
    ['population 1', 'chosen', 'adjusted']
    """

    controller: RuleController
    stages: list[tuple[str, int, float]]


def learn_rules(
    teacher: Teacher,
    sensor: bool = True,
    seed: int = 0,
    most_rules: int = 8,
    rounds: int = 3,
    iterations: int = 150_000,
    *,
    attributes: Sequence[str | RuleAttribute] | None = None,
) -> Learned:
    """Learn a few readable rules, which decide as often as the teacher does.

    Parameters
    ----------
    teacher : Teacher
        The training days, the panel and the water.
    sensor : bool, default True
        Whether the rules read the panel's temperature, or estimate it with the model. The estimate
        needs the publications' water.
    seed : int, default 0
        The same seed gives the same rules.
    most_rules : int, default 8
        How many rules there may be.
    rounds : int, default 3
        How many populations are learned. Each adds the states that it meets to the next's rows.
    iterations : int, default 150000
        The length of each population's learning.
    attributes : list of str or RuleAttribute, optional
        What the rules may look at: the names that `RuleController` lists, and attributes of your
        own. By default they are "poa_global", "wind_speed" and "temp_rise". Under real water,
        "sun_since_pulse" and "pump_running" join them.

    Returns
    -------
    Learned
        The rules as a controller, and their capture after each stage.

    References
    ----------
    .. [1] Ross, Gordon and Bagnell (2011), "A reduction of imitation learning and structured
       prediction to no-regret online learning", AISTATS.

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> learned = learn_rules(Teacher(tropical_days(3)), most_rules=1, iterations=5000)
    >>> print(*learned.controller.describe())
    If ...the panel's rise over the air is above ... K, then pump.
    """
    if np.isnan(teacher.capture(teacher.optimum)):
        raise InputError("the optimum gains nothing on these days, so there is nothing to learn")
    if not sensor and not teacher.water.is_published:
        raise InputError(
            "the estimate of the panel's temperature knows only the publications' water. To learn "
            "with no sensor under this one, leave temp_rise out of the attributes"
        )
    most_rules, rounds = whole(most_rules, "most_rules", 1), whole(rounds, "rounds", 1)
    chosen = teacher.attributes if attributes is None else _checked(attributes)

    space, pool, rows, advantage, stages = _propose(
        teacher, sensor, chosen, seed, rounds, iterations
    )

    selector = Selector(teacher, sensor, space)
    first = selector.extend(pool[:0], pool, rows, advantage, most_rules)
    last = selector.refine(first, pool, rows, advantage, most_rules)
    captures = teacher.capture(selector.energies([first, last])).tolist()
    stages += [("chosen", len(first), captures[0]), ("adjusted", len(last), captures[1])]

    controller = _as_controller(as_rules(_in_order(last, chosen), chosen), teacher, chosen)
    if not sensor:
        controller = replace(controller, estimate_with=teacher.panel)
    return Learned(controller, stages)


class _Proposals(NamedTuple):
    """What the classifier system hands to the search."""

    space: Space
    pool: Floats  # every "pump" rule of every round, as boxes
    rows: Floats  # the training rows of all the rounds
    advantage: Floats  # of pumping at each row, capped: its sign is the class, its size the weight
    stages: list[tuple[str, int, float]]


def _propose(
    teacher: Teacher,
    sensor: bool,
    attributes: Sequence[RuleAttribute],
    seed: int,
    rounds: int,
    iterations: int,
) -> _Proposals:
    """Let the classifier system copy the DP, first on the optimum's states and then on its own."""
    from pvlib_irrig.lcs import LCSClassifier  # it loads scikit-learn, which is slow

    rng = np.random.default_rng(seed)
    cap = WEIGHT_CAP * max(teacher.panel.pump_power / teacher.size, 1) / 60
    cap *= teacher.look_seconds / 60
    lesson = teacher.label(teacher.plan, sensor, attributes)
    space = Space.of(attributes, lesson.rows)
    rows, advantage = lesson.rows[:0], lesson.advantage[:0]
    pool = np.empty((0, 2, len(attributes)))
    stages = []
    for number in range(1, rounds + 1):
        kept = rng.permutation(len(lesson.rows))[:ROWS_A_ROUND]
        rows = np.concatenate([rows, lesson.rows[kept]])
        capped = (lesson.advantage[kept] / teacher.size).clip(-cap, cap)
        advantage = np.concatenate([advantage, capped])
        learner = LCSClassifier(
            iterations=iterations,
            population_size=300,
            nu=10,
            attributes=[attribute.column for attribute in attributes],
            class_weighted_vote=False,
            random_state=int(rng.integers(2**31)),
        )
        population = learner.fit(rows, (advantage > 0).astype(int), np.abs(advantage)).rules_
        pool = np.unique(np.concatenate([pool, pump_boxes(population, rows, space)]), axis=0)

        driver = _as_controller(population, teacher, attributes)
        if number < rounds:
            lesson = teacher.label(driver, sensor, attributes)
            energy = lesson.energy
        else:  # no later round needs its states
            energy = teacher.energy(driver, sensor)
        stages.append((f"population {number}", len(population), float(teacher.capture(energy))))
    return _Proposals(space, pool, rows, advantage, stages)


def _as_controller(
    rules: Rules, teacher: Teacher, attributes: Sequence[RuleAttribute]
) -> RuleController:
    return RuleController(
        rules,
        look_seconds=teacher.look_seconds,
        least_pulse_seconds=teacher.least_pulse_seconds,
        attributes=[attribute for attribute in attributes if is_own(attribute)],
    )


def _checked(attributes: Sequence[str | RuleAttribute]) -> tuple[RuleAttribute, ...]:
    """The attributes that a user gives: built-in ones by name, and their own."""
    if not isinstance(attributes, list | tuple) or not attributes:
        raise InputError(f"attributes must be a list of at least one, not {attributes!r:.60}")
    names: list[str] = []
    own: tuple[RuleAttribute, ...] = ()
    for each in attributes:
        if isinstance(each, str):
            names.append(each)
        elif each in BUILT_IN.values():
            names.append(each.name)
        else:
            own = own_attributes([*own, each])
            names.append(each.name)
    return named(names, own)


def _in_order(boxes: Floats, attributes: Sequence[RuleAttribute]) -> Floats:
    """The boxes by the least rise that each needs, which makes the rules easier to compare."""
    if BUILT_IN["temp_rise"] not in attributes:
        return boxes
    least_rise = boxes[:, 0, attributes.index(BUILT_IN["temp_rise"])]
    return boxes[np.argsort(least_rise, kind="stable")]
