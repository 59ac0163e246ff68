"""Weather for the model, and the reader that gets it from people's files."""

from functools import partial as _partial

from pvlib_irrig._moved import earlier_module as _earlier_module
from pvlib_irrig.weather.days import Weather
from pvlib_irrig.weather.reader import read_log, read_weather
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.record import Record

__all__ = ["ReadOptions", "Record", "Weather", "read_log", "read_weather"]

__getattr__ = _partial(_earlier_module, __name__)
