"""Split a block with a compiled scanner, and put its odd lines back from the plain reader."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .._lines import Block
from .._rows import Fields, Rows
from .._spans import Spans, padded
from ..scanners.delimited import UNUSED, split_delimited


class Scan:
    """The cells of some columns in every line of a block. Those of odd lines mean nothing."""

    def __init__(
        self, block: Block, columns: Sequence[int], scanner: Callable[..., None], *settings: object
    ) -> None:
        self.first, self.data, count = block.first, padded(block.data, b"\n"), block.line_count
        starts, ends = np.zeros((2, len(columns), count), np.int64)
        self.line_starts, self.is_odd = np.zeros(count + 1, np.int64), np.empty(count, bool)
        scanner(self.data, *settings, starts, ends, self.line_starts, self.is_odd)
        self.cells = {c: Spans(self.data, starts[i], ends[i]) for i, c in enumerate(columns)}

    def odd_lines(self) -> tuple[list[int], list[str]]:
        """The numbers and the texts of the odd lines that are not blank."""
        odd = np.flatnonzero(self.is_odd)
        texts = Spans(self.data, self.line_starts[odd], self.line_starts[odd + 1] - 1)
        lines = zip((self.first + odd).tolist(), texts, strict=True)
        filled = {number: text for number, text in lines if text.strip()}
        return list(filled), list(filled.values())

    def merge(self, odd: Rows) -> Rows:
        """All the rows of the block, given those that the plain reader made of the odd lines."""
        places = np.array(odd.lines, np.int64) - self.first
        is_row = ~self.is_odd
        is_row[places] = True
        kept = slice(None) if is_row.all() else is_row
        lines = np.arange(self.first, self.first + len(is_row), dtype=np.int64)[kept]

        def column(i: int) -> Spans:
            if len(places):
                return self.cells[i].replaced(places, list(odd.column(i)))[kept]
            return self.cells[i][kept]

        return replace(odd, lines=lines, column=column, unchecked=lines.searchsorted(odd.lines))


def scan_delimited(
    block: Block, fields: Fields, names: Sequence[str], delimiter: str, has_quotes: bool
) -> Scan:
    """Scan lines that have a cell for each of the names."""
    key = fields.at["key"][0]
    used = [key, *{column for columns in fields.at.values() for column in columns} - {key}]
    places = np.full(len(names), UNUSED, np.int64)
    places[used] = range(len(used))
    scan = Scan(block, used, split_delimited, ord(delimiter), has_quotes, places)
    if names[key]:  # files that were joined repeat their header
        scan.is_odd[scan.cells[key].rows_equal_to(names[key])] = True
    return scan
