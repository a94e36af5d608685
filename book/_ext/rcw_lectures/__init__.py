"""Slides: book/lectures/NAME.md is the plan of a lecture on the chapter book/NAME.md.

A deck is no page of Sphinx's. It is made at the end of a build, from its plan and from the
chapter's finished HTML, so nothing is executed, numbered or resolved a second time.
"""

import shutil
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata

from rcw_book import fetching
from rcw_book.companions import companion_line

from .chapter import Chapter
from .deck import STATIC, WEB, deck_name, write_deck
from .plan import PlanError

logger = logging.getLogger(__name__)


def plan_of(app: Sphinx, docname: str) -> Path:
    """The file in which a page's lecture is planned, if it has one."""
    return Path(app.srcdir, f"{deck_name(docname)}.md")


def watch_plan(app: Sphinx, doctree: nodes.document) -> None:
    """Have Sphinx write a chapter again, and so its deck, when the plan changes."""
    plan = plan_of(app, app.env.docname)
    if plan.exists():
        app.env.note_dependency(str(plan))


def keep_steps_unnumbered(app: Sphinx, doctree: nodes.document) -> None:
    """Move the label of an unnumbered equation to just before it. Sphinx counts any with an id."""
    for step in list(doctree.findall(nodes.math_block)):
        if step["ids"] and not step.get("label"):
            step.parent.insert(step.parent.index(step), nodes.target(ids=step["ids"]))
            step["ids"] = []


def link_to_deck(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """End the chapter's opening, at its crux, with a link to the slides."""
    address = app.builder.get_relative_uri(docname, deck_name(docname))
    cruxes = [box for box in doctree.findall(nodes.admonition) if "crux" in box["classes"]]
    above = cruxes[0] if cruxes else next(doctree.findall(nodes.title))
    line = companion_line("slides for a lecture", address)
    above.parent.insert(above.parent.index(above) + 1, line)


def publish_scripts(site: Path) -> None:
    """Copy what all decks share. If reveal.js could not be fetched, a deck is a page to scroll."""
    shutil.copytree(WEB, site / STATIC, ignore=shutil.ignore_patterns("*.html"), dirs_exist_ok=True)
    reveal = fetching.destination() / fetching.REVEAL
    if reveal.exists():
        shutil.copytree(reveal, site / STATIC / "reveal", dirs_exist_ok=True)


def remove_old_decks(app: Sphinx) -> None:
    """Remove what an earlier build made for a chapter or a plan that has gone."""
    wanted = {deck_name(page) for page in app.env.found_docs if plan_of(app, page).exists()}
    for deck in Path(app.outdir).glob("book/lectures/*.html"):
        if f"book/lectures/{deck.stem}" not in wanted:
            deck.unlink()


def setup(app: Sphinx) -> ExtensionMetadata:
    """Make a deck for each chapter that this build writes."""
    written: set[str] = set()

    def note_chapter(app: Sphinx, doctree: nodes.document, docname: str) -> None:
        if app.builder.format == "html" and plan_of(app, docname).exists():
            link_to_deck(app, doctree, docname)
            written.add(docname)

    def publish(app: Sphinx, error: Exception | None) -> None:
        if error or app.builder.format != "html":
            return
        publish_scripts(Path(app.outdir))
        remove_old_decks(app)
        for docname in sorted(written):
            chapter, plan = Chapter(Path(app.outdir), docname), plan_of(app, docname)
            try:
                if chapter.was_executed:  # If a cell failed, its figures are missing.
                    write_deck(plan.read_text("utf-8"), chapter)
            except PlanError as fault:
                logger.warning("%s", fault, location=f"{plan}:{fault.line}")

    app.connect("doctree-read", watch_plan)
    app.connect("doctree-read", keep_steps_unnumbered)
    app.connect("doctree-resolved", note_chapter)
    app.connect("build-finished", publish)
    return {"parallel_read_safe": True}
