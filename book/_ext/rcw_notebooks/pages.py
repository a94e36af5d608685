"""The book's pages, as `_toc.yml` lists them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import yaml
from jupytext.myst import myst_to_notebook
from nbformat import NotebookNode


@dataclass(frozen=True)
class Page:
    """A source file, with its chapter number if it has one."""

    root: Path
    docname: str
    chapter: int | None = None

    @property
    def path(self) -> Path:
        return self.root / f"{self.docname}.md"

    @cached_property
    def source(self) -> NotebookNode:
        """The page split into cells, its prose still in MyST."""
        return myst_to_notebook(self.path.read_text("utf-8"))

    @property
    def is_notebook(self) -> bool:
        return "kernelspec" in self.source.metadata


def read_toc(root: Path) -> list[Page]:
    """List the Markdown pages in reading order. Sphinx is left to report any that are missing."""
    toc = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    numbers = count(1)
    pages = [Page(root, toc["root"])]
    for part in toc["parts"]:
        for entry in part["chapters"]:
            chapter = next(numbers) if part.get("numbered") else None
            pages += [Page(root, docname, chapter) for docname in _files(entry)]
    return [page for page in pages if page.path.exists()]


def _files(entry: dict[str, Any]) -> Iterator[str]:
    yield entry["file"]
    for section in entry.get("sections", []):
        yield from _files(section)
