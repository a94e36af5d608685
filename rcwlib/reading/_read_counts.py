"""A monitoring tool's export of request counts, read with the parts that read a log."""

import os
import re
from collections import Counter
from contextlib import nullcontext
from datetime import datetime
from typing import IO, Any, Literal

import numpy as np

from .. import _checks
from .._time import calendar
from .._time.series import step_of
from ..kernels._jit import Floats
from ..profile import RateProfile
from ._bytes import read_chunks
from ._column_times import find_time
from ._detect import refuse_archive
from ._files import Source, list_sources, name_of
from ._grid import Grid
from ._lines import SAMPLE, mostly, read_blocks
from ._numbers import NUMBER, real
from ._options import Column, DateOrder, DecimalMark, Options, _check_columns
from ._refusals import Unreadable, show
from ._rows import Fields
from ._times import DateClock, choose_clock, is_absolute
from .formats._cells import Row, split_rows
from .formats._delimiter import find_delimiter

_NO_COUNT = re.compile(r"|-|nan|null|none|#?n/?a|undefined", re.IGNORECASE)
_COUNT = re.compile(rf"({NUMBER.pattern}) ?(K|k|M|Mil|Bil)?")  # Grafana writes 89.5 K
_SUFFIXES = {None: 1, "K": 1e3, "k": 1e3, "M": 1e6, "Mil": 1e6, "Bil": 1e9}
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}
# In a heading: "req/s", "per 5 minutes" or "rps"; and a query such as "increase(requests[5m])".
_PER_TIME = re.compile(
    r"(?:/|\bper\b|\b[rq]p) ?(\d*) ?(s|secs?|seconds?|m|mins?|minutes?|h|hours?)\b"
)
_QUERY = re.compile(r"\b(increase|i?rate) ?\(.*\[(?:(\d+)([smhd])\b)?")
_AVERAGE = re.compile(r"\b(rate|avg|average|mean)\b")


