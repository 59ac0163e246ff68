"""Run a notebook as a restless student would: to its end, and then every cell again.

`python tests/replay.py STAGE OUT [DATASET [NAME=VALUE ...]]` does that for one notebook, with the
earlier results in the folder OUT. On `uis` and `demo` with no NAME, it also checks the answers.
"""

import ast
import difflib
import io
import os
import runpy
import sys
from contextlib import redirect_stdout
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import matplotlib
from helpers import ANSWERS, cells, tags
from matplotlib.text import Text

from pvlib_irrig.study.exercises import check


def printed_by(action, *arguments):
    """What the action prints, and what it returns."""
    with redirect_stdout(io.StringIO()) as stream:
        result = action(*arguments)
    return stream.getvalue(), result


def contents(figure, kind):
    """Stands in for a figure's pixels, which take far longer: its texts and its lines."""
    texts = [text.get_text() for text in figure.findobj(Text)]
    lines = [line.get_xydata().tolist() for axes in figure.axes for line in axes.lines]
    return repr((texts, lines)).encode()


def stored_in(out):
    files = [*Path(out).glob("data/processed/*/*.*"), *Path(out).glob("figures/*/*.*")]
    return {file.name: file.read_bytes() for file in files}


def run_once(stage, names, parameters):
    """Each cell that ran, with its code and what it printed. A planned skip ends the list."""
    done = []
    for cell in (cell for cell in cells(stage) if cell.cell_type == "code"):
        source = cell.source
        if "parameters" in tags(cell):
            source += "".join(f"\n{k} = {v!r}" for k, v in parameters.items())
        code = compile(source, f"{stage}: {cell.id}", "exec")
        try:
            done.append((cell, code, printed_by(exec, code, names)[0]))
        except SystemExit:
            break
    return done


def solve(names, number):
    """A solution's answer. It prints its working, gives the same twice, and `check` accepts it."""
    solution = names[f"solution_{number}"]
    working, answer = printed_by(solution)
    assert working, f"solution_{number} prints nothing"
    verdict, _ = printed_by(check, answer, solution)
    assert answer is None or verdict == "Right.\n", f"solution_{number} again: {verdict}"
    return answer


def verify(stage, exercise, names):
    """Run a solution, and hold its answer to tests/answers. nbval's kernels call this too."""
    solution = exercise.replace("exercise", "solution")
    _, answer = printed_by(names[solution])
    assertions = runpy.run_path(str(ANSWERS / f"{stage}.py"))
    try:
        assertions[exercise](answer, SimpleNamespace(**names))
    except AssertionError as error:
        error.add_note(f"{solution} of {stage} gave {answer!r}")
        raise


def replay(stage, out, dataset, **parameters):
    """The notebook's names, and what differed when its cells ran again after the exercises.

    The second pass goes backward, so each cell meets whatever the later ones have done.
    """
    names, faults = {"__name__": "__main__"}, []
    with (
        patch.dict(os.environ, PVLIB_IRRIG_RUN="tests", PVLIB_IRRIG_OUT=str(out)),
        patch("pvlib_irrig.plots.export.render", contents),
        matplotlib.rc_context(),
    ):
        done = run_once(stage, names, {"DATASET": str(dataset), "JOBS": 1} | parameters)
        before = stored_in(out)
        for number in 1, 2:
            if f"solution_{number}" in names:
                solve(names, number)
        for cell, code, first in reversed(done):
            again, _ = printed_by(exec, code, names)
            if again != first:
                changes = difflib.unified_diff(first.splitlines(), again.splitlines(), n=0)
                faults.append("\n".join([f"{cell.id} prints otherwise:", *list(changes)[2:]]))
    after = stored_in(out)
    faults += [f"{name} is stored otherwise" for name in before if after.get(name) != before[name]]
    return names, faults


if __name__ == "__main__":
    matplotlib.use("agg")
    stage, out, *rest = sys.argv[1:]
    dataset, *changes = rest or ["uis"]
    pairs = (change.split("=", 1) for change in changes)
    names, faults = replay(stage, out, dataset, **{k: ast.literal_eval(v) for k, v in pairs})
    print(*faults or ["Every cell prints the same again."], sep="\n")
    if dataset in ("uis", "demo") and not changes:
        for number in 1, 2:
            verify(stage, f"exercise_{number}", names)
        print("Both answers hold.")
