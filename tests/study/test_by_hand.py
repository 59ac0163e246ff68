"""The real notebooks, in a kernel that a person is at, as in JupyterLab."""

import copy
import runpy
import shutil
import sys
from unittest.mock import MagicMock

import nbformat
import pytest
from helpers import ROOT, write_plain_csv
from jupyter_client.manager import run_kernel

from pvlib_irrig.weather.synthetic import tropical_days


@pytest.fixture
def project(tmp_path, monkeypatch):
    for folder in "pvlib_irrig", "notebooks":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("JUPYTER_PATH", f"{sys.prefix}/share/jupyter")
    for name in "PVLIB_IRRIG_OUT", "PVLIB_IRRIG_RUN":
        monkeypatch.delenv(name)
    return tmp_path


def run(path, parameters):
    """What "Run All" prints, and the status of its last cell. No error may be shown."""
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    cells[0] += f"\n{parameters}"
    shown = []
    with run_kernel(kernel_name="python3", cwd=path.parent) as kernel:
        for code in cells:
            reply = kernel.execute_interactive(code, allow_stdin=True, output_hook=shown.append)
            if reply["content"]["status"] != "ok":
                break
    assert [each["content"] for each in shown if each["msg_type"] == "error"] == []
    return "".join(each["content"].get("text", "") for each in shown), reply["content"]["status"]


@pytest.mark.whole_study
def test_an_appendix_shares_the_out_of_01_and_skips_without_an_error(project):
    write_plain_csv(project / "roof.csv", tropical_days(2))
    (project / "my.toml").write_text("[panel]\nrated_power = 430\narea = 2.1\n")
    chosen = 'DATASET, SETTINGS, OUT = "roof.csv", "my.toml", "mine"'
    first, _ = run(project / "notebooks/01_ingest.ipynb", chosen)
    later, status = run(project / "notebooks/appendix/claims.ipynb", 'OUT = "mine"')
    assert "430 W" in first.splitlines()[0] and later.splitlines()[0] == first.splitlines()[0]
    assert list(project.rglob("mine")) == [project / "mine"]
    assert status == "error"  # which is what stops "Run All"


def test_jupyterlab_saves_a_notebook_with_the_kernel_metadata_that_it_had():
    given = {"get_config": MagicMock()}
    config = runpy.run_path(str(ROOT / "jupyter_lab_config.py"), given)["c"]
    path = "notebooks/01_ingest.ipynb"
    stored = nbformat.read(ROOT / path, 4)
    opened = copy.deepcopy(stored)
    opened.metadata.language_info.version = "3.14.99"
    opened.metadata.kernelspec.display_name = "Another name"
    config.FileContentsManager.pre_save_hook({"type": "notebook", "content": opened}, path=path)
    assert opened == stored
