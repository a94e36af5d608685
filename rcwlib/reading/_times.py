"""Times as people write them, turned into seconds."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
from numpy.typing import NDArray

from ._requests import Unreadable, show

PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9, "d": 1 / 86_400}
_EPOCHS = (631_152_000, 4_102_444_800)  # 1990 to 2100: where a unit may be inferred from size
_LARGEST = 1e11  # seconds, beyond the year 5000
_MONTHS = "january february march april may june july august september october november december"
_MONTH = {name[:n]: i for i, name in enumerate(_MONTHS.split(), 1) for n in (3, 4, 9)}

_NUMBER = re.compile(r"[-+]?(?:\d[\d.,'’ \xa0\u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,'’ \xa0\u202f]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.'’ \xa0\u202f]\d{3})+(?:,\d*)?"),
}
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_COMPACT = re.compile(r"((?:19|20)\d{6})T?(\d{6}Z?)")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:[0-5]\d(?:[.,]\d+)?(?:Z|[-+]\d\d:?\d\d)?")
_1970 = datetime(1970, 1, 1)
_DATE = re.compile(
    r"""\[? (?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s)?
    (\d{1,4}|[a-z]{3,9}) ([-/.]|\s) (\d\d?|[a-z]{3,9}) (?:[-/.]|,?\s) (\d{1,4})
    (?: (?:[T:]|,?\s) (\d\d?):(\d\d) (?::(\d\d(?:[.,]\d+)?))? \s?([ap]m)? )?
    \s?(?:Z|UTC|GMT)? (?:([-+])(\d\d):?(\d\d)?)? \]?""",
    re.IGNORECASE | re.VERBOSE,
)


class MonthFirst(Exception):
    """Earlier dates were read day first, and a later one shows that to be wrong."""


def looks_like_time(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text) or _DATE.fullmatch(text) or _COMPACT.fullmatch(text))


class Clock:
    """Reads one column of times, holding to what its first rows show about their form."""

    def __init__(self, date_order: str | None, unit: str | None, decimal: str | None) -> None:
        self.date_order = date_order
        self.unit = unit
        self.decimal = decimal
        self.column = ""  # its name may give the unit
        self.delimiter = ","  # semicolons go with decimal commas
        self._parse: Callable[[str], float] | None = None
        self._dates = False
        self._range = (-_LARGEST, _LARGEST)
        self._day_first_seen = False
        self._ambiguous: str | None = None

    def seconds(self, texts: list[str]) -> NDArray[np.float64]:
        """Seconds for each text, or NaN where it is unreadable."""
        if self._parse is None and texts:
            self._choose(texts)
        elif not (self._dates or self.decimal) and re.search("[.,]", "".join(texts)):
            self.decimal = self._decimal_mark([t for t in texts if _NUMBER.fullmatch(t.strip())])
        values = None
        if not self._dates and self.decimal != ",":
            with suppress(ValueError):  # plain numbers, the common case
                values = np.fromiter(map(float, texts), np.float64, len(texts))
        if values is None:
            parsed = {text: self._one(text) for text in dict.fromkeys(texts)}
            values = np.fromiter(map(parsed.__getitem__, texts), np.float64, len(texts))
        if not self._dates:
            with np.errstate(over="ignore"):
                values /= PER_SECOND[self.unit or "s"]
            values[(values < self._range[0]) | (values > self._range[1])] = np.nan
        return values

    def finish(self) -> None:
        if self._ambiguous and not self._day_first_seen:
            raise Unreadable(
                f"the date order is ambiguous: {show(self._ambiguous)} could have the day or the "
                "month first. Pass date_order='dmy' or date_order='mdy'"
            )

    def _one(self, text: str) -> float:
        try:
            return self._parse(" ".join(text.split())) if self._parse else math.nan
        except Unreadable:
            raise
        except (ValueError, OverflowError):
            return math.nan

    def _choose(self, texts: list[str]) -> None:
        """Settle whether the column holds dates or numbers, and the numbers' mark and unit."""
        times = [text for text in map(str.strip, texts) if looks_like_time(text)]
        numbers = [
            text
            for text in times
            if _NUMBER.fullmatch(text)
            and not _DATE.fullmatch(text)
            and (self.unit or not _COMPACT.fullmatch(text))
        ]
        if not times:
            return
        if 2 * len(numbers) < len(times):
            self._parse, self._dates = self._date, True
            return
        self._parse = self._number
        self.decimal = self.decimal or self._decimal_mark(numbers)
        if self.unit is None:
            values = sorted(x for x in map(self._one, numbers) if not math.isnan(x))
            self.unit = self._unit(values or [0.0])

    def _decimal_mark(self, numbers: list[str]) -> str | None:
        marked = [text.strip() for text in numbers if "." in text or "," in text]
        if not marked:
            return None
        votes = [
            "," if _GROUPED[","].fullmatch(text) or text.rfind(",") > text.rfind(".") else "."
            for text in marked
            if not _EITHER_MARK.fullmatch(text) and not _GROUPED["."].fullmatch(text)
        ]
        if votes:
            return max(".,", key=votes.count)
        if not all(map(_EITHER_MARK.fullmatch, marked)):
            return "."
        # Only the likes of 1,234 are left: trust the mark only if it suits the delimiter.
        usual = "," if self.delimiter == ";" else "."
        if usual not in marked[0]:
            raise Unreadable(
                f"the time {show(marked[0])} is ambiguous: its mark could set off decimals or "
                "thousands. Pass decimal='.' or decimal=','"
            )
        return usual

    def _unit(self, ordered: list[float]) -> str:
        if named := re.search(r"_(ms|us|ns|milli|micro|nano)(s|secs?|seconds)?$", self.column):
            return {"milli": "ms", "micro": "us", "nano": "ns"}.get(named[1], named[1])
        typical = ordered[(len(ordered) - 1) // 2]
        # Spreadsheets count days from 1900, and these are the years 1990 to 2050.
        serial_day = 32_874 < ordered[0] <= ordered[-1] < 54_789 and (
            self.column.startswith("date") or not all(x.is_integer() for x in ordered)
        )
        if typical < _LARGEST and not serial_day:
            return "s"
        for unit in ("ms", "us", "ns"):
            if _EPOCHS[0] <= typical / PER_SECOND[unit] <= _EPOCHS[1]:
                self._range = _EPOCHS
                return unit
        raise Unreadable(
            f"the unit of times such as {typical:.15g} is ambiguous. Pass time_unit= as one of "
            f"{', '.join(map(repr, PER_SECOND))}, or time=False to leave times out"
        )

    def _number(self, text: str) -> float:
        if _GROUPED[self.decimal or "."].fullmatch(text):
            text = re.sub(rf"[^-\d{self.decimal or '.'}]", "", text)
        return float(text.replace(self.decimal or ".", "."))

    def _date(self, text: str) -> float:
        if _ISO.fullmatch(text):
            return _epoch(datetime.fromisoformat(text))
        if compact := _COMPACT.fullmatch(text):
            return _epoch(datetime.fromisoformat(f"{compact[1]}T{compact[2]}"))
        match = _DATE.fullmatch(text)
        if not match:
            raise ValueError(text)
        a, mark, b, c, hour, minute, second, half, sign, zone_hours, zone_minutes = match.groups("")
        hours, seconds = int(hour or 0), float(second.replace(",", ".") or 0)
        if seconds >= 61 or half and hours > 12:  # 60 is a leap second
            raise ValueError(text)
        if half:
            hours = hours % 12 + 12 * (half.lower() == "pm")
        zone = UTC
        if sign:
            offset = timedelta(hours=int(zone_hours), minutes=int(zone_minutes or 0))
            zone = timezone(offset if sign == "+" else -offset)
        year, month, day = self._calendar(a, b, c, mark, text)
        if year < 100:
            year += 1900 if year >= 69 else 2000
        return _epoch(datetime(year, month, day, hours, int(minute or 0), tzinfo=zone)) + seconds

    def _calendar(self, a: str, b: str, c: str, mark: str, text: str) -> tuple[int, int, int]:
        """The year, month and day, from a date's three parts as they were written."""
        if a.isalpha():
            return int(c), _MONTH.get(a.lower(), 0), int(b)
        first, last = int(a), int(c)
        middle = _MONTH.get(b.lower(), 0) if b.isalpha() else int(b)
        if len(a) == 4 or self.date_order == "ymd" and len(c) <= 2:
            return first, middle, last
        if len(c) not in (2, 4):
            raise ValueError(text)
        if b.isalpha() or self.date_order == "dmy":
            return last, middle, first
        if self.date_order == "mdy":
            return last, first, middle
        if len(c) == 2 or self.date_order:
            raise Unreadable(
                f"the date order of {show(text)} is ambiguous. Pass date_order= as 'dmy', 'mdy' "
                "or 'ymd'"
            )
        # Read day first for now. `finish` objects unless some date has confirmed it.
        if first <= 12 < middle <= 31 and not self._day_first_seen:
            raise MonthFirst
        if middle <= 12 < first <= 31 or mark == ".":  # dots are a day-first custom
            self._day_first_seen = True
        elif first != middle and max(first, middle) <= 12:
            self._ambiguous = self._ambiguous or text
        return last, middle, first


def _epoch(moment: datetime) -> float:
    # Without a zone, Python would use the reader's own, and results would vary by machine.
    return moment.timestamp() if moment.tzinfo else (moment - _1970).total_seconds()
