"""The three rings, the folders' order, and the import paths that programs were written against."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module

import pytest
from helpers import LESSONS, ROOT

from pvlib_irrig._moved import MOVED
from pvlib_irrig.study.stages import notebook_path

LAYERS = (
    *("errors", "weather", "physics", "lcs", "settings", "control", "analysis"),
    *("learning", "roof", "thesis", "plots", "comparison", "study", "cli"),
)
RELEASED = [line.split() for line in (ROOT / "tests/released_names.txt").read_text().splitlines()]


PACKAGE = ROOT / "pvlib_irrig"
# The first two rings of docs/architecture.md, as patterns. Every other file is an application.
LIBRARY = (
    *("_*.py", "errors.py", "comparison.py", "physics/*.py", "control/*.py", "lcs/**/*.py"),
    *(f"weather/{name}.py" for name in ("__init__", "_clock", "days", "placement", "variables")),
    *(f"weather/{name}.py" for name in ("quality", "synthetic")),
    *(f"analysis/{name}.py" for name in ("__init__", "metrics", "scores", "seasons")),
)
# The one leaf of the reader that the library may import: a rule file names its units.
UNITS = {"pvlib_irrig.weather.reading", "pvlib_irrig.weather.reading.units"}


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


FILES = {module_name(path): path for path in PACKAGE.rglob("*.py")}
IN_LIBRARY = {module_name(path) for pattern in LIBRARY for path in PACKAGE.glob(pattern)}


def statements(node, on_loading):
    """Every node under this one or, `on_loading`, those that run as the file is imported."""
    for child in ast.iter_child_nodes(node):
        is_for_types = isinstance(child, ast.If) and "TYPE_CHECKING" in ast.unparse(child.test)
        if on_loading and (is_for_types or isinstance(child, ast.FunctionDef)):
            continue
        yield child
        yield from statements(child, on_loading)


def imports(module, on_loading=False):
    """The package's own modules that a module imports, private ones too."""
    found = set()
    for node in statements(ast.parse(FILES[module].read_text(encoding="utf-8")), on_loading):
        if isinstance(node, ast.Import):
            found.update(each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            for each in node.names:
                submodule = f"{node.module}.{each.name}"
                found.add(submodule if submodule in FILES else node.module)
    return found & FILES.keys()


def test_the_library_imports_no_application_and_no_files_import_each_other():
    for module in IN_LIBRARY:
        assert imports(module, on_loading=True) - IN_LIBRARY - UNITS == set(), module
    graph = {module: imports(module) for module in FILES}  # in functions and for types too
    TopologicalSorter(graph).prepare()  # its error names the files of a circle


def test_importing_the_package_loads_only_the_library():
    program = "import sys, pvlib_irrig; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert (FILES.keys() & loaded) - IN_LIBRARY == UNITS


def test_the_reader_is_still_reached_through_the_package():
    program = (
        "import pvlib_irrig; w = pvlib_irrig.weather;"
        "print('Record' in dir(w), w.pipeline.__name__, w.read_weather is w.reader.read_weather,"
        "w.cells.__name__, hasattr(w, 'nothing'))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    moved = "pvlib_irrig.weather.reading.cells"
    assert printed == ["True", "pvlib_irrig.weather.pipeline", "True", moved, "False"]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_before_it(layer):
    allowed = {"errors", "lcs"} if layer == "lcs" else LAYERS[: LAYERS.index(layer) + 1]
    modules = [module for module in FILES if module.split(".")[1:2] == [layer]]
    assert modules
    for module in modules:
        used = {each.split(".")[1] for each in imports(module) - {"pvlib_irrig"}}
        assert {name for name in used if name[0] != "_"} <= set(allowed), module


def test_nothing_lies_loose_at_the_top():
    assert {path.stem for path in (ROOT / "pvlib_irrig").glob("[a-z]*.py")} <= set(LAYERS)


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line[0])
def test_a_released_import_still_works(line):
    module = import_module(line[0])
    assert [name for name in line[1:] if not hasattr(module, name)] == []


def test_an_earlier_path_is_the_same_module():
    assert [old for old, new in MOVED.items() if import_module(old) is not import_module(new)] == []


def test_an_earlier_path_works_in_every_form_as_the_first_import():
    program = (
        "from pvlib_irrig.metrics import gain_pct; from pvlib_irrig import tank;"
        "import pvlib_irrig.weather.units, pvlib_irrig as p;"
        "print(gain_pct(3, 2), tank.__name__, p.dp.solve is p.solve, hasattr(p, 'nothing'))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["50.0", "pvlib_irrig.analysis.tank", "True", "False"]


def test_the_project_itself_uses_no_earlier_path():
    folders = "pvlib_irrig", "docs", "benchmarks"
    files = [p for name in folders for p in (ROOT / name).rglob("*") if p.is_file()]
    files += map(notebook_path, LESSONS)
    texts = {p: p.read_text("utf-8") for p in files if p.suffix in (".py", ".ipynb", ".md")}
    assert [(p, old) for p in texts for old in MOVED if f"from {old} import" in texts[p]] == []
