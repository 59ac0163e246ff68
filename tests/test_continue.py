"""The page "Continue the thesis", followed as a student would follow it."""

import ast
import re
import textwrap
from copy import deepcopy

import pytest
from helpers import ROOT, cells

PAGE = (ROOT / "docs/continue.md").read_text("utf-8")


def students_cells():
    """Appendix E after the page's steps 3 to 5."""
    copy = deepcopy(cells("water_rules"))
    heading = re.search(r'from the heading "(.*?)"', PAGE)[1]
    cut = next(place for place, cell in enumerate(copy) if cell.source.startswith(f"## {heading}"))
    kept = copy[:cut] + [cell for cell in copy[cut:] if cell.source == "study.finish()"]
    mine = textwrap.dedent(re.search(r"```py\n(.*?) *```", PAGE, re.S)[1]).strip()
    for cell in (cell for cell in kept if cell.cell_type == "code"):
        cell.source = cell.source.replace("water_rules", "08_mine")
        cell.source = re.sub(r"(?m)^attributes = .*$", lambda _: mine, cell.source)
    return kept


def test_the_students_notebook_is_short_whole_and_uses_no_private_name():
    code = "\n".join(cell.source for cell in students_cells() if cell.cell_type == "code")
    assert len([line for line in code.splitlines() if line.strip()]) <= 30
    assert code.count("08_mine") == 2 and "RuleAttribute" in code
    assert code.endswith("study.finish()")
    used = [node.attr for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Attribute)]
    assert [name for name in used if name.startswith("_")] == []


@pytest.mark.whole_study
def test_the_script_learns_rules_that_beat_the_pulses(archive, monkeypatch, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/published").symlink_to(ROOT / "data/published")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"```python\n(.*?)```", PAGE, re.S):
        exec(block, names)
    assert (len(names["training"]), len(names["held_out"])) == (400, 112)
    assert names["found"].capture("rules", over="pulses").low > 0
    assert names["again"] == names["rules"]
