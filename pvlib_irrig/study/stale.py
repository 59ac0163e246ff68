"""Keep a lesson's cells from using what they computed for another data set or panel.

A kernel keeps its variables when the set-up cell is run again. If that cell now finds other
inputs, a cell far below it could store the old results under the new name. So those variables are
forgotten, as after a restart. The ones that a student has added stay.
"""

import symtable
from typing import Any

from pvlib_irrig.study import kernels, stages

_inputs_of: dict[str, Any] = {}  # for each notebook, those that it last had in this kernel


def forget_if_changed(stage: str, inputs: Any) -> bool:
    """Forget the lesson's variables if it had other inputs before, and say whether it had."""
    before = _inputs_of.get(stage, inputs)
    _inputs_of[stage] = inputs
    if before == inputs or not kernels.is_notebook():
        return False
    kernels.forget(_names_below_the_set_up(stage))
    return True


def _names_below_the_set_up(stage: str) -> set[str]:
    above: set[str] = set()
    below: set[str] = set()
    is_below = False
    for cell in stages.committed(stage)["cells"]:
        if cell["cell_type"] != "code":
            continue
        code = "".join(cell["source"])
        if is_below:
            below |= _assigned(code)
        else:
            above |= _assigned(code)
            is_below = "Study(" in code
    return below - above


def _assigned(code: str) -> set[str]:
    try:
        symbols = symtable.symtable(code, "cell", "exec").get_symbols()
    except SyntaxError:  # a cell with a command of IPython's, such as %time
        return set()
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned()}
