"""Read the usual numbers and dates. Any other text gives NaN, and is left to Python."""

import math

import numpy as np

from ...kernels._jit import Floats, Integers, portable, scanner
from .words import DASH, DOT, SPACE, ZERO, Bytes, at, is_digit, word

_PLUS, _SLASH, _COLON, _T, _Z = b"+/:TZ"
_NAMES = b"Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
_MONTHS = tuple(int.from_bytes(name, "little") for name in _NAMES)
_DAYS_BEFORE = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365)  # each month
_EXACT = 2**53  # a float holds every whole number below this


@scanner
def read_numbers(data: Bytes, starts: Integers, ends: Integers, mark: int, values: Floats) -> None:
    """Read digits, with decimals after the byte `mark`, exactly as `float` would."""
    for row in range(values.size):
        start, end = starts[row], ends[row]
        whole, i = _digits_from(data, start, end)
        values[row] = whole if 0 < i - start < 20 and i == end else math.nan
        if 0 < i - start < 16 and 0 < end - i < 16 and at(data, i) == mark:
            fraction, stop = _digits_from(data, i + 1, end)
            if stop == end:
                values[row] = _with_decimals(float(whole), float(fraction), end - i - 1)


@portable
def _digits_from(data: Bytes, i: int, end: int) -> tuple[np.uint64, int]:
    """The number that starts at i, and where it ends. It overflows from 20 digits on."""
    number = np.uint64(0)
    while i < end and is_digit(data, i):
        number = np.uint64(10) * number + np.uint64(at(data, i) - ZERO)
        i += 1
    return number, i


@portable
def _with_decimals(whole: float, fraction: float, places: int) -> float:
    """The float nearest to whole + fraction / 10**places, or NaN if rounding could miss it."""
    scale = 10.0**places
    if whole * scale + fraction < _EXACT:
        return (whole * scale + fraction) / scale  # only the division rounds
    # This rounds twice, but the first error is too small to change the second, as in epoch times.
    return whole + fraction / scale if 5.0**places <= whole else math.nan


@scanner
def read_dates(data: Bytes, starts: Integers, ends: Integers, values: Floats) -> None:
    for row in range(values.size):
        values[row] = seconds(data, starts[row], ends[row])


@portable
def seconds(data: Bytes, i: int, end: int) -> float:
    """Read 2024-10-31T13:55:36 or 31/Oct/2024:13:55:36, perhaps with decimals and a zone."""
    if end - i < len("2024-10-31T13:55:36"):
        return math.nan
    if at(data, i + 4) == at(data, i + 7) == DASH and at(data, i + 10) in (_T, SPACE):
        year = 100 * _two_digits(data, i) + _two_digits(data, i + 2)
        days, i = _days(year, _two_digits(data, i + 5), _two_digits(data, i + 8)), i + 11
    elif at(data, i + 2) == at(data, i + 6) == _SLASH and at(data, i + 11) == _COLON:
        year = 100 * _two_digits(data, i + 7) + _two_digits(data, i + 9)
        days, i = _days(year, _month(data, i + 3), _two_digits(data, i)), i + 12
    else:
        return math.nan
    hour, minute, second = _two_digits(data, i), _two_digits(data, i + 3), _two_digits(data, i + 6)
    is_clock = at(data, i + 2) == at(data, i + 5) == _COLON and i + 8 <= end
    if days < 0 or not is_clock or hour > 23 or minute > 59 or second > 59:
        return math.nan
    i, microseconds, digit_is_worth = i + 8, 0, 100_000
    if i + 1 < end and at(data, i) == DOT and is_digit(data, i + 1):
        i += 1
        while i < end and is_digit(data, i):
            microseconds += digit_is_worth * (at(data, i) - ZERO)
            i, digit_is_worth = i + 1, digit_is_worth // 10
    total = 86_400 * days + 3600 * hour + 60 * minute + second - _zone_seconds(data, i, end)
    return (total * 1e6 + microseconds) / 1e6


@portable
def _two_digits(data: Bytes, i: int) -> int:
    """A number below 100, or else one that is too large for any part of a date."""
    if is_digit(data, i) and is_digit(data, i + 1):
        return 10 * (at(data, i) - ZERO) + at(data, i + 1) - ZERO
    return 10_000


@portable
def _month(data: Bytes, i: int) -> int:
    for month in range(12):
        if _MONTHS[month] == np.int64(word(data, i, 3)):
            return month + 1
    return 0


@portable
def _days(year: int, month: int, day: int) -> int:
    """Days since 1970, or -1. Until 2099 every fourth year is a leap year."""
    if not (1970 <= year <= 2099 and 1 <= month <= 12):
        return -1
    leap_day = 1 if year % 4 == 0 else 0
    before = _DAYS_BEFORE[month - 1] + (leap_day if month > 2 else 0)
    if not 1 <= day <= _DAYS_BEFORE[month] + (leap_day if month > 1 else 0) - before:
        return -1
    return 365 * (year - 1970) + (year - 1969) // 4 + before + day - 1


@portable
def _zone_seconds(data: Bytes, i: int, end: int) -> float:
    """How far a zone such as Z, +02:00 or +0200 is ahead of UTC. No zone counts as UTC."""
    if i == end or (i + 1 == end and at(data, i) == _Z):
        return 0.0
    i += at(data, i) == SPACE
    if end - i != (6 if at(data, i + 3) == _COLON else 5) or at(data, i) not in (_PLUS, DASH):
        return math.nan
    hours, minutes = _two_digits(data, i + 1), _two_digits(data, end - 2)
    ahead = 3600.0 * hours + 60 * minutes if hours < 24 and minutes < 60 else math.nan
    return ahead if at(data, i) == _PLUS else -ahead
