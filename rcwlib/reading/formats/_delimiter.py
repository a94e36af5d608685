"""Find a table's delimiter, by splitting its first rows with each of the usual marks."""

import re
from collections import Counter
from typing import NamedTuple

from .._lines import SAMPLE, Block
from .._names import KEYS, KNOWN, named
from .._refusals import Unreadable, show
from ._cells import Row, first_rows
from ._header import HEADER_ROWS

_MARKS = "\t;,|"
_RARER = 3  # a mark that is this many times rarer than another is only the text in a cell
_COMMA_OUTSIDE_NUMBER = re.compile(r"\D,|,\D")


class Fit(NamedTuple):
    """How well a mark splits the rows. In a comparison the header counts first."""

    gives_header: bool
    share_alike: float  # of the rows, those with the commonest number of cells


_NO_FIT = Fit(False, 0)


def find_delimiter(block: Block) -> str | None:
    """The delimiter that splits a header, or else most rows. None means a single column."""
    fits = {mark: _fit(first_rows(block, mark)) for mark in _MARKS}
    best = max(fits.values())
    if best == _NO_FIT:
        return None
    return _break_tie([mark for mark in _MARKS if fits[mark] == best], block)


def _fit(rows: list[Row]) -> Fit:
    widths = [len(row.cells) for row in rows if len(row.cells) > 1]
    if not widths:
        return _NO_FIT
    share_alike = max(Counter(widths).values()) / len(rows)
    if _shows_header(rows):
        return Fit(True, share_alike)
    # Under a header of one word, such as "url", the marks are part of the keys.
    top = rows[0].cells
    is_one_column = len(top) == 1 and re.fullmatch(KEYS, top[0].casefold())
    splits_most_rows = len(widths) > len(rows) / 2
    return Fit(False, share_alike) if splits_most_rows and not is_one_column else _NO_FIT


def _shows_header(rows: list[Row]) -> bool:
    """Whether the first row starts with a key's name, or an early row has two known names."""
    top = rows[0].cells
    if len(top) > 1 and named(KEYS, top[0]):
        return True
    for row in rows[:HEADER_ROWS]:
        known = [cell for cell in row.cells if cell[:1].isalpha() and named(KNOWN, cell)]
        if len(known) > 1:
            return True
    return False


def _break_tie(marks: list[str], block: Block) -> str:
    """Choose among marks that fit equally well, or refuse the file."""
    if "\t" in marks:  # cells hold commas far more often than tabs
        return "\t"
    lines = block.data.decode().lstrip().split("\n", SAMPLE)[:SAMPLE]
    most = max(lines[0].count(mark) for mark in marks)
    marks = [mark for mark in marks if _RARER * lines[0].count(mark) >= most]
    if len(marks) == 1:
        return marks[0]
    if marks == [";", ","] and not _COMMA_OUTSIDE_NUMBER.search("\n".join(lines)):
        return ";"  # the commas are decimal marks
    fault = f"both {marks[0]!r} and {marks[1]!r} split {show(lines[0])} evenly"
    message = f"the delimiter is ambiguous: {fault}. Pass delimiter="
    raise Unreadable(message, "delimiter", rows=zip(lines))
