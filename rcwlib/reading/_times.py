"""A column of times, whose form is judged from its first rows."""

import math
import re
from statistics import median_low

import numpy as np
from numpy.typing import NDArray

from . import _dates
from ._dates import match_date
from ._lines import SAMPLE, mostly
from ._numbers import NUMBER, not_digits, parse_each, real, reals
from ._options import Options
from ._refusals import Unreadable, show
from ._rows import Fields
from ._spans import Spans, Texts, distinct

_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9, "d": 1 / 86_400, "filetime": 1e7}
_UNIT_NAMES = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
YEAR_1990, _YEAR_2100 = 631_152_000, 4_102_444_800  # between these, a time's size gives its unit
_MAX_SECONDS = 1e11  # seconds, beyond the year 5000
_SURE_DATES = 10  # first rows with a date and a time of day. Checking more slows many files
_FEWEST_HHMMSS = 10  # values. One count of seconds in three is also a valid HHMMSS
_FILETIME_1970 = 11_644_473_600  # Windows counts from 1601
_SPREADSHEET_1990, _SPREADSHEET_2050 = 32_874, 54_789  # spreadsheets count days from 1900
_EPOCH_TIME = re.compile(r"[12]\d{9}(\d{3}){0,3}(\.\d+)?")
_DAY_AND_MONTH = re.compile(r"\d\d?[-/.\s]+\d\d?[-/.,\s]+(\d+)")  # as digits, before the year
_DAY_AND_MONTH_FIRST = re.compile(r"\D*\d\d?[-/.\s]+\d")  # a quick test for the same


def looks_like_time(text: str) -> bool:
    return bool(NUMBER.fullmatch(text) or match_date(text))


def is_absolute(text: str) -> bool:
    """Whether a text is a date or an epoch time, and so no duration."""
    return bool(match_date(text) or _EPOCH_TIME.fullmatch(text))


def choose_clock(texts: Texts, fields: Fields, options: Options) -> "Clock | None":
    """A parser for a column that starts with these texts, or None if none is a time."""
    first = list(texts[:_SURE_DATES])
    if len(first) == _SURE_DATES and all(":" in text and match_date(text) for text in first):
        return DateClock(first, options)
    times = [text for text in texts[:SAMPLE] if looks_like_time(text)]
    times = times or [text for text in texts if looks_like_time(text)][:SAMPLE]
    if not times:
        return None
    if _are_dates(times, fields.time_name, options):
        return DateClock(times, options)
    return NumberClock(times, fields, options)


def _are_dates(times: list[str], name: str, options: Options) -> bool:
    if not all(time.isdecimal() for time in times):
        return mostly(match_date, times)
    if options.time_unit or not all(map(match_date, times)):
        return False
    to_the_second = len(times[0]) == len("20240131130405")  # no epoch time has that length
    if to_the_second or options.date_order or re.search("date|day", name):
        return True
    advice = "Pass date_order='ymd' if it is a date, or time_unit= if it is a number"
    message = f"the time {times[0]} is ambiguous. {advice}"
    raise Unreadable(message, "date_order", "time_unit", rows=zip(times))


class DateClock:
    """Reads dates. Where 01/02/2024 leaves the order open, any day above 12 settles it."""

    def __init__(self, sample: list[str], options: Options) -> None:
        self.order: str | None = options.date_order
        self.unconfirmed = ""  # a date that was read day first, while the order is open
        dates = filter(None, map(match_date, sample))
        self.guess = self.doubt = ""
        if not any(date["utc"] or date["sign"] for date in dates):
            self.guess = (
                "The times name no zone, and were taken as UTC. "
                "If they are local times already, do not call in_timezone."
            )

    def seconds(self, texts: Texts) -> NDArray[np.float64]:
        """Seconds for each text, or NaN where it is unreadable."""
        if isinstance(texts, Spans):
            times = texts.dates()
            others = np.flatnonzero(np.isnan(times))
            if len(others):
                different, positions = distinct(texts[others])
                times[others] = self.seconds(different)[positions]
            return times
        if self.order is None:
            self._look_for_order(texts)
        return parse_each(self._parse, texts, np.float64)

    def finish(self) -> None:
        """Refuse the file if its end has come and the order is still open."""
        if self.unconfirmed and self.order is None:
            fault = f"the date order is ambiguous: {show(self.unconfirmed)} could have the day"
            message = f"{fault} or the month first. Pass date_order='dmy' or 'mdy'"
            raise Unreadable(message, "date_order", rows=[[self.unconfirmed]])

    def _parse(self, text: str) -> float:
        moment = _dates.iso_seconds(text)
        if moment is not None:
            return moment
        parts = match_date(text)
        return _dates.seconds(parts, self.order or "dmy") if parts else math.nan

    def _look_for_order(self, texts: list[str]) -> None:
        read_day_first = bool(self.unconfirmed)  # in an earlier block
        for text in filter(_DAY_AND_MONTH_FIRST.match, dict.fromkeys(texts)):
            parts = match_date(text)
            digits = _DAY_AND_MONTH.fullmatch(parts["day"]) if parts else None
            if digits is None:
                continue
            if len(digits[1]) <= 2:
                advice = "Pass date_order= as 'dmy', 'mdy' or 'ymd'"
                message = f"the date order of {show(text)} is ambiguous. {advice}"
                raise Unreadable(message, "date_order", rows=[[text]])
            day_first = _dates.day_number(digits[0], "dmy")
            month_first = _dates.day_number(digits[0], "mdy")
            dotted = "." in digits[0][:3]  # a custom of the places that put the day first
            if day_first is not None and (month_first is None or dotted):
                self.order = "dmy"
                return
            if day_first is None and month_first is not None:
                if read_day_first:
                    message = "a late date has the month first. Pass date_order='mdy'"
                    raise Unreadable(message, "date_order", kind="month first")
                self.order = "mdy"
                return
            if day_first != month_first:
                self.unconfirmed = self.unconfirmed or text


