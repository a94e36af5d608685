"""Build a shorter course: fit the welcome page, and add the appendix of restated results."""

from functools import cache

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx_external_toc.api import Document, FileItem, TocTree

from rcw_notebooks.course import by_origin, fit_welcome, restated
from rcw_notebooks.pages import RESTATED
from rcw_notebooks.references import References, Statement

logger = logging.getLogger(__name__)

PART = "From the full book"


@cache
def references_of(app: Sphinx) -> References:
    """The index of the sources, made once in a build."""
    return References(app.srcdir)


@cache
def statements_of(app: Sphinx) -> list[Statement]:
    """What the appendix restates. In the whole book that is nothing, and there is no appendix."""
    return restated(references_of(app), references_of(app).pages)


def add_appendix(app: Sphinx, config: Config) -> None:
    """List the appendix last, as if `_toc.yml` did."""
    if dropped := [page.path.stem for page in references_of(app).dropped]:
        logger.info("Not in _toc.yml, and so left out: %s", ", ".join(dropped))
    if statements_of(app):
        toc = config.external_site_map
        toc[RESTATED] = Document(RESTATED)
        toc.root.subtrees.append(TocTree([FileItem(RESTATED)], caption=PART))
        config.exclude_patterns = [p for p in config.exclude_patterns if p != f"{RESTATED}.md"]


def fit_source(app: Sphinx, docname: str, source: list[str]) -> None:
    """Rewrite the two pages whose text depends on the course."""
    if docname == app.config.root_doc:
        source[0] = fit_welcome(source[0], references_of(app))
    elif docname == RESTATED:
        for heading, statements in by_origin(statements_of(app)):
            source[0] += f"\n## {heading}\n\n" + "".join(f"{one.text}\n\n" for one in statements)


def always_outdated(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    """Any page can change what those two say."""
    return {app.config.root_doc, RESTATED} & env.found_docs if references_of(app).dropped else set()


def setup(app: Sphinx) -> None:
    """The appendix is added once sphinx-external-toc has read `_toc.yml`, at priority 900."""
    app.connect("config-inited", add_appendix, priority=910)
    app.connect("env-get-outdated", always_outdated)
    app.connect("source-read", fit_source)
