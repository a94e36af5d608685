"""Split MyST text into the blocks that ordinary Markdown lacks, and the text between them."""

import re
from dataclasses import dataclass, field
from textwrap import dedent

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin

PARSER = MarkdownIt().use(colon_fence_plugin).use(dollarmath_plugin).use(myst_block_plugin)
PARSER.disable("inline")  # Only blocks are wanted, and parsing their text takes most of the time.
DIRECTIVE = re.compile(r"\{([\w:-]+)\}\s*(.*)")
OPTION = re.compile(r":([\w-]+):[ \t]*(.*)(?:\n|$)")
ENTRY = re.compile(r"((?:^\S.*\n)+)((?:^[ \t].*\n|^\n)+)", re.MULTILINE)


@dataclass(frozen=True)
class Block:
    """A run of lines.

    `kind` is a directive's name, or one of text, verbatim, heading, math, target and comment.
    `margin` is what precedes the block on its first line, when it is in a list or a quotation.
    """

    kind: str
    body: str = ""
    argument: str = ""
    options: dict[str, str] = field(default_factory=dict)
    margin: str = ""

    @property
    def label(self) -> str:
        return self.options.get("label") or self.options.get("name", "")


def split(text: str) -> list[Block]:
    """Split `text` into blocks. A directive's body is left for the caller to split in turn."""
    lines = text.splitlines()
    blocks, done = [], 0
    for token in PARSER.parse(text):
        if token.map and (block := _block(token, lines[token.map[0]])):
            start, end = token.map
            blocks += [Block("text", "\n".join(lines[done:start])), block]
            done = end
    blocks.append(Block("text", "\n".join(lines[done:])))
    return [block for block in blocks if block.kind != "text" or block.body.strip()]


def glossary_entries(block: Block) -> list[tuple[list[str], str]]:
    """Each entry's terms, which stand at the margin, and its indented definition."""
    entries = ENTRY.findall(dedent(block.body) + "\n")
    return [(terms.splitlines(), dedent(definition)) for terms, definition in entries]


def examples_in(body: str) -> dict[str, str]:
    """The code of each example in a playground, by its title."""
    before, *parts = re.split(r"(?m)^# %% (.+)$", body)
    if before.strip() or not parts:
        raise ValueError("a playground must start with a line `# %% Title`")
    titles, codes = parts[::2], parts[1::2]
    if len(set(titles)) < len(titles):
        raise ValueError("each example in a playground needs a title of its own")
    return {title: code.strip() for title, code in zip(titles, codes, strict=True)}


def _block(token: Token, line: str) -> Block | None:
    margin = line.partition(token.markup)[0] if token.markup else ""
    match token.type:
        case "heading_open" if token.markup.startswith("#"):
            return Block("heading", line.lstrip("# "), token.markup)
        case "math_block" | "math_block_label":
            return Block("math", token.content, options={"label": token.info}, margin=margin)
        case "myst_target":
            return Block("target", options={"label": token.content})
        case "myst_line_comment":
            return Block("comment")
        case "fence" | "colon_fence" if directive := DIRECTIVE.match(token.info.strip()):
            body, options = token.content, {}
            while option := OPTION.match(body):
                options[option[1]] = option[2].strip()
                body = body[option.end() :]
            return Block(directive[1], body, directive[2], options, margin)
        case "fence":
            fence = f"{token.markup}{token.info}\n{token.content}{token.markup}"
            return Block("verbatim", fence, margin=margin)
    return None
