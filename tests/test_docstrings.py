"""`help()` must be enough for every public function, class and method."""

import dataclasses
import inspect
import re
from importlib import import_module

import pytest

PACKAGES = "", ".weather", ".lcs", ".learning", ".roof", ".thesis", ".study"
MODULES = [import_module(f"pvlib_irrig{name}") for name in PACKAGES]
PUBLIC = {name: getattr(module, name) for module in MODULES for name in module.__all__}
CALLABLES = {
    name: each
    for name, each in PUBLIC.items()
    if inspect.isfunction(each) or (inspect.isclass(each) and not issubclass(each, Exception))
}
# These are explained once, by `Controller`.
INTERFACE = "start", "check_steps"
METHODS = {
    f"{name}.{attribute}": method
    for name, each in CALLABLES.items()
    if inspect.isclass(each)
    for attribute in vars(each)
    if attribute[0] != "_" and attribute not in INTERFACE
    if inspect.isfunction(method := getattr(each, attribute)) or inspect.ismethod(method)
    if method.__qualname__.startswith(f"{name}.")  # not a field whose default is a function
}


def described(thing):
    """The names that stand before a type, as in `first, last : int`."""
    lines = re.findall(r"^\**([\w, ]+?)(?: : .*)?$", inspect.getdoc(thing) or "", re.M)
    return {name for line in lines for name in line.split(", ")}


@pytest.mark.parametrize("name", CALLABLES | METHODS)
def test_each_parameter_and_result_is_described(name):
    thing = (CALLABLES | METHODS)[name]
    signature = inspect.signature(thing)
    wanted = {each for each in signature.parameters if each != "self" and each[0] != "_"}
    assert inspect.getdoc(thing)
    assert wanted - described(thing) == set()
    if not inspect.isclass(thing) and signature.return_annotation not in (None, "None"):
        assert re.search(r"^(Returns|Yields)\n-+$", inspect.getdoc(thing), re.M)


@pytest.mark.parametrize("name", CALLABLES)
def test_there_is_an_example(name):
    assert ">>> " in CALLABLES[name].__doc__


@pytest.mark.parametrize("name", CALLABLES | METHODS)
def test_a_signature_is_readable(name):
    text = str(inspect.signature((CALLABLES | METHODS)[name]))
    assert not re.search(r"numpy\.|pandas\.|pvlib_irrig\.|Panel\(rated|Protocol\(.*sky=", text)


def test_the_panel_shows_the_unit_of_each_field():
    panel = PUBLIC["Panel"]
    for field in dataclasses.fields(panel):
        pattern = rf"^[\w, ]*{field.name}\b.* : .*\n(    .*\n)+"
        entry = re.search(pattern, inspect.getdoc(panel), re.M)
        assert f"[{field.metadata['unit'] or 'unitless'}]" in entry[0]


def test_a_panels_short_text_names_all_that_was_set():
    panel, physical = PUBLIC["Panel"], PUBLIC["PHYSICAL"]
    assert repr(panel(area=3.2)) == "Panel(area=3.2)"
    assert repr(panel(area=2, film_resistance=0.00285)) == "Panel(area=2, film_resistance=0.00285)"
    changed = dataclasses.replace(physical, grid_step=0.5)
    assert repr(changed) == "Protocol(name='physical', grid_step=0.5)"
