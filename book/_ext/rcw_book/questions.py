"""The `{question}` and `{choice}` directives. course/questions.js marks what a reader gives."""

import html
import re

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from rcw_exercises.questions import Answer, parse

NAME = re.compile(r"[a-z][a-z0-9-]*")
TEX_MARKS = re.compile(r"[$\\]")


def _raw(markup: str) -> nodes.raw:
    return nodes.raw("", markup, format="html")


def _entry(field: str) -> nodes.raw:
    return _raw(f'<div class="rcw-entry">{field}<button>Check</button></div>')


class Question(SphinxDirective):
    """A question whose answer is a number. A reader's answer is stored under its argument."""

    required_arguments = 1
    has_content = True
    option_spec = {"unit": directives.unchanged_required}

    def run(self) -> list[nodes.Node]:
        name, body = self.arguments[0], "\n".join(self.content)
        try:
            if not NAME.fullmatch(name):
                raise ValueError("a question's name is small letters, digits and hyphens")
            prompt, answers = parse(body)
            fields, replies = self.fields(name, answers), self.replies(answers)
        except ValueError as error:
            raise self.error(f"{name}: {error}") from None
        opening = f'<form class="rcw-question" data-id="{name}" aria-labelledby="{name}-prompt">'
        question = nodes.container(classes=["rcw-ask"], rcw_task=name)
        question += _raw(opening)
        question += nodes.container("", *self.parse_text_to_nodes(prompt), ids=[f"{name}-prompt"])
        question += fields
        question += _raw('<div class="rcw-reply" role="status"></div>')
        question += _raw('<div hidden>')
        question += replies
        question += _raw("</div></form>")
        self.set_source_info(question)
        return [question]

    def fields(self, name: str, answers: list[Answer]) -> list[nodes.Node]:
        """What the reader fills in."""
        unit = html.escape(self.options.get("unit", ""))
        field = (
            f'<input type="text" name="answer" aria-labelledby="{name}-prompt" autocomplete="off"'
            ' autocapitalize="off" spellcheck="false" maxlength="60">'
        )
        return [_entry(f"{field}<span>{unit}</span>")]

    def attributes(self, answer: Answer) -> str:
        """How the script recognises this answer."""
        value, margin = answer.number()
        return f'data-value="{value}" data-margin="{margin}"'

    def replies(self, answers: list[Answer]) -> list[nodes.Node]:
        """A hidden reply to each answer."""
        replies: list[nodes.Node] = []
        for answer in answers:
            verdict = "right" if answer.right else "wrong"
            opening = f'<span data-reply="{verdict}" {self.attributes(answer)}>'
            replies += [_raw(opening), self.inline(answer.reply), _raw("</span>")]
        return replies

    def inline(self, text: str) -> nodes.inline:
        """A line of MyST, which may hold formulas."""
        return nodes.inline("", "", *self.parse_inline(text, lineno=self.lineno)[0])


class Choice(Question):
    """A question with a few answers to choose from."""

    option_spec = {}

    def fields(self, name: str, answers: list[Answer]) -> list[nodes.Node]:
        if len({answer.text for answer in answers}) < max(len(answers), 2):
            raise ValueError("a choice needs two answers or more, all different")
        fields: list[nodes.Node] = [
            _raw(f'<div role="radiogroup" aria-labelledby="{name}-prompt">')
        ]
        for answer in answers:
            value = html.escape(answer.text)
            # A typeset formula is no part of a label's text, so it is spelt out.
            spoken = f' aria-label="{TEX_MARKS.sub("", value)}"' if "$" in value else ""
            button = f'<input type="radio" name="answer" value="{value}"{spoken}>'
            fields += [_raw(f"<label>{button}"), self.inline(answer.text), _raw("</label>")]
        return [*fields, _raw("</div>"), _entry("")]

    def attributes(self, answer: Answer) -> str:
        return f'data-choice="{html.escape(answer.text)}"'


def setup(app: Sphinx) -> None:
    """Add the directives."""
    app.add_directive("question", Question)
    app.add_directive("choice", Choice)
