"""Keep a comma or full stop on the same line as the formula that it follows."""

import re

from docutils import nodes
from sphinx.application import Sphinx


def bind(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Wrap each inline formula and its punctuation in a span that does not break."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        place = parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[,.;:?)]+|-th\b", after)):
            span = nodes.inline("", "", formula.deepcopy(), nodes.Text(marks[0]))
            span["classes"].append("text-nowrap")
            parent[place : place + 2] = [span, nodes.Text(after[marks.end() :])]


def setup(app: Sphinx) -> None:
    """Register with Sphinx."""
    app.connect("doctree-resolved", bind)
