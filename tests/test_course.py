"""The notebooks as a course: exercises with solutions, links, and the methods written out."""

import re
from itertools import pairwise

import numpy as np
import pytest
from helpers import ANSWERS, LESSONS, ROOT, cells, run_cells
from lesson_rules import exercise_faults, long_cells, rerun_faults
from nbformat.v4 import new_code_cell

from pvlib_irrig import Panel, Regime, simulate
from pvlib_irrig.study.stages import notebook_path
from pvlib_irrig.weather.synthetic import tropical_days

LINK = r"\[([^\]]+)\]\(([^)#]+)[^)]*\)"


def test_the_lessons_are_the_notebooks_that_the_manual_lists():
    """A lesson that lacked its answers, or its line in order.mk, would escape the rules below."""
    listed = re.findall(r"(\w+)\.ipynb\)", (ROOT / "docs/index.md").read_text("utf-8"))
    assert set(LESSONS) == set(listed) == {path.stem for path in ANSWERS.glob("*.py")}


@pytest.mark.parametrize("stage", LESSONS)
def test_a_notebook_ends_with_two_exercises_whose_answers_are_hidden(stage):
    assert list(exercise_faults(cells(stage))) == []
    answers = (ANSWERS / f"{stage}.py").read_text("utf-8")
    assert re.findall(r"(?m)^def (exercise\w*)", answers) == ["exercise_1", "exercise_2"]


@pytest.mark.parametrize("stage", LESSONS)
def test_no_cell_changes_what_another_made(stage):
    assert list(rerun_faults(cells(stage))) == []


@pytest.mark.parametrize("stage", LESSONS)
def test_the_cells_are_short(stage):
    assert list(long_cells(cells(stage))) == []


@pytest.mark.parametrize(
    ("sources", "faults"),
    [
        (["a = 1", "a += 1"], 1),
        (["a = 1", "print(a)", "def a(): pass"], 1),
        (["NU = 10\ndef fitness(): return NU", "NU = 1"], 1),
        (["row = 1", "print(row)", "for row in 1, 2: pass"], 1),
        (["a = {}", "a['b'] = 1"], 1),
        (["a = {'b': []}", "def f(): a['b'].append(1)"], 1),
        (["a = 1", "def f():\n    global a\n    a = 2"], 1),
        (["axes = 1\nprint([axes for _ in 'a'])", "axes = []\naxes.append(1)"], 0),
        (["a = []", "def f(a): a.append(1)"], 0),
    ],
)
def test_the_rule_of_reruns_tells_a_shared_name_from_a_scratch_one(sources, faults):
    assert len(list(rerun_faults([new_code_cell(each) for each in sources]))) == faults


@pytest.mark.parametrize("stage", LESSONS)
def test_a_notebook_links_to_the_one_before_its_manual_page_and_the_next(stage):
    line, folder = cells(stage)[0].source.splitlines()[-1], notebook_path(stage).parent
    links = [re.fullmatch(LINK, part) for part in line.split(" · ")]
    assert all(links), line
    found = [(link[1].split(": ")[0], (folder / link[2]).resolve()) for link in links]
    before = [("← Previous", notebook_path(a)) for a, b in pairwise(LESSONS) if b == stage]
    after = [("Next", notebook_path(b)) for a, b in pairwise(LESSONS) if a == stage]
    kind, page = found.pop(len(before))
    assert (kind, page.parent) == ("Manual", ROOT / "docs")
    assert found == before + after


@pytest.mark.parametrize("stage", LESSONS)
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
    lesson = run_cells("02_thermal_model", "model", panel=panel, WIND=wind)
    lesson.plt.close("all")
    run = simulate(lesson.day, Regime(on=1, off=9), panel)
    assert lesson.energy == pytest.approx(run.energy[0], rel=1e-7)
    assert lesson.temperatures == pytest.approx(run.temp_module[0], abs=1e-5)


def test_the_steps_by_hand_are_those_of_the_text():
    values = run_cells("03_optimal_profiles", "by-hand").V
    assert (values[2], values[1][40], values[0][30]) == ({30: 10, 40: 7, 50: 4}, 13, 23)


@pytest.mark.parametrize(
    "panel",
    [
        Panel(pump_power=2, water_offset=-14),
        Panel.preset("open_rack", area=6.4, rated_power=1000, pump_power=60),
    ],
)
def test_the_dp_written_out_is_the_packages_on_other_panels_too(panel):
    days = tropical_days(2, seed=1)
    lesson = run_cells("03_optimal_profiles", "passes", weather=days, panel=panel)
    assert lesson.schedule.any()
    assert lesson.schedule.tolist() == lesson.packaged.pump[0].tolist()
    assert lesson.energy == pytest.approx(lesson.packaged.energy[0], abs=1e-6)


def test_the_dp_written_out_takes_the_students_model_that_the_text_shows():
    prose = "\n".join(cell.source for cell in cells("03_optimal_profiles"))
    (example,) = re.findall(r"(?s)```python\n(.*?)```", prose)
    definition, call = example.strip().rsplit("\n", 1)
    names = vars(
        run_cells("03_optimal_profiles", "passes", weather=tropical_days(1), panel=Panel())
    )
    exec(definition, names)
    schedule, _ = eval(call, names)
    assert schedule.any() and not schedule.all()


def test_the_small_lcs_learns_and_agrees_with_the_package_for_other_seeds_too():
    scores = []
    for seed in 1, 2, 3:
        lesson = run_cells("05_rule_learning", "toy", SEED=seed, boxes_figure=lambda *_: None)
        assert lesson.same.all()
        assert sum(rule.copies for rule in lesson.toy) == 100
        right = np.equal([lesson.answers, lesson.their_answers], lesson.exam_classes)
        scores.append([lesson.covering_score, *right.mean(axis=1)])
    covering, ours, theirs = np.transpose(scores)
    assert ours.mean() > covering.mean() + 0.03  # in one seed, covering may be lucky
    assert ours.mean() == pytest.approx(theirs.mean(), abs=0.05)
