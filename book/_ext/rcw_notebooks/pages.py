"""The book's pages, as `_toc.yml` lists them, and those that a shorter course has dropped."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import yaml
from jupytext.myst import myst_to_notebook
from nbformat import NotebookNode

FOLDERS = ("book", "book/appendices")  # A page in these that _toc.yml lacks has been dropped.
NO_LESSONS = ("book/welcome", "book/practice", "book/playground")
RESTATED = "book/restated"  # The build itself adds this page to a course that needs it.


@dataclass(frozen=True)
class Page:
    """A source file, with its chapter number if it has one."""

    root: Path
    docname: str
    chapter: int | None = None
    dropped: bool = False

    @property
    def path(self) -> Path:
        return self.root / f"{self.docname}.md"

    @cached_property
    def source(self) -> NotebookNode:
        """The page split into cells, its prose still in MyST."""
        return myst_to_notebook(self.path.read_text("utf-8"))

    @cached_property
    def title(self) -> str:
        """Its first heading."""
        heading = re.search(r"(?m)^# +(.+)", self.path.read_text("utf-8"))
        return heading[1] if heading else self.path.stem

    @property
    def is_notebook(self) -> bool:
        return "kernelspec" in self.source.metadata

    @property
    def is_lesson(self) -> bool:
        """Whether it is a chapter or a case study: neither the welcome page nor an appendix."""
        return self.docname not in NO_LESSONS and "/appendices/" not in self.docname


def read_toc(root: Path) -> list[Page]:
    """List the Markdown pages in reading order. Sphinx is left to report any that are missing.

    A chapter has the number that starts its file's name. Those without one follow the book's last.
    """
    toc = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    spare = count(1 + max((_number_in(name) or 0 for name in _on_disk(root)), default=0))
    pages = [Page(root, toc["root"])]
    for part in toc["parts"]:
        for entry in part.get("chapters") or []:
            chapter = (_number_in(entry["file"]) or next(spare)) if part.get("numbered") else None
            pages += [Page(root, docname, chapter) for docname in _files(entry)]
    return [page for page in pages if page.path.exists()]


def dropped_pages(root: Path) -> list[Page]:
    """The pages that are in the book's folders, but not in `_toc.yml`."""
    listed = {RESTATED, *(page.docname for page in read_toc(root))}
    names = [docname for docname in _on_disk(root) if docname not in listed]
    return [Page(root, docname, _number_in(docname), dropped=True) for docname in names]


def _on_disk(root: Path) -> list[str]:
    return [
        f"{folder}/{path.stem}"
        for folder in FOLDERS
        for path in sorted((root / folder).glob("[!.]*.md"))
    ]


def _number_in(docname: str) -> int | None:
    digits = re.match(r"(\d+)_", Path(docname).name)
    return int(digits[1]) if digits else None


def _files(entry: dict[str, Any]) -> Iterator[str]:
    yield entry["file"].removesuffix(".md")
    for section in entry.get("sections", []):
        yield from _files(section)
