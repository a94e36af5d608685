"""Open a file, find its format, and chain the steps that turn its bytes into batches."""

import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain
from typing import Any, NamedTuple

from .._runtime import COMPILES
from ._bytes import RECORD, read_chunks, refuse_bomb
from ._convert import Converter
from ._detect import detect, refuse_archive
from ._files import Source, name_of
from ._layout import Layout
from ._lines import Block, read_blocks
from ._options import Options
from ._refusals import Unreadable
from ._rows import Batch
from ._times import NumberClock
from .formats import oracle, parquet
from .formats._header import HEADER_ROWS

FEW_LINES = 60_000  # the plain reader reads these in less time than numba takes to start
_LINE_BYTES = 200  # this also limits how many bytes are read ahead
_SCANNED_LINES = 15_000  # at a time, so that Python's work for each block hardly counts
_FEW_FILES = 50  # for which detecting every file's format takes well under a second
# In a line of data: a quoted text or a word that has a slash or a number in it.
_VALUE = re.compile(r'"[^" ]*[/\d][^"]*"(?!:)|(?<![^\s",;|])[^\s",;|]*?(/|\d\d\d|\b\d)[^\s",;|]*')


class OpenLog(NamedTuple):
    """A file whose format is known, ready to be read."""

    layout: Layout
    converter: Converter
    batches: Iterator[Batch]
    start: bytes  # its first bytes, unpacked
    rows: int  # about how many it holds, if its length tells. Otherwise 0

    def has_own_clock(self) -> bool:
        """Whether the times are plain numbers, which may count from the file's own start."""
        return self.layout.kind == "oracleGeneral" or isinstance(self.converter.clock, NumberClock)


class Opener:
    """Opens the files of one call. It remembers their layouts, and how many lines they had."""

    def __init__(self, files: int) -> None:
        self.has_many_files, self.lines = files > _FEW_FILES, 0
        self.layouts: dict[Any, tuple[Layout, int]] = {}  # each with the length of its sample

    @contextmanager
    def open(
        self,
        source: Source,
        options: Options,
        warn: Callable[[str], None],
        advance: Callable[[int], object] | None = None,
    ) -> Iterator[OpenLog | None]:
        """A file with its format detected, or None if it is empty."""
        with open(source, "rb") if isinstance(source, str) else nullcontext(source) as file:
            chunks, is_packed = read_chunks(file, advance)
            start, converter = next(chunks), Converter(options)
            chunks = chain([start], chunks)
            name_on_disk = source if isinstance(source, str) and not is_packed else None
            size, rows = os.path.getsize(name_on_disk) if name_on_disk else 0, 0
            if start and (layout := oracle.detect(start, options)):
                batches = oracle.batches(chunks, options)
                yield OpenLog(layout, converter, batches, start, size // RECORD)
                return
            blocks: Iterator[Any]
            if start.startswith(parquet.MAGIC):
                blocks = parquet.read_arrays(name_on_disk or b"".join(chunks))
            else:
                refuse_archive(start)
                counts_every_line = not options.cacheable and options.first is None
                if is_packed and isinstance(source, str) and counts_every_line:
                    refuse_bomb(source, start, options.max_requests)
                # A file that is open as text has been decoded already.
                encoding = None if isinstance(file, io.TextIOBase) else options.encoding
                blocks = read_blocks(chunks, encoding, options.max_line_length, warn)
            first: Any = next(blocks, None)
            if first is None:
                yield None
                return
            blocks = chain([first], blocks)
            if isinstance(first, Block):
                rows = size * first.line_count // len(first.data)
                layout = self._detect(source, first, options)
                blocks = layout.wrapping.remove(blocks, options.max_line_length)
                if COMPILES and layout.has_scanner:
                    blocks = self._for_scanning(blocks, options)
            else:
                layout = parquet.detect(first, options)
            batches = map(converter.convert, layout.rows(blocks, options))
            yield OpenLog(layout, converter, batches, start, rows)

    def _detect(self, source: Source, block: Block, options: Options) -> Layout:
        """Detect a file's layout once. Among many files, those that start alike share one."""
        key = _outline(block) if self.has_many_files else id(source), repr(options.time)
        if key not in self.layouts or 2 * self.layouts[key][1] < len(block.sample):
            self.layouts[key] = detect(block, name_of(source), options), len(block.sample)
        return self.layouts[key][0]

    def _for_scanning(self, blocks: Iterator[Block], options: Options) -> Iterator[Block]:
        """Read ahead. If the call has many lines, join the blocks and mark them for a scanner."""
        held: list[Block] = []
        reads_ahead = options.first is None or options.first > FEW_LINES
        try:
            for block in blocks:
                held.append(block)
                self.lines += _weight(block)
                is_enough = self.lines > FEW_LINES and sum(map(_weight, held)) >= _SCANNED_LINES
                if is_enough or not reads_ahead:
                    yield from self._release(held)
                    held = []
        except Unreadable:
            yield from self._release(held)  # what came before may be all that `first=` wants
            raise
        yield from self._release(held)

    def _release(self, blocks: list[Block]) -> Iterator[Block]:
        if self.lines <= FEW_LINES or not blocks:
            yield from blocks
            return
        joined = Block(blocks[0].first, b"\n".join(block.data for block in blocks), True)
        joined.line_count = sum(block.line_count for block in blocks)
        yield joined


def _weight(block: Block) -> int:
    """A block's lines, of which long ones count as several."""
    return max(block.line_count, len(block.data) // _LINE_BYTES)


def _outline(block: Block) -> tuple[Any, ...]:
    """What files of one layout share: the first line but for its values, and any header."""
    first = _VALUE.sub(lambda value: "0" if value[0].isdecimal() else "?", block.sample[0])
    numbered = enumerate(block.every_line()[:HEADER_ROWS])
    return first, *((i, line) for i, line in numbered if not _VALUE.search(line))
