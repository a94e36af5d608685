"""Write what the search page looks through: every place in the book that a link can reach.

Sphinx's own index knows only which page has a word, and nothing of formulas or numbered things.
_static/search.js reads this one.
"""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx

from .preview import previewed

INDEX = "_static/search-places.js"
SYMBOL_TABLE = "symbols"  # the id of its section
LEFT_OUT = (
    ".headerlink, script, style, summary, button, [hidden], .rcw-explorer, .rcw-source-button, "
    ".rcw-python-note, .rcw-progress"
)
# What is found under a title of its own. Anything else is a passage of the place around it.
PLACES = (
    "section[id]:has(> h1, > h2, > h3, > h4), figure[id], table[id]:has(.caption-number), "
    ".admonition[id]:is(.exercise, .solution, .proof), div.math[id]:has(.eqno), "
    f"dl.py > dt[id], dl.glossary > dt[id], #{SYMBOL_TABLE} tbody > tr[id]"
)
PASSAGES = (
    nodes.paragraph,
    nodes.bullet_list,
    nodes.enumerated_list,
    nodes.container,
    nodes.admonition,
    nodes.table,
)
FIRST_MARK = 0xE000  # In a text, formula i is the private character FIRST_MARK + i.


@dataclass
class Place:
    """A section, figure, exercise, term, symbol or the like."""

    page: str
    anchor: str
    title: str
    number: str = ""  # such as "Exercise 11.3"
    names: list[str] = field(default_factory=list)  # a search for one of these means this place
    symbols: list[str] = field(default_factory=list)  # in TeX, for a row of the symbol table
    passages: list[tuple[str, str]] = field(default_factory=list)  # each an anchor and a text


def add_anchors(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Give each paragraph, list, table, box and cell an id, and each row of the symbol table."""
    parts: list[nodes.Element] = []
    for section in doctree.findall(nodes.section):
        parts += [child for child in section.children if isinstance(child, PASSAGES)]
        if SYMBOL_TABLE in section["ids"]:
            parts += section.findall(nodes.row)
    for number, part in enumerate(parts, 1):
        if not part["ids"]:
            part["ids"].append(f"p{number}")


def _text(element: Tag | None) -> str:
    return " ".join(element.get_text().split()) if element else ""


def _mark_formulas(article: Tag, formulas: list[str]) -> None:
    """Put one character for each inline formula, so that no excerpt can cut a formula in two."""
    for span in article.select("span.math"):
        tex = span.get_text()[2:-2]
        if tex not in formulas:
            formulas.append(tex)
        span.string = chr(FIRST_MARK + formulas.index(tex))
    for displayed in article.select("div.math"):
        for piece in displayed.find_all(string=True, recursive=False):
            piece.replace_with(" … " if piece.strip() else "")


def _describe(element: Tag, page: str, formulas: list[str]) -> Place:
    place = Place(page, str(element["id"]), "")
    if element.name == "section":
        heading = element.find(["h1", "h2", "h3", "h4"])
        assert heading is not None
        place.title = _text(heading)
        if number := _text(heading.select_one(".section-number")).rstrip("."):
            place.number = f"{'Section' if '.' in number else 'Chapter'} {number}"
        elif numbered := re.match(r"(\w+ \d+):", place.title):  # such as "Assignment 2: ..."
            place.number = numbered[1]
    elif element.name == "tr":
        symbols, meaning, code, _chapter = element.select("td")
        place.title = _text(symbols)
        place.symbols = [formulas[ord(_text(s)) - FIRST_MARK] for s in symbols.select("span.math")]
        place.names = [_text(meaning), *map(_text, code.select("code"))]
    elif element.name == "dt" and "sig" in element.get_attribute_list("class"):
        place.title = place.anchor
        parts = place.anchor.split(".")  # rcwlib.Trace.select is also Trace.select, and select
        place.names = [".".join(parts[first:]) for first in range(len(parts))]
        place.names.append(".".join(["rcw", *parts[1:]]))
    elif element.name == "dt":
        place.title = _text(element)
        place.names = [place.title]
    elif equation := element.select_one(":scope > .eqno"):
        place.title = place.number = f"Equation {_text(equation).strip('()')}"
    else:
        place.number = _text(element.select_one(".caption-number"))
        place.title = _text(element.select_one(":scope > .admonition-title")) or place.number
        if "solution" in element.get_attribute_list("class"):
            exercise = place.title.removeprefix("Solution to Exercise ").split()[0]
            place.number = f"Solution {exercise}"
    return place


def read_places(html: str, page: str, formulas: list[str]) -> list[Place]:
    """The places of a built page, in order. Its formulas are added to `formulas`."""
    # Parsing is slow, and the sidebar and the notebook to download are much of a page.
    article = BeautifulSoup(html[html.index("<article") :], "html.parser").select_one("article")
    assert article is not None
    for element in article.select(LEFT_OUT):
        element.extract()
    _mark_formulas(article, formulas)
    elements = article.select(PLACES)
    places = [_describe(element, page, formulas) for element in elements]
    # Last first, taking each out of the page, so that a place keeps only what no inner one has.
    for element, place in reversed(list(zip(elements, places, strict=True))):
        if element.name == "section":
            for part in element.select(":scope > :not(h1, h2, h3, h4)"):
                marked = part.select_one(":scope > table") or part  # The theme wraps each table.
                place.passages.append((str(marked.get("id", place.anchor)), _text(part)))
        elif element.name == "tr":
            meaning, *code = place.names
            text = f"{meaning} ({', '.join(code)})" if code else meaning
            place.passages.append((place.anchor, text))
        else:
            body = element.find_next_sibling("dd") if element.name == "dt" else element
            assert body is not None
            for title in body.select(":scope > .admonition-title, .caption-number, .eqno"):
                title.extract()
            place.passages.append((place.anchor, _text(body.extract())))
        element.extract()
        place.passages = [(anchor, text) for anchor, text in place.passages if text]
    return places


def write_index(site: Path, pages: list[str]) -> None:
    """Write the index as a script, as a page in a folder may not fetch a file."""
    formulas: list[str] = []
    places = [
        asdict(place)
        for page in pages
        for place in read_places((site / f"{page}.html").read_text("utf-8"), page, formulas)
    ]
    index = json.dumps({"places": places, "formulas": formulas}, separators=(",", ":"))
    (site / INDEX).write_text(f"globalThis.rcwSearchIndex = {index};\n", "utf-8")


def setup(app: Sphinx) -> None:
    """Add the anchors as pages are written, and read the pages once they all are."""

    def finish(app: Sphinx, error: Exception | None) -> None:
        if not error and app.builder.format == "html":
            # Chapters lie higher than the appendices, and their names sort in reading order.
            written = [page.docname for page in previewed(app)] or app.env.found_docs
            pages = sorted(written, key=lambda page: (page.count("/"), page))
            write_index(Path(app.outdir), pages)

    app.connect("doctree-resolved", add_anchors, priority=900)
    app.connect("build-finished", finish)
