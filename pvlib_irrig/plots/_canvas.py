"""Matplotlib's pixel canvas, with a memory for text.

Measuring and drawing letters is half the cost of a figure, and a series of figures repeats most of
its texts at the same places. This canvas does each once. Its pixels are those of the usual one.
"""

import hashlib
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg

_MOST_TEXTS = 2000  # in each memory; a full one is emptied
_sizes: dict[Any, tuple[float, float, float]] = {}
_patches: dict[Any, np.ndarray] = {}


class RememberingCanvas(FigureCanvasAgg):
    """For a figure whose size and resolution no longer change."""

    def __init__(self, figure: Any) -> None:
        super().__init__(figure)
        self.renderer = _Renderer(*self.get_width_height(physical=True), figure.dpi)

    def get_renderer(self) -> RendererAgg:
        return self.renderer


class _Renderer(RendererAgg):
    def __init__(self, width: int, height: int, dpi: float) -> None:
        super().__init__(width, height, dpi)
        settings = rcParams.find_all(r"^(font|text|mathtext)\.")
        self._look = dpi, str(dict.items(settings))  # all else that shapes a letter

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        key = self._look, s, hash(prop), ismath
        if key not in _sizes:
            _keep(_sizes, key, super().get_text_width_height_descent(s, prop, ismath))
        return _sizes[key]

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """Paste the pixels that this text gave before, at this place and over this background."""
        clipped = gc.get_clip_rectangle() is not None or gc.get_clip_path()[0] is not None
        if ismath or clipped or angle not in (0, 90):
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        length = self.get_text_width_height_descent(s, prop, False)[0]
        em = prop.get_size_in_points() * self.dpi / 72
        if angle == 0:  # (x, y) is the start of the baseline, and y grows downward
            box = y - 1.5 * em, y + em, x - em, x + length + em
        else:
            box = y - length - em, y + em, x - 1.5 * em, x + em
        top, bottom, left, right = (max(0, round(edge)) for edge in box)
        patch = np.asarray(self.buffer_rgba())[top:bottom, left:right]
        background = patch.shape, hashlib.sha256(patch.tobytes()).digest()
        pen = tuple(gc.get_rgb()), gc.get_antialiased()
        key = self._look, self.height, s, hash(prop), x, y, angle, pen, background
        if key in _patches:
            patch[:] = _patches[key]
        else:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            _keep(_patches, key, patch.copy())


def _keep(memory: dict[Any, Any], key: Any, value: Any) -> None:
    if len(memory) >= _MOST_TEXTS:
        memory.clear()
    memory[key] = value
