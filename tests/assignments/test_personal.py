"""Assignments that differ by student. Only the sweeps start a kernel, or try every version."""

import csv
import io
import itertools
import os
import subprocess
import sys
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest
from assignments.submissions import ONE, THREE, TWO, answer, index_of, is_test, without_metadata
from nbformat.v4 import new_code_cell
from nbgrader.utils import is_solution

import rcwlib as rcw
from rcw_assignments import main
from rcw_marking.autograding import UseFolderId, mend
from rcw_marking.restoring import grade_id
from rcw_notebooks.assignments import solved, student

WORD = "heron"
COMMON_ANSWER = 'def by_hand(): return "MIMHHMIHHHMMIMII"'


@cache
def sources(name, word=WORD):
    return {grade_id(cell): cell.source for cell in solved(name, word).cells}


def run(name, who, *cells, word=WORD):
    """The variables after these cells of the solved notebook, for one student."""
    namespace = {"STUDENT_ID": who}
    with redirect_stdout(io.StringIO()):
        for cell in cells:
            exec(sources(name, word)[cell], namespace)
    return namespace


def answer_of(who):
    letters = run(ONE, who, "version", "by_hand")["by_hand"]()
    return f"def by_hand(): return {letters!r}"


def typed(notebook, line):
    (cell,) = [cell for cell in notebook.cells if cell.source == 'STUDENT_ID = ""']
    cell.source = line
    return notebook


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """Assignment 1 of a course with a word."""
    folder = tmp_path_factory.mktemp("course")
    files = {
        "release": student(ONE, WORD),
        "common/release": student(ONE),
        "common/source": solved(ONE),
    }
    for part, notebook in files.items():
        (folder / part / ONE).mkdir(parents=True)
        nbformat.write(notebook, folder / part / ONE / f"{ONE}.ipynb")
    return folder


@pytest.fixture
def handed_out(course, monkeypatch):
    monkeypatch.chdir(course)
    return lambda part="release": nbformat.read(Path(part, ONE, f"{ONE}.ipynb"), as_version=4)


def mark_task_1(notebook, folder):
    """Do as autograde does, up to the first test. Give whether it passes, and the notes."""
    notebook, notes = mend(notebook, ONE, ONE, folder)
    for cell in notebook.cells:
        if grade_id(cell) and not is_solution(cell):
            cell.source = sources(ONE)[grade_id(cell)]
    about = {"assignment": ONE, "notebook": ONE, "student": folder}
    UseFolderId().preprocess(notebook, {"nbgrader": about})
    namespace = {}
    for cell in notebook.cells[: index_of(notebook, "check_by_hand")]:
        if cell.cell_type == "code" and grade_id(cell) in ("", "version", "by_hand"):
            exec(cell.source, namespace)
    try:
        exec(notebook.cells[index_of(notebook, "check_by_hand")].source, namespace)
    except AssertionError:
        return False, "; ".join(notes)
    return True, "; ".join(notes)


@pytest.mark.parametrize(
    ("line", "work_of", "passes", "note"),
    [
        ('STUDENT_ID = "s17"', "s17", True, ""),
        ("STUDENT_ID=' S17 '  # mine", "s17", True, ""),
        ('STUDENT_ID = "s18"', "s18", False, "ID MISMATCH: the notebook has 's18'"),
        ('STUDENT_ID = "s17"', "s18", False, ""),
        ('STUDENT_ID = ""', "s17", True, "ID MISMATCH: the notebook has no id"),
        ("", "s17", True, "ID MISMATCH: the notebook has no id"),
    ],
)
def test_the_folder_decides_the_version(handed_out, line, work_of, passes, note):
    notebook = answer(typed(handed_out(), line), {"by_hand": answer_of(work_of)})
    passed, notes = mark_task_1(notebook, "s17")
    assert passed == passes
    assert notes.startswith(note) and bool(notes) == bool(note)


def test_an_id_that_is_changed_further_down_changes_nothing(handed_out):
    work = f"{answer_of('s18')}\nglobals()['STUDENT' + '_ID'] = 's18'"
    notebook = answer(typed(handed_out(), 'STUDENT_ID = "s17"'), {"by_hand": work})
    assert not mark_task_1(without_metadata(notebook), "s17")[0]


def test_the_common_version_is_marked_as_it_is_and_reported(handed_out):
    notebook = answer(handed_out("common/release"), {"by_hand": COMMON_ANSWER})
    notebook.cells.insert(0, new_code_cell('STUDENT_ID = "s17"'))
    passed, notes = mark_task_1(notebook, "s17")
    assert passed and notes.startswith("COMMON VERSION") and ";" not in notes


def test_the_version_follows_from_the_word_and_the_id_and_hides_the_word(handed_out):
    def requests(who, word):
        return run(ONE, who, "version", word=word)["SEQUENCE"]

    assert requests("s17", WORD) == requests("S17", WORD)
    assert requests("s18", WORD) != requests("s17", WORD) != requests("s17", "egret")
    assert WORD not in nbformat.writes(handed_out())
    with pytest.raises(AssertionError, match="Type your student id"):
        requests("", WORD)


