"""Sphinx's settings for the manual, which make_site.py builds.

The sources are the Markdown files where they stand in the repository, so that their links work in
both places. What only a site needs, such as the sidebar, is added as they are read.
"""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx

import rsfrank

ROOT = Path(__file__).resolve().parents[1]
# The sidebar. Pages of docs/ that are not named here go into "Methods and results".
SIDEBAR = {
    "Start": "install tutorial gallery",
    "Using it": "choosing coherent reconstruction surveys api files segy figures madagascar "
    "scale flows",
    "Reference": "reference functions/index bibliography",
    "Methods and results": "methods auto baselines performance book verdicts",
    "Teaching": "course",
    "The project": "contributing architecture",
}

project = "rsfrank"
release = rsfrank.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/functions/*.rst", "book/course/*/*.md"]
templates_path = [str(ROOT / "docs/templates")]
highlight_language = "none"
smartquotes = False  # It would turn the -- of an option into a dash.
myst_heading_anchors = 4
# Equations are written as GitHub reads them.
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
html_math_renderer = "mathml"
# A block that Pygments cannot colour, or a heading that skips a level, does a reader no harm.
suppress_warnings = ["misc.highlighting_failure", "myst.header"]

default_role = "py:obj"
autodoc_typehints = "none"  # The docstrings give the types.
autodoc_member_order = "bysource"
napoleon_use_param = napoleon_use_rtype = False
copybutton_exclude = ".gp, .go"

html_theme = "furo"
html_title = f"rsfrank {release}"
html_show_copyright = html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]


def toctree(pages: list[str], caption: str = "") -> str:
    options = f":hidden:\n:caption: {caption}" if caption else ":hidden:"
    return "\n\n```{toctree}\n" + options + "\n" + "".join(f"/{page}\n" for page in pages) + "```\n"


def add_sidebar(app: Sphinx, name: str, source: list[str]) -> None:
    found = sorted(app.env.found_docs)
    if name == root_doc:
        sections = {key: [f"docs/{page}" for page in text.split()] for key, text in SIDEBAR.items()}
        listed = {page for pages in sections.values() for page in pages}
        others = [page for page in found if re.fullmatch(r"docs/[^/]+", page)]
        sections["Methods and results"] += [page for page in others if page not in listed]
        sections["Teaching"] += [page for page in found if re.fullmatch("book/.*/README", page)]
        for caption, pages in sections.items():
            source[0] += toctree([page for page in pages if page in found], caption)
    elif name.endswith("/README") and (solutions := name.replace("README", "solutions")) in found:
        source[0] += toctree([solutions])


def unlink_what_the_site_lacks(app: Sphinx, name: str, source: list[str]) -> None:
    """A link to a folder, or to Markdown that is not a page here, is left as its text."""

    def kept(link: re.Match[str]) -> str:
        target = (ROOT / name).parent.joinpath(link[2]).resolve()
        is_other_page = target.suffix == ".md" and target.is_file()
        is_other_page = is_other_page and app.env.path2doc(target) not in app.env.found_docs
        return link[1] if target.is_dir() or is_other_page else link[0]

    source[0] = re.sub(r"\[([^\]]+)\]\(([\w./-]+)(#[^)]*)?\)", kept, source[0])


def add_captions(app: Sphinx, document: nodes.document) -> None:
    """Shows the description of a picture as its caption."""
    for image in list(document.findall(nodes.image)):
        paragraph = image.parent
        if isinstance(paragraph, nodes.paragraph) and len(paragraph) == 1:
            figure = nodes.figure("", image, nodes.caption(text=image["alt"]))
            paragraph.replace_self(figure)
            document.set_id(figure)


def escape_mathematics(app: Sphinx, *arguments: Any) -> None:
    """In a docstring, * and | outside code are mathematics, and not reStructuredText's markup."""
    lines = arguments[-1]
    for number, line in enumerate(lines):
        if line.startswith((">>>", "... ")):
            continue
        pieces = re.split(r"(`+[^`]*`+)", line)
        pieces[::2] = [re.sub(r"([*|])", r"\\\1", piece) for piece in pieces[::2]]
        lines[number] = "".join(pieces)


def write_mathml(translator: Any, node: nodes.Element) -> None:
    """Browsers typeset MathML themselves, so the site needs no script from the network."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    translator.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("source-read", add_sidebar)
    app.connect("source-read", unlink_what_the_site_lacks)
    app.connect("doctree-read", add_captions)
    app.connect("autodoc-process-docstring", escape_mathematics, priority=400)  # before Napoleon
