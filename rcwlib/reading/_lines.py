"""From chunks of bytes to numbered blocks of lines."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ._bytes import CHUNK
from ._requests import Unreadable

Block = tuple[int, list[str]]  # the number of the first line, and the lines

CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]+")

_MARKS = {  # UTF-32 comes first because its mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# "surrogateescape" parks a byte that is not UTF-8 at U+DC00 plus its value.
_PARKED = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256)}


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or else UTF-16's zero in every other byte."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(len(start[:4096]) / 8, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def blocks(
    chunks: Iterable[bytes], encoding: str | None, max_length: int, max_blank: int, notes: set[str]
) -> Iterator[Block]:
    """Yield the lines of each chunk, unless all are blank. LF, CRLF and CR each end a line."""
    number, unfinished, blank = 1, "", 0
    for text in _decode(chunks, encoding, notes):
        text = unfinished + text
        lines = text.split("\n")
        if max(map(len, lines)) > max_length:
            number += next(i for i, line in enumerate(lines) if len(line) > max_length)
            raise Unreadable(
                f"line {number} is longer than {max_length:,} characters. If the file is a trace, "
                "raise max_line_length="
            )
        unfinished = lines.pop()
        if text[: len(text) - len(unfinished)].strip():
            yield number, lines
        elif (blank := blank + len(lines)) > max_blank:
            raise Unreadable(f"the file has more than {max_blank:,} blank lines")
        number += len(lines)


def _decode(chunks: Iterable[bytes], encoding: str | None, notes: set[str]) -> Iterator[str]:
    errors = "strict" if encoding else "surrogateescape"
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
    newlines = io.IncrementalNewlineDecoder(decoder, translate=True)
    number = 1
    for chunk in chain(chunks, [b""]):
        last = len(chunk) < CHUNK
        try:
            text = newlines.decode(chunk, final=last)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                before = error.object[: error.start]
                number += before.decode(error.encoding, "replace").count("\n")
            raise Unreadable(
                f"line {number} is not {encoding} text: the file is damaged or truncated, or "
                "needs another encoding="
            ) from None
        if not text.isascii():
            text = text.replace("\ufeff", "")  # files joined with cat keep a mark each
            if _PARKED.search(text):
                text = text.translate(_WINDOWS_1252)
                notes.add(
                    "bytes that are not UTF-8 were read as Windows-1252. If keys are misspelled, "
                    "pass encoding="
                )
        if last:
            yield text.removesuffix("\x1a") + "\n"  # DOS ends a file with Ctrl-Z
            return
        number += text.count("\n")
        yield text
