"""The Spanish catalogues, against the texts in the package, the notebooks and the templates."""

import ast
import re
import tomllib
import warnings
from contextlib import suppress
from functools import cache
from itertools import product

import matplotlib.figure
import pytest
from helpers import LESSONS, ROOT, cells

from pvlib_irrig.analysis.metrics import Interval
from pvlib_irrig.plots import language
from pvlib_irrig.plots.language import translate, translate_figure
from pvlib_irrig.study.stages import NEEDS

CATALOGUE, FILES = {}, {}
for file in sorted(ROOT.glob("pvlib_irrig/plots/es/*.toml")):
    for english, spanish in tomllib.loads(file.read_text("utf-8")).items():
        CATALOGUE[english], FILES[english] = spanish, file.name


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


def findings(codes):
    """Every wording that these cells can give to `finding` or to `skip_rest`."""
    named = {}
    for code in codes:
        nodes, assigned = list(ast.walk(ast.parse(code))), {}
        for node in nodes:
            if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
                texts = wordings(node.value, named | assigned)
                assigned.setdefault(node.targets[0].id, []).extend(texts)
        named |= assigned
        for node in nodes:
            if getattr(getattr(node, "func", None), "attr", "") in ("finding", "skip_rest"):
                yield from wordings(node.args[0], named)


def literals(code):
    return [
        node.value
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]


def words(text):
    """Its words alone: no number, no place for one, and no punctuation."""
    return tuple(re.findall(r"[a-z]+", re.sub(r"\{[^{}]*\}|%[.\d]*[dfg]\b", " ", text.lower())))


def can_be_made(entry, pieces):
    """Whether the words of an entry are some of these pieces, one after another."""

    @cache
    def from_word(start):
        ends = range(start + 1, len(entry) + 1)
        return not ends or any(entry[start:end] in pieces and from_word(end) for end in ends)

    return from_word(0)


def has_entry(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        translate(text, "es")
    return not caught


def test_no_translation_is_missing_and_none_is_orphaned():
    """A figure's texts are known only once it is drawn. It warns then, and CI fails on that."""
    wanted, written = [], []
    for stage in NEEDS:
        codes = [cell.source for cell in cells(stage) if cell.cell_type == "code"]
        if stage in LESSONS:  # a student's own notebook may have Spanish texts, but needs none
            wanted += findings(codes)
        for code in codes:
            with suppress(SyntaxError):  # a student's cell may hold a command of IPython's
                written += literals(code)
    for path in ROOT.glob("pvlib_irrig/**/*.py"):
        written += literals(path.read_text("utf-8"))
    for path in ROOT.glob("pvlib_irrig/study/*.jinja"):
        template = path.read_text("utf-8")
        wanted += re.findall(r'\b_\("([^"]+)"\)', template)
        for expression in re.findall(r"\{[{%].*?[}%]\}", template, re.DOTALL):
            written += re.findall(r'"([^"]*)"', expression)
    pieces = {words(part) for text in written for part in (text, *re.split(r"\{.*?\}|\n", text))}

    faults = [f"missing: {text!r}" for text in wanted if not has_entry(text)]
    faults += [
        f"orphaned in {FILES[key]}: {key!r}"
        for key in CATALOGUE
        if not can_be_made(words(key), pieces)
    ]
    assert wanted and not faults, "\n".join(faults)


def test_each_branch_of_a_finding_is_read():
    source = 'w = "up" if a else "down"\nstudy.finding(f"It is {w} {x:.0%}" + ("." if b else "!"))'
    assert [*findings([source])] == [
        "It is up 1%.",
        "It is up 1%!",
        "It is down 1%.",
        "It is down 1%!",
    ]


def test_no_entry_has_a_number_that_the_other_language_lacks():
    def numbers(text):
        return text.count("{}"), re.findall(r"[0-9]", text)

    assert [key for key, value in CATALOGUE.items() if numbers(key) != numbers(value)] == []


def test_beneficio_is_only_in_the_publications_terms_for_net_power_and_net_energy():
    alone = r"(?i)(?<!potencia\s)(?<!energía\s)beneficio"
    faults = [f"{FILES[key]}: {text}" for key, text in CATALOGUE.items() if re.search(alone, text)]
    assert not faults, "\n".join(['A gain is a "ganancia".', *faults])


@pytest.fixture
def invented(monkeypatch):
    entries = {"Gain: {} %.": "Ganancia: {} %.", "Day {}": "Día {}", "Wet panel": "Panel mojado"}
    entries |= {key: text for key, text in CATALOGUE.items() if key.startswith("{} (")}
    monkeypatch.setattr(language, "_catalogue", lambda _: entries)


@pytest.mark.parametrize("ends", [(-0.2, 3), (float("nan"), float("nan"))])
def test_an_interval_counts_as_one_number(invented, ends):
    interval = f"{Interval(1.5, *ends):.1f}"
    spanish = translate(interval, "es")
    assert translate(f"Gain: {interval} %.", "es") == f"Ganancia: {spanish} %."
    assert " to " not in spanish and "days" not in spanish


@pytest.mark.filterwarnings("error")
def test_labels_that_two_axes_share_are_translated_once(invented):
    figure = matplotlib.figure.Figure()
    axes = figure.subplots(2, sharey=True)
    axes[0].set_yticks([0], ["Wet panel"])
    translate_figure(figure, "es")
    assert [each.get_yticklabels()[0].get_text() for each in axes] == ["Panel mojado"] * 2


def test_thousands_do_not_look_like_decimals(invented):
    assert translate("Day 1,399", "es") == "Día 1\N{NO-BREAK SPACE}399"


def test_a_text_of_several_lines_is_a_wrapped_sentence_or_several_texts(invented):
    assert translate("Wet\npanel", "es") == "Panel\nmojado"
    assert translate("Day 3\nWet panel", "es") == "Día 3\nPanel mojado"
