"""The public function: check the arguments, open the file and pass it to a reader."""

from __future__ import annotations

import os
import stat
import warnings
from dataclasses import replace
from itertools import chain
from numbers import Integral
from typing import Literal

from .._checks import choice, flag, whole
from .._progress import progress_bar
from ..trace import Trace
from ._bytes import chunks, compression
from ._oracle import RECORD, looks_like_oracle, read_oracle
from ._requests import Requests, Unreadable
from ._text import Options, read_text
from ._times import PER_SECOND, MonthFirst


def read_trace(
    path: str | os.PathLike[str],
    *,
    key: str | int | None = None,
    time: str | int | Literal[False] | None = None,
    format: Literal["keys", "csv", "tsv", "log", "oracleGeneral"] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    time_unit: Literal["s", "ms", "us", "ns", "d"] | None = None,
    skip_bad_rows: bool = False,
    max_requests: int = 100_000_000,
    max_line_length: int = 65_536,
    progress: bool = True,
) -> Trace:
    """Read a log of requests, in file order.

    The file may hold one key a line, a CSV or TSV table, an Apache or nginx access log, or
    libCacheSim's oracleGeneral records, and may be compressed with gzip, bzip2, xz or zstd.
    Arguments left as None are worked out from the file. Where it is ambiguous, the error names
    the argument that settles it.

    Parameters
    ----------
    path : str or path-like
        The file to read.
    key : str or int, optional
        The column that identifies the object: a name in any letter case, or a position from 0.
        Keys are text, so ``007`` is not ``7``. An access log's key is the URL with its query.
    time : str, int or False, optional
        The column of times, or False to leave times out. Dates become seconds since 1970 in
        UTC, and dates without an offset are taken to be in UTC.
    format : {"keys", "csv", "tsv", "log", "oracleGeneral"}, optional
        With "keys", each whole line is a key, whatever commas, spaces or quotes it holds.
    header : bool, optional
        Whether a row names the columns. A title above that row is passed over.
    delimiter : str, optional
        The character between columns. A space stands for any run of spaces.
    encoding : str, optional
        The encoding of a file with no byte-order mark. By default it is UTF-8, and bytes that
        are not UTF-8 are read as Windows-1252, with a warning.
    decimal : {".", ","}, optional
        The decimal mark in numeric times.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year in dates such as 01/02/2024.
    time_unit : {"s", "ms", "us", "ns", "d"}, optional
        The unit of numeric times. By default it is seconds, unless the column's name or the size
        of an epoch time shows otherwise.
    skip_bad_rows : bool, default False
        Skip unreadable rows of text and count them in ``trace.skipped``, instead of raising.
    max_requests : int, default 100,000,000
        Refuse a file with more requests. Each takes 12 bytes of memory, or 4 without times.
    max_line_length : int, default 65,536
        Refuse a file with a line of more characters.
    progress : bool, default True
        Show a progress bar if reading takes a while.

    Returns
    -------
    Trace
        The requests. Sizes are not kept: all objects count as one size.

    Raises
    ------
    ValueError
        If the file is empty, truncated, ambiguous, over a limit or in another format, or has an
        unreadable row, whose line number the message gives.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "requests.csv")
    ...     _ = path.write_text("Time;Product\\n0,5;007\\n2;7\\n3,25;007\\n")
    ...     trace = read_trace(path, key="product")
    >>> len(trace), trace.n_objects
    (3, 2)
    >>> trace.times.tolist()
    [0.5, 2.0, 3.25]
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's name, not {type(path).__name__}")
    _check_choice("format", format, "keys", "csv", "tsv", "log", "oracleGeneral")
    _check_choice("decimal", decimal, ".", ",")
    _check_choice("date_order", date_order, "dmy", "mdy", "ymd")
    _check_choice("time_unit", time_unit, *PER_SECOND)
    if header is not None and not isinstance(header, bool):  # pandas' header=0 means True
        raise TypeError(f"header must be True, False or None, not {header!r}")
    if delimiter is not None and (
        not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n'
    ):
        raise ValueError(f"delimiter must be one character, such as ',' or ';', not {delimiter!r}")
    if encoding is not None:
        try:
            "".encode(encoding)
        except LookupError:
            raise ValueError(f"encoding must name a text encoding, not {encoding!r}") from None
    options = Options(
        key=_column("key", key),
        time=False if time is False else _column("time", time),
        format=format,
        header=header,
        delimiter=delimiter,
        encoding=encoding,
        decimal=decimal,
        date_order=date_order,
        time_unit=time_unit,
        skip_bad_rows=flag("skip_bad_rows", skip_bad_rows),
        max_requests=whole("max_requests", max_requests, 1, 2**31 - 1),  # ids are int32
        max_line_length=whole("max_line_length", max_line_length, 1, 2**31 - 1),
    )

    name = os.path.expanduser(os.fsdecode(path))
    notes: set[str] = set()
    try:
        try:
            trace = _read(name, options, progress, notes)
        except MonthFirst:
            trace = _read(name, replace(options, date_order="mdy"), progress, notes)
    except Unreadable as error:
        raise ValueError(f"{name}: {error}.") from None
    for note in sorted(notes):
        warnings.warn(f"{name}: {note}.", stacklevel=2)
    return trace


def _read(name: str, options: Options, progress: bool, notes: set[str]) -> Trace:
    status = os.stat(name)
    if not stat.S_ISREG(status.st_mode):  # a pipe has no size, and cannot be read twice
        raise Unreadable("this is a folder, pipe or device, and not a file")
    with open(name, "rb") as file, progress_bar(status.st_size, "B", progress) as bar:
        expected = 0 if compression(file) else status.st_size // RECORD
        rest = chunks(file, bar.update)
        start = next(rest, b"")
        if not start:
            raise Unreadable("the file is empty")
        if options.format != "oracleGeneral" and (options.format or not looks_like_oracle(start)):
            return read_text(start, rest, name, options, notes)

        if b"\0" not in start and start.isascii():
            raise Unreadable("the file is text, and not oracleGeneral. Leave format= out")
        options.refuse_columns("oracleGeneral, whose key is the object id", "obj_id")
        requests = Requests(options.max_requests, options.time is not False, expected)
        keys = read_oracle(chain([start], rest), requests)
        ids, times = requests.finish()
        return Trace._from_ids(ids, keys, times)


def _check_choice(name: str, value: object, *choices: str) -> None:
    if value is not None:
        choice(name, value, choices)


def _column(name: str, value: object) -> str | int | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    raise TypeError(f"{name} must be a column's name or its position from 0, not {value!r}")
