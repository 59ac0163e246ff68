"""Learn a few pump rules by imitating the DP where the rules themselves go.

This is data aggregation (Ross, Gordon and Bagnell 2011), with each row weighted by what a wrong
choice there would cost. docs/rules.md gives the reasons.
"""

from dataclasses import dataclass

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.errors import InputError
from pvlib_irrig.learning.selection import RISE, Selector, as_rules, pump_boxes
from pvlib_irrig.learning.teacher import ATTRIBUTES, Teacher

ROWS_A_ROUND = 40_000
# Uncapped, the weight would go to dusk and dawn, where pumping wastes the whole minute's cost
# and any rule is right. The cap is this share of that cost.
WEIGHT_CAP = 0.1


@dataclass(frozen=True)
class Learned:
    """The rules, and the way to them: each stage's name, rules and capture [%] in training."""

    controller: RuleController
    stages: list[tuple[str, int, float]]


def learn_rules(
    teacher: Teacher,
    sensor: bool = True,
    seed: int = 0,
    most_rules: int = 8,
    rounds: int = 3,
    iterations: int = 150_000,
) -> Learned:
    """At most `most_rules` rules that decide every minute, with a panel sensor or an estimate."""
    from pvlib_irrig.lcs import LCSClassifier

    if not (teacher.optimum - teacher.dry).sum() > 1e-9:
        raise InputError("the optimum gains nothing on these days, so there is nothing to learn")
    if min(most_rules, rounds) < 1:
        raise InputError(f"most_rules and rounds must be at least 1, not {most_rules} and {rounds}")
    rng, selector = np.random.default_rng(seed), Selector(teacher, sensor)
    stages: list[tuple[str, int, float]] = []

    def note(stage: str, rules: int, energy: Floats) -> None:
        stages.append((stage, rules, float(teacher.capture(energy))))

    panel = teacher.plan.model.panel
    cap = WEIGHT_CAP * max(panel.pump_power, 1) / 60
    rows, advantage = np.empty((0, len(ATTRIBUTES))), np.empty(0)
    pool = np.empty((0, 2, len(ATTRIBUTES)))
    lesson = teacher.label(teacher.plan, sensor)
    for number in range(1, rounds + 1):
        kept = rng.permutation(len(lesson.rows))[:ROWS_A_ROUND]
        rows = np.concatenate([rows, lesson.rows[kept]])
        advantage = np.concatenate([advantage, lesson.advantage[kept].clip(-cap, cap)])
        learner = LCSClassifier(
            iterations=iterations,
            population_size=300,
            nu=10,
            attributes=ATTRIBUTES,
            class_weighted_vote=False,
            random_state=int(rng.integers(2**31)),
        )
        population = learner.fit(rows, (advantage > 0).astype(int), np.abs(advantage)).rules_
        pool = np.unique(np.concatenate([pool, pump_boxes(population, rows)]), axis=0)
        lesson = teacher.label(RuleController(population), sensor)
        note(f"population {number}", len(population), lesson.energy)

    boxes = selector.extend(pool[:0], pool, rows, advantage, most_rules)
    note("chosen", len(boxes), selector.energies([boxes])[0])
    boxes = selector.adjust(boxes)  # which may make room for another rule
    boxes = selector.extend(boxes, pool, rows, advantage, most_rules)
    boxes = selector.prune(selector.adjust(boxes))
    note("adjusted", len(boxes), selector.energies([boxes])[0])
    rules = as_rules(boxes[np.argsort(boxes[:, 0, RISE], kind="stable")])
    return Learned(RuleController(rules, estimate_with=None if sensor else panel), stages)
