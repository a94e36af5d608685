"""Find a part of a built chapter by its label, and give it the form that suits a slide."""

import hashlib
import html
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from bs4 import BeautifulSoup, Tag

from .panels import side_by_side
from .votes import vote

IMAGES = "../../_images"  # as seen from a deck


class Part(NamedTuple):
    """HTML for a slide, and for the speaker's notes."""

    shown: str
    notes: str = ""


class Chapter:
    """One page of a built site."""

    def __init__(self, site: Path, docname: str) -> None:
        self.site, self.docname = site, docname
        self._text = (site / f"{docname}.html").read_text("utf-8")
        self.was_executed = 'class="cell_output' in self._text

    @cached_property
    def _page(self) -> BeautifulSoup:
        article = self._text[self._text.index("<article") : self._text.rindex("</article>")]
        page = BeautifulSoup(article, "html.parser")
        for anchor in page.find_all(class_="headerlink"):
            anchor.decompose()
        for link in page.find_all("a"):  # A click on a slide should not leave the lecture.
            link.unwrap()
        for content in page.select(".admonition section"):  # reveal.js takes a section for a slide.
            content.name = "div"
        return page

    @cached_property
    def _parts(self) -> dict[str, Tag]:
        """By label. A question goes by its name, and an explorer by its class."""
        parts = {}
        if crux := self._page.find(class_="crux"):
            parts["crux"] = crux
        for tag in self._page.find_all():
            for attribute in ("id", "data-id", "data-rcw-kind"):
                if label := tag.get(attribute):
                    # An unnumbered equation's label is an empty element before it.
                    is_before = "target" in tag.get_attribute_list("class")
                    part = (tag.find_next_sibling() if is_before else None) or tag
                    parts.setdefault(str(label).removeprefix("equation-"), part)
        return parts

    @property
    def title(self) -> str:
        """As in "3. The exact steady state"."""
        return self._page.select("h1")[0].text

    def _find(self, label: str) -> Tag:
        if label not in self._parts:
            raise ValueError(f"{self.docname}.md has no such label")
        return self._parts[label]

    def equation_number(self, label: str) -> str:
        """As in "(3.1)"."""
        number = self._find(label).select_one(":scope > .eqno")
        if number is None:
            raise ValueError("it is no numbered equation")
        return number.text

    def take(self, label: str, options: list[str]) -> Part:
        """Raises a ValueError if the label is not there, or the options do not suit it."""
        part = self._find(label)
        kinds = {part.name, *part.get_attribute_list("class")}
        match options:
            case [] if "rcw-question" in kinds:
                return Part(*vote(part))
            case [] if "rcw-explorer" in kinds:
                return _explorer(part)
            case [] if "figure" in kinds:
                return self._figure(part, [])
            case ["panel" | "panels", *numbers] if "figure" in kinds and numbers:
                return self._figure(part, [int(number) for number in numbers])
            case [] | ["code"] if "cell" in kinds:
                return _cell(part, with_code=bool(options))
            case ["rows"] if kinds & {"math", "table", "ol", "ul"}:
                return Part(f'<div data-steps="rows">{part}</div>')
            case ["columns"] if "table" in kinds:
                return Part(f'<div data-steps="columns">{part}</div>')
            case [] if "section" not in kinds:
                return Part(str(part))
        raise ValueError(f"it cannot be shown {'with those options' if options else 'on a slide'}")

    def _figure(self, figure: Tag, panels: list[int]) -> Part:
        image = figure.select("img")[0]
        name = str(image["src"]).rpartition("/")[2]
        if panels:
            svg = side_by_side((self.site / "_images" / name).read_text("utf-8"), panels)
            name = f"panels-{hashlib.sha256(svg.encode()).hexdigest()[:16]}.svg"
            (self.site / "_images" / name).write_text(svg, "utf-8")
        number, caption = (figure.select(f".caption-{name}")[0] for name in ("number", "text"))
        picture = f'<img src="{IMAGES}/{name}" alt="{html.escape(str(image["alt"]))}">'
        place = "across" if len(panels) > 1 else "beside"
        shown = f'<figure class="{place}">{picture}<figcaption>{number}</figcaption></figure>'
        return Part(shown, f"<p><b>{number.text.strip()}.</b> {caption}</p>")


def _explorer(explorer: Tag) -> Part:
    """The explorer replaces its still picture, so the handout gets a copy of that."""
    live = str(explorer).replace('src="../_images/', f'src="{IMAGES}/')
    still = explorer.decode_contents().replace('src="../_images/', f'src="{IMAGES}/')
    live = f'<div class="live" data-prevent-swipe>{live}</div>'
    return Part(f'{live}<div class="still">{still}</div>')


def _cell(cell: Tag, with_code: bool) -> Part:
    code = cell.select(".cell_input .highlight") if with_code else []
    outputs = cell.select(".cell_output :is(pre, table)")
    if not code and not outputs:
        raise ValueError("the cell prints nothing: add `code` to show its code")
    printed = "".join(f'<div class="output">{output}</div>' for output in outputs)
    return Part("".join(map(str, code)) + printed)
