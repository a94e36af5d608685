"""Convert a page to a notebook whose prose is ordinary Markdown."""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from rcw_exercises import questions
from rcw_exercises.coding import code_of

from .assignments import summary, why_left_out
from .blocks import Block, examples_in, glossary_entries, split
from .copies import COPIES
from .course import by_origin, fit_welcome, restated
from .exercises import answer_cells, checker_cell
from .inline import Inline
from .installing import opening_cell
from .pages import Page
from .references import References, figure_of, numbered_kind

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
HOW_TO_RUN = "*To run this solution, paste its code into the answer cell above.*"
HOW_TO_PLAY = "*On the site this code runs in the page. Here, paste an example into a new cell.*"
RESTATED = "*This course leaves that out. Here are the results that this page cites from it.*"
NOTES = {"attention", "caution", "important", "note", "tip", "warning"}


def to_notebook(
    page: Page, references: References, *, linked: bool = False
) -> tuple[NotebookNode, list[str]]:
    """Give the notebook, and a message for each thing in the page that has no plain form.

    With `linked`, references to other pages become links to their sources.
    """
    converter = _Converter(page, references, linked)
    if page.is_notebook:
        converter.cells.append(opening_cell())
    for cell in page.source.cells:
        if cell.cell_type == "markdown":
            is_welcome = page == references.pages[0]
            converter.add_prose(fit_welcome(cell.source, references) if is_welcome else cell.source)
        elif cell.cell_type == "code":
            converter.add_code(cell)
    converter.end_cell()
    converter.add_restated()
    if cited := converter.inline.cited:
        listing = references.bibliography.listing(sorted(cited))
        converter.cells.append(new_markdown_cell(f"## References\n\n{listing}"))
    for index, cell in enumerate(converter.cells):
        cell.id = f"cell-{index}"  # Random by default, which would make every build differ.
    notebook = new_notebook(cells=converter.cells, metadata={"kernelspec": KERNEL})
    return notebook, converter.inline.problems


