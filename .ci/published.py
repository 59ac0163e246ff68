"""Do the notebooks give what is published? `python .ci/published.py FOLDER` exits with 1 if not.

FOLDER has the results of nbval's run on `uis`, so the study need not run again. From them this
writes the report, as `make all` does, and compares the tables and the rules byte for byte.
Figures are left out: their pixels may differ on another processor.
"""

import sys

from pvlib_irrig._files import write_bytes
from pvlib_irrig._layout import PUBLISHED, home
from pvlib_irrig.settings import Settings
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.stages import notebook_path
from pvlib_irrig.study.targets import make_all


def take_stored_notebooks(folders, keys):
    """In place of papermill. nbval has just shown that they print what is stored in them."""
    for stage in keys:
        write_bytes(folders.notebooks / f"{stage}.ipynb", notebook_path(stage).read_bytes())


def contents(*paths):
    return {path.name: path.read_bytes() for path in paths}


def main(out):
    print(make_all("uis", Settings(), out, [], run=take_stored_notebooks))
    results, tracked = Folders.of("uis", out).processed, Folders(home(), "uis").processed
    rules = "rules.json", "rules_no_sensor.json"
    made = contents(*results.glob("*.csv"), *(results / name for name in rules))
    published = contents(*PUBLISHED.glob("*.csv"), *(tracked / name for name in rules))
    differing = [name for name in made | published if made.get(name) != published.get(name)]
    if differing:
        sys.exit(f"Not as published: {', '.join(sorted(differing))}. See `make refresh`.")


if __name__ == "__main__":
    main(sys.argv[1])
