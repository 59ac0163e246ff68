"""What the code imports, against pyproject.toml, the locks and the conda environment."""

import ast
import json
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from helpers import LESSONS, ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PROJECT, LIMITS = PYPROJECT["project"], PYPROJECT["tool"]["uv"]["constraint-dependencies"]
NEEDED, EXTRAS = PROJECT["dependencies"], PROJECT["optional-dependencies"]
RUN_AS_PROGRAMS = {"ipykernel", "jupyterlab", "papermill"}


def names(requirements):
    """Without those that only limit a version on some platform."""
    return {canonicalize_name(Requirement(line).name) for line in requirements if ";" not in line}


def imported(*folders):
    """The distributions that the code and the lessons of these folders import."""
    codes = []
    for folder in folders:
        codes += [path.read_text("utf-8") for path in (ROOT / folder).rglob("*.py")]
        for path in (ROOT / folder).rglob("*.ipynb"):
            cells = json.loads(path.read_text("utf-8"))["cells"] if path.stem in LESSONS else []
            codes += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    modules = set()
    for node in (node for code in codes for node in ast.walk(ast.parse(code))):
        if isinstance(node, ast.Import):
            modules.update(alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module.partition(".")[0])
    own = {"pvlib_irrig", *(path.stem for folder in folders for path in (ROOT / folder).rglob("*"))}
    providers = packages_distributions()
    return {
        canonicalize_name(providers[module][0] if module in providers else module)
        for module in modules - sys.stdlib_module_names - {"pvlib_irrig"}
        if module in providers or module not in own
    }


def pins(lock, system="linux", machine="x86_64"):
    lines = [line for line in (ROOT / lock).read_text("utf-8").splitlines() if line[0] != "#"]
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+( ; .*)?", line)] == []
    return {pin.name: str(pin.specifier)[2:] for pin in applying(lines, system, machine)}


def applying(lines, system, machine):
    platform = {"sys_platform": system, "platform_machine": machine}
    return [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(platform)]


def test_the_package_declares_what_it_imports_and_nothing_else():
    assert imported("pvlib_irrig", "notebooks") | RUN_AS_PROGRAMS == names(NEEDED)


def test_the_tests_and_the_benchmarks_import_only_what_is_declared():
    assert imported("tests") - names(NEEDED + EXTRAS["dev"]) == set()
    peers = {"skexstracs"}  # which is scikit-ExSTraCS, when that is not installed
    assert (
        imported("benchmarks", "tests") - names(NEEDED + EXTRAS["dev"] + EXTRAS["bench"]) <= peers
    )


def test_the_conda_environment_has_the_projects_requirements():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    listed = set(conda + pip["pip"]) - {"python>=3.11,<3.15", "make", "pip", "-e ."}
    assert listed == {line for line in NEEDED + EXTRAS["dev"] + LIMITS if ";" not in line}


@pytest.mark.parametrize(
    ("system", "machine"),
    [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64")],
)
def test_the_lock_pins_every_requirement_by_name_and_version_alone(system, machine):
    locked = pins("requirements.lock", system, machine)
    for requirement in applying(NEEDED + EXTRAS["dev"] + LIMITS, system, machine):
        assert locked[canonicalize_name(requirement.name)] in requirement.specifier
    assert locked["numba"].startswith("0.62.") == ((system, machine) == ("darwin", "x86_64"))


def test_the_manuals_lock_adds_to_the_studys_and_changes_no_pin():
    study, manual = pins("requirements.lock"), pins("docs/requirements.lock")
    assert {name for name in manual.keys() & study.keys() if manual[name] != study[name]} == set()
    for requirement in map(Requirement, EXTRAS["docs"]):
        assert manual[requirement.name] in requirement.specifier and requirement.name not in study
