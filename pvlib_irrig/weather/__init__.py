"""Weather for the model, and the reader that gets it from people's files.

The model needs only `Weather`. The reader is large, so it is loaded when one of its names is used.
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec
from typing import TYPE_CHECKING, Any

from pvlib_irrig.weather.days import Weather

if TYPE_CHECKING:
    from pvlib_irrig.weather.reader import read_log, read_weather
    from pvlib_irrig.weather.reading.options import ReadOptions
    from pvlib_irrig.weather.record import Record

__all__ = ["ReadOptions", "Record", "Weather", "read_log", "read_weather"]

_MODULE_OF = {
    "ReadOptions": "reading.options",
    "Record": "record",
    "read_log": "reader",
    "read_weather": "reader",
}


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        return getattr(_import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
    if name.isidentifier() and _find_spec(f"{__name__}.{name}"):  # a module, also by an old path
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
