"""The arguments of `read_trace`, checked once and then frozen."""

import re
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, get_args

from .._checks import choice, flag, whole
from ._refusals import Unreadable

Column = str | int  # a name, or a position from 0
Format = Literal["keys", "csv", "tsv", "log", "oracleGeneral"]
DecimalMark = Literal[".", ","]
DateOrder = Literal["dmy", "mdy", "ymd"]
TimeUnit = Literal["s", "ms", "us", "ns", "d", "filetime", "hhmmss"]

_MOST_REQUESTS = 2**31 - 1  # a trace numbers its objects in 32 bits


@dataclass(frozen=True)
class Options:
    """See `read_trace`. None means "work it out from the file"."""

    key: Column | list[Column] | None = None
    time: Column | list[Column] | Literal[False] | None = None
    size: Column | list[Column] | Literal[False] | None = None
    repeat: Column | Literal[False] | None = None
    cacheable: bool = False
    first: int | None = None
    sort: bool = False
    pattern: str | None = None
    format: Format | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    time_unit: TimeUnit | None = None
    skip_bad_rows: bool = False
    max_requests: int = 100_000_000
    max_line_length: int = 65_536
    max_key_bytes: int = 750_000_000

    def __post_init__(self) -> None:
        for name in ("key", "time", "size", "repeat"):
            _check_columns(name, getattr(self, name))
        for name in ("cacheable", "sort", "skip_bad_rows"):
            flag(name, getattr(self, name))
        if self.header is not None:
            flag("header", self.header)  # pandas' header=0 would mean True
        kinds = dict(format=Format, decimal=DecimalMark, date_order=DateOrder, time_unit=TimeUnit)
        for name, kind in kinds.items():
            if getattr(self, name) is not None:
                choice(name, getattr(self, name), get_args(kind))
        self._make_whole("max_requests", _MOST_REQUESTS)
        self._make_whole("max_line_length", _MOST_REQUESTS)
        self._make_whole("max_key_bytes", 10**15)
        if self.first is not None:
            self._make_whole("first", 10**15)
        if self.sort and self.time is False:
            raise ValueError("sort=True needs the times, which time=False leaves out")
        _check_delimiter(self.delimiter)
        _check_encoding(self.encoding)
        _check_pattern(self.pattern)

    def _make_whole(self, name: str, largest: int) -> None:
        """Check a count, and store one such as 1e6 as an int."""
        object.__setattr__(self, name, whole(name, getattr(self, name), 1, largest))

    def columns(self, role: str) -> list[Column]:
        """The columns that the caller named for "key", "time", "size" or "repeat"."""
        asked = getattr(self, role)
        if asked is None or asked is False:
            return []
        return asked if isinstance(asked, list) else [asked]

    def refuse_columns(self, kind: str, key: str | None = None) -> None:
        """Refuse the arguments that a format with fixed fields would otherwise ignore."""
        harmless = {"key": [key or ""], "time": ["time", "timestamp"], "size": ["size", "bytes"]}
        for name in ("key", "time", "size", "repeat", "header", "delimiter"):
            value = getattr(self, name)
            if value is None or value is False or str(value).lower() in harmless.get(name, []):
                continue
            raise Unreadable(f"{name}={value!r} does not apply to {kind}: leave it out", name)


def _check_columns(name: str, value: Any) -> None:
    if value is None or (value is False and name != "key"):
        return
    several = isinstance(value, list) and len(value) > 0 and name != "repeat"
    for column in value if several else [value]:
        if isinstance(column, bool) or not isinstance(column, str | Integral):
            raise TypeError(f"{name} must be a column's name or position from 0, not {value!r}")


def _check_delimiter(delimiter: Any) -> None:
    if delimiter is not None and not re.fullmatch(r'[^"\r\n\d]', str(delimiter)):
        message = f"delimiter must be one character, such as ',', not {delimiter!r}"
        raise Unreadable(message, "delimiter")


def _check_encoding(encoding: str | None) -> None:
    try:
        "".encode(encoding or "utf-8")
    except LookupError:
        message = f"encoding must name a text encoding, not {encoding!r}"
        raise Unreadable(message, "encoding") from None


def _check_pattern(pattern: str | None) -> None:
    try:
        if pattern is not None and "key" not in re.compile(pattern).groupindex:
            raise re.error("it has no such group")
    except re.error as error:
        message = f"pattern must be a regex with (?P<key>...), but {error}"
        raise Unreadable(message, "pattern") from None
