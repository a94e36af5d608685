"""The assignments as notebooks: the solved version that nbgrader marks with, and the students'."""

import re
from pathlib import Path

import jupytext
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from .course import name_chapters
from .hidden_tests import seal
from .installing import opening_cell
from .pages import Page
from .personal import ID_NAME, choose_version, id_cells

ASSIGNMENTS = Path(__file__).resolve().parents[2] / "assignments"
SOLVED = ASSIGNMENTS / "solved"
NEEDS = re.compile(r"You\s+need\s+chapters\s+(\d+)\s+to\s+(\d+)")

HOW_TO_WORK = """\
**How to work.** Write code in place of each `raise NotImplementedError()`, and prose in place of
each answer's placeholder. Add cells of your own freely, but delete none of ours, and do not reuse
the names of the functions that you are asked to write.

The folded check after a task says what is wrong. A failed check does not stop the notebook, so *Run
All Cells* reports on every task. The checks carry no marks. Those come from hidden tests, which
ask for the same things on other inputs. If your course has nbgrader's *Validate* button, it fails
until every check passes and every written answer has some text.

**How to hand in.** Hand in this file, as an `.ipynb` under its original name. Do not duplicate our
cells, paste your work into a new notebook or convert it to a script. Marking finds your answers by
labels hidden in our cells. Without them it has to guess, and *Validate* tests nothing."""

CHECKER = """\
# Run this cell: it sets up the checks, in a namespace of their own.
import types as _types

_checks = _types.ModuleType("checks")
exec(r'''
{checker}''', vars(_checks))
_checks.expect(
{checks})"""


def names() -> list[str]:
    """The assignments, by the stems of their files."""
    return sorted(path.stem for path in SOLVED.glob("*.md"))


def why_left_out(name: str, pages: list[Page]) -> str:
    """A sentence if a course of these pages lacks a chapter that the assignment says it needs."""
    needs = NEEDS.search((SOLVED / f"{name}.md").read_text("utf-8"))
    needed = range(int(needs[1]), int(needs[2]) + 1) if needs else []
    missing = set(needed).difference(page.chapter for page in pages)
    if not missing:
        return ""
    return f"This assignment is not part of this course, as it needs {name_chapters(missing)}."


def solved(name: str, word: str = "") -> NotebookNode:
    """An assignment with its solutions and hidden tests, and the cells that all of them share.

    With a course's word, its data and targets follow from that and the student's id.
    """
    notebook = choose_version(jupytext.read(SOLVED / f"{name}.md"), name, word)
    notebook.metadata.pop("jupytext", None)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    checker = (ASSIGNMENTS / "checker.py").read_text("utf-8")
    helpers = [checker, (SOLVED / "marking.py").read_text("utf-8")]
    answers = []
    for cell in code:
        role = cell.metadata.get("nbgrader", {})
        if role.get("solution"):
            answers.append(cell.source)
        elif role.get("grade"):
            cell.source = seal(cell.source, helpers, answers, passed_in={ID_NAME})
        else:
            helpers.append(cell.source)
    checks = re.findall(r'@_checks.check\(("[^"]+")', "".join(cell.source for cell in code))
    setup = CHECKER.format(checker=checker, checks="".join(f"    {name},\n" for name in checks))
    opening, *tasks = notebook.cells
    notebook.cells = [
        _given(opening_cell(), "install"),
        opening,
        new_markdown_cell(HOW_TO_WORK),
        _given(new_code_cell(setup), "checking"),
        *(id_cells() if word else []),
        *tasks,
    ]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # Not random, so that every run writes the same file.
    return notebook


def student(name: str, word: str = "") -> NotebookNode:
    """An assignment after the steps of `nbgrader generate_assignment` that need no gradebook."""
    from nbgrader import preprocessors as steps  # Here, because it is slow to import.

    notebook = solved(name, word)
    for step in (
        steps.LockCells,
        steps.ClearSolutions,
        steps.ClearOutput,
        steps.ClearHiddenTests,
        steps.ClearMarkScheme,
        steps.ComputeChecksums,
        steps.CheckCellMetadata,
    ):
        notebook, _ = step().preprocess(notebook, {})
    return notebook


def summary(name: str) -> str:
    """What an assignment's first prose says, below its title."""
    notebook = choose_version(jupytext.read(SOLVED / f"{name}.md"), name, word="")
    return notebook.cells[0].source.partition("\n")[2]


def _given(cell: NotebookNode, grade_id: str) -> NotebookNode:
    role = {"grade": False, "solution": False, "locked": True}
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": grade_id, **role}
    cell.metadata["jupyter"] = {"source_hidden": True}
    return cell
