"""The Makefile, the lock and the conda environment."""

import os
import re
import shutil
import subprocess
import tomllib

import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def declared():
    project = tomllib.loads(text("pyproject.toml"))["project"]
    return project["dependencies"] + project["optional-dependencies"]["dev"]


def test_the_conda_environment_has_the_projects_requirements():
    *conda, pip = yaml.safe_load(text("environment.yml"))["dependencies"]
    listed = set(conda + pip["pip"]) - {"python>=3.11,<3.15", "make", "pip", "-e ."}
    assert listed == {line for line in declared() if ";" not in line}


@pytest.mark.parametrize(
    ("system", "machine"),
    [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64")],
)
def test_the_lock_pins_every_requirement_by_name_and_version_alone(system, machine):
    def applying(lines):
        platform = {"sys_platform": system, "platform_machine": machine}
        return [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(platform)]

    lines = [line for line in text("requirements.lock").splitlines() if line[0] != "#"]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; .*)?", line) for line in lines)
    pins = {pin.name: str(pin.specifier)[2:] for pin in applying(lines)}
    for requirement in applying(declared()):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
    assert pins["numba"].startswith("0.62.") == ((system, machine) == ("darwin", "x86_64"))


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs GNU make")
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["all", "SEDE=1"], "unknown variable SEDE"), (["supported-python", "PYTHON=false"], "3.11")],
)
def test_make_stops_at_once_on_a_bad_request(arguments, cause):
    done = subprocess.run(["make", *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 2
    assert cause in done.stderr
