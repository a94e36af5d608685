"""Scan the bytes of a common or combined access log.

    host client - - [10/Oct/2024:13:55:36 +0200] "GET /a.html HTTP/1.1" 200 2326 "referrer" "agent"

Only lines of just this shape are read, with or without the host and what follows the size. Any
other is marked `ODD`, for the plain reader. Helpers return -1 where a line does not fit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels._jit import Floats, Integers, kernel, portable

Bytes = NDArray[np.uint8]
ODD = -1

_NEWLINE, _SPACE, _QUOTE, _DASH, _PLUS, _SLASH, _COLON, _DOT = b'\n "-+/:.'
_OPEN, _CLOSE, _COMMA, _BAR, _EQUALS, _TILDE, _ZERO, _NINE = b"[],|=~09"
_STAMP = len("[10/Oct/2024:13:55:36 +0200] ")
_MOST_DIGITS = 12  # in a size
# Short words are compared as numbers, a byte to a letter.
_GET, _PUT, _POST, _HEAD, _HTTP = (
    int.from_bytes(word, "big") for word in (b"GET ", b"PUT ", b"POST ", b"HEAD ", b" HTTP/")
)
_MONTHS = tuple(
    int.from_bytes(name, "big")
    for name in b"Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
)
_DAYS_BEFORE = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365)  # each month


class Scan(NamedTuple):
    """What a block's lines hold. Nothing but `key_of` has a meaning for an odd line."""

    starts: Integers  # where each line starts, and where one more would
    key_of: NDArray[np.int32]  # each line's place among the distinct keys, or ODD
    times: Floats
    sizes: Integers
    statuses: NDArray[np.int32]
    is_get: Bytes
    names: Bytes  # the distinct keys: for each, its host if there are hosts, and its URL, as lines


@kernel
def scan_lines(data: Bytes, ends: Integers, with_host: bool) -> Scan:
    """Read every line of a block, given where each ends."""
    n = ends.size
    starts, key_of = np.zeros(n + 1, np.int64), np.full(n, ODD, np.int32)
    times, sizes = np.zeros(n, np.float64), np.zeros(n, np.int64)
    statuses, is_get = np.zeros(n, np.int32), np.zeros(n, np.uint8)
    # Key k is names[bounds[k]:bounds[k + 1]]. `slots` is a hash table of the keys so far.
    names, bounds, n_keys = np.empty(data.size + 1, np.uint8), np.zeros(n + 1, np.int64), 0
    n_slots = 2
    while n_slots < 2 * n:
        n_slots *= 2
    slots = np.full(n_slots, -1, np.int32)

    for line in range(n):
        start, end = starts[line], ends[line]
        starts[line + 1] = end + 1
        quote = _opening_quote(data, start, end)
        if quote - _STAMP < start or end - quote < len('"GET / HTTP/2" 200 -'):
            continue
        time = _seconds(data, quote - _STAMP)
        url = _after_method(data, quote + 1)
        if time < 0 or url < 0:
            continue
        url_end = _end_of_url(data, url, end)
        status = _after_protocol(data, url_end, end)
        if url_end - url == 0 or (url_end - url == 1 and _at(data, url) == _DASH) or status < 0:
            continue
        code, size = _digits(data, status, 3), _size(data, status + 3, end)
        if code < 0 or size < 0 or _holds_another_request(data, status, end):
            continue

        # Write the key after the known ones. It stays there only if it is new.
        key_end = bounds[n_keys]
        if with_host:
            host, host_end = _host(data, start, quote - _STAMP)
            if host < 0:
                continue
            key_end = _append(names, key_end, data, host, host_end)
        key_end = _append(names, key_end, data, url, url_end)
        bounds[n_keys + 1] = key_end
        key_of[line] = _find_or_add(names, bounds, slots, n_keys)
        if key_of[line] == n_keys:
            n_keys += 1
        times[line], sizes[line], statuses[line] = time, size, code
        is_get[line] = _word(data, quote + 1, 4) == _GET
    return Scan(starts, key_of, times, sizes, statuses, is_get, names[: bounds[n_keys]].copy())


@portable
def _at(data: Bytes, i: int) -> np.int64:
    return np.int64(data[np.uint64(i)])  # an unsigned index spares numba a check


@portable
def _word(data: Bytes, start: int, length: int) -> np.int64:
    word = np.int64(0)
    for i in range(start, start + length):
        word = 256 * word + _at(data, i)
    return word


@portable
def _digits(data: Bytes, start: int, length: int) -> np.int64:
    number = np.int64(0)
    for i in range(start, start + length):
        if not _ZERO <= _at(data, i) <= _NINE:
            return np.int64(-1)
        number = 10 * number + _at(data, i) - _ZERO
    return number


@portable
def _opening_quote(data: Bytes, start: int, end: int) -> int:
    """The line's first quote, unless an earlier bracket than the time's may hold a time too."""
    bracket = -1
    for i in range(start, end - 1):
        if _at(data, i) == _OPEN and _ZERO <= _at(data, i + 1) <= _NINE:
            bracket = i
            break
        if _at(data, i) == _QUOTE:
            return -1
    quote = bracket + _STAMP
    return quote if bracket >= 0 and quote < end and _at(data, quote) == _QUOTE else -1


