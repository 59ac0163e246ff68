"""What the Makefile's recipes call: `locked`, `execute`, `thesis`, `refresh` and `clean`.

The user's values arrive in the environment as MAKE_DATASET and so on, so that no shell reads them.
"""

import os
import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

from joblib import cpu_count

from pvlib_irrig.errors import InputError, exit_code
from pvlib_irrig.physics.guards import show_plainly
from pvlib_irrig.settings import Settings, load_settings
from pvlib_irrig.study.execute import out_of_date, update
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.kernels import RUNNER
from pvlib_irrig.study.targets import clean, make_all, make_thesis


def _variable(name: str) -> str:
    return os.environ.get(f"MAKE_{name}", "").strip()


def _parameters() -> list[str]:
    try:
        given = shlex.split(_variable("PARAMS"))
    except ValueError as error:
        raise InputError(f"cannot read PARAMS: {error}") from error
    for name in "DAYS", "SEED", "LABELS", "PDF":
        if _variable(name):
            given.append(f"{name}={_variable(name)}")
    return given


def _settings() -> Settings:
    return load_settings(os.path.expanduser(_variable("SETTINGS")))  # noqa: PTH111 ("" stays "")


def _call_make(make: str, goal: str, folders: Folders, keys: dict[str, dict[str, Any]]) -> None:
    """Let make run the notebooks, while this process holds the lock."""
    plan = out_of_date(folders, keys, whole=True)
    current = [f"--assume-old={stage}" for stage in keys if stage not in plan]
    environment = os.environ | {
        RUNNER: str(os.getpid()),
        "PVLIB_IRRIG_OUT": str(folders.root),
        "PVLIB_IRRIG_NAME": folders.name,
        "PVLIB_IRRIG_PLAN": " ".join(plan),
        "MAKEFLAGS": "",
    }
    jobs = 3 if cpu_count() > 1 else 1  # the last three notebooks become ready together
    command = [make, "--silent", f"--jobs={jobs}", *current, goal]
    if subprocess.run(command, env=environment).returncode:
        sys.exit(2)  # the cause has been printed


def _main(action: str, *arguments: str) -> None:
    show_plainly()
    dataset = _variable("DATASET")
    if action == "execute":
        folders = Folders.of(os.environ["PVLIB_IRRIG_NAME"])
        stage = Path(arguments[-1]).stem  # papermill's command ends with the notebook
        plan = os.environ["PVLIB_IRRIG_PLAN"].split()
        update(folders, stage, folders.request(stage), arguments, plan)
    elif action == "locked":
        make, target = arguments
        goal = "" if target == "all" else target
        run = partial(_call_make, make, target)
        print(make_all(dataset, _settings(), "", _parameters(), goal, run))
    elif action == "thesis":
        print(make_thesis(dataset, _settings(), "", _parameters()))
    elif action == "refresh":
        from pvlib_irrig.study.refresh import refresh

        refresh(Folders.of("uis"))
    elif action == "clean":
        print(clean(dataset))


if __name__ == "__main__":
    sys.exit(exit_code(lambda: _main(*sys.argv[1:])))
