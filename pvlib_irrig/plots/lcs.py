"""Pictures that explain the learner: two flow charts, and rules as boxes among their rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from pvlib_irrig.plots.style import COLOURS, PALETTE

# Each class's name, colour and marker.
_CLASSES = (("Pump off", PALETTE["vermilion"], "x"), ("Pump on", PALETTE["blue"], "o"))


def workflow_figure() -> Figure:
    """From the station's records to the net energy (after the thesis's figures 2 and 5)."""
    dp, rules = COLOURS["optimum"], COLOURS["retrained"]
    steps = {
        "days": (0.5, 2, "Whole days\nof weather\n(notebook 01)", "black"),
        "dp": (1.5, 2, "The DP finds each\nday's best schedule\n(notebook 03)", dp),
        "rows": (2.5, 2, "Each decision becomes\na training row\n(notebook 04)", "black"),
        "lcs": (3.5, 2, "The LCS learns\nrules from the rows\n(notebook 05)", rules),
        "vote": (3.5, 0.5, "The rules vote on\nthe present weather", rules),
        "model": (1.5, 0.5, "The thermal model\nfollows a schedule\n(notebook 02)", "black"),
        "energy": (0.5, 0.5, "Net energy\n(notebooks\n06 and 07)", "black"),
    }
    arrows = [
        ("days", "dp", ""),
        ("dp", "rows", ""),
        ("rows", "lcs", ""),
        ("lcs", "vote", ""),
        ("dp", "model", "either the DP's schedule"),
        ("vote", "model", "or the rules' schedule"),
        ("model", "energy", ""),
    ]
    return _chart(steps, arrows, height=3.1)


def cycle_figure() -> Figure:
    """One iteration of the learner (after the thesis's figure 4)."""
    creates = COLOURS["retrained"]
    steps = {
        "row": (0.5, 2, "Take one\ntraining row", "black"),
        "match": (1.5, 2, "Match: which rules\ncontain the row?", "black"),
        "correct": (2.5, 2, "Does one of them\nname its class?", "black"),
        "cover": (3.5, 2, "Cover: make a rule\naround the row", creates),
        "update": (2.5, 0.5, "Update the accuracy\nof the matching rules", "black"),
        "breed": (1.5, 0.5, "Breed a child, which\na parent may subsume", creates),
        "delete": (0.5, 0.5, "Delete rules until\nat most N are left", "black"),
    }
    arrows = [
        ("row", "match", ""),
        ("match", "correct", ""),
        ("correct", "cover", "no"),
        ("correct", "update", "yes"),
        ("cover", "update", ""),
        ("update", "breed", ""),
        ("breed", "delete", ""),
        ("delete", "row", "repeat"),
    ]
    return _chart(steps, arrows, height=2.7)


def boxes_figure(
    stages: Mapping[str, tuple[Sequence[Any], ArrayLike, ArrayLike]], limits: Sequence[float]
) -> Figure:
    """A panel for each stage, given as its title: (rules, rows, the rows' classes).

    A row is an irradiance and a wind speed, from 0 to `limits`. A rule has a `box` with a pair
    (low, high) for each of the two, an `action` of 0 or 1, its `copies` and a `fitness()`.
    """
    figure, panels = plt.subplots(1, len(stages), sharey=True, figsize=(9, 3.6), squeeze=False)
    for axes, (title, (rules, rows, classes)) in zip(panels[0], stages.items(), strict=True):
        for action, (name, colour, marker) in enumerate(_CLASSES):
            _draw_boxes(axes, [rule for rule in rules if rule.action == action], colour)
            points = np.reshape(rows, (-1, 2))[np.equal(classes, action)].T
            axes.plot(*points, marker, color=colour, markersize=3.5, label=name)
        axes.set(title=title, xlabel="Irradiance (W/m²)", xlim=(0, limits[0]), ylim=(0, limits[1]))
        axes.set_xticks(np.linspace(0, limits[0], 4)[:-1])
        axes.grid(False)
    panels[0, 0].set_ylabel("Wind speed (m/s)")
    panels[0, -1].legend(loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0)
    return figure


def _draw_boxes(axes: Axes, rules: Sequence[Any], colour: str) -> None:
    corners = [
        [(left, bottom), (right, bottom), (right, top), (left, top)]
        for (left, right), (bottom, top) in (rule.box for rule in rules)
    ]
    ink = 1 / (10 + len(rules))  # so that many boxes do not hide the rows
    boxes = PolyCollection(
        corners,
        linewidths=[0.5 * rule.copies**0.5 for rule in rules] or 1,
        edgecolors=[(colour, 0.12 + 0.6 * rule.fitness()) for rule in rules],
        facecolors=[(colour, 1.3 * ink * rule.fitness()) for rule in rules],
    )
    axes.add_collection(boxes, autolim=False)


def _chart(
    steps: Mapping[str, tuple[float, float, str, str]],
    arrows: Sequence[tuple[str, str, str]],
    height: float,
) -> Figure:
    """Boxes (x, y, text, colour) and arrows (from, to, label). A box fits any language's text."""
    figure, axes = plt.subplots(figsize=(8.5, height))
    axes.set(xlim=(0, 4), ylim=(0, 2.5))
    axes.axis("off")
    frames = {}
    for name, (x, y, text, colour) in steps.items():
        frame = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": colour}
        frames[name] = axes.text(x, y, text, ha="center", va="center", bbox=frame).get_bbox_patch()
    for start, end, label in arrows:
        tail, head = steps[start][:2], steps[end][:2]
        arrow = {
            "arrowstyle": "-|>",
            "color": "black",
            "patchA": frames[start],
            "patchB": frames[end],
        }
        axes.annotate("", head, tail, arrowprops=arrow, zorder=4, in_layout=False)
        upright = tail[0] == head[0]
        axes.annotate(
            label,
            tuple(np.add(tail, head) / 2),
            (5, -3) if upright else (0, 5),
            textcoords="offset points",
            ha="left" if upright else "center",
            style="italic",
        )
    return figure
