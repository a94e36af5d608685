"""Serve the book's pages to JupyterLab as plain notebooks."""

import hashlib
from pathlib import Path
from typing import Any

import nbformat
from jupyter_server.services.contents.largefilemanager import LargeFileManager
from jupytext import build_sync_jupytext_contents_manager_class

from .convert import to_notebook
from .pages import Page, read_toc
from .references import References

COPIES = "my-notebooks"
NOTICE = (
    f"*Saving keeps your edits and outputs in `{COPIES}/`, and you get them back when you open"
    " this page again. The book's source is not changed.*"
)

Model = dict[str, Any]
JupytextContentsManager: Any = build_sync_jupytext_contents_manager_class(LargeFileManager)


class ChapterContentsManager(JupytextContentsManager):
    """Opens a page as a converted notebook, and saves that to a copy.

    The conversion cannot be undone, so saving over the source would lose its labels and checks.
    Other files, and pages opened in the text editor, are left to Jupytext.
    """

    def get(self, path: str, content: bool = True, type: str | None = None, **kwargs: Any) -> Model:
        model = super().get(path, content=content, type=type, **kwargs)
        if content and type == "notebook" and (page := self._page(path)):
            copy = _copy_of(page)
            notebook = nbformat.read(copy, as_version=4) if copy.exists() else _convert(page)
            self.mark_trusted_cells(notebook, path)
            model["content"] = notebook
        return model

    def save(self, model: Model, path: str = "") -> Model:
        if model.get("type") != "notebook" or not (page := self._page(path)):
            return super().save(model, path)
        copy = _copy_of(page)
        copy.parent.mkdir(exist_ok=True)
        super().save(model, copy.relative_to(page.root).as_posix())
        return super().get(path, content=False, type="notebook")

    def _page(self, path: str) -> Page | None:
        pages = read_toc(Path(self.root_dir))
        return next((page for page in pages if f"{page.docname}.md" == path.strip("/")), None)


def _copy_of(page: Page) -> Path:
    """Named by the source's hash, so that a revised page opens afresh and the old copy is kept."""
    version = hashlib.sha256(page.path.read_bytes()).hexdigest()[:6]
    return page.root / COPIES / f"{page.path.stem}-{version}.ipynb"


def _convert(page: Page) -> nbformat.NotebookNode:
    notebook, _ = to_notebook(page, References(page.root), linked=True)
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(NOTICE))
    return notebook