class NumberClock:
    """Reads numbers in one unit. The first that has a decimal mark settles the mark."""

    def __init__(self, sample: list[str], fields: Fields, options: Options) -> None:
        self.usual_mark = fields.usual_decimal
        self.mark: str | None = options.decimal or _decimal_mark(sample, self.usual_mark)
        self.lowest, self.highest = -_MAX_SECONDS, _MAX_SECONDS
        self.guess = ""
        unit = options.time_unit or _unit_in_name(fields.time_name)
        if unit is None:
            unit = _unit_by_size(sample, self.mark or ".", fields.time_name)
            self.guess = f"The times were taken as {_UNIT_NAMES[unit]}. If not, pass time_unit=."
            if unit != "s":  # a time in another unit must not pass as one in this
                self.lowest, self.highest = YEAR_1990, _YEAR_2100
        self.unit = unit
        self.may_be_hhmmss = unit == "s" and bool(self.guess)  # as 130405 is for 13:04:05
        self.has_leading_zero = any(re.fullmatch(r"0[1-9]\d{4}", text) for text in sample)
        self.numbers_seen: set[float] = set()

    @property
    def doubt(self) -> str:
        """A warning, if the numbers so far could all be times of day without their colons."""
        within_hour = {value % 10_000 for value in self.numbers_seen}
        minutes = {value // 100 for value in self.numbers_seen}
        skips_at_sixty = len(within_hour) >= _FEWEST_HHMMSS and len(minutes) > 1
        has_hours = max(self.numbers_seen, default=0) >= 10_000
        if self.may_be_hhmmss and (self.has_leading_zero or (skips_at_sixty and has_hours)):
            return (
                "the times were read as seconds, but look like 130405 for 13:04:05. "
                "If so, pass time_unit='hhmmss', and if not, time_unit='s'"
            )
        return ""

    def seconds(self, texts: Texts) -> NDArray[np.float64]:
        """Seconds for each text, or NaN where it is unreadable."""
        self.mark = self.mark or _decimal_mark(not_digits(texts), self.usual_mark)
        values = reals(texts, self.mark)
        if self.unit == "hhmmss":
            return _hhmmss_seconds(values)
        if self.may_be_hhmmss:
            numbers = values[~np.isnan(values)]
            self.may_be_hhmmss = not np.isnan(_hhmmss_seconds(numbers)).any()
            self.numbers_seen.update(np.unique(np.floor(numbers)).tolist())
        with np.errstate(over="ignore"):
            values /= _PER_SECOND[self.unit]
        if self.unit == "filetime":
            values -= _FILETIME_1970
        values[(values < self.lowest) | (values > self.highest)] = np.nan
        return values

    def finish(self) -> None:
        """Numbers leave nothing open at the end of a file."""


Clock = DateClock | NumberClock


def _hhmmss_seconds(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Seconds since midnight for numbers such as 130405, or NaN where they are no time of day."""
    with np.errstate(invalid="ignore"):
        hours, minutes, seconds = values // 10_000, values // 100 % 100, values % 100
    is_valid = (hours >= 0) & (hours < 24) & (minutes < 60) & (seconds < 60)
    return np.where(is_valid, 3600 * hours + 60 * minutes + seconds, np.nan)


def _decimal_mark(texts: list[str], usual: str) -> str | None:
    """The mark with which more of the numbers can be read, or None if none has a mark."""
    marked = [text for text in texts if re.search("[.,]", text) and NUMBER.fullmatch(text)]
    marked = [text for text in marked[:SAMPLE] if not match_date(text)]
    if not marked:
        return None
    with_point = sum(not math.isnan(real(text, ".")) for text in marked)
    with_comma = sum(not math.isnan(real(text, ",")) for text in marked)
    if with_point != with_comma or not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", marked[0]):
        return "." if with_point >= with_comma else ","
    # Only the likes of 1,234 are left: trust the mark only if it suits the delimiter.
    if usual in marked[0]:
        return usual
    advice = "its mark could set off decimals or thousands. Pass decimal='.' or decimal=','"
    message = f"the time {show(marked[0])} is ambiguous: {advice}"
    raise Unreadable(message, "decimal", rows=zip(marked))


def _unit_in_name(name: str) -> str | None:
    if "hhmmss" in name:
        return "hhmmss"
    named = re.search(r"(?:_|time|stamp)(ms|us|ns|milli|micro|nano)(s|secs?|seconds)?$", name)
    if named is None:
        return None
    return {"milli": "ms", "micro": "us", "nano": "ns"}.get(named[1], named[1])


def _unit_by_size(sample: list[str], mark: str, name: str) -> str:
    """Seconds, unless the numbers are too large for that or could be a spreadsheet's days."""
    values = [real(text, mark) for text in sample]
    values = [value for value in values if not math.isnan(value)] or [0.0]
    typical = median_low(values)
    could_be_days = _SPREADSHEET_1990 < min(values) and max(values) < _SPREADSHEET_2050
    suggests_days = name.startswith("date") or not all(value.is_integer() for value in values)
    if typical < _MAX_SECONDS and not (could_be_days and suggests_days):
        return "s"
    for unit in ("ms", "us", "ns"):
        if YEAR_1990 <= typical / _PER_SECOND[unit] <= _YEAR_2100:
            return unit
    advice = f"Pass time_unit= as one of {', '.join(map(repr, _PER_SECOND))}"
    message = f"the unit of times such as {typical:.15g} is ambiguous. {advice}"
    raise Unreadable(message, "time_unit", rows=zip(sample))
