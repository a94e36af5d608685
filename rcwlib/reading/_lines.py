"""From chunks of bytes in any encoding to numbered blocks of lines."""

import codecs
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, dropwhile

import numpy as np

from ._refusals import Unreadable

SAMPLE = 200  # rows from which a format is judged: enough for popular objects to repeat
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]+")  # characters that text does not hold

_SMALLEST_BLOCK = 2**16  # bytes, so that the first block makes a fair sample
# A small compressed file can unpack to billions of blank lines or zeros.
_MAX_BLANK_LINES = 10_000_000
_MAX_ZEROS = 2**32
# The longest byte-order mark comes first.
_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_BYTE_ORDER_MARK = "\ufeff"
# "surrogateescape" parks a byte that is not UTF-8 at U+DC00 plus its value.
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256)}


@dataclass
class Block:
    """Some thousands of whole lines."""

    first: int  # the number of the first line, from 1
    data: bytes  # UTF-8, with "\n" between the lines and none after the last
    is_worth_scanning: bool = False  # whether the log is long enough to pay for compiled code

    @cached_property
    def line_count(self) -> int:
        return 1 + int(np.count_nonzero(np.frombuffer(self.data, np.uint8) == ord("\n")))

    def since(self, number: int) -> "Block":
        """The block without the lines before this one."""
        if number <= self.first:
            return self
        rest = self.data.split(b"\n", number - self.first)[number - self.first :]
        return replace(self, first=number, data=b"".join(rest))

    def every_line(self) -> list[str]:
        return self.data.decode().split("\n")

    def lines(self) -> tuple[Sequence[int], list[str]]:
        """The numbers and the texts of the lines that are not blank."""
        texts = self.every_line()
        if all(map(str.strip, texts)):
            return range(self.first, self.first + len(texts)), texts
        numbers = [number for number, text in enumerate(texts, self.first) if text.strip()]
        return numbers, [text for text in texts if text.strip()]

    @cached_property
    def sample(self) -> list[str]:
        """The first lines that are not blank, from which a file's format is judged."""
        return self.lines()[1][:SAMPLE]

    def is_blank(self) -> bool:
        return not re.search(rb"[!-~]", self.data) and not self.data.decode().strip()


def mostly(test: Callable[[str], object], texts: Sequence[str]) -> bool:
    """Whether over half of the texts pass a test. A few odd lines must not decide a format."""
    return 2 * sum(1 for text in texts if test(text)) > len(texts)


def read_blocks(
    chunks: Iterator[bytes], encoding: str | None, max_length: int, warn: Callable[[str], None]
) -> Iterator[Block]:
    """The file's lines, from the first block that is not blank. LF, CRLF and CR each end a line."""
    blocks = _blocks(_as_utf8(chunks, encoding, warn), max_length)
    blocks = dropwhile(Block.is_blank, blocks)
    first = next(blocks, None)
    if first is None:
        return
    try:
        while len(first.data) < _SMALLEST_BLOCK and (more := next(blocks, None)):
            first = Block(first.first, first.data + b"\n" + more.data)
    except Unreadable:
        yield first  # what came before the fault may be all that `first=` wants
        raise
    yield first
    yield from blocks


def _blocks(chunks: Iterator[bytes], max_length: int) -> Iterator[Block]:
    number, unfinished, blank_lines = 1, b"", 0
    try:
        for chunk in chunks:
            end = chunk.rfind(b"\n")
            if end >= 0:
                block = Block(number, unfinished + memoryview(chunk)[:end])
                _refuse_long_lines(block, max_length)
                count = block.line_count
                number += count
                blank_lines += count if block.is_blank() else 0
                if blank_lines > _MAX_BLANK_LINES:
                    raise Unreadable(f"the file has more than {_MAX_BLANK_LINES:,} blank lines")
                yield block
                unfinished = b""
            unfinished += chunk[end + 1 :]
            _refuse_long_lines(Block(number, unfinished), max_length)
    except UnicodeDecodeError as error:
        number += error.object[: error.start].decode(error.encoding, "replace").count("\n")
        cause = "the file is damaged, truncated or compressed, or needs another encoding="
        raise Unreadable(
            f"line {number} is not {error.encoding} text: {cause}", "encoding"
        ) from None
    if unfinished:
        yield Block(number, unfinished.removesuffix(b"\x1a"))  # DOS ends a file with Ctrl-Z


def _refuse_long_lines(block: Block, limit: int) -> None:
    """Refuse a line of over `limit` characters. Jumping by that much spares most lines a look."""
    data, start = block.data, 0
    while len(data) - start > limit:
        end = data.rfind(b"\n", start, start + limit + 1)
        if end < 0:  # too many bytes, but the limit counts characters
            end = data.find(b"\n", start)
            end = len(data) if end < 0 else end
            if len(data[start:end].decode()) > limit:
                number = block.first + data.count(b"\n", 0, start)
                fault = f"line {number} is longer than {limit:,} characters"
                advice = "If the file is a trace, raise max_line_length="
                raise Unreadable(f"{fault}. {advice}", "max_line_length")
        start = end + 1


def _as_utf8(
    chunks: Iterator[bytes], encoding: str | None, warn: Callable[[str], None]
) -> Iterator[bytes]:
    """The text as valid UTF-8, with "\\n" for every line end."""
    start = _skip_leading_zeros(chunks)
    encoding = _evident_encoding(start) or encoding
    errors = "strict" if encoding else "surrogateescape"
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
    newlines = io.IncrementalNewlineDecoder(decoder, translate=True)

    def recode(chunk: bytes, final: bool = False) -> bytes:
        text = newlines.decode(chunk, final)
        text = text.replace(_BYTE_ORDER_MARK, "")  # files joined by cat keep a mark each
        try:
            return text.encode()
        except UnicodeEncodeError:
            warn("text that is not UTF-8 was read as Windows-1252: see encoding=")
            return text.translate(_WINDOWS_1252).encode()

    for chunk in chain([start], chunks):
        can_pass = encoding in (None, "utf-8") and newlines.getstate() == (b"", 0)
        if can_pass and chunk.isascii() and b"\r" not in chunk:
            yield chunk
        else:
            yield recode(chunk)
    yield recode(b"", final=True)


def _skip_leading_zeros(chunks: Iterator[bytes]) -> bytes:
    """The first chunk, past the zeros that rotation by copytruncate leaves at a file's start."""
    start, zeros = next(chunks), 0
    while start.startswith(bytes(4)):  # UTF-32 starts with three zeros at most
        zeros += len(start)
        start = start.lstrip(b"\0") + next(chunks, b"")
        if not start or zeros > _MAX_ZEROS:
            raise Unreadable("the file is binary, with nothing but zeros", kind="no log")
    return start


def _evident_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or that the zeros of UTF-16 give away."""
    for name in _ENCODINGS:
        if start.startswith(_BYTE_ORDER_MARK.encode(name)):
            return name
    # In UTF-16, each Latin letter has a zero byte, and always on the same side. Allow for text
    # that is three quarters in another script, and for a few zeros on the wrong side.
    head = start[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and max(even, odd) > 8 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
