"""The book's Sphinx extension. Each module does one job and has its own `setup`."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from . import (
    api,
    boxes,
    bundles,
    cells,
    citations,
    downloads,
    execution,
    exercises,
    figures,
    page_python,
    practice,
    punctuation,
    questions,
    scripts,
    search,
    sources,
)

PARTS = (
    api,
    boxes,
    bundles,
    cells,
    citations,
    downloads,
    execution,
    exercises,
    figures,
    page_python,
    practice,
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
