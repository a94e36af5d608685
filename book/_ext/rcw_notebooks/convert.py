"""Convert a page to a notebook whose prose is ordinary Markdown."""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .blocks import Block, split
from .inline import Inline
from .pages import Page
from .references import References, figure_of, numbered_kind

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
NOTES = {"attention", "caution", "hint", "important", "note", "tip", "warning"}


def to_notebook(
    page: Page, references: References, *, linked: bool = False
) -> tuple[NotebookNode, list[str]]:
    """Give the notebook, and a message for each thing in the page that has no plain form.

    With `linked`, references to other pages become links to their sources.
    """
    converter = _Converter(page, references, linked)
    for cell in page.source.cells:
        if cell.cell_type == "markdown":
            converter.add_prose(cell.source)
        elif cell.cell_type == "code":
            converter.add_code(cell)
    converter.end_cell()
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
        self.cells: list[NotebookNode] = []
        self.parts: list[str] = []  # The Markdown cell being written.
        # A gated solution spans cells and <details> cannot, so each part is folded separately.
        self.solution = ""
        self.summary = ""

    def add_prose(self, text: str) -> None:
        for block in split(text):
            if block.kind in ("heading", "exercise", "solution-start", "solution-end"):
                self.end_cell()
            if block.kind == "solution-start":
                self.solution = self.summary = self._solution_title(block)
            elif block.kind == "solution-end":
                self.solution = ""
            else:
                self.parts.append(self._render(block))
        self.end_cell()

    def add_code(self, source: NotebookNode) -> None:
        tags = set(source.metadata.get("tags", []))
        if "remove-cell" in tags:
            return
        self.end_cell()
        figure = figure_of(source)
        name = next(self.numbered).name if figure else ""
        cell = new_code_cell(source.source)
        if "raises-exception" in tags:
            cell.metadata["tags"] = ["raises-exception"]
        if self.solution or tags & {"hide-input", "remove-input", "hide-cell"}:
            cell.metadata["jupyter"] = {"source_hidden": True}
            # JupyterLab shows the first line of a collapsed cell, and a cell magic must be first.
            if (self.solution or name) and not cell.source.startswith("%%"):
                heading = f"{self.solution}: code" if self.solution else f"Code for {name}"
                cell.source = f"# {heading}\n{cell.source}"
        self.cells.append(cell)
        if figure:
            self.parts.append(f"**{name}.** {self.inline(figure['caption'].strip())}")

    def end_cell(self) -> None:
        text = "\n\n".join(filter(None, self.parts))
        self.parts.clear()
        if text and self.solution:
            text = _fold(self.summary, text)
            self.summary = f"{self.solution}, continued"
        if text:
            self.cells.append(new_markdown_cell(text))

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
            case "target" | "comment" | "exercise-end":
                return ""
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
            case "api":
                return f"Run `import {block.argument}; help({block.argument})` to read this part."
        title = self._title(block)
        body = "\n\n".join(filter(None, map(self._render, split(block.body))))
        if block.kind in ("solution", "dropdown") or "dropdown" in block.options.get("class", ""):
            return _fold(title, body)
        box = f"**{title}**\n\n{body}"
        if block.kind in ("exercise", "exercise-start", "table"):
            return box
        # The comment keeps two boxes in a row from merging into one quotation.
        return "\n".join(f"> {line}".rstrip() for line in box.splitlines()) + "\n\n<!-- -->"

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


def _fold(summary: str, body: str) -> str:
    return f"<details>\n<summary><b>{summary}</b></summary>\n\n{body}\n\n</details>"
