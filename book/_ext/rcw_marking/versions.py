"""Tell which version of an assignment a notebook is, where each student has their own."""

import re

from nbformat import NotebookNode

ID_NAME = "STUDENT_ID"  # the variable that the student sets
VERSION_CELL = "version"  # the locked cell that makes data and targets from it
COMMON = "common"  # a course's folder for the version that is the same for everyone
SIGNS = ("**Your own version.**", "def _own(")  # in two cells that only a personal version has
TYPED = re.compile(rf"""(?m)^{ID_NAME} *= *(?:"([^"\n]*)"|'([^'\n]*)'|([^#\n]*))""")


def is_personal(notebook: NotebookNode) -> bool:
    """Whether its data follow from an id."""
    return any(sign in cell.source for cell in notebook.cells for sign in SIGNS)


def note_on_version(submitted: NotebookNode, student: str) -> list[str]:
    """What to tell the marker, if the work was not done for the id that names its folder."""
    if not is_personal(submitted):
        return ["COMMON VERSION: this is not the student's own version, and was marked as it is"]
    code = "\n".join(cell.source for cell in submitted.cells if cell.cell_type == "code")
    typed = ["".join(forms).strip() for forms in TYPED.findall(code)]
    others = [id for id in typed if id and id.casefold() != student.strip().casefold()]
    if others:
        return [f"ID MISMATCH: the notebook has {others[0]!r}, and was marked as {student!r}"]
    if not any(typed):
        return [f"ID MISMATCH: the notebook has no id, and was marked as {student!r}"]
    return []
