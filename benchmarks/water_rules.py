"""Rules learned for real water, beside their rivals and beside a decision tree.

All captures are on held-out days, with 0.3 K of noise, against an optimum that acts every 5 s.
Name parts to run only those: `uis`, `elsewhere`, `peers`. The whole takes about ten minutes.
"""

import sys
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.tree import DecisionTreeClassifier

from pvlib_irrig import Adaptive, Panel, RuleController, Water, Weather, compare, optimize
from pvlib_irrig.learning import Teacher, learn_rules, split_days, tune_pulses, tune_thermostat
from pvlib_irrig.learning.imitation import _as_controller, _Proposals, _propose
from pvlib_irrig.learning.selection import Selector, as_rules, pump_boxes
from pvlib_irrig.physics.guards import ModelWarning
from pvlib_irrig.settings import Settings
from pvlib_irrig.thesis.sources import UIS_PRESSURE, load_record

SPLIT = Path(__file__).parents[1] / "data/published/split.csv"
NOISE = 0.3  # K
SEEDS = (0, 1, 2)
MOST_RULES = 8
MODELS, WATERS = ("uis", "open_rack"), ("drains", "patchy", "film")
# The learner was developed on `uis`, under the three waters above. It never met these.
NEW_WATERS = {
    "slow, thin": Water(warms=True, priming_seconds=25, film_mm=0.05, cover=0.6, humidity=0.5),
    "quick, thick": Water(warms=True, priming_seconds=4, film_mm=0.2, cover=0.5, optical_gain=0.02),
}


@cache
def days_of(source: str) -> tuple[Weather, Weather]:
    """The training days and the held-out days."""
    weather = load_record(source, Settings()).weather
    if source == "uis":
        split = pd.read_csv(SPLIT, index_col=0)
        training, held_out = split.index[split.held_out == 0], split.index[split.held_out == 1]
    else:
        training, held_out = split_days(weather.numbers)
    return weather.select(training), weather.select(held_out)


class Case:
    """One record, panel model and water."""

    def __init__(self, source: str, model: str, water: Water) -> None:
        if source == "uis":
            water = replace(water, pressure=UIS_PRESSURE)
        training, self.held_out = days_of(source)
        self.teacher = Teacher(training, Panel.preset(model), water)
        self.best = optimize(self.held_out, self.teacher.panel, water=water)

    def scores(self, controllers: dict) -> tuple[pd.Series, pd.Series]:
        """Each controller's capture [%], and its gain on its worst day [%]."""
        teacher = self.teacher
        found = compare(
            self.held_out,
            controllers | {"adaptive": Adaptive()},
            teacher.panel,
            teacher.water,
            noise=NOISE,
            optimum=self.best,
        )
        return found.table.capture_pct, found.daily_gain.min()


def against_rivals(source: str, model: str, water: Water) -> dict:
    """A row of the table: the rivals, and the worst of the seeds."""
    case = Case(source, model, water)
    rules = {f"seed {seed}": learn_rules(case.teacher, seed=seed).controller for seed in SEEDS}
    rivals = {"thermostat": tune_thermostat(case.teacher), "pulses": tune_pulses(case.teacher)}
    capture, worst_day = case.scores(rivals | rules)
    counts = [len(controller.rules) for controller in rules.values()]
    row = capture[["thermostat", "pulses", "adaptive"]].to_dict()
    row |= {"rules, worst": capture[list(rules)].min(), "rules, best": capture[list(rules)].max()}
    row |= {"rules": f"{min(counts)} to {max(counts)}", "worst day": worst_day[list(rules)].min()}
    if water == Water.preset("film") and source == "uis":
        drained, _ = Case(source, model, Water.preset("drains")).scores(rules)
        row["under drains"] = (
            f"{drained[list(rules)].min():.0f} to {drained[list(rules)].max():.0f}"
        )
    return row


def tree_boxes(tree: DecisionTreeClassifier, teacher: Teacher) -> np.ndarray:
    """The leaves that say "pump", as boxes."""
    nodes = tree.tree_

    def leaves(node: int, box: np.ndarray) -> list[np.ndarray]:
        if nodes.children_left[node] < 0:
            return [box] if tree.classes_[nodes.value[node].argmax()] else []
        below, above = box.copy(), box.copy()
        below[1, nodes.feature[node]] = above[0, nodes.feature[node]] = nodes.threshold[node]
        return leaves(nodes.children_left[node], below) + leaves(nodes.children_right[node], above)

    everything = np.tile([[-np.inf], [np.inf]], len(teacher.attributes))
    return np.reshape(leaves(0, everything), (-1, *everything.shape))


