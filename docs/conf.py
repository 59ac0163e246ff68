"""The manual as a site: `make docs`.

Its source folder is the project's root, so a link between two files is the same as on GitHub.
"""

import inspect
import json
import re
import textwrap
from importlib import import_module, metadata
from pathlib import Path
from pprint import pformat

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import TextLexer

PACKAGES = [
    f"pvlib_irrig{name}"
    for name in ("", ".weather", ".lcs", ".learning", ".roof", ".thesis", ".study")
]

project = "pvlib_irrig"
release = metadata.version("pvlib-irrig")
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
# The notebooks are those that the index lists. A student's own is no part of the manual.
index = Path(__file__).with_name("index.md").read_text("utf-8")
lessons = re.findall(r"notebooks/[\w/]+\.ipynb", index)
include_patterns = ["README*.md", "docs/*.md", "docs/reference/*.rst", *lessons]
exclude_patterns = [".*", "**/.*", "data", "playground", "docs/_build"]
templates_path = ["_templates"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
nb_execution_mode = "off"
nb_merge_streams = True
# A widget needs a kernel, so the site shows its still picture alone.
nb_ipywidgets_js = {}
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]

autodoc_member_order = "bysource"
autodoc_typehints = "none"
default_role = "literal"
napoleon_use_ivar = True
napoleon_use_rtype = False
suppress_warnings = ["ref.footnote"]  # numpydoc lists references that its text need not cite

html_theme = "pydata_sphinx_theme"
html_title = project
html_additional_pages = {"index": "start.html"}
html_copy_source = False
html_css_files = ["manual.css"]
html_math_renderer = "mathml"
html_show_copyright = False
html_show_search_summary = False  # an excerpt needs a server, and could give a solution away
html_sidebars = {"**": ["contents.html"]}
html_static_path = ["_static"]
html_theme_options = {"navbar_center": []}


def write_reference(app):
    """A page for each public name, and a list of them for each package."""
    pages, paths = {}, {}
    for package in PACKAGES:
        module = import_module(package)
        table, contents = "", ""
        for name in module.__all__:
            thing = getattr(module, name)
            path = paths.setdefault((name, id(thing)), f"{package}.{name}")  # its first package
            about = inspect.getdoc(thing).partition("\n")[0] if callable(thing) else "A constant."
            table += f"   * - :doc:`{name} <{path}>`\n     - {about}\n"
            if path not in pages:
                pages[path] = heading(path) + description(path, thing)
                contents += f"   {name} <{path}>\n"
        # Not named as the package: macOS and Windows cannot tell `weather` from `Weather`.
        pages[f"{package}-names"] = (
            f"{heading(package)}{inspect.getdoc(module)}\n\n.. list-table::\n\n{table}\n"
            f".. toctree::\n   :hidden:\n\n{contents}"
        )
    folder = Path(__file__).with_name("reference")
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.rst"):
        old.unlink()
    for path, text in pages.items():
        (folder / f"{path}.rst").write_text(text, "utf-8")


def heading(title):
    return f"{title}\n{'=' * len(title)}\n\n"


def description(path, thing):
    if inspect.isclass(thing):
        return f".. autoclass:: {path}\n   :members:\n"
    if callable(thing):
        return f".. autofunction:: {path}\n"
    return f".. py:data:: {path}\n\nIts value is::\n\n{textwrap.indent(pformat(thing), '   ')}\n"


def is_foreign(app, what, name, member, skip, options):
    """scikit-learn adds methods to a classifier, whose text refers to its own manual."""
    return skip or (getattr(member, "__module__", None) or "").startswith("sklearn")


def add_contents(app, docname, source):
    """The side bar follows the index: a group for each heading, with the pages in its table."""
    if docname != root_doc:
        return
    for section in source[0].split("\n## ")[1:]:
        caption = section.partition("\n")[0]
        links = re.findall(r"^\| \[(.*?)\]\((.*?)\)", section, re.MULTILINE)
        pages = [f"{title} <{path}>" for title, path in links]
        source[0] += toctree(pages, f":caption: {caption}\n:hidden:")
    source[0] += "\n## Reference\n"
    lists = [f"reference/{package}-names" for package in PACKAGES]
    source[0] += toctree(lists, ":caption: Public names")


def toctree(pages, options):
    return "\n".join(["", "```{toctree}", options, ":maxdepth: 1", "", *pages, "```", ""])


def fold_solutions(app, docname, source):
    if not docname.startswith("notebooks/"):
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        if "solution" in cell["metadata"].get("tags", ()):
            cell["metadata"]["tags"].append("hide-cell")
            cell["metadata"]["mystnb"] = {"code_prompt_show": "Show the solution"}
    source[0] = json.dumps(notebook)


def inline_formula(writer, node):
    """Browsers draw MathML by themselves. MathJax would come from the network."""
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def block_formula(writer, node):
    formula = convert(node.astext(), display="block")
    writer.body.append(f'<p style="overflow-x: auto; padding-block: .3em">{formula}</p>')
    raise nodes.SkipNode


def setup(app):
    app.connect("builder-inited", write_reference)
    app.connect("source-read", add_contents)
    app.connect("source-read", fold_solutions)
    app.connect("autodoc-skip-member", is_foreign)
    app.add_lexer("csv", TextLexer)
    app.add_html_math_renderer("mathml", (inline_formula, None), (block_formula, None))
