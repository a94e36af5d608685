"""One source gives an assignment's common version, and the one that differs by student.

Where they differ, the source says `<<common || personal>>`. Either side may be empty, and a cell
that is left empty is dropped. docs/assignments.md has the rest.
"""

import hashlib
import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from rcw_marking.versions import ID_NAME, VERSION_CELL

ALTERNATIVES = re.compile(r"<<(.*?) \|\| (.*?)>>", re.DOTALL)

ASK_FOR_ID = """\
**Your own version.** Your data and targets follow from your student id. Type it between the quotes
below, exactly as your course gave it to you. Your work is marked against the version of the id
under which you hand it in."""

# A hash, as no random generator promises the same numbers on the student's Python and the marker's.
OWN = '''
def _own(what, options):
    """One of the options. The choice follows from the course, the assignment and your id."""
    import hashlib

    who = str({id_name}).strip().casefold()
    assert who, "Type your student id in the cell for it above, and run the cells again."
    text = f"{course} {{what}} {{who}}"
    return options[int(hashlib.sha256(text.encode()).hexdigest(), 16) % len(options)]


'''


def choose_version(notebook: NotebookNode, name: str, word: str) -> NotebookNode:
    """Keep the personal side of each alternative if there is a word, and the common one if not."""
    # Students get only a digest of the word, which may be the seed of their exam as well.
    course = hashlib.sha256(f"{name} {word}".encode()).hexdigest()[:16]
    for cell in notebook.cells:
        cell.source = ALTERNATIVES.sub(r"\2" if word else r"\1", cell.source)
        if word and cell.metadata.get("nbgrader", {}).get("grade_id") == VERSION_CELL:
            comment, _, code = cell.source.partition("\n")
            cell.source = comment + OWN.format(id_name=ID_NAME, course=course) + code
    notebook.cells = [cell for cell in notebook.cells if cell.source.strip()]
    return notebook


def id_cells() -> list[NotebookNode]:
    """Where the student types their id."""
    return [new_markdown_cell(ASK_FOR_ID), new_code_cell(f'{ID_NAME} = ""')]
