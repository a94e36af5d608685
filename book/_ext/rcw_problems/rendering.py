"""A problem's Markdown as HTML. Its formulas are left for MathJax, or are made MathML."""

import html
import re
from collections.abc import Callable
from functools import cache
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

LONG_FORMULA = 40  # characters of TeX
PUNCTUATION = re.compile(r"[,.;:?)]+")  # stays on the line of the formula before it
GROUPED_NUMBER = re.compile(r"\d+(?:\{,\}\d{3})+")


def for_mathjax(tex: str) -> str:
    """A formula for MathJax, in the site or in Moodle."""
    return rf'<span class="math">\({html.escape(tex, quote=False)}\)</span>'


@cache
def as_mathml(tex: str) -> str:
    """A formula that a browser sets by itself, with no script and no network."""
    # Left alone, the converter sets a space in "1,000", none in "ln 2", and a slanted Ω.
    tex = GROUPED_NUMBER.sub(lambda number: rf"\text{{{number[0].replace('{,}', ',')}}}", tex)
    mathml = convert(tex.replace(r"\ln ", r"\ln\,").replace(r"\Omega", r"\text{Ω}"))
    mathml = mathml.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    return mathml.replace("mtext>", "mn>")


def renderer(formula: Callable[[str], str]) -> MarkdownIt:
    """A Markdown renderer that writes its formulas with one of the two functions above."""

    def write(self: Any, tokens: Any, index: int, *unused: Any) -> str:
        tex = " ".join(tokens[index].content.split())
        # No line breaks inside a formula, so a long one is cut before each equals sign, except
        # one that follows a lone symbol.
        first, *others = re.split(r"(?<=.{4}) (?== )", tex) if len(tex) > LONG_FORMULA else [tex]
        pieces = [formula(first), *(formula("{} " + piece) for piece in others)]
        after = tokens[index + 1 : index + 2]
        if after and (marks := PUNCTUATION.match(after[0].content)):
            after[0].content = after[0].content[marks.end() :]
            pieces[-1] = f'<span class="text-nowrap">{pieces[-1]}{marks[0]}</span>'
        return "<wbr>".join(pieces)

    markdown = MarkdownIt("commonmark", {"html": False, "typographer": True})
    markdown.enable(["table", "smartquotes"]).use(dollarmath_plugin)
    markdown.add_render_rule("math_inline", write)
    return markdown
