"""The modules' earlier paths. Each imports the very module that now stands at the new path."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# (the earlier folder, today's folder): the modules that went from one to the other
_TABLE = {
    ("", ".weather"): "synthetic",
    ("", ".physics"): "model panel protocols thermal",
    ("", ".control"): "controllers dp estimator faults rule_control simulation",
    ("", ".analysis"): "calibration measured metrics sensitivity tank",
    ("", ".thesis"): "sources",
    (".weather", ".weather.reading"): (
        "cells columns dates files formats limits merge options quantities readings spelling "
        "stamps table text units vocabulary workbook"
    ),
}
MOVED = {
    f"pvlib_irrig{before}.{name}": f"pvlib_irrig{now}.{name}"
    for (before, now), names in _TABLE.items()
    for name in names.split()
}


class _EarlierPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def earlier_module(package: str, name: str) -> ModuleType:
    """A package's `__getattr__`, so that `pvlib_irrig.dp` needs no import of its own."""
    if f"{package}.{name}" not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


sys.meta_path.append(_EarlierPaths())
