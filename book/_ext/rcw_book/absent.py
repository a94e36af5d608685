"""Resolve references to the pages that Sphinx has not read, from the index of the sources.

One to a dropped page becomes plain words, and one to a page that a preview skips stays a link.
All others are left to Sphinx, which reports those that are broken.
"""

import re
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.nodes import make_refnode

from rcw_notebooks.course import plain_words
from rcw_notebooks.references import Target

from .course import references_of, statements_of
from .preview import skipped

BIBLIOGRAPHY = "book/appendices/bibliography"
MARKUP = re.compile(r"\$([^$]+)\$|`([^`]+)`|\*([^*]+)\*")


def to_nodes(words: str) -> list[nodes.Node]:
    """A title's formulas, code and italics, without a parser."""
    markup = MARKUP.search(words)
    if not markup:
        return [nodes.Text(words.replace("'", "\u2019"))]
    formula, code, italics = markup.groups()
    node: nodes.Node
    if italics:
        node = nodes.emphasis("", "", *to_nodes(italics))
    else:
        node = nodes.math("", formula) if formula else nodes.literal("", code)
    return [*to_nodes(words[: markup.start()]), node, *to_nodes(words[markup.end() :])]


def role_and_name(reference: pending_xref) -> tuple[str, str]:
    """As an author would write them. A Markdown link counts as a {doc} or a {ref}."""
    domain, role, name = reference.get("refdomain"), reference["reftype"], reference["reftarget"]
    if role == "myst":
        return ("doc", f"/{name}") if domain == "doc" else ("ref", name)
    return (role if domain in ("std", "math") else f"{domain}:{role}"), name


class ResolveAbsent(SphinxPostTransform):
    """Runs before the transforms of sphinx-exercise, MyST and Sphinx, which start at 5."""

    default_priority = 4

    def run(self, **kwargs: Any) -> None:
        references = references_of(self.app)
        restated = {target for one in statements_of(self.app) for target in one.targets}
        has_bibliography = all(page.docname != BIBLIOGRAPHY for page in references.dropped)
        for reference in list(self.document.findall(pending_xref)):
            role, name = role_and_name(reference)
            try:
                if role.startswith("cite:") and not has_bibliography:
                    keys = [key.strip() for key in name.split(",")]
                    citation = references.bibliography.cite(keys, textual=role == "cite:t")
                    reference.replace_self(nodes.inline(text=citation))
                    continue
                target = references.find(role, name, self.env.docname)
            except KeyError:
                continue
            has_text = reference.get("refexplicit") or role == "term"
            text = reference.astext() if has_text else ""
            if target.kind == "Passage" and not (text or target.title):
                continue  # It has no words to show, which is a fault in the whole book too.
            if target.page.dropped and target not in restated:
                words = to_nodes(plain_words(target, role, text))
                reference.replace_self(nodes.inline("", "", *words))
            elif target.page in skipped(self.app) and role != "doc":
                reference.replace_self(self._link(target, role, name, text))

    def _link(self, target: Target, role: str, name: str, text: str) -> nodes.reference:
        anchor = nodes.make_id(f"equation-{name}" if role == "eq" else name)
        words = nodes.inline("", "", *to_nodes(target.wording(role, text)))
        return make_refnode(self.app.builder, self.env.docname, target.page.docname, anchor, words)


def setup(app: Sphinx) -> None:
    """Register with Sphinx."""
    app.add_post_transform(ResolveAbsent)