class _Converter:
    """Walks a page from top to bottom, in the order that `References` numbered it."""

    def __init__(self, page: Page, references: References, linked: bool) -> None:
        self.references = references
        self.inline = Inline(page, references, linked=linked)
        self.numbered = iter(references.numbered[page.docname])
        self.statements = restated(references, [page])
        self.inline.restated = [target for one in self.statements for target in one.targets]
        self.cells: list[NotebookNode] = []
        self.parts: list[str] = []  # The Markdown cell being written.
        self.exercise = ""  # The name of the latest one.
        self.solution = ""  # The title of the gated solution being written.
        self.has_checker = False

    def add_prose(self, text: str) -> None:
        for block in split(text):
            if block.kind in ("heading", "exercise", "exercise-start"):
                self.end_cell()
            if block.kind == "exercise" and code_of(block, "check") and not self.has_checker:
                self.cells.append(checker_cell())
                self.has_checker = True
            if block.kind == "solution-start":
                self.end_cell()
                self.solution = self._solution_title(block)
            elif block.kind == "solution-end":
                self._end_solution()
            else:
                self.parts.append(self._render(block))
            if block.kind in ("exercise", "exercise-end"):
                self.end_cell()
                self.cells += answer_cells(block, self.exercise)
        self.end_cell()

    def add_code(self, source: NotebookNode) -> None:
        tags = set(source.metadata.get("tags", []))
        if "remove-cell" in tags:
            return
        self.end_cell()
        figure = figure_of(source)
        name = next(self.numbered).name if figure else ""
        if self.solution:
            # As text, Run All cannot show its output, and every front end keeps it folded.
            self.parts.append(f"````python\n{source.source}\n````")
        else:
            self.cells.append(_code_cell(source.source, tags, name))
        if figure:
            self.parts.append(f"**{name}.** {self.inline(figure['caption'].strip())}")

    def add_restated(self) -> None:
        """End with what the page cites from dropped ones, as a notebook has no appendix."""
        self.numbered = iter(self.inline.restated)
        for heading, statements in by_origin(self.statements):
            self.parts.append(f"## {self.inline(heading)}\n\n{RESTATED}")
            self.parts += [self._render_all(statement.text) for statement in statements]
            self.end_cell()

    def end_cell(self) -> None:
        """Close the Markdown cell, unless a solution is open: <details> cannot span cells."""
        if not self.solution and (text := self._take_parts()):
            self.cells.append(new_markdown_cell(text))

    def _take_parts(self) -> str:
        text = "\n\n".join(filter(None, self.parts))
        self.parts.clear()
        return text

    def _end_solution(self) -> None:
        if any(part.startswith("````python") for part in self.parts):
            self.parts.append(HOW_TO_RUN)
        self.cells.append(new_markdown_cell(_fold(self.solution, self._take_parts())))
        self.solution = ""

    def _render_all(self, text: str) -> str:
        return "\n\n".join(filter(None, map(self._render, split(text))))

    def _render(self, block: Block) -> str:
        first, *rest = self._plain(block).split("\n")
        hanging = re.sub(r"[^>]", " ", block.margin)
        return "\n".join([block.margin + first, *(hanging + line for line in rest)])

    def _plain(self, block: Block) -> str:
        match block.kind:
            case "text":
                return self.inline(block.body.strip("\n"))
            case "verbatim":
                return block.body
            case "target" | "comment" | "exercise-end" | "starter" | "check":
                return ""
            case "question" | "choice":
                return self._question(block)
            case "hint":
                return _fold("Hint", self._render_all(block.body))
            case "playground":
                # As text, so that Run All does not look for the files that a reader adds to a box.
                listings = [
                    f"**{title}**\n\n````python\n{code}\n````"
                    for title, code in examples_in(block.body).items()
                ]
                return "\n\n".join([HOW_TO_PLAY, *listings])
            case "heading":
                number = next(self.numbered).number
                return (
                    f"{block.argument} {f'{number}. ' if number else ''}{self.inline(block.body)}"
                )
            case "math":
                tag = rf" \tag{{{next(self.numbered).number}}}" if block.label else ""
                return f"$${' '.join(block.body.split())}{tag}$$"
            case "bibliography":
                return self.references.bibliography.listing(self.references.bibliography.entries)
            case "glossary":
                return self._glossary(block)
            case "assignment":
                if excuse := why_left_out(block.argument, self.references.pages):
                    return excuse
                file = f"{block.argument}.ipynb"
                link = self.inline.link_to(self.inline.page.root / COPIES / file, f"Open `{file}`")
                return f"{self._render_all(summary(block.argument))}\n\n{link}"
            case "api":
                return f"Run `import {block.argument}; help({block.argument})` to read this part."
        title, body = self._title(block), self._render_all(block.body)
        if block.kind in ("exercise", "exercise-start"):
            self.exercise = title.partition(" (")[0]
        if block.kind in ("solution", "dropdown") or "dropdown" in block.options.get("class", ""):
            return _fold(title, body)
        box = f"**{title}**\n\n{body}"
        if block.kind in ("exercise", "exercise-start", "table"):
            return box
        # The comment keeps two boxes in a row from merging into one quotation.
        return "\n".join(f"> {line}".rstrip() for line in box.splitlines()) + "\n\n<!-- -->"

    def _question(self, block: Block) -> str:
        prompt, answers = questions.parse(block.body)
        choices = [f"- {self.inline(answer.text)}" for answer in answers if block.kind == "choice"]
        return "\n".join([self._render_all(prompt), "", *choices]).strip()

    def _glossary(self, block: Block) -> str:
        entries = glossary_entries(block)
        if "sorted" in block.options:
            entries.sort(key=lambda entry: entry[0][0].lower())
        return "\n\n".join(
            f"**{self.inline(', '.join(terms))}.** {self._render_all(definition)}"
            for terms, definition in entries
        )

    def _title(self, block: Block) -> str:
        argument = self.inline(block.argument)
        if block.kind == "solution":
            return self._solution_title(block)
        if block.kind in ("admonition", "dropdown"):
            return argument
        name = block.kind.removeprefix("prf:").capitalize()
        if numbered_kind(block):
            name = next(self.numbered).name
        elif block.kind not in NOTES and not block.kind.startswith(("prf:", "exercise")):
            self.inline.problems.append(f"the {block.kind} directive has no plain form")
        return f"{name} ({argument})" if argument else name

    def _solution_title(self, block: Block) -> str:
        return "Solution to " + self.inline(f"{{ref}}`{block.argument}`")


def _code_cell(code: str, tags: set[str], figure: str) -> NotebookNode:
    cell = new_code_cell(code)
    if "raises-exception" in tags:
        cell.metadata["tags"] = ["raises-exception"]
    if tags & {"hide-input", "remove-input", "hide-cell"}:
        cell.metadata["jupyter"] = {"source_hidden": True}
        # JupyterLab shows the first line of a collapsed cell, and a cell magic must be first.
        if figure and not code.startswith("%%"):
            cell.source = f"# Code for {figure}\n{code}"
    return cell


def _fold(title: str, body: str) -> str:
    return f"<details>\n<summary><b>{title}</b></summary>\n\n{body}\n\n</details>"
