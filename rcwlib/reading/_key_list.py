"""One key a line, which may also be a table of one column."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ._lines import Block
from ._names import KEYS, WEAK_KEYS, plain
from ._requests import Batch, Unreadable, show

QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_SHAPES = (re.compile(r"-?\d+"), re.compile(r"(/|https?://).*"), re.compile(r"\D*\d.*"))


def header_line(head: Block, name: str | None, header: bool | None) -> int:
    """The number of the line that names the column, or 0. Lines above it are a title."""
    first, lines = head
    filled = [(n, line.strip()) for n, line in enumerate(lines, first)]
    filled = [(n, line) for n, line in filled if line not in ("", '""')][:200] or [(first, "")]
    names = KEYS | WEAK_KEYS if name is None else {plain(name)}
    for i, (number, line) in enumerate(filled[:10] if header is not False else []):
        # Punctuation counts here: "/page" is a key, and "page" is a name.
        if plain(line) in names and (name or re.fullmatch(r'"?[^\W_][\w -]*"?', line)):
            below = [text for _, text in filled[i + 1 :]]
            if header is None and name is None and line in below:
                if i > 0:
                    break
                raise Unreadable(
                    f"line {number} is ambiguous: {show(line)} could be a header or a key. Pass "
                    "header=True or header=False"
                )
            prose = all(re.search(" |^#|^sep=", text) for _, text in filled[:i])
            set_apart = i > 0 and filled[i - 1][0] < number - 1
            if i == 0 or prose and (set_apart or not any(" " in text for text in below)):
                return number
    if name is not None:
        raise Unreadable(
            f"no column is named {name!r}: the file has one column, starting {show(filled[0][1])}"
        )
    return filled[0][0] if header else 0


def doubt_first(keys: list[str], notes: set[str]) -> None:
    """Warn when the first key is unlike all the others, as an unknown header would be."""
    first, *rest = keys[:200]
    if len(rest) >= 5 and any(
        not shape.fullmatch(first) and all(map(shape.fullmatch, rest)) for shape in _SHAPES
    ):
        notes.add(
            f"{show(first)} was read as a key but could be a header. Pass header=True or "
            "header=False"
        )


def key_batches(blocks: Iterable[Block], header: int, quoted: bool) -> Iterator[Batch]:
    """Yield the keys below line `header`. `quoted` applies CSV's rules for quotes."""
    for first, lines in blocks:
        skip = max(0, header + 1 - first)
        keys = list(map(str.strip, lines[skip:]))
        numbers = range(first + skip, first + len(lines))
        if all(keys) and not (quoted and '"' in "".join(keys)):
            yield Batch(numbers, keys)
            continue
        kept, texts, bad = [], [], []
        for number, key in zip(numbers, keys, strict=True):
            if quoted and key.startswith('"'):
                if not (match := QUOTED.fullmatch(key)):
                    bad.append((number, f"the quotes do not pair up in {show(key)}"))
                    continue
                key = match[1].replace('""', '"').strip()
            if key:
                kept.append(number)
                texts.append(key)
        yield Batch(kept, texts, None, bad)
