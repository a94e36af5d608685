"""`nbgrader export`, with no score for work that was not marked, and a column that says why."""

import csv
from pathlib import Path

import nbformat
from nbgrader.api import Assignment, Gradebook, MissingEntry, Student
from nbgrader.plugins import ExportPlugin

from .autograding import mend

# nbgrader's own columns, and one more.
COLUMNS = [
    "assignment",
    "duedate",
    "timestamp",
    "student_id",
    "last_name",
    "first_name",
    "email",
    "raw_score",
    "late_submission_penalty",
    "score",
    "max_score",
    "attention",
]


class ExportWithNotes(ExportPlugin):
    """Write a row for each assignment and student, and warn of each that needs attention."""

    def export(self, gradebook: Gradebook) -> None:
        for folder in Path("submitted").glob("[!.]*/"):
            gradebook.update_or_create_student(folder.name)  # nbgrader skips one with no notebook.
        rows = [
            _row(gradebook, assignment, student)
            for assignment in gradebook.assignments
            for student in gradebook.students
            if not self.assignment or assignment.name in map(str, self.assignment)
            if not self.student or student.id in map(str, self.student)
        ]
        with open(self.to or "grades.csv", "w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, COLUMNS)
            writer.writeheader()
            writer.writerows(rows)
        for row in rows:
            if row["attention"]:
                self.log.warning("%(student_id)s, %(assignment)s: %(attention)s", row)


def _row(gradebook: Gradebook, assignment: Assignment, student: Student) -> dict[str, object]:
    row = {
        "assignment": assignment.name,
        "duedate": assignment.duedate,
        "student_id": student.id,
        "last_name": student.last_name,
        "first_name": student.first_name,
        "email": student.email,
        "max_score": assignment.max_score,
    }
    folder = Path("submitted", student.id, assignment.name)
    expected = [f"{notebook.name}.ipynb" for notebook in assignment.notebooks]
    notes = [note for name in expected for note in _notes_on(folder / name, student.id)]
    others = sorted({path.name for path in folder.glob("[!.]*")} - {*expected, "timestamp.txt"})
    if others:
        notes.append(f"other files handed in: {', '.join(others)}")

    try:
        submission = gradebook.find_submission(assignment.name, student.id)
    except MissingEntry:
        submission = None
    # nbgrader removes this folder when it fails, but leaves a score of 0 in the gradebook.
    if submission is None or not Path("autograded", student.id, assignment.name).exists():
        reasons = notes or ["autograde was not run, or failed on this notebook"]
        return row | {"attention": "NOT MARKED: " + "; ".join(reasons)}

    if submission.needs_manual_grade:
        notes.insert(0, "INCOMPLETE: some answers await the marker")
    penalty = submission.late_submission_penalty
    return row | {
        "timestamp": submission.timestamp,
        "raw_score": submission.score,
        "late_submission_penalty": penalty,
        "score": max(0.0, submission.score - penalty),
        "attention": "; ".join(notes),
    }


def _notes_on(path: Path, student: str) -> list[str]:
    if not path.exists():
        return [f"there is no {path.as_posix()}"]
    try:
        return mend(nbformat.read(path, as_version=4), path.parent.name, path.stem, student)[1]
    except Exception as error:  # A damaged file can fail in any way, and must not stop the rest.
        return [f"{path.name} cannot be used: {' '.join(str(error).split())}"]
