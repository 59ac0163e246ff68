"""The Makefile's targets: `all`, `thesis`, `refresh` and `clean`.

The user's values arrive in the environment as MAKE_DATASET and so on, so that no shell reads them.
"""

import os
import shlex
import sys

from pvlib_irrig.errors import InputError, exit_code
from pvlib_irrig.settings import load_settings
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.targets import clean, make_all, make_thesis


def _variable(name: str) -> str:
    return os.environ.get(f"MAKE_{name}", "").strip()


def _make(target: str) -> None:
    if target == "refresh":
        from pvlib_irrig.study.refresh import refresh

        refresh(Folders.of("uis"))
    elif target == "clean":
        print(clean(_variable("DATASET")))
    else:
        try:
            given = shlex.split(_variable("PARAMS"))
        except ValueError as error:
            raise InputError(f"cannot read PARAMS: {error}") from error
        given += [f"{n}={v}" for n in ("DAYS", "SEED", "LABELS", "PDF") if (v := _variable(n))]
        settings = load_settings(os.path.expanduser(_variable("SETTINGS")))  # noqa: PTH111
        make = make_thesis if target == "thesis" else make_all
        print(make(_variable("DATASET"), settings, "", given))


if __name__ == "__main__":
    sys.exit(exit_code(lambda: _make(sys.argv[1])))
