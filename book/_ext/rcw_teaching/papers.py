"""Papers and their solutions as HTML files, each of which needs no other file and no script."""

from functools import cache
from html import escape
from pathlib import Path
from typing import NamedTuple

from rcw_problems import Draw, Problem
from rcw_problems.rendering import as_mathml, renderer
from rcw_problems.writing import n

from .class_list import Student

MARK = '<meta name="generator" content="run.py exam">'
STYLE = Path(__file__).with_name("paper.css").read_text("utf-8")
INSTRUCTIONS = """Each answer is one number: write it in its box. Give a share or a chance as a
number from 0 to 1. Keep four digits as you work."""

_markdown = renderer(as_mathml)
# A problem's text is used twice, and most replies are the same in every draw.
_html, _inline = cache(_markdown.render), cache(_markdown.renderInline)


class Paper(NamedTuple):
    """One student's problems."""

    student: Student
    draws: list[tuple[Problem, Draw]]


class Heading(NamedTuple):
    """What the instructor puts at the top of every paper."""

    title: str
    rules: str


def page(title: str, bodies: list[str]) -> str:
    """A whole file. In print, each body starts a new page."""
    articles = "\n".join(f"<article>\n{body}</article>" for body in bodies)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{MARK}
<title>{escape(title)}</title>
<style>
{STYLE}</style>
</head>
<body>
{articles}
</body>
</html>
"""


def questions(paper: Paper, heading: Heading) -> str:
    """The paper that a student sits."""
    opening = f"<p>{escape(heading.rules)}</p>\n<p>{INSTRUCTIONS}</p>"
    return _body(paper, heading.title, opening, [_answer_box(draw) for _, draw in paper.draws])


def solutions(paper: Paper, heading: Heading) -> str:
    """The same paper with its answers, their working, and the mistakes that a marker may meet."""
    endings = [_solution(draw) for _, draw in paper.draws]
    return _body(paper, f"{heading.title} (solutions)", "", endings)


def _answer_box(draw: Draw) -> str:
    label = "Answer, to three significant digits" if draw.margin else "Exact answer"
    return f'<p class="answer">{label} <span class="box"></span> <span>{draw.unit}</span></p>'


def _solution(draw: Draw) -> str:
    mistakes = "".join(f"<li><b>{n(x)}:</b> {_inline(reply)}</li>" for x, reply in draw.wrong)
    return (
        f'<div class="solution"><p><b>Answer: {draw.answer_in_words}</b></p>\n'
        f"{_html(draw.solution)}<p>Common wrong answers:</p><ul>{mistakes}</ul></div>"
    )


def _body(paper: Paper, title: str, opening: str, endings: list[str]) -> str:
    id, name = escape(paper.student.id), escape(paper.student.name)
    who = f"<bdi>{name}</bdi>" if name else 'Name <span class="line"></span>'
    parts = [f'<h1>{escape(title)}</h1>\n<p class="student">{who} <span>{id}</span></p>', opening]
    for number, ((problem, draw), ending) in enumerate(zip(paper.draws, endings, strict=True), 1):
        # The id is beside every problem, in case the sheets come apart.
        heading = f"<h2>{number}. {problem.title} <small>{problem.name} · {id}</small></h2>"
        parts.append(f"<section>\n{heading}\n{_html(draw.text)}{ending}\n</section>")
    return "\n".join(parts) + "\n"
