"""The study's time on `uis`, as ratios to that of the first release, from one run.

It needs git, make, the archive, the project's .venv and an idle machine. Both versions run on the
same interpreter and libraries, with their compiled loops ready. No result of the project changes.
"""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from joblib import cpu_count

from pvlib_irrig.thesis.archive import MEASURED, PINS, Archive, pinned

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "af6a67c"
COMPILE = "import pvlib_irrig.lcs as lcs; lcs.LCSClassifier(iterations=1).fit([[0], [1]], [0, 1])"
NUMBERED = """
import os, shlex
from pvlib_irrig.settings import Settings
from pvlib_irrig.study.execute import run_stages
from pvlib_irrig.study.prepare import checked
request = checked("uis", Settings(), "", shlex.split(os.environ["MAKE_PARAMS"]))
request.save()
run_stages(request.folders, {k: key for k, key in request.keys.items() if k[0].isdigit()})
"""


def seconds(folder: Path, command: list[str], **variables: object) -> float:
    """The wall time of a command, with the package of that folder."""
    environment = os.environ | {k: str(v) for k, v in {"PYTHONPATH": folder, **variables}.items()}
    started = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def of_the_release(folder: Path, make: list[str], days: str, params: str) -> dict[str, float]:
    tar = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(tar)) as files:
        files.extractall(folder, filter="data")
    (folder / ".venv").symlink_to(ROOT / ".venv")
    for name, path in Archive.open().paths.items():
        (folder / "data/raw" / name).symlink_to(path)
    seconds(folder, [sys.executable, "-c", COMPILE])

    # One `make all`, in two parts: make stops after notebook 07, and then goes on.
    prepare = [sys.executable, "-m", "pvlib_irrig.study", "prepare"]
    preparing = seconds(folder, prepare, MAKE_PARAMS=params)
    stamps = [f"data/processed/uis/state/{n}.done" for n in ("02_thermal_model", "07_case_study")]
    numbered = seconds(folder, [*make, "_NAME=uis", *stamps])
    rest = seconds(folder, [*make, "all"])
    many = seconds(folder, [*make, "all", f"DAYS={days}"])
    return {"numbered": preparing + numbered, "all": numbered + rest, "days": many}


def of_today(out: Path, make: list[str], days: str, params: str) -> dict[str, float]:
    def timed(name: str, command: list[str]) -> float:
        return seconds(ROOT, command, PVLIB_IRRIG_OUT=out / name, MAKE_PARAMS=params)

    # The first run compiles the loops, and is not counted.
    timed("warm", [*make, "all"])
    return {
        "thesis": timed("thesis", [*make, "thesis", "PARAMS="]),
        "numbered": timed("numbered", [sys.executable, "-c", NUMBERED]),
        "all": timed("all", [*make, "all"]),
        "days": timed("all", [*make, "all", f"DAYS={days}"]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", default="93-286", help="for notebook 07")
    parser.add_argument("--params", default="", help="smaller notebook parameters, for a trial")
    args = parser.parse_args()
    wanted = [*PINS, *MEASURED]
    if lacking := set(wanted) - set(pinned(wanted, download=True)):
        sys.exit(f"The whole study cannot be timed without {', '.join(sorted(lacking))}.")
    make = ["make", "-s", "-o", ".venv/ready", f"PARAMS={args.params}"]
    with tempfile.TemporaryDirectory() as scratch:
        before = of_the_release(Path(scratch, "release"), make, args.days, args.params)
        now = of_today(Path(scratch), make, args.days, args.params)
    rows = (
        ("`make thesis`, against the release's `make all`", "thesis", "all"),
        ("notebooks 01 to 07", "numbered", "numbered"),
        (f"notebook 07 and the report, with `DAYS={args.days}`", "days", "days"),
        ("`make all`", "all", "all"),
    )
    print(f"Wall time on {cpu_count()} cores\n")
    print(f"| | {RELEASE}, s | today, s | ratio |\n|---|---|---|---|")
    for label, ours, theirs in rows:
        old, new = before[theirs], now[ours]
        print(f"| {label} | {old:.0f} | {new:.0f} | {new / old:.2f} |")


if __name__ == "__main__":
    main()