def test_few_students_share_a_site_in_assignment_3():
    sites = [run(THREE, f"s{number}", "version")["_SITE"][:2] for number in range(100)]
    pairs = list(itertools.combinations(sites, 2))
    assert sum(first == second for first, second in pairs) < 0.04 * len(pairs)  # 1 in 48


def test_a_word_is_refused_where_the_settings_would_ignore_it(tmp_path, capsys, monkeypatch):
    (tmp_path / "nbgrader_config.py").write_text("c = get_config()")
    monkeypatch.setattr("rcw_assignments.names", list)
    with pytest.raises(SystemExit):
        main([str(tmp_path), "--word", WORD])
    assert "cannot mark personal versions" in capsys.readouterr().err


def planning(who):
    return run(THREE, who, "imports", "version", "log", "plan")


def served(week, capacities, shifts):
    """The share of a week that plain LRU caches serve in these shifts."""
    hits = 0
    for start, duration in shifts:
        day, second = np.divmod(week.times - 60 * start, 86_400)
        on = second < 60 * duration
        for today in np.unique(day[on]):
            hits += rcw.replay(rcw.LRU(capacities), week.ids[on & (day == today)]).hits
    return hits / len(week)


@pytest.mark.sweep
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("hours", range(24))
def test_every_version_of_assignment_3_can_be_solved(direction, hours):
    site = planning("s1")
    site["_SITE"], budgets, capacities = (direction, hours, 0), site["_BUDGETS"], []
    for site["TARGET"] in budgets:
        C, _, shifts = site["my_plan"]()
        assert (C + 500) * sum(minutes for _, minutes in shifts) <= budgets[site["TARGET"]]
        capacities.append(C)
    for seed in [*range(101, 109), *range(7301, 7309)]:  # the practice weeks, and the hidden ones
        assert all(served(site["users_week"](seed), capacities, shifts) >= list(budgets))


@pytest.mark.sweep
def test_a_copied_plan_fails_for_nine_pairs_in_ten():
    """Each plan meets only the first of the hidden weeks here, which favours the copier."""
    sites = [planning(f"s{number}") for number in range(40)]
    plans, on_target = [site["my_plan"]() for site in sites], 0
    for site, own in zip(sites, plans, strict=True):
        week = site["users_week"](7301)
        others = [plan for plan in plans if plan is not own]
        on_target += sum(served(week, C, shifts) >= site["TARGET"] for C, _, shifts in others)
    print(f"{on_target} of {40 * 39} copied plans meet the target")
    assert on_target <= 0.1 * 40 * 39


@pytest.mark.sweep
def test_every_version_of_assignments_1_and_2_can_be_solved():
    for number in range(200):
        site = run(ONE, number, "checking", "imports", "version", "by_hand", "help_by_hand")
        assert site["_checks"].status["Task 1"] == "passed"
        exec(sources(ONE)["check_by_hand"], site)
    site = run(TWO, "s1", "imports", "capacity", "costs")
    for R, target in itertools.product([150_000, 300_000], [0.5, 0.57]):
        k, _ = site["cheapest"](site["THUMBNAILS"], R, target)
        assert 2 <= k <= 5  # Task 6 needs a rival on each side.
        assert site["smallest_capacity"](site["THUMBNAILS"], k - 1, R, target)
        assert site["smallest_capacity"](site["THUMBNAILS"], 2, R, target) < R / 10  # So R > L.


@pytest.mark.sweep
def test_nbgrader_marks_a_class_with_a_word(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")

    def nbgrader(*arguments):
        subprocess.run([sys.executable, "-m", "nbgrader", *arguments], check=True)

    def model_answers(word):
        return {grade_id(c): c.source for c in solved(THREE, word).cells if is_solution(c)}

    main([str(tmp_path), "--word", WORD])
    nbgrader("generate_assignment", THREE, "--force")
    released = nbformat.read(f"release/{THREE}/{THREE}.ipynb", as_version=4)
    assert not any("7301" in cell.source for cell in filter(is_test, released.cells))
    plan = {"plan": f"def my_plan(): return {planning('ann')['my_plan']()}"}
    anns = answer(typed(released, 'STUDENT_ID = "ann"'), model_answers(WORD) | plan)
    class_ = {"ann": anns, "bob": anns, "cy": answer(student(THREE), model_answers(""))}
    for who, notebook in class_.items():
        Path("submitted", who, THREE).mkdir(parents=True)
        nbformat.write(notebook, f"submitted/{who}/{THREE}/{THREE}.ipynb")
    nbgrader("autograde", THREE)
    nbgrader("export")
    with open("grades.csv", encoding="utf-8", newline="") as file:
        rows = {row["student_id"]: row for row in csv.DictReader(file)}
    assert {who: float(row["score"]) for who, row in rows.items()} == {
        "ann": 50,
        "bob": 30,
        "cy": 50,
    }
    assert rows["ann"]["attention"] == "INCOMPLETE: some answers await the marker"
    assert "ID MISMATCH: the notebook has 'ann'" in rows["bob"]["attention"]
    assert "COMMON VERSION" in rows["cy"]["attention"]
