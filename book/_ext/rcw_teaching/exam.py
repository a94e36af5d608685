"""Write a paper for each student, with worked solutions, a key and a Moodle question bank."""

import argparse
import csv
import json
import sys
from pathlib import Path

from rcw_notebooks.pages import read_toc
from rcw_problems import BANK, Problem, by_page
from rcw_problems.writing import plain

from . import choosing, moodle, papers
from .class_list import Student, read_class_list
from .errors import InputError
from .papers import Heading, Paper
from .replacing import replacing

ROOT = Path(__file__).resolve().parents[3]
RULES = "You may use a calculator and the book's formula sheet. The problems carry equal marks."
FOLDERS = {"papers": papers.questions, "solutions": papers.solutions}


def add_options(parser: argparse.ArgumentParser) -> None:
    """docs/exams.md explains these."""
    parser.add_argument(
        "--students", type=Path, metavar="CSV", help="has a column id, perhaps name"
    )
    parser.add_argument("--seed", metavar="WORD", help="a secret that decides all the numbers")
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="where to write the exam")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--chapters", nargs="+", help="as in 1-4,7; by default those in _toc.yml")
    which.add_argument(
        "--problems", nargs="+", metavar="NAME", help="these problems, in this order"
    )
    parser.add_argument(
        "--count",
        type=int,
        help="how many problems; by default 10, or one a chapter if that is more",
    )
    parser.add_argument("--title", default="Request count windows: exam", help="heads each paper")
    parser.add_argument("--rules", default=RULES, help="goes under the title: time, aids, marks")
    parser.add_argument("--list", action="store_true", help="only list the problems")


def run(options: argparse.Namespace) -> None:
    """Check everything before anything is written."""
    problems = _candidates(options)
    if options.list:
        print(_listing(problems))
        return
    for option in ("students", "seed", "out"):
        if not str(getattr(options, option) or "").strip():
            raise InputError(f"--{option} is needed. See: python run.py exam --help")
    if options.count is not None or not options.problems:
        problems = choosing.spread(problems, options.count, options.seed)
    students = read_class_list(options.students)
    _refuse_other_files(options.out)
    exam = [deal(student, problems, options.seed) for student in students]
    with replacing(options.out) as folder:
        write(exam, Heading(" ".join(options.title.split()), options.rules), folder)
    print(f"{_listing(problems)}\n\nWrote {len(exam)} of these papers to {options.out}.")
    _report_twins(exam)


def _candidates(options: argparse.Namespace) -> list[Problem]:
    if options.problems:
        return choosing.by_name(" ".join(options.problems))
    if options.chapters:
        return choosing.in_chapters(" ".join(options.chapters))
    listed = by_page(page.docname for page in read_toc(ROOT))
    if not listed:
        raise InputError("_toc.yml lists no chapter that has problems. Name some with --chapters.")
    return [problem for problems in listed.values() for problem in problems]


def _listing(problems: list[Problem]) -> str:
    width = max(map(len, BANK))
    return "\n".join(f"Chapter {p.chapter:<2}  {p.name:{width}}  {p.title}" for p in problems)


def deal(student: Student, problems: list[Problem], seed: str) -> Paper:
    """A draw depends on the seed, the id and the problem alone, and is never one of the site's."""
    own = json.dumps(["exam", seed, student.id.casefold()])
    return Paper(student, [(p, p.draw(own, unlike=p.practice)) for p in problems])


def write(exam: list[Paper], heading: Heading, folder: Path) -> None:
    """Write all of an exam's files into an empty folder."""
    title = heading.title
    for name, body_of in FOLDERS.items():
        (folder / name).mkdir()
        bodies = [body_of(paper, heading) for paper in exam]
        for paper, body in zip(exam, bodies, strict=True):
            page = papers.page(f"{title}, {paper.student.id}", [body])
            (folder / name / f"{paper.student.id}.html").write_text(page, "utf-8")
        (folder / f"all-{name}.html").write_text(papers.page(title, bodies), "utf-8")
    with (folder / "key.csv").open("w", encoding="utf-8", newline="") as file:
        key = csv.writer(file)
        key.writerow(["student", "problem", "answer", "margin"])
        for student, draws in exam:
            key.writerows([student.id, p.name, plain(d.answer), plain(d.margin)] for p, d in draws)
    moodle.write(exam, title, folder / "moodle.xml")


def _refuse_other_files(out: Path) -> None:
    """The two folders are replaced whole, so they must hold nothing but an earlier exam."""
    for name in FOLDERS:
        for path in [out / name] if (out / name).is_file() else (out / name).glob("[!.]*"):
            if not (path.is_file() and papers.MARK.encode() in path.read_bytes()):
                raise InputError(f"{path} would be lost. Move it, or choose another --out.")


def _report_twins(exam: list[Paper]) -> None:
    """With very few problems, two students can draw the same numbers by chance."""
    owners: dict[tuple[str, ...], str] = {}
    for student, draws in exam:
        first = owners.setdefault(tuple(draw.text for _, draw in draws), student.id)
        if first != student.id:
            print(
                f"{first} and {student.id} have the same paper. Set more problems.", file=sys.stderr
            )
