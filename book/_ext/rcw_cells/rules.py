"""Sort a page's cells into kinds, and find those that break the rules for live cells."""

import ast
import hashlib
import sys
from dataclasses import dataclass
from typing import Literal

from rcw_notebooks.blocks import split
from rcw_notebooks.pages import Page

from .needs import Needs, all_needed, needs_of

Kind = Literal["live", "notebook", "folded", "removed", "solution"]
NOTEBOOK_TAG = "needs-notebook"
IN_THE_PAGE = {"numpy", "rcwlib", *sys.stdlib_module_names}
CANNOT_BE_NEEDED = {
    "notebook": "needs the notebook",
    "removed": "is not in the page",
    "solution": "is in a solution",
}


@dataclass
class Cell:
    """A code cell, as the book has it."""

    line: int
    code: str
    kind: Kind
    is_shown: bool  # its code or its output
    needs: Needs
    needed: list[int]  # the places of all the cells to run before it

    @property
    def name(self) -> str:
        """Readers' edits are kept under this, so they follow the code wherever it moves."""
        return hashlib.sha256(self.code.encode()).hexdigest()[:12]

    @property
    def missing(self) -> list[str]:
        """The packages that it uses, and that the page lacks."""
        packages = {dotted.partition(".")[0] for dotted in self.needs.imports} - IN_THE_PAGE
        if any(dotted.startswith("rcwlib.explorers") for dotted in self.needs.imports):
            packages.add("rcwlib.explorers")
        return sorted(packages)


def cells_of(page: Page) -> list[Cell]:
    """All the code cells of a page, in order."""
    text = page.path.read_text("utf-8").splitlines()
    starts = (number for number, line in enumerate(text, 1) if "```{code-cell}" in line)
    found, in_solution = [], False
    for cell in page.source.cells:
        if cell.cell_type == "code":
            tags = set(cell.metadata.get("tags", []))
            kind = "solution" if in_solution else _kind(tags)
            is_shown = "remove-cell" not in tags and not tags >= {"remove-input", "remove-output"}
            found.append((next(starts), cell.source, kind, is_shown))
        for block in split(cell.source) if cell.cell_type == "markdown" else []:
            if block.kind in ("solution-start", "solution-end"):
                in_solution = block.kind == "solution-start"
    not_live = [place for place, (_, _, kind, _) in enumerate(found) if kind != "live"]
    needs = needs_of([code for _, code, _, _ in found], avoided=not_live)
    return [Cell(*cell, needs[place], all_needed(needs, place)) for place, cell in enumerate(found)]


def _kind(tags: set[str]) -> Kind:
    if tags & {"remove-cell", "remove-input"}:
        return "removed"
    if tags & {"hide-input", "hide-cell"}:
        return "folded"
    return "notebook" if NOTEBOOK_TAG in tags else "live"


def obstacle(cell: Cell, cells: list[Cell]) -> str:
    """Why the page cannot run a cell for another that needs it, or nothing if it can."""
    if cell.kind in CANNOT_BE_NEEDED:
        return CANNOT_BE_NEEDED[cell.kind]
    if cell.missing:
        return f"uses {' and '.join(cell.missing)}"
    try:
        ast.parse(cell.code)
    except SyntaxError:
        return "is not plain Python"
    for place, names in sorted(cell.needs.names.items()):
        if reason := obstacle(cells[place], cells):
            taken = ", ".join(sorted(names))
            return f"takes {taken} from the cell at line {cells[place].line}, which {reason}"
    return ""


def faults(cells: list[Cell]) -> dict[int, str]:
    """What is wrong with each live cell that breaks a rule, by its line."""
    found, lines_by_code = {}, dict[str, int]()
    for cell in cells:
        if cell.kind != "live":
            continue
        if reason := obstacle(cell, cells):
            found[cell.line] = f"this live cell {reason}"
        elif cell.code in lines_by_code:
            found[cell.line] = f"this live cell repeats the one at line {lines_by_code[cell.code]}"
        lines_by_code[cell.code] = cell.line
    return found


def live_places(cells: list[Cell]) -> list[int]:
    """The cells that get the button Edit. One that breaks a rule does not."""
    broken = faults(cells)
    return [i for i, cell in enumerate(cells) if cell.kind == "live" and cell.line not in broken]
