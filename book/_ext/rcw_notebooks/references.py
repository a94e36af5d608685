"""What each label in the book points to, numbered as Sphinx numbers it on the site."""

import posixpath
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from nbformat import NotebookNode

from .bibliography import Bibliography
from .blocks import Block, glossary_entries, split
from .pages import Page, dropped_pages, read_toc

TITLED_KINDS = ("Section", "Figure", "Table")  # {ref} shows their titles, and not their numbers.
OTHER_KINDS = ("Equation", "Exercise", "Passage", "Term")  # Any kind in neither list is a theorem.


@dataclass(frozen=True)
class Target:
    """Something that can be referred to, such as Figure 4.2."""

    page: Page
    kind: str
    number: str = ""
    title: str = ""

    @property
    def name(self) -> str:
        return f"{self.kind} {self.number}" if self.number else self.title or self.kind

    @property
    def is_theorem(self) -> bool:
        """Whether it is a theorem, a lemma or any other of sphinx-proof's boxes."""
        return self.kind not in TITLED_KINDS + OTHER_KINDS

    def wording(self, role: str, text: str = "") -> str:
        """What a reference to it reads, in MyST. `text` is the reference's own, if it has any."""
        if text:
            return re.sub(r"%s|\{number\}", self.number, text) if role == "numref" else text
        if role == "eq":
            return f"({self.number})"
        if role == "doc" or (role == "ref" and self.kind in TITLED_KINDS):
            return self.title
        return self.name


@dataclass(frozen=True)
class Statement:
    """An equation or a theorem in MyST, with the numbered things in it, in their order."""

    text: str
    targets: tuple[Target, ...]


class References:
    """An index of the book's pages, labels and numbers.

    Attributes
    ----------
    pages, dropped
        The pages in `_toc.yml`, and those that are not. Both are indexed.
    labels, terms
        The target of each label, and of each glossary term, in lower case.
    repeated
        For a label that several pages of `_toc.yml` define, their docnames.
    numbered
        For each page's docname, its headings and numbered items in the order they appear.
    statements
        What states each equation and theorem. For an equation in a theorem, that is the theorem.
    """

    def __init__(self, root: Path) -> None:
        self.root, self.pages, self.dropped = root, read_toc(root), dropped_pages(root)
        self.labels: dict[str, Target] = {}
        self.terms: dict[str, Target] = {}
        self.repeated: dict[str, set[str]] = {}
        self.numbered: dict[str, list[Target]] = {}
        self.statements: dict[Target, Statement] = {}
        self._counts: Counter[tuple[int | str | None, str]] = Counter()
        self._waiting: list[str] = []
        for page in [*self.pages, *self.dropped]:
            self.numbered[page.docname] = []
            for cell in page.source.cells:
                if cell.cell_type == "markdown":
                    self._index(page, cell.source)
                elif figure := figure_of(cell):
                    self._add(page, "Figure", figure.get("name", ""), figure["caption"])
                else:
                    self._label(Target(page, "Passage"))
            self._label(Target(page, "Passage"))

    @cached_property
    def bibliography(self) -> Bibliography:
        return Bibliography(self.root / "book" / "references.bib")

    def find(self, role: str, name: str, docname: str) -> Target:
        """What {role}`name` refers to on the page `docname`. Raises a KeyError if nothing."""
        if role == "term":
            return self.terms[name.lower()]
        if role == "doc":
            path = posixpath.normpath(posixpath.join(posixpath.dirname(docname), name))
            pages = {page.docname: page for page in [*self.pages, *self.dropped]}
            page = pages[path.lstrip("/")]
            return Target(page, "Section", title=page.title)
        target = self.labels[name.lower()]
        is_equation = target.kind == "Equation"
        suits = {
            "eq": is_equation,
            "prf:ref": target.is_theorem,
            "numref": target.number and not is_equation,
            "ref": not is_equation and not target.is_theorem,
        }
        if not suits[role]:
            raise KeyError(name)
        return target

    def _index(self, page: Page, text: str) -> None:
        blocks, numbered = split(text), self.numbered[page.docname]
        for place, block in enumerate(blocks):
            first = len(numbered)
            if block.kind == "target":
                self._waiting.append(block.label)
            elif block.kind == "heading":
                self._add(page, "Section", "", block.body, level=len(block.argument))
            elif block.kind == "glossary":
                for term in (term for terms, _ in glossary_entries(block) for term in terms):
                    self.terms.setdefault(term.strip().lower(), Target(page, "Term", title=term))
            elif kind := numbered_kind(block):
                self._add(page, kind, block.label, block.argument)
            else:
                self._label(Target(page, "Passage", title=block.argument), block.label)
            if block.kind not in ("text", "verbatim", "heading", "math"):
                self._index(page, block.body)
            if numbered_kind(block) and (block.kind == "math" or numbered[first].is_theorem):
                statement = Statement(_quote(blocks, place, numbered), tuple(numbered[first:]))
                self.statements.update(dict.fromkeys(statement.targets, statement))

    def _add(self, page: Page, kind: str, label: str, title: str, level: int = 0) -> None:
        if level == 1:
            number = str(page.chapter or "")
        elif level > 2 or (level == 2 and not page.chapter):
            number = ""
        else:
            # The pages outside the chapters share one count of each kind.
            counter = page.docname if page.dropped and page.chapter else page.chapter, kind
            self._counts[counter] += 1
            number = f"{f'{page.chapter}.' if page.chapter else ''}{self._counts[counter]}"
        target = Target(page, kind, number, title)
        self.numbered[page.docname].append(target)
        self._label(target, label)

    def _label(self, target: Target, label: str = "") -> None:
        """Give the target its own label, and those that stand above it."""
        for name in filter(None, [label, *self._waiting]):
            first = self.labels.setdefault(name.lower(), target).page
            if first != target.page and not target.page.dropped:
                self.repeated.setdefault(name, {first.docname}).add(target.page.docname)
        self._waiting.clear()


def _quote(blocks: list[Block], place: int, so_far: list[Target]) -> str:
    """A theorem, or an equation with its section's title, and the words before and after it."""
    block = blocks[place]
    if block.kind != "math":
        options = "".join(f":{name}: {value}\n" for name, value in block.options.items())
        return f"::::::{{{block.kind}}} {block.argument}\n{options}{block.body}::::::"
    parts = [f"$${block.body}$$ ({block.label})"]
    if place and blocks[place - 1].kind == "text":
        parts.insert(0, blocks[place - 1].body.strip().rpartition("\n\n")[2].strip())
    if titles := [target.title for target in so_far if target.kind == "Section"]:
        parts.insert(0, f"**{titles[-1]}**")
    for after in blocks[place + 1 : place + 2]:
        if after.kind == "text" and (rest := re.match(r"(?s)\s*([a-z].*?\.)(\s|$)", after.body)):
            parts.append(rest[1])
    return "\n\n".join(parts)


def numbered_kind(block: Block) -> str:
    """The word under which the block is counted, or nothing if it has no number."""
    if block.kind == "math":
        return "Equation" if block.label else ""
    if "nonumber" in block.options or block.kind == "prf:proof":
        return ""
    if block.kind.startswith("prf:") or block.kind in ("exercise", "exercise-start", "table"):
        return block.kind.removeprefix("prf:").removesuffix("-start").capitalize()
    return ""


def figure_of(cell: NotebookNode) -> dict[str, str]:
    """The caption and name of the figure that a code cell draws, if it has a caption."""
    figure = cell.metadata.get("mystnb", {}).get("figure", {})
    return figure if "caption" in figure else {}
