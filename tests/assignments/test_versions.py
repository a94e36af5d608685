"""The student versions, and the command that writes them."""

import re
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from nbgrader.utils import determine_grade, is_grade, is_solution

from rcw_assignments import main, names, solved, student
from rcw_kernels import use_sockets

each = pytest.mark.parametrize("name", names())


def solution_lines(notebook):
    """The lines of the model answers that are long enough to give something away."""
    for cell in filter(is_solution, notebook.cells):
        regions = re.findall(r"(?s)### BEGIN SOLUTION\n(.*?)### END SOLUTION", cell.source)
        assert regions or cell.cell_type == "markdown"
        for line in "\n".join(regions or [cell.source]).splitlines():
            if len(line.strip()) > 30:
                yield line.strip()


@each
def test_no_solution_is_in_the_student_version(name):
    text = "\n".join(cell.source for cell in student(name).cells)
    lines = list(solution_lines(solved(name)))
    assert len(lines) > 40
    assert [line for line in lines if line in text] == []
    # A model answer that is not marked as one would be published, and is known by its marks.
    assert re.findall(r"SOLUTION|\*\(\d+ marks?", text) == []


@each
def test_the_marking_guide_matches_the_cells(name):
    notebook, marks = solved(name), []
    for cell in notebook.cells:
        if cell.source.startswith("## Task"):
            marks.append([0, 0])
        if is_grade(cell):
            marks[-1][is_solution(cell)] += cell.metadata.nbgrader.points
    rows = re.findall(r"(?m)^\| \d\. [^|]+\| (\d+) \| (\d+) \|", notebook.cells[0].source)
    assert [[int(checks), int(marker)] for checks, marker in rows] == marks
    assert sum(map(sum, marks)) == 100


def test_the_notebooks_share_one_way_of_checking():
    cells = [cell for name in names() for cell in solved(name).cells]
    sources = [cell.source for cell in cells if "def check(" in cell.source]
    assert sources == [sources[0]] * 3


def test_nbgrader_marks_a_blank_as_zero_although_it_runs_to_the_end(tmp_path):
    notebook = student(names()[0])
    (answer,) = [cell for cell in solved(names()[0]).cells if "def measure(" in cell.source]
    next(cell for cell in notebook.cells if cell.id == answer.id).source = answer.source
    use_sockets()
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    graded = [cell for cell in notebook.cells if is_grade(cell)]
    marks = {cell.metadata.nbgrader.grade_id: determine_grade(cell)[0] for cell in graded}
    assert marks.pop("check_measure") == 10
    assert set(marks.values()) == {0}
    assert "Task 1: not answered" in notebook.cells[-1].outputs[0].text


def test_the_command_writes_a_course_and_replaces_nothing_unasked(tmp_path, capsys):
    main([str(tmp_path)])
    for name in names():
        for folder, version in [("source", solved), ("release", student)]:
            written = nbformat.read(tmp_path / folder / name / f"{name}.ipynb", as_version=4)
            assert written == version(name)
    lint = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", tmp_path / "source"]
    lint += ["--select", "E,F,B", "--ignore", "E741", "--line-length", "100"]
    done = subprocess.run(lint, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout

    edited = tmp_path / "source" / names()[0] / f"{names()[0]}.ipynb"
    edited.write_text("Edited")
    with pytest.raises(SystemExit):
        main([str(tmp_path)])
    assert "--force" in capsys.readouterr().err
    assert edited.read_text() == "Edited"
    main([str(tmp_path), "--force"])
    assert edited.read_text() != "Edited"
