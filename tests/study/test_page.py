import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.page import as_page, unbroken, write_manual, write_page
from pvlib_irrig.study.stages import NEEDS, notebook_path


@pytest.fixture
def page(tmp_path):
    def of(*cells):
        nbformat.write(new_notebook(cells=list(cells)), tmp_path / "some.ipynb")
        return BeautifulSoup(as_page(tmp_path / "some.ipynb"), "html.parser")

    return of


def printing(text, **metadata):
    return new_code_cell("x", outputs=[new_output("stream", text=text)], metadata=metadata)


def test_a_solution_is_folded_with_its_answer(page):
    found = page(printing("seen"), printing("the answer", tags=["solution"]))
    assert "the answer" in found.details.text and "seen" not in found.details.text
    assert not found.details.has_attr("open")


def test_a_widget_shows_only_its_still_picture(page):
    view = {"application/vnd.jupyter.widget-view+json": {"model_id": "1"}, "text/plain": "VBox()"}
    outputs = [new_output("display_data", data) for data in (view, {"image/png": "AAAA"})]
    found = page(new_code_cell("explore()", outputs=outputs, metadata={"tags": ["widget"]}))
    assert "VBox" not in found.body.text and "explore" in found.details.text
    assert found.img["src"].endswith("AAAA") and found.details.img is None


def test_a_printed_table_keeps_its_lines_and_printed_text_stays_text(page):
    found = page(printing("A <b>name</b>.\n\nday   gain\n93    2.66"))
    assert [each["class"][1] for each in found.select(".printed")] == ["prose", "table"]
    assert found.b is None


def test_formulas_become_mathml_but_code_keeps_its_dollars(page):
    found = page(new_markdown_cell("Run `$A and $B`. Then $T_a * T_b$."))
    assert (found.code.text, len(found("math"))) == ("$A and $B", 1)


def test_a_link_to_a_file_that_stays_behind_becomes_plain_text(page):
    text = "[a](../docs/model.md#The-DP) [b](appendix/claims.ipynb) [c](../Makefile) [d](https://x.org)"
    assert [link["href"] for link in page(new_markdown_cell(text)).p("a")] == [
        "../docs/model.html#the-dp",
        "../notebooks/claims.html",
        "https://x.org",
    ]


def test_every_link_of_the_notebooks_and_the_manual_leads_to_a_page(tmp_path):
    folders = Folders(tmp_path, "any")
    folders.notebooks.mkdir(parents=True)
    folders.report.touch()
    for stage in NEEDS:
        (folders.notebooks / f"{stage}.ipynb").write_bytes(notebook_path(stage).read_bytes())
        write_page(folders, stage)
    write_manual(folders)
    pages = {
        path: BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for path in folders.processed.glob("*/*.html")
    }
    lost = []
    for path, content in pages.items():
        for link in (each["href"] for each in content("a") if "://" not in each["href"]):
            file, _, place = link.partition("#")
            target = (path.parent / file).resolve() if file else path
            if not target.exists() or (place and not pages[target].find(id=place)):
                lost.append((path.name, link))
    assert lost == []
    for stage in NEEDS:  # the last line of the first cell
        assert pages[folders.notebooks / f"{stage}.html"].select('a[href^="../docs/"]'), stage


def test_a_number_stays_whole_and_with_its_unit():
    whole = unbroken("to 1e-8, or -0.13 % at 15 W on days 93-104 in 2 Wednesdays")
    assert whole == "to 1e−8, or −0.13\xa0% at 15\xa0W on days 93-104 in 2 Wednesdays"
