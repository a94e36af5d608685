"""Split a table's lines into cells, by the rules of CSV."""

import _csv
from collections.abc import Iterator
from functools import cache
from importlib.util import module_from_spec
from itertools import islice
from typing import Any, NamedTuple

from .._lines import SAMPLE, Block

_LONGEST_CELL = 131_072  # characters, as in Python's csv, unless max_line_length= is larger


class Row(NamedTuple):
    first: int  # line numbers: a quoted cell may span several lines
    last: int
    cells: list[str]  # with no white space around them
    stray_quote: bool = False  # if so, the whole line is the one cell


@cache
def _own_csv(longest_cell: int) -> Any:
    """A private copy of Python's CSV parser, as the public one has one limit for all its users."""
    module: Any = module_from_spec(_csv.__spec__)
    module.__loader__.exec_module(module)
    module.field_size_limit(longest_cell)
    return module


def split_rows(first: int, lines: list[str], delimiter: str, max_length: int = 0) -> Iterator[Row]:
    """The rows that are not blank. A stray quote costs its own line, and not those after it."""
    csv = _own_csv(max(max_length, _LONGEST_CELL))
    if delimiter == " ":  # which stands for any run of spaces
        lines = [line.rstrip(" ") for line in lines]
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[i] + "\n" for i in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                last = start + reader.line_num - 1
                row = Row(first + done, first + last, list(map(str.strip, cells)))
                done = last + 1
                if any(row.cells):
                    yield row
        except csv.Error:
            yield Row(first + done, first + done, [lines[done]], stray_quote=True)
            done += 1


def first_rows(block: Block, delimiter: str) -> list[Row]:
    """The rows from which a table is judged."""
    return list(islice(split_rows(block.first, block.every_line(), delimiter), SAMPLE))
