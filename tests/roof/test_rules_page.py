"""docs/rules.md against the files and the code that it describes."""

import re

import pytest
from helpers import ROOT

from pvlib_irrig import RuleController
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.refresh import is_default

PAGE = (ROOT / "docs/rules.md").read_text(encoding="utf-8")


def test_the_page_lists_the_shipped_rules():
    folders = Folders(ROOT, "uis")
    files = [folders.processed / name for name in ("rules.json", "rules_no_sensor.json")]
    if not (files[0].exists() and is_default(folders)):
        pytest.skip("data/processed/uis does not hold the results of a default run")
    shipped = [rule for file in files for rule in RuleController.load(file).describe()]
    assert re.findall(r"^- (If .*)$", PAGE, re.M) == shipped


def test_the_pages_rule_file_loads(tmp_path):
    (tmp_path / "rules.json").write_text(re.search(r"```json\n(.*?)```", PAGE, re.S)[1])
    described = RuleController.load(tmp_path / "rules.json").describe()
    assert described == ["If temp_rise is above 9.5 K, then pump."]
