"""Print a CSV table of students by tasks, from the files that they saved in the site."""

import argparse
import csv
import json
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from rcw_notebooks.pages import read_toc

from .errors import InputError

ROOT = Path(__file__).resolve().parents[3]
FORMAT, VERSION = "rcw-work", 1  # as course/work.js writes them
CAUTION = (
    "These files are the students' own word. Anyone can edit one, and the answers are in the site,"
    " so give no marks for them."
)
# A question's name, or the label of an exercise that has a box of code.
TASK = re.compile(
    r"\{(?:question|choice)\} (\S+)|:label: (\S+)(?=(?:(?!:label:).)*?\{starter\})", re.S
)
PLAYGROUND = re.compile(r"\{playground\} (\S+)")
PRACTICE_DRAW = re.compile(r"(practice-.+)-\d+")


class Work(NamedTuple):
    """One saved file. A state is right, wrong or started."""

    file: str
    name: str
    states: dict[str, str]
    solved: dict[str, int]  # for each practice problem that was tried, how many draws are right


def add_options(parser: argparse.ArgumentParser) -> None:
    """docs/exams.md explains the table."""
    parser.add_argument("folder", type=Path, help="holds the .json files, perhaps in subfolders")


def run(options: argparse.Namespace) -> None:
    """Print nothing unless every file can be read."""
    text = "\n".join(page.path.read_text("utf-8") for page in read_toc(ROOT))
    no_tasks = {"playground", *PLAYGROUND.findall(text)}
    class_, errors = [], []
    for path in _saved_files(options.folder):
        try:
            class_.append(_work(path, options.folder, no_tasks))
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))

    in_book = ["".join(names) for names in TASK.findall(text)]
    # Then the tasks that only the files have, from another edition or a chapter that was dropped.
    tasks = list(dict.fromkeys(in_book + sorted({task for work in class_ for task in work.states})))
    problems = sorted({problem for work in class_ for problem in work.solved})
    rows: list[list[object]] = [["file", "name", "right", "tried", *tasks, *problems]]
    for work in class_:
        right = list(work.states.values()).count("right")
        rows.append([work.file, work.name, right, len(work.states)])
        rows[-1] += [work.states.get(task, "") for task in tasks]
        rows[-1] += [work.solved.get(problem, "") for problem in problems]
    csv.writer(sys.stdout, lineterminator="\n").writerows(map(_as_text, row) for row in rows)
    print(CAUTION, file=sys.stderr)


def _saved_files(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    found = []
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        if any(part.startswith(".") for part in path.relative_to(folder).parts):
            continue
        if path.suffix.lower() == ".json":
            found.append(path)
        else:
            print(f"{path} is left out, as it is not a .json file.", file=sys.stderr)
    if not found:
        raise InputError(f"{folder} has no .json file of saved work.")
    return found


def _saved(path: Path) -> dict[str, Any]:
    try:
        saved = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged, or is not JSON: {error}.") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f"{path} is not a file of saved work from this book.")
    version, items = saved.get("version"), saved.get("items")
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"{path} was saved by a later edition of the book.")
    if not (
        version == VERSION
        and isinstance(saved.get("name", ""), str)
        and isinstance(items, dict)
        and all(
            isinstance(one, dict) and isinstance(one.get("text"), str) for one in items.values()
        )
    ):
        raise InputError(f"{path} is a damaged file of saved work.")
    return saved


def _work(path: Path, folder: Path, no_tasks: set[str]) -> Work:
    saved = _saved(path)
    states: dict[str, str] = {}
    solved: Counter[str] = Counter()
    for id, item in saved["items"].items():
        verdict = item.get("verdict")
        # An id with a colon is an edited cell's, or a playground's example's.
        if ":" in id or id in no_tasks or not (verdict or item["text"].strip()):
            continue
        if draw := PRACTICE_DRAW.fullmatch(id):
            solved[draw[1]] += verdict == "right"
        else:
            states[id] = verdict if verdict in ("right", "wrong") else "started"
    return Work(path.relative_to(folder).as_posix(), saved.get("name", ""), states, dict(solved))


def _as_text(cell: object) -> str:
    """A cell on one line, which no spreadsheet will take for a formula."""
    text = "".join(filter(str.isprintable, " ".join(str(cell).split()))).strip()
    # Some spreadsheets split at a semicolon, so what follows one starts a cell too.
    return re.sub(r"""(^|;)(?=[ "]*[=+\-@])""", r"\1'", text)
