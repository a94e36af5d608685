"""Small pages of cells, for tests that need no book."""

from html import escape
from pathlib import Path

from rcw_book.cells import LATER, listing
from rcw_cells.rules import Cell, cells_of, live_places
from rcw_notebooks.pages import Page

FRONT = "---\nkernelspec: {name: python3, display_name: Python 3}\n---\n"
HEAD = '<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">'


def cell(code: str, tag: str = "") -> str:
    """A code cell in MyST."""
    return "```{code-cell} ipython3\n" + (f":tags: [{tag}]\n\n" if tag else "") + f"{code}\n```\n"


def cells_in(folder: Path, *parts: str) -> list[Cell]:
    """The cells of a page that is made of these parts."""
    (folder / "page.md").write_text("\n".join([FRONT, *parts]), "utf-8")
    return cells_of(Page(folder, "page"))


def page_of_cells(cells: list[Cell]) -> str:
    """The HTML of a page in the bare site. Each cell's output is "in the book"."""
    body = []
    for place, one in enumerate(cells):
        classes = "cell rcw-cell" if place in live_places(cells) else "cell"
        code = f'<div class="highlight-ipython3"><pre>{escape(one.code)}\n</pre></div>'
        output = "in the book" if one.kind == "live" else '<img alt="A figure">'
        body.append(
            f'<div class="{classes}"><div class="cell_input">{code}</div>'
            f'<div class="cell_output">{output}</div></div>'
        )
    listed = escape(listing("page", cells))
    return f"""{HEAD}
<script type="{LATER}" src="work.js"></script>
<script type="{LATER}" src="python/client.js"></script>
<script type="{LATER}" src="python/cells.js" data-cells="{listed}"></script>
<script defer src="edit-buttons.js"></script>
<article class="bd-article"><h1>A page</h1>{"".join(body)}</article>"""
