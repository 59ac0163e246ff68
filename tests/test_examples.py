"""The manual's examples run."""

import re

import pytest
from helpers import ROOT


def run_page(name):
    names = {}
    for block in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / name).read_text("utf-8"), re.S
    ):
        exec(block, names)
    return names


def test_pvlibs_model_chain_gains_what_the_simulation_gains():
    names = run_page("pvlib.md")
    dry, gain = names["dry"].energy.sum(), (names["wet"].energy - names["dry"].energy).sum()
    assert names["dc_energy"](None) == pytest.approx(dry, rel=0.001)
    assert gain > 50
    assert names["net_gain"] == pytest.approx(gain, rel=0.05)


@pytest.mark.parametrize("page", ["model.md", "architecture.md"])
def test_a_pages_examples_print_their_results(page, capsys):
    run_page(page)
    assert re.search(r"\d", capsys.readouterr().out)
