"""The heat balance drawn as an electric circuit (after the paper's figure 3)."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from pvlib_irrig.plots.style import PALETTE

# Each resistor's name, its symbol, the temperature at its far end, and when it conducts.
_RESISTORS = (
    ("Back:\nconvection", "$1/hA$", "$T_a$", "black"),
    ("Back:\nradiation", r"$\varepsilon_b$", "$T_a,\\ T_{sky}$", "black"),
    ("Front:\nconvection", "$1/hA$", "$T_a$", "vermilion"),
    ("Front:\nradiation", r"$\varepsilon_f$", "$T_a,\\ T_{sky}$", "vermilion"),
    ("Front:\nwater", "$R$", "$T_{water}$", "blue"),
)


def circuit_figure() -> Figure:
    """Temperature is voltage and heat flow is current; the pump throws the switch."""
    figure, axes = plt.subplots(figsize=(8, 4))
    axes.set(xlim=(-0.6, 7.6), ylim=(-0.9, 2.5), aspect="equal")
    axes.axis("off")
    _wire(axes, [0, 5.9, 5.9], [2.1, 2.1, 2])
    axes.text(2.9, 2.2, "Panel temperature $T$", ha="center", weight="bold")

    for x, name, symbol, up in ((0, "Sunlight", r"$\alpha A G$", 1), (1, "Output", "$P$", -1)):
        _wire(axes, [x, x], [0, 2.1])
        axes.add_patch(Circle((x, 0.7), 0.2, facecolor="white", edgecolor="black", zorder=3))
        axes.arrow(x, 0.7 - 0.13 * up, 0, 0.15 * up, head_width=0.07, color="black", zorder=4)
        _label(axes, x, name, symbol, "")
    for heights in [0, 0.64], [0.76, 2.1]:
        _wire(axes, [2, 2], heights)
    axes.hlines([0.64, 0.76], 1.8, 2.2, color="black")
    _label(axes, 2, "Stored\nheat", "$A C_p$", "")
    _wire(axes, [0, 2], [0, 0])

    zigzag = np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, 0]) * 0.1
    for x, (name, symbol, end, colour) in enumerate(_RESISTORS, start=3):
        top = 2.1 if colour == "black" else 1.4
        _wire(axes, x + zigzag, [0, 0.4, *np.linspace(0.45, 0.95, 6), 1, top], colour)
        axes.plot(x, 0, "o", color=PALETTE[colour], markersize=4)
        _label(axes, x, name, symbol, end)
    _wire(axes, [5, 6, 5.5, 5.5], [1.4, 1.4, 1.4, 1.6], "vermilion")
    _wire(axes, [7, 6.3, 6.3], [1.4, 1.4, 1.6], "blue")
    _wire(axes, [5.9, 5.52], [2, 1.63])
    axes.text(5.4, 1.55, "Pump off", ha="right", color=PALETTE["vermilion"])
    axes.text(6.4, 1.55, "Pump on", color=PALETTE["blue"])
    return figure


def _wire(
    axes: Axes, x: np.typing.ArrayLike, y: np.typing.ArrayLike, colour: str = "black"
) -> None:
    axes.plot(x, y, color=PALETTE[colour])


def _label(axes: Axes, x: float, name: str, symbol: str, end: str) -> None:
    axes.text(x + 0.23, 0.7, symbol, va="center")
    axes.text(x, -0.1, end, ha="center", va="top")
    axes.text(x, -0.4, name, ha="center", va="top")
