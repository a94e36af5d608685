"""A preview: read and write only the pages whose names start with a word of RCW_PAGES.

Sphinx sees no more of the others than their titles, which the sidebar needs. `absent` resolves the
references to them, so a preview needs nothing from an earlier build but the cache of outputs.
"""

import os
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import ConfigError
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

from rcw_notebooks.pages import Page

from .course import references_of

logger = logging.getLogger(__name__)

# Terms and citations resolve only if these are read, and reading them is quick.
ALWAYS_READ = ("glossary", "bibliography")
PLACEHOLDER = """\
<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Not in this preview</title>
<p>This page is not in <a href="{back}">the preview</a>. To see it, run
<code>python run.py book {name}</code>.
"""


@cache
def previewed(app: Sphinx) -> list[Page]:
    """The pages that the preview shows. A full build has none."""
    wanted = tuple(Path(word).stem for word in os.environ.get("RCW_PAGES", "").split())
    pages = references_of(app).pages
    for word in wanted:
        if not any(page.path.stem.startswith(word) for page in pages):
            raise ConfigError(f"no page in _toc.yml has a name that starts with {word!r}")
    return [page for page in pages if page.path.stem.startswith(wanted)]


@cache
def skipped(app: Sphinx) -> list[Page]:
    """The pages of which the preview reads only the title."""
    others = [page for page in references_of(app).pages if page not in previewed(app)]
    return [page for page in others if page.path.stem not in ALWAYS_READ] if previewed(app) else []


def shown(app: Sphinx) -> list[Page]:
    """The pages of `_toc.yml` that this build writes, be it a preview or not."""
    return previewed(app) or references_of(app).pages


class PreviewBuilder(StandaloneHTMLBuilder):
    """Writes the previewed pages, and in place of each other page a line that says so."""

    def write(self, names: Iterable[str] | None, updated: Sequence[str], method: str = "") -> None:
        docnames = [page.docname for page in previewed(self.app)]
        super().write(docnames, [], "specific")
        for other in self.env.found_docs.difference(docnames):
            back = relative_uri(other, f"{docnames[0]}.html")
            path = Path(self.get_outfilename(other))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(PLACEHOLDER.format(back=back, name=Path(other).name), "utf-8")
        opening = f'<meta http-equiv="Refresh" content="0; url={docnames[0]}.html">\n'
        (self.outdir / "index.html").write_text(opening, "utf-8")

    def load_indexer(self, docnames: Iterable[str]) -> None:
        """Sphinx would warn that its index lacks the other pages, but the book has its own."""

    def gen_indices(self) -> None:
        """The book links to none of them."""


def keep_title(app: Sphinx, docname: str, source: list[str]) -> None:
    """Cut a skipped page down to its title."""
    for page in skipped(app):
        if page.docname == docname:
            source[0] = f"# {page.title}\n"


def read_again(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    """The last preview may have been of other pages, and a page's faults must be told each time."""
    return env.found_docs


def report_repeated_labels(app: Sphinx, env: BuildEnvironment) -> None:
    """Sphinx cannot see a clash with a page that it has not read."""
    for label, docnames in references_of(app).repeated.items():
        for page in previewed(app):
            if page.docname in docnames:
                others = ", ".join(sorted(docnames - {page.docname}))
                logger.warning("the label %s is also in %s", label, others, location=page.docname)


def setup(app: Sphinx) -> None:
    """Change nothing in a full build. Titles are cut last, after others have added to a page."""

    def start(app: Sphinx, config: Config) -> None:
        if previewed(app):
            app.add_builder(PreviewBuilder, override=True)
            app.connect("source-read", keep_title, priority=900)
            app.connect("env-get-outdated", read_again)
            app.connect("env-check-consistency", report_repeated_labels)

    app.connect("config-inited", start)
