"""Mark a page's live cells, and list what cells.js needs to know of all its cells."""

import hashlib
import json
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from rcw_cells.rules import Cell, cells_of, faults, live_places, obstacle
from rcw_notebooks.pages import Page

from .page_python import FOLDER

logger = logging.getLogger(__name__)

LATER = "text/rcw-later"  # A browser fetches no script of this type. edit-buttons.js does.
PACKAGES = {"scipy": "SciPy", "rcwlib.explorers": "an explorer"}


def notebook_note(cell: Cell) -> nodes.raw:
    """The sentence under a cell that cannot run in the page."""
    packages = " and ".join(PACKAGES.get(name, name) for name in cell.missing)
    reason = f", as it uses {packages}" if packages else ""
    words = f"This cell needs the notebook{reason}. Download that at the top of the page."
    return nodes.raw("", f'<p class="rcw-cell-note">{words}</p>', format="html")


def listing(page: str, cells: list[Cell]) -> str:
    """JSON with [kind, needs, name] for each cell that the page shows.

    The kind is "runs", "shown" if it cannot run there, or "" for a solution, which stands alone.
    `needs` counts only the cells that are shown, and only a live cell has a name.
    """
    shown = [place for place, cell in enumerate(cells) if cell.is_shown]
    live, entries = live_places(cells), []
    for place in shown:
        cell = cells[place]
        entry: list[Any] = [""]
        if cell.kind != "solution":
            needs = [shown.index(other) for other in sorted(cell.needs.names) if other in shown]
            entry = ["shown" if obstacle(cell, cells) else "runs", needs]
        entries.append([*entry, cell.name] if place in live else entry)
    # Places that an edit has stored hold only while this is the same.
    layout = hashlib.sha256("".join(cells[place].name for place in shown).encode()).hexdigest()[:8]
    return json.dumps({"page": page, "layout": layout, "cells": entries}, separators=(",", ":"))


def mark_cells(app: Sphinx, doctree: nodes.document) -> None:
    """Give live cells their class, and the others that are visible their sentence."""
    docname = app.env.docname
    containers = [n for n in doctree.findall(nodes.container) if n.get("nb_element") == "cell_code"]
    if not containers:
        return
    cells = cells_of(Page(Path(app.srcdir), docname))
    for line, fault in faults(cells).items():
        logger.warning("%s", fault, location=(docname, line))
    live = live_places(cells)
    shown = [place for place, cell in enumerate(cells) if cell.is_shown]
    for container, place in zip(containers, shown, strict=True):
        if place in live:
            container["classes"].append("rcw-cell")
        elif cells[place].kind == "notebook":
            container.insert(1, notebook_note(cells[place]))
    if live:
        app.env.metadata[docname]["rcw_cells"] = listing(Path(docname).name, cells)


def add_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Name the scripts that an edit needs, apart from those that the page loads anyway."""
    listed = app.env.metadata.get(page, {}).get("rcw_cells")
    if not listed:
        return
    loaded = {str(script.filename) for script in context["script_files"]}
    for name in ("course/work.js", f"{FOLDER}/client.js"):
        if f"_static/{name}" not in loaded:
            app.add_js_file(name, type=LATER, priority=600)
    app.add_js_file(f"{FOLDER}/cells.js", type=LATER, priority=600, **{"data-cells": listed})


def setup(app: Sphinx) -> None:
    """The scripts are added after those of the exercises."""
    app.connect("doctree-read", mark_cells)
    app.connect("html-page-context", add_scripts, priority=600)
