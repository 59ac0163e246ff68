"""What a station or a logger measures: pvlib's name for it, its unit and its possible values."""

VARIABLES = ("poa_global", "temp_air", "wind_speed")  # the weather
# The ranges are wider than anything measured at the ground. Pyranometers and anemometers read a
# little below zero at rest, and cloud edges lift irradiance well above the clear-sky value.
_TABLE = {
    "poa_global": ("irradiance", "W/m²", (-50.0, 2000.0)),
    "temp_air": ("air temperature", "°C", (-90.0, 60.0)),
    "wind_speed": ("wind speed", "m/s", (-0.4, 75.0)),
    "temp_module": ("module temperature", "°C", (-90.0, 120.0)),
    "pump": ("pump state", "", (0.0, 1.0)),
}
LABEL = {name: row[0] for name, row in _TABLE.items()}
SI_UNIT = {name: row[1] for name, row in _TABLE.items()}
PLAUSIBLE = {name: row[2] for name, row in _TABLE.items()}
