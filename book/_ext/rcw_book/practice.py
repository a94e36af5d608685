"""Add the bank's problems to the practice page, and link each chapter to its own.

Each problem is a `{question}` with its first draw, and carries all its draws as JSON.
course/practice.js deals them.
"""

import json
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

import rcw_problems
from rcw_notebooks.pages import read_toc
from rcw_problems import Draw, Problem, by_page
from rcw_problems.rendering import for_mathjax, renderer
from rcw_problems.writing import plain

from .companions import companion_line
from .preview import skipped

PAGE = "book/practice"
PROBLEM = """
:::::{{admonition}} {problem.title}
:class: tip rcw-problem
:name: problem-{problem.name}

```{{question}} practice-{problem.name}-1
{unit}
{draw.text}

{answers}
```

```{{raw}} html
<details class="rcw-solution"><summary>Solution</summary><div>{solution}</div></details>
<div class="rcw-entry"><button type="button">New numbers</button><span role="status"></span></div>
<script type="application/json">{draws}</script>
```
:::::
"""
_markdown = renderer(for_mathjax)


def _html(text: str) -> str:
    """On one line, and with tables that scroll, as the theme shows them."""
    html = _markdown.render(text).replace("\n", " ").replace("</table>", "</table></div>")
    scroller = '<div class="pst-scrollable-table-container"><table class="table">'
    return html.replace("<table>", scroller)


def _solution(draw: Draw) -> str:
    return _html(f"{draw.solution}\n\n**Answer: {draw.answer_in_words}**")


def _as_data(draw: Draw) -> dict[str, object]:
    known = [(draw.answer, ""), *draw.wrong]  # The right one is first.
    return {
        "text": _html(draw.text),
        "known": [[x, draw.margin_of(x), _markdown.renderInline(reply)] for x, reply in known],
        "solution": _solution(draw),
    }


def _source(problem: Problem) -> str:
    draw = problem.practice[0]
    answers = [f"- [x] {plain(draw.answer)} ± {plain(draw.margin)}"]
    answers += [f"- [ ] {plain(x)} ± {plain(draw.margin_of(x))} | {say}" for x, say in draw.wrong]
    draws = json.dumps([_as_data(one) for one in problem.practice], ensure_ascii=False)
    return PROBLEM.format(
        problem=problem,
        draw=draw,
        unit=f":unit: {draw.unit}\n" if draw.unit else "",
        answers="\n".join(answers),
        solution=_solution(draw),
        draws=draws.replace("</", r"<\/"),
    )


def add_problems(app: Sphinx, docname: str, source: list[str]) -> None:
    """Give the page a section for each chapter in _toc.yml."""
    if docname != PAGE or any(page.docname == PAGE for page in skipped(app)):
        return
    bank = Path(rcw_problems.__file__).parent.glob("*.py")
    for path in [app.srcdir / "_toc.yml", Path(__file__), *bank]:
        app.env.note_dependency(str(path))
    pages = {page.docname: page for page in read_toc(app.srcdir)}
    for chapter, problems in by_page(pages).items():
        number = problems[0].chapter
        source[0] += f"\n(practice-{number})=\n## Chapter {number}: {pages[chapter].title}\n"
        source[0] += f"\nThese need the book as far as {{doc}}`chapter {number} </{chapter}>`.\n"
        source[0] += "".join(map(_source, problems))


def link_from_chapter(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Open a chapter's exercises with a link to its problems."""
    problems = by_page([docname]).get(docname)
    if not problems or PAGE not in app.env.found_docs:
        return
    sections = list(doctree.findall(nodes.section))
    section = next((one for one in sections if "exercises" in one["ids"]), sections[-1])
    address = f"{app.builder.get_relative_uri(docname, PAGE)}#practice-{problems[0].chapter}"
    section.insert(1, companion_line("practice problems", address, ", with new numbers each time."))


def add_script(app: Sphinx, page: str, *unused: object) -> None:
    """It runs after questions.js, which it uses, and before progress.js."""
    if page == PAGE:
        app.add_js_file("course/practice.js", loading_method="defer", priority=600)


def setup(app: Sphinx) -> None:
    """Register with Sphinx."""
    app.connect("source-read", add_problems)
    app.connect("doctree-resolved", link_from_chapter)
    app.connect("html-page-context", add_script)
