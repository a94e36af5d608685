"""The steps that a course adds to `nbgrader autograde`."""

from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from nbgrader.preprocessors import NbGraderPreprocessor
from nbgrader.utils import is_grade, is_solution

from .restoring import grade_id, restore
from .versions import COMMON, ID_NAME, VERSION_CELL, is_personal, note_on_version


def handout(assignment: str, notebook: str) -> NotebookNode:
    """A notebook as the students got it."""
    return nbformat.read(Path("release", assignment, f"{notebook}.ipynb"), as_version=4)


def mend(
    submitted: NotebookNode, assignment: str, notebook: str, student: str
) -> tuple[NotebookNode, list[str]]:
    """The notebook to mark, and all that the marker should know of it."""
    original = handout(assignment, notebook)
    if not is_personal(original):
        return restore(submitted, original)
    if not is_personal(submitted):
        original = _common("release", assignment, notebook)
    restored, repairs = restore(submitted, original)
    return restored, [*note_on_version(submitted, student), *repairs]


def _common(folder: str, assignment: str, notebook: str) -> NotebookNode:
    return nbformat.read(Path(COMMON, folder, assignment, f"{notebook}.ipynb"), as_version=4)


def rename_a_lone_notebook(notebooks: list[str], **_: str) -> None:
    """Give a student's only notebook the name that nbgrader looks for, on disk and in its list."""
    path = Path(notebooks[0])
    expected = list(Path("release", path.parent.name).glob("*.ipynb"))
    if len(notebooks) == len(expected) == 1 and path.name != expected[0].name:
        notebooks[0] = str(path.rename(path.with_name(expected[0].name)))
        print(f"Renamed {path} to {expected[0].name}.")


class RestoreCells(NbGraderPreprocessor):
    """Mend a submission, and tell the marker of that at its top."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        about = resources["nbgrader"]
        nb, repairs = mend(nb, about["assignment"], about["notebook"], about["student"])
        for repair in repairs:
            self.log.warning("%s: %s", about["student"], repair)
        if repairs:
            lines = ["**This notebook was mended before marking.**\n", *(f"- {r}" for r in repairs)]
            nb.cells.insert(0, new_markdown_cell("\n".join(lines)))
        return nb, resources


class UseFolderId(NbGraderPreprocessor):
    """In a course with a word, mark the version that belongs to the submission's folder."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        about = resources["nbgrader"]
        if not is_personal(handout(about["assignment"], about["notebook"])):
            return nb, resources
        ours = {
            grade_id(cell): cell for cell in nb.cells if grade_id(cell) and not is_solution(cell)
        }
        if VERSION_CELL in ours:
            # In each cell that uses the id, so that nothing of the student's can change it first.
            for cell in ours.values():
                if ID_NAME in cell.source:
                    cell.source = f"{ID_NAME} = {about['student']!r}\n{cell.source}"
        else:
            # The common version was handed in, and nbgrader has just put the personal cells in it.
            for cell in _common("source", about["assignment"], about["notebook"]).cells:
                if grade_id(cell) in ours:
                    ours[grade_id(cell)].source = cell.source
        return nb, resources


class DropClaimedMarks(NbGraderPreprocessor):
    """Remove the value that a test cell displays, which nbgrader would take for its marks.

    No test of ours displays one, but an answer that it calls can.
    """

    def preprocess_cell(
        self, cell: NotebookNode, resources: Any, index: int
    ) -> tuple[NotebookNode, Any]:
        if cell.cell_type == "code" and is_grade(cell) and not is_solution(cell):
            cell.outputs = [out for out in cell.outputs if out.output_type != "execute_result"]
        return cell, resources
