"""Keep the book's numbers when pages are missing, as in a shorter course or a preview.

Sphinx counts the pages that it has, and the prose says "chapter 7".
"""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from rcw_notebooks.pages import RESTATED
from rcw_notebooks.references import Target

from .course import references_of, statements_of
from .preview import previewed

logger = logging.getLogger(__name__)


def number_chapter(env: BuildEnvironment, docname: str, chapter: int) -> None:
    """Start every number on the page, and in its table of contents, with `chapter`."""
    for numbers in [env.toc_secnumbers[docname], *env.toc_fignumbers.get(docname, {}).values()]:
        numbers.update({anchor: (chapter, *old[1:]) for anchor, old in numbers.items() if old})
    for heading in [env.titles[docname], *env.tocs[docname].findall(nodes.reference)]:
        if heading.get("secnumber"):
            heading["secnumber"] = [chapter, *heading["secnumber"][1:]]


def number_items(env: BuildEnvironment, docname: str, targets: list[Target]) -> None:
    """Give the page's equations, figures and so on the numbers of `targets`, kind by kind."""
    for counter, numbers in env.toc_fignumbers.get(docname, {}).items():
        kind = "Equation" if counter == "displaymath" else counter.capitalize()
        of_kind = [target for target in targets if target.kind == kind]
        for anchor, target in zip(list(numbers), of_kind, strict=False):
            numbers[anchor] = tuple(int(part) for part in target.number.split("."))


def renumber(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Correct the numbers that Sphinx has just given out."""
    references = references_of(app)
    for page in references.pages:
        if page.chapter and page.docname in env.toc_secnumbers:
            number_chapter(env, page.docname, page.chapter)
        elif page in previewed(app):  # Its count goes on from pages that were not read.
            number_items(env, page.docname, references.numbered[page.docname])
    number_items(env, RESTATED, [target for one in statements_of(app) for target in one.targets])
    return []


def refuse_repeated_chapters(app: Sphinx, env: BuildEnvironment) -> None:
    """A copy of a chapter that keeps the number in its name would keep the chapter's number."""
    first: dict[int, str] = {}
    listed = {name for part in app.config.external_site_map.root.subtrees for name in part.files()}
    for page in references_of(app).pages:
        if page.chapter and page.docname in listed:
            other = first.setdefault(page.chapter, page.docname)
            if other != page.docname:
                message = "%s is chapter %d too: change the number that starts this file's name"
                logger.warning(message, other, page.chapter, location=page.docname)


def setup(app: Sphinx) -> None:
    """Sphinx numbers everything at priority 500."""
    app.connect("env-get-updated", renumber, priority=600)
    app.connect("env-check-consistency", refuse_repeated_chapters)
