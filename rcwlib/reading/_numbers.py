"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import MAX_SIZE
from ._spans import Spans, Texts, distinct

NUMBER = re.compile(r"[-+]?(?:\d[\d.,'’ \xa0\u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?")
ROUND_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]000")  # a whole number with either decimal mark
UNREADABLE = -1
_OTHER_MARK = {".": ",", ",": "."}
_MISSING = ("", "-", "-1", "-1.0", "NULL", "null", "\\N")
# With each decimal mark, a number whose thousands are set off.
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,'’ \xa0\u202f]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.'’ \xa0\u202f]\d{3})+(?:,\d*)?"),
}


def parse_each(parse: Callable[[str], Any], texts: Texts, dtype: type) -> NDArray[Any]:
    """Parse a column, each distinct text once: a log repeats its times, methods and statuses."""
    different, positions = distinct(texts)
    return np.fromiter(map(parse, different), dtype, len(different))[positions]


def not_digits(texts: Texts) -> list[str]:
    """The texts that are more than digits, and so may show a decimal mark."""
    if isinstance(texts, Spans):
        return list(texts[np.isnan(texts.whole_numbers)])
    return [] if "".join(texts).isdecimal() else [text for text in texts if not text.isdecimal()]


def real(text: str, mark: str = ".") -> float:
    """A number with this decimal mark, or NaN."""
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-\d{mark}]", "", text)
    try:
        return float(text.replace(mark, "."))
    except ValueError:
        return math.nan


def reals(texts: Texts, mark: str | None) -> NDArray[np.float64]:
    """A column of numbers, with NaN for what is unreadable. With None, no row has a mark."""
    if isinstance(texts, Spans):
        values = texts.numbers(mark) if mark else texts.whole_numbers.copy()
        values[np.isnan(values)] = reals(list(texts[np.isnan(values)]), mark)
        return values
    if mark != ",":
        try:
            return np.fromiter(map(float, texts), np.float64, len(texts))
        except ValueError:
            pass
    return parse_each(lambda text: real(text, mark or "."), texts, np.float64)


def counts(texts: Texts, missing: int, unit: int = 1, mark: str = ".") -> NDArray[np.int64]:
    """A column of bytes or requests, with `UNREADABLE` for what is not a count.

    Logs write "-", -1, NULL or nothing where they have none, and those give `missing`. The
    texts count a `unit` such as 1000, and may have decimals after `mark`.
    """
    if unit == 1 and isinstance(texts, Spans):
        numbers = texts.whole_numbers.copy()
        others = np.flatnonzero(~(numbers <= MAX_SIZE))
        if len(others):
            numbers[others] = parse_each(
                lambda text: _count(text, missing, 1, mark), texts[others], np.int64
            )
        return numbers.astype(np.int64)
    if unit == 1:
        try:
            values = np.fromiter(map(int, texts), np.int64, len(texts))
            if ((values >= 0) & (values <= MAX_SIZE)).all():
                return values
        except (ValueError, OverflowError):
            pass
    return parse_each(lambda text: _count(text, missing, unit, mark), texts, np.int64)


def mark_of_counts(texts: list[str]) -> str | None:
    """The decimal mark that most of these counts imply. None has thousandths, so 1.200 is 1200."""
    votes = []
    for text in set(texts):
        marks = re.findall("[.,]", text)
        if marks and NUMBER.fullmatch(text) and not ROUND_THOUSANDS.fullmatch(text):
            other = _OTHER_MARK[marks[-1]]
            votes.append(other if _GROUPED[other].fullmatch(text) else marks[-1])
    return max(".,", key=votes.count) if votes else None


def _count(text: str, missing: int, unit: int, mark: str) -> int:
    if text in _MISSING:
        return missing
    value = float(text) if text.isdecimal() else real(text, mark)
    if math.isnan(value):
        value = real(text, _OTHER_MARK[mark])
    if unit > 1:
        value = round(value * unit, 0)
    return int(value) if 0 <= value <= MAX_SIZE and value.is_integer() else UNREADABLE