def read_counts(
    path: str | os.PathLike[str] | IO[Any],
    *,
    time: Column | list[Column] | None = None,
    count: Column | list[Column] | None = None,
    zone: str | None = None,
    period: float = 10_080,
    stamped: Literal["start", "end"] | None = None,
    missing: Literal["hole", "zero"] = "hole",
    cumulative: bool = False,
    scale: float | None = None,
    time_format: str | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> RateProfile:
    """The typical week or day of a table of request counts, as a monitoring tool exports it.

    A ValueError gives the line of a fault, or the argument that settles a doubt.

    Parameters
    ----------
    path : str, path-like or open file
        A row for each step, with its date and time. It may be compressed.
    time, count : str, int or list, optional
        Their columns, by name or by position from 0. Several are joined, or added up.
    zone, period, stamped, missing, cumulative
        As for `RateProfile.from_series`. With no `stamped`, a time is the start of its step, and
        a heading that suggests otherwise gives a warning.
    scale : float, optional
        The requests that a value of 1 stands for: 300 for requests a second, in a row for every
        five minutes. It is required if the heading says that the values are rates.
    time_format : str, optional
        For `datetime.strptime`, if the times are in none of the forms that `read_trace` reads.
    date_order, decimal, delimiter, encoding : str, optional
        As for `read_trace`.

    Examples
    --------
    >>> import io
    >>> rows = [f"2025/05/01 {hour}:00;2,5" for hour in range(24)]
    >>> read_counts(io.StringIO("\\n".join(["Time;req/s", *rows])), scale=3600, period=1440)
    RateProfile(216,000 requests in a period of 1440)
    """
    options = Options(
        time=time, date_order=date_order, decimal=decimal, delimiter=delimiter, encoding=encoding
    )
    _check_columns("count", count)
    factor = 1 if scale is None else _checks.positive("scale", scale)
    sources = list_sources(path)
    if len(sources) != 1:
        raise ValueError(f"give one export, and not the {len(sources)} files of {path!r}")
    try:
        grid, rows, anchor = _table(sources[0], options, time_format)
        time_at = [grid.find("time", column) for column in options.columns("time")]
        time_at = time_at or list(find_time(grid).at or [anchor])
        seconds, is_utc = _times(rows, time_at, options, time_format)
        count_at = _count_columns(grid.without(time_at), count)
        mark = "," if grid.delimiter == ";" else "."
        counts = np.sum([_counts(rows, i, decimal, mark) for i in count_at], axis=0)
        step = step_of(np.sort(seconds), None)
        _check_meaning(grid.names[count_at[0]], counts, step, scale, stamped)
        return RateProfile.from_series(
            factor * counts,
            seconds,
            period,
            "UTC" if zone is None and is_utc else zone,
            stamped="start" if stamped is None else stamped,
            missing=missing,
            cumulative=cumulative,
        )
    except ValueError as refusal:
        raise ValueError(f"{name_of(sources[0])}: {refusal}.") from None


def _table(
    source: Source, options: Options, time_format: str | None
) -> tuple[Grid, list[Row], int]:
    """The names and a sample of the columns, all rows of data, and the first column of times."""
    with open(source, "rb") if isinstance(source, str) else nullcontext(source) as file:
        content = b"".join(read_chunks(file)[0])
    refuse_archive(content)
    encoding = None if hasattr(source, "encoding") else options.encoding  # text is decoded already
    blocks = list(read_blocks(iter([content]), encoding, options.max_line_length, _checks.warn))
    if not blocks:
        raise Unreadable("the file is empty")
    delimiter = options.delimiter or find_delimiter(blocks[0]) or ","
    lines = [line for block in blocks for line in block.every_line()]
    rows = list(split_rows(blocks[0].first, lines, delimiter))

    def is_time(text: str) -> bool:
        return is_absolute(text) or bool(time_format and _parsed(text, time_format))

    # The later rows are surely data. Above the first time there may be a title and a heading.
    later = [row.cells for row in rows[len(rows) // 2 :][:SAMPLE]] or [[""]]
    width = Counter(map(len, later)).most_common(1)[0][0]
    columns = Grid.of([""] * width, later).values
    anchor = next((i for i in range(width) if mostly(is_time, columns[i])), None)
    if anchor is None:
        advice = "Write each like 2025-03-14 09:00, or pass time_format= or delimiter="
        raise Unreadable(f"found no date and time in {show(delimiter.join(later[0]))}. {advice}")
    first = next(i for i, row in enumerate(rows) if any(map(is_time, row.cells[anchor:][:1])))
    heading = rows[first - 1].cells if first else []
    width = max(width, len(heading))
    rows = [row for row in rows[first:] if row.cells != heading]  # joined files repeat it
    for row in rows:
        if any(row.cells[width:]):
            raise _fault(row, f"{len(row.cells)} columns instead of {width} in", row.cells)
        row.cells.extend([""] * (width - len(row.cells)))
    names = heading + [""] * (width - len(heading))
    return Grid.of(names, [row.cells for row in rows], delimiter), rows, anchor


def _fault(row: Row, reason: str, cells: list[str], advice: str = "") -> Unreadable:
    return Unreadable(f"line {row.first}: {reason} {show(' '.join(cells))}{advice}")


def _parsed(text: str, time_format: str) -> datetime | None:
    try:
        return datetime.strptime(text, time_format)
    except ValueError:
        return None


def _times(
    rows: list[Row], columns: list[int], options: Options, time_format: str | None
) -> tuple[Floats, bool]:
    """Each row's time in seconds, and whether they are known to be in UTC."""
    texts = [" ".join(row.cells[i] for i in columns) for row in rows]
    seconds, is_utc = np.full(len(rows), np.nan), "%z" in (time_format or "")
    if time_format:
        moments = [_parsed(text, time_format) for text in texts]
        if any(moments):
            seconds[np.array(moments, bool)] = calendar.seconds(list(filter(None, moments)))
    elif clock := choose_clock(texts, Fields(), options):
        seconds = clock.seconds(texts)
        clock.finish()
        names_no_zone = isinstance(clock, DateClock) and clock.guess
        is_utc = not names_no_zone
    for i in np.flatnonzero(np.isnan(seconds))[:1]:
        advice = ". Delete that row, or see time= and time_format="
        raise _fault(rows[i], "cannot read the time", [texts[i]], advice)
    return seconds, is_utc


def _count_columns(grid: Grid, asked: Column | list[Column] | None) -> list[int]:
    """Those asked for, or the only column of numbers, or the only one with a name like "count"."""
    if asked is not None:
        columns = asked if isinstance(asked, list) else [asked]
        return [grid.find("count", column) for column in columns]
    found = [i for i in grid.free if any(map(_COUNT.match, grid.values[i][:SAMPLE]))]
    if len(found) > 1 and any(grid.names):
        found = [i for i in found if grid.names[i]]  # pandas writes its index with no name
        found = [i for i in found if i in grid.named("(request_?)?count|requests")] or found
    if not found:
        raise Unreadable(f"no column of {grid.shown} has counts beside the times")
    if len(found) > 1:
        advice = f"Pass {grid.either('count', found)}, or a list of columns to add up"
        raise Unreadable(f"cannot tell which column has the counts in {grid.shown}. {advice}")
    return found


def _counts(rows: list[Row], column: int, decimal: str | None, usual_mark: str) -> Floats:
    """A column's numbers, with NaN where one is missing."""
    parts = [_COUNT.fullmatch(row.cells[column]) for row in rows]
    mark = decimal or _decimal_mark([part[1].strip() for part in parts if part], usual_mark)
    counts = [
        real(part[1].strip(), mark) * _SUFFIXES[part[2]] if part else np.nan for part in parts
    ]
    for row, value in zip(rows, counts, strict=True):
        if not value >= 0 and not _NO_COUNT.fullmatch(row.cells[column]):
            advice = ". Export plain numbers of 0 or more, and leave a missing one empty"
            raise _fault(row, "cannot read the count", [row.cells[column]], advice)
    return np.array(counts)


def _decimal_mark(texts: list[str], usual: str) -> str:
    """The decimal mark, from the first number that shows it. 1,200 and 1.200 do not."""
    marked = [text for text in texts if "." in text or "," in text]
    for text in marked:
        if not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            last = max(".,", key=text.rfind)
            return last if text.count(last) == 1 else ".,".replace(last, "")
    if marked and usual in marked[0]:
        raise Unreadable(
            f"the mark in {show(marked[0])} could set off decimals or thousands. "
            "Pass decimal='.' or decimal=','"
        )
    return usual


def _check_meaning(
    heading: str, counts: Floats, step: float, scale: float | None, stamped: str | None
) -> None:
    """Object to signs that a value is not the requests in the step that starts at its time."""
    words = re.sub(r"\{.*?\}", "", heading.lower()).replace("_", " ")
    query, per_time = _QUERY.search(words), _PER_TIME.search(words)
    window = int(query[2]) * _SECONDS[query[3]] if query and query[2] else step
    covers = step  # the seconds that a value is for
    if query:
        covers = window if query[1] == "increase" else 1
    elif per_time:
        covers = int(per_time[1] or 1) * _SECONDS[per_time[2][0]]
    elif scale is None and _AVERAGE.search(words):
        raise Unreadable(f"{show(heading)} may be a rate. Pass scale=, the requests that 1 means")
    elif scale is None and (counts.round(6) % 1 > 0).any():
        _checks.warn("the counts have fractions, as rates do. Pass scale=, which may be 1")
    if scale is None and covers != step:
        raise Unreadable(
            f"{show(heading)} counts the requests of {calendar.length(covers)}, and there is a "
            f"row every {calendar.length(step)}. Pass scale={step / covers:.6g}"
        )
    if stamped is None and query and window >= step:
        _checks.warn(
            f"{show(heading)} is a Prometheus query, whose values are for the time before their "
            'row. Pass stamped="end", or stamped="start" if the times were moved'
        )
