"""Publish each chapter as a notebook, and tell the page's download button where it is."""

from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from rcw_notebooks.convert import to_notebook
from rcw_notebooks.references import References

logger = logging.getLogger(__name__)


def setup(app: Sphinx) -> None:
    """Index the book once, and write each notebook along with its page."""
    references = References(app.srcdir)
    chapters = {page.docname: page for page in references.pages if page.is_notebook}

    def publish(
        app: Sphinx, name: str, template: str, context: dict[str, Any], tree: nodes.document | None
    ) -> None:
        if name not in chapters:
            return
        notebook, problems = to_notebook(chapters[name], references)
        for problem in problems:
            logger.warning("in the notebook to download: %s", problem, location=name)
        context["notebook_path"] = f"notebooks/{chapters[name].path.stem}.ipynb"
        path = app.outdir / context["notebook_path"]
        path.parent.mkdir(exist_ok=True)
        context["notebook_text"] = nbformat.writes(notebook)
        path.write_text(context["notebook_text"], "utf-8")

    app.connect("html-page-context", publish)
