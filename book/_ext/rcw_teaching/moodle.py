"""An exam as a question bank in Moodle's XML format: a category for each problem, with its
draws."""

from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from rcw_problems import Draw
from rcw_problems.rendering import for_mathjax, renderer
from rcw_problems.writing import plain

from .papers import Paper

_render = cache(renderer(for_mathjax).render)  # Most replies are the same in every draw.


def write(exam: list[Paper], title: str, path: Path) -> None:
    """A quiz takes one question at random from each category."""
    quiz = Element("quiz")
    for place, (problem, _) in enumerate(exam[0].draws):
        # A slash parts a category from its parent, unless it is doubled. Spaces are trimmed.
        parent = "".join(filter(str.isprintable, title)).replace("/", "//")
        category = SubElement(quiz, "question", type="category")
        _text(category, "category", f"top/ {parent} /{place + 1:02} {problem.name}")
        for student, draws in exam:
            _question(quiz, f"{problem.name} {student.id}", draws[place][1])
    indent(quiz)
    ElementTree(quiz).write(path, encoding="UTF-8", xml_declaration=True)


def _question(quiz: Element, name: str, draw: Draw) -> None:
    # Moodle reads neither 63% nor 5/8, and by default no unit.
    form = "a decimal number, to three significant digits" if draw.margin else "a whole number"
    note = f"*Give {form}, with no unit or % sign.*"
    if draw.unit:
        note += f" *The unit is {draw.unit}.*"
    question = SubElement(quiz, "question", type="numerical")
    _text(question, "name", name)
    _html(question, "questiontext", f"{draw.text}\n\n{note}")
    _html(question, "generalfeedback", draw.solution)
    SubElement(question, "defaultgrade").text = "1"
    for fraction, (value, reply) in [(100, (draw.answer, "")), *((0, one) for one in draw.wrong)]:
        answer = SubElement(question, "answer", fraction=str(fraction))
        SubElement(answer, "text").text = plain(value)
        SubElement(answer, "tolerance").text = plain(draw.margin_of(value))
        _html(answer, "feedback", reply)


def _text(parent: Element, tag: str, text: str, **attributes: str) -> None:
    SubElement(SubElement(parent, tag, attributes), "text").text = text


def _html(parent: Element, tag: str, markdown: str) -> None:
    html = _render(markdown).replace("<table>", '<table class="table table-sm w-auto">')
    _text(parent, tag, html, format="html")
