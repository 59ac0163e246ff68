"""The compiled loop is the Python loop, and using rules needs neither numba nor scikit-learn."""

import inspect
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest

from pvlib_irrig.lcs.kernel import compiled, loop


@pytest.mark.parametrize("selection", ["tournament", "roulette"])
def test_machine_code_and_plain_python_agree_to_the_last_bit(small, corner, monkeypatch, selection):
    X, y = corner
    X[:, 2], X[::7, 1] = (X[:, 2] * 3).round(), np.nan
    settings = {"iterations": 1500, "population_size": 40, "nu": 3, "selection": selection}
    fast = small(**settings).fit(X, y)
    monkeypatch.setattr(compiled, "learn", loop.learn)
    plain = small(**settings).fit(X, y)
    assert fast.rules_ == plain.rules_
    assert np.array_equal(fast.tracking_scores_, plain.tracking_scores_)


def test_threads_learn_what_they_would_alone(small, corner):
    def rules(seed):
        return small(random_state=seed).fit(*corner).rules_

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(rules, range(4))) == list(map(rules, range(4)))


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="numba is switched off")
def test_the_loop_frees_the_lock_keeps_ieee_arithmetic_and_is_cached_by_digest(small, corner):
    small(iterations=1).fit(*corner)
    (function,) = inspect.getclosurevars(compiled.learn).nonlocals["made"]
    assert function.targetoptions["nogil"]
    assert not function.targetoptions.get("fastmath")
    assert list(Path(function.stats.cache_path).glob(f"*{cache_name(compiled.learn)}*.nbi"))


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="numba is switched off")
def test_editing_any_file_of_the_loop_changes_the_digest(monkeypatch):
    folder, read = Path(compiled.__file__).parent, Path.read_bytes
    files = set(folder.glob("*.py")) - {folder / "__init__.py", folder / "compiled.py"}
    names = {cache_name(compiled.learn)}
    for file in files:
        monkeypatch.setattr(Path, "read_bytes", lambda p, file=file: read(p) + b"#" * (p == file))
        names.add(cache_name(runpy.run_path(compiled.__file__)["learn"]))
    assert len(names) == len(files) + 1


def cache_name(learn):
    return inspect.getclosurevars(learn).nonlocals["function"].__qualname__


def test_rules_vote_without_numba_or_scikit_learn():
    script = """
import sys
from pvlib_irrig.lcs import Attribute, Rules
rules = Rules(attributes=[Attribute("x")], classes=[7], low=[[0]], high=[[2]], action=[0])
print(rules.predict([[1]]), {"numba", "sklearn", "skrebate"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[7] set()\n"
