"""The Spanish catalogues, against every text that a notebook can give to the report."""

import ast
import json
import re
import tomllib
import warnings
from itertools import product

import matplotlib.figure
import pytest
from helpers import ROOT

from pvlib_irrig.analysis.metrics import Interval
from pvlib_irrig.plots.language import translate, translate_figure
from pvlib_irrig.study.stages import NEEDS, notebook_path

NUMBER = r"[+−-]?\d+(?:[.,:-]\d+)*"
CATALOGUE = {
    english: spanish
    for file in (ROOT / "pvlib_irrig/plots/es").glob("*.toml")
    for english, spanish in tomllib.loads(file.read_text("utf-8")).items()
}


def untranslated(texts):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for text in texts:
            translate(text, "es")
    return sorted({str(each.message) for each in caught})


def wordings(node, named):
    """Every text that an expression can give, with 1 for each number. [] if it is no text."""

    def joined(parts):
        return ["".join(each) for each in product(*(wordings(p, named) or ["1"] for p in parts))]

    match node:
        case ast.Constant(str(text)):
            return [text]
        case ast.JoinedStr(parts):
            return joined(parts)
        case ast.BinOp(left, ast.Add(), right) if wordings(left, named) + wordings(right, named):
            return joined([left, right])
        case ast.IfExp(_, one, other):
            return wordings(one, named) + wordings(other, named)
        case ast.FormattedValue(value, _, None):
            return wordings(value, named)
        case ast.FormattedValue(_, _, form) if ast.unparse(form)[-2] == "%":
            return ["1%"]
        case ast.Name(name):
            return named.get(name, [])
    return []


def findings(cells):
    """For each call of `finding` or `skip_rest`: its wordings, and what its cell printed."""
    named = {}
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        nodes = list(ast.walk(ast.parse("".join(cell["source"]))))
        assigned = {}
        for node in nodes:
            if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
                texts = wordings(node.value, named | assigned)
                assigned.setdefault(node.targets[0].id, []).extend(texts)
        named |= assigned
        printed = "".join("".join(output.get("text", "")) for output in cell["outputs"])
        for node in nodes:
            if getattr(getattr(node, "func", None), "attr", "") in ("finding", "skip_rest"):
                yield wordings(node.args[0], named) or [ast.unparse(node)], printed


def stored(stage):
    return json.loads(notebook_path(stage).read_text("utf-8"))["cells"]


def test_each_branch_of_a_finding_is_read():
    source = 'w = "up" if a else "down"\nstudy.finding(f"It is {w} {x:.0%}" + ("." if b else "!"))'
    [(texts, _)] = findings([{"cell_type": "code", "source": source, "outputs": []}])
    assert texts == ["It is up 1%.", "It is up 1%!", "It is down 1%.", "It is down 1%!"]


@pytest.mark.parametrize("stage", NEEDS)
def test_every_branch_of_every_finding_has_a_spanish_entry(stage):
    assert untranslated(text for texts, _ in findings(stored(stage)) for text in texts) == []


@pytest.mark.parametrize("stage", NEEDS)
def test_every_finding_of_the_stored_run_has_a_spanish_entry(stage):
    """The source cannot show that a variable is a word and not a number. The output does."""

    def key(text, intervals=False):
        text = re.sub(NUMBER, "{}", " ".join(text.split()))
        return text.replace("{} ({} to {})", "{}") if intervals else text

    for texts, printed in findings(stored(stage)):
        opening = key(texts[0])[:25]
        ends = [key(printed, each).partition(opening) for each in (False, True)]
        said = tuple(found + rest for _, found, rest in ends if found)
        assert not said or any(
            text.startswith(entry) for entry in CATALOGUE if opening in entry for text in said
        ), said[0]


def test_no_entry_has_a_number_that_the_other_language_lacks():
    def numbers(text):
        return text.count("{}"), re.findall(r"[0-9]", text)

    assert [key for key, value in CATALOGUE.items() if numbers(key) != numbers(value)] == []


@pytest.mark.parametrize(
    ("found", "spanish"),
    [
        (Interval(1.5, -0.2, 3), "1.5 (-0.2 a 3.0)"),
        (Interval(1.5, float("nan"), float("nan")), "1.5 (muy pocos días para un intervalo)"),
    ],
)
def test_an_interval_counts_as_one_number(found, spanish):
    text = f"The best schedule gains {found:.1f} %."
    assert translate(text, "es") == f"El perfil óptimo gana {spanish} %."


@pytest.mark.filterwarnings("error")
def test_labels_that_two_axes_share_are_translated_once():
    figure = matplotlib.figure.Figure()
    axes = figure.subplots(2, sharey=True)
    axes[0].set_yticks([0], ["Last days"])
    translate_figure(figure, "es")
    assert [each.get_yticklabels()[0].get_text() for each in axes] == ["Últimos días"] * 2


def test_thousands_do_not_look_like_decimals():
    assert translate("Day 1,399", "es") == "Día 1\N{NO-BREAK SPACE}399"


def test_a_text_of_several_lines_is_a_wrapped_sentence_or_several_texts():
    assert translate("A thermostat gains\nenergy", "es") == "Un termostato gana\nenergía"
    assert translate("Day 3\nLast days", "es") == "Día 3\nÚltimos días"
