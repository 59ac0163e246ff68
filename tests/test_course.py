"""The notebooks as a course: exercises with solutions, links, and the methods written out."""

import ast
import re
from itertools import pairwise
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from helpers import ROOT

from pvlib_irrig import Panel, Regime, simulate
from pvlib_irrig.study.stages import NEEDS, defaults, notebook_path

ORDER = [
    *("01_ingest", "02_thermal_model", "03_optimal_profiles", "04_training_sets"),
    *("05_rule_learning", "06_controllers", "07_case_study"),
    *("claims", "validation", "sensitivity", "water", "conclusions"),
]
LINK = r"\[([^\]]+)\]\(([^)#]+)[^)]*\)"


def cells(stage):
    return nbformat.read(notebook_path(stage), 4).cells


def tags(cell):
    return cell.metadata.get("tags", [])


def run_cells(stage, ids, **changes):
    """Run the notebook's imports and then some of its cells, with a study that draws nothing."""
    code = {cell.id: cell.source for cell in cells(stage)}
    body = ast.parse(code["cell-02"]).body
    imports = [ast.unparse(line) for line in body if isinstance(line, ast.Import | ast.ImportFrom)]
    names = defaults(stage) | {"__name__": __name__} | changes
    exec("\n".join(imports), names)
    names |= {"study": SimpleNamespace(figure=lambda *_: None), "boxes_figure": lambda *_: None}
    for each in ids:
        exec(code[f"cell-{each}"], names)
    return SimpleNamespace(**names)


def test_the_course_is_every_notebook_of_the_study():
    assert set(ORDER) == set(NEEDS)


@pytest.mark.parametrize("stage", NEEDS)
def test_a_notebook_ends_with_two_exercises_each_with_a_starter_and_a_folded_solution(stage):
    notebook = cells(stage)
    (finish,) = [n for n, cell in enumerate(notebook) if "study.finish()" in cell.source]
    (heading,) = [n for n, cell in enumerate(notebook) if re.search("(?m)^## Exerc", cell.source)]
    starters = [n for n, cell in enumerate(notebook) if "exercise" in tags(cell)]
    solutions = [n for n, cell in enumerate(notebook) if "solution" in tags(cell)]
    assert len(starters) == 2 and finish < heading < starters[0]
    assert solutions == [n + 1 for n in starters]
    for n in starters:
        question, starter, solution = notebook[n - 1 : n + 2]
        assert question.cell_type == "markdown"
        assert starter.cell_type == solution.cell_type == "code"
        assert ast.parse(starter.source).body
        assert solution.source.splitlines()[0] == "# Solution"
        assert solution.metadata.get("jupyter") == {"source_hidden": True}
        assert re.search(r"\b(print|say)\(", solution.source)
        assert not re.search(r"study\.(save|figure|finding)", starter.source + solution.source)


@pytest.mark.parametrize("stage", NEEDS)
def test_a_notebook_links_to_the_one_before_its_manual_page_and_the_next(stage):
    line, folder = cells(stage)[0].source.splitlines()[-1], notebook_path(stage).parent
    links = [re.fullmatch(LINK, part) for part in line.split(" · ")]
    assert all(links), line
    found = [(link[1].split(": ")[0], (folder / link[2]).resolve()) for link in links]
    before = [("← Previous", notebook_path(a)) for a, b in pairwise(ORDER) if b == stage]
    after = [("Next", notebook_path(b)) for a, b in pairwise(ORDER) if a == stage]
    kind, page = found.pop(len(before))
    assert (kind, page.parent) == ("Manual", ROOT / "docs")
    assert found == before + after


@pytest.mark.parametrize("stage", NEEDS)
def test_every_link_of_a_notebook_leads_to_a_file(stage):
    prose = "\n".join(cell.source for cell in cells(stage) if cell.cell_type == "markdown")
    targets = [target for _, target in re.findall(LINK, prose) if not target.startswith("http")]
    assert targets
    assert [each for each in targets if not (notebook_path(stage).parent / each).is_file()] == []


@pytest.mark.parametrize(
    ("panel", "wind"),
    [
        (Panel(), 12),  # beyond the top of the convection's parabola
        (Panel.preset("open_rack", area=6.4, rated_power=1000, tilt=60, water_offset=-14), 2),
    ],
)
def test_the_model_written_out_is_the_packages_on_other_panels_too(panel, wind):
    ids = "surroundings", "balance", "06", "08", "step", "day"
    lesson = run_cells("02_thermal_model", ids, panel=panel, WIND=wind)
    lesson.plt.close("all")
    run = simulate(lesson.day, Regime(on=1, off=9), panel)
    assert lesson.energy == pytest.approx(run.energy[0], rel=1e-7)
    assert lesson.temperatures == pytest.approx(run.temp_module[0], abs=1e-5)


def test_the_small_lcs_learns_and_agrees_with_the_package_for_other_seeds_too():
    ids = "rows", "rule", "cover", "covering", "vote", "breed", "insert", "learn", "evolve", "agree"
    scores = []
    for seed in 1, 2, 3:
        lesson = run_cells("05_rule_learning", ids, SEED=seed)
        assert lesson.same.all()
        assert sum(rule.copies for rule in lesson.toy) == 100
        right = np.equal([lesson.answers, lesson.their_answers], lesson.exam_classes)
        scores.append([lesson.covering_score, *right.mean(axis=1)])
    covering, ours, theirs = np.transpose(scores)
    assert (ours > covering).all()
    assert ours.mean() == pytest.approx(theirs.mean(), abs=0.05)