@portable
def _seconds(data: Bytes, i: int) -> float:
    """The time in "[10/Oct/2024:13:55:36 +0200] ", which starts at i."""
    if not (
        _at(data, i + 3) == _at(data, i + 7) == _SLASH
        and _at(data, i + 12) == _at(data, i + 15) == _at(data, i + 18) == _COLON
        and _at(data, i + 21) == _at(data, i + 28) == _SPACE
        and _at(data, i + 27) == _CLOSE
    ):
        return -1.0
    days = _days(_digits(data, i + 8, 4), _word(data, i + 4, 3), _digits(data, i + 1, 2))
    hour, minute = _digits(data, i + 13, 2), _digits(data, i + 16, 2)
    second, sign = _digits(data, i + 19, 2), _at(data, i + 22)
    zone_hours, zone_minutes = _digits(data, i + 23, 2), _digits(data, i + 25, 2)
    if days < 0 or not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60):
        return -1.0
    if not (0 <= zone_hours < 24 and 0 <= zone_minutes < 60 and sign in (_PLUS, _DASH)):
        return -1.0
    ahead = 60 * zone_hours + zone_minutes
    minute -= ahead if sign == _PLUS else -ahead
    return float(86_400 * days + 3600 * hour + 60 * minute + second)


@portable
def _days(year: np.int64, month_name: np.int64, day: np.int64) -> np.int64:
    """Days since 1970, until 2099: up to there every fourth year is a leap year."""
    month = 0
    while month < 12 and _MONTHS[month] != month_name:
        month += 1
    if month == 12 or not 1970 <= year <= 2099:
        return np.int64(-1)
    leap_day = 1 if year % 4 == 0 else 0
    length = _DAYS_BEFORE[month + 1] - _DAYS_BEFORE[month] + (leap_day if month == 1 else 0)
    if not 1 <= day <= length:
        return np.int64(-1)
    before_year = 365 * (year - 1970) + (year - 1969) // 4
    return before_year + _DAYS_BEFORE[month] + (leap_day if month > 1 else 0) + day - 1


@portable
def _after_method(data: Bytes, i: int) -> int:
    if _word(data, i, 4) in (_GET, _PUT):
        return i + 4
    return i + 5 if _word(data, i, 5) in (_POST, _HEAD) else -1


@portable
def _end_of_url(data: Bytes, i: int, end: int) -> int:
    """The first space, quote or control character. Bytes beyond ASCII may be in a URL."""
    while i < end and _at(data, i) > _SPACE and _at(data, i) != _QUOTE:
        i += 1
    return i


@portable
def _after_protocol(data: Bytes, i: int, end: int) -> int:
    """Where the status starts, after ' HTTP/1.1" '."""
    if end - i < len(' HTTP/2" 200 -') or _word(data, i, 6) != _HTTP:
        return -1
    version = i + 6
    i = version
    while i < end and (_ZERO <= _at(data, i) <= _NINE or _at(data, i) == _DOT):
        i += 1
    if i == version or end - i < len('" 200 -'):
        return -1
    return i + 2 if _at(data, i) == _QUOTE and _at(data, i + 1) == _SPACE else -1


@portable
def _size(data: Bytes, space: int, end: int) -> np.int64:
    """The number after a space. A dash is 0."""
    start = stop = space + 1
    while stop < end and _at(data, stop) != _SPACE:
        stop += 1
    if _at(data, space) != _SPACE or not 1 <= stop - start <= _MOST_DIGITS:
        return np.int64(-1)
    if stop - start == 1 and _at(data, start) == _DASH:
        return np.int64(0)
    return _digits(data, start, stop - start)


@portable
def _holds_another_request(data: Bytes, start: int, end: int) -> bool:
    """Whether '] "' comes again, as it does where two lines have run together."""
    brackets = False
    for i in range(start, end):  # with no branch in it, this loop takes many bytes at a time
        brackets |= data[np.uint64(i)] == _CLOSE
    if brackets:
        for i in range(start, end - 2):
            if _at(data, i) == _CLOSE and _at(data, i + 1) == _SPACE and _at(data, i + 2) == _QUOTE:
                return True
    return False


@portable
def _host(data: Bytes, start: int, bracket: int) -> tuple[int, int]:
    """The start and end of the first word, if just four plain words come before the time."""
    spaces, host_end = 0, -1
    for i in range(start, bracket):
        byte = _at(data, i)
        if byte == _SPACE:
            if i == start or _at(data, i - 1) == _SPACE:
                return -1, -1
            spaces += 1
            if spaces == 1:
                host_end = i
        elif byte < _SPACE or byte > _TILDE or byte in (_OPEN, _CLOSE, _COMMA, _BAR, _EQUALS):
            return -1, -1
    return (start, host_end) if spaces == 4 and _at(data, bracket - 1) == _SPACE else (-1, -1)


@portable
def _append(names: Bytes, at: int, data: Bytes, start: int, end: int) -> int:
    """Copy some bytes into `names` as a line, and return where that ends."""
    for i in range(end - start):
        names[np.uint64(at + i)] = data[np.uint64(start + i)]
    names[np.uint64(at + end - start)] = _NEWLINE
    return at + end - start + 1


@portable
def _find_or_add(names: Bytes, bounds: Integers, slots: NDArray[np.int32], newest: int) -> int:
    """The earlier key that equals the newest. If there is none, the newest, now in the table."""
    start, length = bounds[newest], bounds[newest + 1] - bounds[newest]
    digest = np.uint64(0xCBF29CE484222325)  # the FNV-1a hash
    for i in range(start, start + length):
        digest = (digest ^ np.uint64(_at(names, i))) * np.uint64(0x100000001B3)
    mask = slots.size - 1
    slot = np.int64((digest ^ (digest >> np.uint64(32))) & np.uint64(mask))
    while slots[slot] >= 0:
        key = slots[slot]
        if bounds[key + 1] - bounds[key] == length:
            same = 0
            while same < length and _at(names, bounds[key] + same) == _at(names, start + same):
                same += 1
            if same == length:
                return int(key)
        slot = (slot + 1) & mask
    slots[slot] = newest
    return newest
