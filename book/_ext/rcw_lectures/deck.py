"""Join a plan and its chapter into one HTML page for reveal.js."""

import html
import posixpath
import re
from dataclasses import dataclass
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from .chapter import Chapter
from .plan import PlanError, Slide, Take, read_plan

WEB = Path(__file__).with_name("web")
STATIC = "_static/lectures"
EQUATION_ROLE = re.compile(r"\{eq\}`([\w-]+)`")
FORMULA_AND_MARK = re.compile(r'<span class="math inline">[^<]*</span>[,.;:?)]+')
# Without their ids, parts can be shown twice, and leave the slides' addresses alone.
ID = re.compile(r'(<[a-z][^<>]*?) id="[^"]*"')


def _for_mathjax(tex: str, options: dict[str, bool]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(html.escape(tex))


MARKDOWN = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
MARKDOWN.use(dollarmath_plugin, renderer=_for_mathjax)


@dataclass
class Shown:
    """A slide as the template takes it. Its minutes count from the start of its class."""

    title: str
    steps: list[str]
    notes: str
    class_number: int
    opens_class: bool
    first_minute: int
    minutes: int


def deck_name(docname: str) -> str:
    """From "book/03_steady_state" to "book/lectures/03_steady_state"."""
    folder, name = posixpath.split(docname)
    return posixpath.join(folder, "lectures", name)


def _prose(text: str, chapter: Chapter, line: int) -> str:
    def numbered(role: re.Match[str]) -> str:
        try:
            return chapter.equation_number(role[1])
        except ValueError as error:
            raise PlanError(f"{role[1]}: {error}", line) from None

    rendered = MARKDOWN.render(EQUATION_ROLE.sub(numbered, text))
    return FORMULA_AND_MARK.sub(r'<span class="text-nowrap">\g<0></span>', rendered)


def _steps_and_notes(slide: Slide, chapter: Chapter) -> tuple[list[str], str]:
    steps, notes = [], _prose(slide.notes, chapter, slide.line)
    for step in slide.steps:
        shown = ""
        for piece in step:
            if not isinstance(piece, Take):
                shown += _prose(piece, chapter, slide.line)
                continue
            try:
                part = chapter.take(piece.label, piece.options)
            except ValueError as error:
                raise PlanError(f"{piece.label}: {error}", piece.line) from None
            shown, notes = shown + part.shown, notes + part.notes
        steps.append(ID.sub(r"\1", shown))
    return steps, ID.sub(r"\1", notes)


def write_deck(plan: str, chapter: Chapter) -> None:
    """Write the deck into the chapter's site."""
    slides: list[Shown] = []
    classes = minute = 0
    for slide in read_plan(plan):
        if slide.opens_class:
            classes, minute = classes + 1, 0
        title, minutes = MARKDOWN.renderInline(slide.title), slide.minutes or 0
        steps, notes = _steps_and_notes(slide, chapter)
        slides.append(Shown(title, steps, notes, classes, slide.opens_class, minute, minutes))
        minute += minutes

    explorers = re.findall(r'data-rcw-kind="(\w+)"', "".join("".join(s.steps) for s in slides))
    template = jinja2.Template((WEB / "deck.html").read_text("utf-8"), autoescape=True)
    page = template.render(
        title=chapter.title,
        chapter=posixpath.basename(chapter.docname),
        slides=slides,
        classes=classes,
        explorers=dict.fromkeys(explorers),
    )
    path = chapter.site / f"{deck_name(chapter.docname)}.html"
    path.parent.mkdir(exist_ok=True)
    path.write_text(page, "utf-8")
