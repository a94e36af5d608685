"""Find the cells in lines of delimited text: a table, a W3C log, or a list of keys.

A line is *odd*, and left to the plain reader, unless it has just the usual cells. So are comments,
and lines with a control character or a quote that stays open.
"""

import numpy as np
from numpy.typing import NDArray

from ...kernels._jit import Integers, IntegerTable, portable, scanner
from .words import DASH, NEWLINE, QUOTE, SPACE, Bytes, at, find, is_digit

UNUSED = -1
_HASH, _PERCENT, _SLASH, _FIRST_LETTER, _LAST_LETTER = b"#%/Az"


@scanner
def split_delimited(
    data: Bytes,
    delimiter: int,
    has_quotes: bool,
    places: Integers,
    starts: IntegerTable,
    ends: IntegerTable,
    line_starts: Integers,
    is_odd: NDArray[np.bool_],
) -> None:
    """Fill in the last four arrays. Column c goes to row `places[c]` of `starts` and `ends`.

    Row 0 is that of the keys.
    """
    for line in range(is_odd.size):
        i = _after_spaces(data, line_starts[line])
        odd = _may_be_comment(data, i)
        for column in range(places.size):
            if column > 0:
                if at(data, i) != delimiter:
                    odd = True
                    break
                i = _after_spaces(data, i + 1)
            place = places[column]
            if has_quotes and at(data, i) == QUOTE:
                start, end = i + 1, find(data, i + 1, QUOTE)
                while place == UNUSED and at(data, end) == at(data, end + 1) == QUOTE:
                    end = find(data, end + 2, QUOTE)  # two quotes stand for one
                odd |= at(data, end) != QUOTE
                i = end + (at(data, end) == QUOTE)
            else:
                start, end = i, find(data, i, delimiter)
                odd |= delimiter == SPACE and start == end  # the line has ended early
                i = end
            if place != UNUSED:
                if start < end and not (_is_plain(data, start) and _is_plain(data, end - 1)):
                    start, end = _stripped(data, start, end)
                    odd |= _has_odd_edge(data, start, end)
                odd |= place == 0 and end - start <= (at(data, start) == DASH)  # no key
                starts[place, line], ends[place, line] = start, end
        if delimiter == SPACE:
            i = _after_spaces(data, i)
        is_odd[line] = odd or at(data, i) != NEWLINE
        while at(data, i) != NEWLINE:
            i += 1
        line_starts[line + 1] = i + 1


@portable
def _after_spaces(data: Bytes, i: int) -> int:
    while at(data, i) == SPACE:
        i += 1
    return i


@portable
def _may_be_comment(data: Bytes, i: int) -> bool:
    """Whether a line starts with "// ", or with # or % and is more than a tag such as #python."""
    if at(data, i) != _HASH and at(data, i) != _PERCENT:
        return at(data, i) == _SLASH and at(data, i + 1) == _SLASH and at(data, i + 2) == SPACE
    end = i + 1
    while is_digit(data, end) or _FIRST_LETTER <= at(data, end) <= _LAST_LETTER:
        end += 1
    return end == i + 1 or at(data, end) != NEWLINE


@portable
def _is_plain(data: Bytes, i: int) -> bool:
    """Whether a byte is ASCII, and neither white space nor a quote."""
    return QUOTE < at(data, i) < 0x80


@portable
def _stripped(data: Bytes, start: int, end: int) -> tuple[int, int]:
    start = _after_spaces(data, start)
    while start < end and at(data, end - 1) == SPACE:
        end -= 1
    return start, end


@portable
def _has_odd_edge(data: Bytes, start: int, end: int) -> bool:
    """Whether a cell ends in a quote, or may have one of Unicode's other spaces at either end."""
    for i in (start, max(start, end - 3), max(start, end - 2)):
        if 256 * at(data, i) + at(data, i + 1) in (0xC285, 0xC2A0, 0xE19A, 0xE280, 0xE281, 0xE380):
            return True
    return at(data, end - 1) == QUOTE
