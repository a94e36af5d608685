"""The book's Sphinx extension. Each module does one job and has its own `setup`."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from . import (
    absent,
    api,
    boxes,
    bundles,
    cells,
    citations,
    course,
    downloads,
    execution,
    exercises,
    figures,
    numbering,
    page_python,
    practice,
    preview,
    punctuation,
    questions,
    scripts,
    search,
    sources,
)

PARTS = (
    absent,
    api,
    boxes,
    bundles,
    cells,
    citations,
    course,
    downloads,
    execution,
    exercises,
    figures,
    numbering,
    page_python,
    practice,
    preview,
    punctuation,
    questions,
    scripts,
    search,
    sources,
)


def setup(app: Sphinx) -> ExtensionMetadata:
    """Register every part with Sphinx."""
    for part in PARTS:
        part.setup(app)
    return {"parallel_read_safe": True}
