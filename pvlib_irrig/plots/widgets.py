"""A figure with sliders and menus in a live notebook, and a still picture in a stored one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from IPython.display import Image, display

from pvlib_irrig.plots.export import Drawing, pictures


@dataclass(frozen=True)
class Choice:
    """One argument of a drawing: its `options`, its first `value`, and a slider or a menu."""

    label: str
    options: Sequence[Any]
    value: Any
    slider: bool = True


def explore(drawing: Callable[..., Drawing], origin: str, live: bool, /, **choices: Choice) -> None:
    """Show `drawing(**values)`, and if `live`, draw it again whenever a value is changed.

    A widget has a random name, so a notebook that is stored or compared must not be `live`.
    """

    def picture(values: dict[str, Any]) -> tuple[bytes, str]:
        chosen = drawing(**values)
        (files,) = pictures([chosen], origin)
        return files["png"], chosen.title

    first, title = picture({name: choice.value for name, choice in choices.items()})
    if not live:
        display(Image(first, alt=title))
        return

    import ipywidgets

    controls = {name: _control(choice) for name, choice in choices.items()}
    image, fault = ipywidgets.Image(value=first, format="png"), ipywidgets.Label()

    def redraw(_change: Any) -> None:
        try:
            image.value, _ = picture({name: control.value for name, control in controls.items()})
            fault.value = ""
        except Exception as error:  # Jupyter would hide it, and leave the old picture unexplained
            fault.value = f"The picture below is not redrawn. {type(error).__name__}: {error}"

    for control in controls.values():
        control.observe(redraw, names="value")
    box = ipywidgets.Layout(align_items="flex-start")
    display(ipywidgets.VBox([*controls.values(), fault, image], layout=box))


def _control(choice: Choice) -> Any:
    import ipywidgets

    look = {
        "description": choice.label,
        "options": choice.options,
        "value": choice.value,
        "style": {"description_width": "11em"},
        "layout": {"width": "40em", "max_width": "100%"},
    }
    if choice.slider:
        return ipywidgets.SelectionSlider(continuous_update=False, **look)
    return ipywidgets.Dropdown(**look)
