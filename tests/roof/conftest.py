import shutil
import subprocess

import numpy as np
import pytest

PROGRAM = r"""
#include <stdio.h>
#ifdef UNO
#define double float
#endif
#include "rules.h"
#undef double
static double x[6];
static int calls;
static CLOCK now(void) { return calls++, (CLOCK)x[0]; }
int main(void) {
    static irrig_state state = IRRIG_INITIAL;
    while (scanf("%lf %lf %lf %lf %lf %lf", x, x + 1, x + 2, x + 3, x + 4, x + 5) == 6) {
        putchar('0' + STEP(&state, now(), (CLOCK)x[5], x[1], x[2], x[3], x[4]));
        if (--calls) return 1; /* the clock must be read once */
    }
    return 0;
}
"""


@pytest.fixture
def in_c(tmp_path):
    """Runs rows of the arguments of `StepController.step` through a compiled header."""

    def run(header, rows, clock="double", uno=False, step="irrig_step", compiler="cc"):
        if not shutil.which(compiler):
            pytest.skip(f"needs {compiler}")
        (tmp_path / "rules.h").write_text(header)
        (tmp_path / "main.c").write_text(PROGRAM)
        flags = ["-std=c99"] if compiler == "cc" else ["-xc++", "-std=c++11"]
        flags += ["-pedantic", "-Wall", "-Wextra", "-Werror", f"-DCLOCK={clock}", f"-DSTEP={step}"]
        flags += ["-DUNO"] * uno
        subprocess.run([compiler, *flags, "main.c", "-o", "main"], cwd=tmp_path, check=True)
        lines = "\n".join(" ".join(map(repr, row)) for row in np.asarray(rows, float).tolist())
        printed = subprocess.check_output([tmp_path / "main"], input=lines, text=True)
        return [digit == "1" for digit in printed]

    return run
