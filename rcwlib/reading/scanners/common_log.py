"""Find the fields in the lines of a common or combined access log.

    host client - - [10/Oct/2024:13:55:36 +0200] "GET /a.html HTTP/1.1" 200 2326 "referrer" "agent"

A line is *odd*, and left to the plain reader, unless it has just this shape. The host and what
follows the size may be missing.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...kernels._jit import Integers, IntegerTable, portable, scanner
from .values import seconds
from .words import DASH, DOT, NEWLINE, QUOTE, SPACE, Bytes, at, find, is_digit, word

ROLES = ("key", "time", "method", "status", "size", "host")  # the rows of `starts` and `ends`
_OPEN, _CLOSE, _COMMA, _BAR, _EQUALS, _TILDE, _A, _Z = b"[],|=~AZ"
_BEFORE_REQUEST = np.uint64(int.from_bytes(b'] "', "little"))
_PROTOCOL = np.uint64(int.from_bytes(b" HTTP/", "little"))


@scanner
def split_log(
    data: Bytes,
    has_host: bool,
    starts: IntegerTable,
    ends: IntegerTable,
    line_starts: Integers,
    is_odd: NDArray[np.bool_],
) -> None:
    """Fill in the last four arrays."""
    for line in range(is_odd.size):
        start = line_starts[line]
        end, requests = _end_of_line(data, start)
        line_starts[line + 1], is_odd[line] = end + 1, True
        method = find(data, start, QUOTE) + 1
        time, time_end = method - len('10/Oct/2024:13:55:36 +0200] "'), method - len('] "')
        if requests != 1 or time <= start or not _is_first_time(data, start, time, time_end):
            continue
        url = _after_capitals(data, method) + 1
        if url == method + 1 or at(data, url - 1) != SPACE:
            continue
        url_end, status = find(data, url, SPACE), find(data, url, QUOTE) + 2
        if url_end - url <= (at(data, url) == DASH) or not _is_protocol(data, url_end, status - 2):
            continue
        if _after_digits(data, status) != status + 3 or at(data, status + 3) != SPACE:
            continue
        size = status + 4
        size_end = size + 1 if at(data, size) == DASH else _after_digits(data, size)
        host_end = _end_of_host(data, start, time - 1) if has_host else start
        if size == size_end or at(data, size_end) not in (SPACE, NEWLINE) or host_end < 0:
            continue
        starts[0, line], ends[0, line] = url, url_end
        starts[1, line], ends[1, line] = time, time_end
        starts[2, line], ends[2, line] = method, url - 1
        starts[3, line], ends[3, line] = status, status + 3
        starts[4, line], ends[4, line] = size, size_end
        starts[5, line], ends[5, line] = start, host_end
        is_odd[line] = False


@portable
def _end_of_line(data: Bytes, i: int) -> tuple[int, int]:
    """Where a line ends, and how often it has '] "'. Lines that have run together have it twice."""
    i, requests = find(data, i, _CLOSE), 0
    while at(data, i) != NEWLINE:
        requests += word(data, i, 3) == _BEFORE_REQUEST
        i = find(data, i + 1, _CLOSE)
    return i, requests


@portable
def _is_first_time(data: Bytes, i: int, time: int, time_end: int) -> bool:
    """Whether a time stands in brackets before the request, and no earlier bracket may hold one."""
    if word(data, time_end, 3) != _BEFORE_REQUEST or math.isnan(seconds(data, time, time_end)):
        return False
    i = find(data, i, _OPEN)
    while i < time and not is_digit(data, i + 1):
        i = find(data, i + 1, _OPEN)
    return i == time - 1


@portable
def _after_capitals(data: Bytes, i: int) -> int:
    while _A <= at(data, i) <= _Z:
        i += 1
    return i


@portable
def _after_digits(data: Bytes, i: int) -> int:
    while is_digit(data, i):
        i += 1
    return i


@portable
def _is_protocol(data: Bytes, i: int, quote: int) -> bool:
    """Whether ' HTTP/1.1' or the like runs from i to a quote that a space follows."""
    if quote - i <= len(" HTTP/") or word(data, i, 6) != _PROTOCOL:
        return False
    i += len(" HTTP/")
    while is_digit(data, i) or at(data, i) == DOT:
        i += 1
    return i == quote and at(data, i) == QUOTE and at(data, i + 1) == SPACE


@portable
def _end_of_host(data: Bytes, start: int, bracket: int) -> int:
    """The end of the first word if just four plain words come before the time, and otherwise -1."""
    spaces = 0
    for i in range(start, bracket):
        byte = at(data, i)
        if byte > _TILDE or byte in (_OPEN, _CLOSE, _COMMA, _BAR, _EQUALS):
            return -1
        spaces += byte == SPACE and i > start and at(data, i - 1) != SPACE
    is_usual = spaces == 4 and at(data, start) != SPACE and at(data, bracket - 1) == SPACE
    return find(data, start, SPACE) if is_usual else -1