def peers(case: Case, seed: int) -> dict[str, RuleController]:
    """The LCS, a tree and chance, each alone and as the source of the search's rules."""
    teacher, attributes = case.teacher, case.teacher.attributes
    lcs = _propose(teacher, True, attributes, seed, rounds=3, iterations=150_000)
    selector = Selector(teacher, True, lcs.space)

    def searched(proposals: _Proposals) -> tuple[np.ndarray, np.ndarray]:
        arguments = proposals.pool, proposals.rows, proposals.advantage, MOST_RULES
        chosen = selector.extend(proposals.pool[:0], *arguments)
        return chosen, selector.refine(chosen, *arguments)

    def pool_of(boxes: np.ndarray) -> np.ndarray:
        return pump_boxes(as_rules(boxes, attributes), lcs.rows, lcs.space)

    # As in VIPER, the tree is fitted to all the rounds' rows, weighted by the cost of a mistake.
    # Of the trees with few enough "pump" leaves, the one with the best merit in training is kept.
    trees = []
    for leaves in range(2, 2 * MOST_RULES + 1):
        tree = DecisionTreeClassifier(max_leaf_nodes=leaves, random_state=seed)
        tree.fit(lcs.rows, lcs.advantage > 0, np.abs(lcs.advantage))
        trees.append(tree_boxes(tree, teacher))
    trees = [boxes for boxes in trees if len(boxes) <= MOST_RULES]

    # Rules by chance: as many as the LCS proposed, with the values of a random row as their bounds.
    rng = np.random.default_rng(seed)
    corners = lcs.rows[rng.integers(len(lcs.rows), size=len(lcs.pool))]
    is_set = rng.random(corners.shape) < 0.5
    corners[:, -1] = 0.5  # "the pump is running"
    by_chance = np.stack([np.where(is_set, corners, end) for end in (-np.inf, np.inf)], axis=1)
    by_chance[:, 1, -1] = np.inf

    chosen, adjusted = searched(lcs)
    found = {
        "LCS, chosen": chosen,
        "LCS, search": adjusted,
        "tree": trees[selector.merits(trees).argmax()],
        "tree, search": searched(lcs._replace(pool=pool_of(np.concatenate(trees))))[1],
        "chance, search": searched(lcs._replace(pool=pool_of(by_chance)))[1],
    }
    return {
        name: _as_controller(as_rules(boxes, attributes), teacher, attributes)
        for name, boxes in found.items()
    }


def against_peers(model: str, water: str) -> dict:
    """A row of the table: each method's range over the seeds."""
    case = Case("uis", model, Water.preset(water))
    by_seed = [peers(case, seed) for seed in SEEDS]
    captures = pd.DataFrame([case.scores(controllers)[0] for controllers in by_seed])
    row = {name: f"{captures[name].min():.1f} to {captures[name].max():.1f}" for name in by_seed[0]}
    counts = [len(controllers["tree"].rules) for controllers in by_seed]
    return row | {"tree's rules": f"{min(counts)} to {max(counts)}"}


def show(rows: dict) -> None:
    table = pd.DataFrame.from_dict(rows, orient="index")
    print(table.to_string(float_format="{:z.2f}".format, na_rep=""), end="\n\n", flush=True)


def main(parts: list[str]) -> None:
    warnings.simplefilter("ignore", ModelWarning)  # `demo` has frost
    if "uis" in parts:
        cases = [(model, water) for model in MODELS for water in WATERS]
        show({(m, w): against_rivals("uis", m, Water.preset(w)) for m, w in cases})
    if "elsewhere" in parts:
        cases = [("demo", name, Water.preset(name)) for name in WATERS]
        cases += [("uis", name, water) for name, water in NEW_WATERS.items()]
        show({(s, m, name): against_rivals(s, m, w) for s, name, w in cases for m in MODELS})
    if "peers" in parts:
        show({("uis", water): against_peers("uis", water) for water in WATERS})


if __name__ == "__main__":
    main(sys.argv[1:] or ["uis", "elsewhere", "peers"])
