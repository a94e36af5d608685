"""Text files: choose the format, then number the keys and convert the times."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, compress, count

import numpy as np

from ..trace import Trace
from ._access_log import START, log_batches
from ._key_list import QUOTED, doubt_first, header_line, key_batches
from ._layout import find_delimiter, find_layout
from ._lines import CONTROL, Block, blocks, marked_encoding
from ._names import plain
from ._requests import Batch, Requests, Unreadable, show
from ._table import table_batches
from ._times import Clock

_MAX_BLANK = 10_000_000  # a small compressed file can hold billions
_ARCHIVES = {
    "a zip archive or an Excel workbook": rb"PK\x03\x04",
    "an old Excel workbook": rb"\xd0\xcf\x11\xe0",
    "a tar archive": rb"(?s).{257}ustar[\0 ][0 ][0\0]",
    "a Parquet file": rb"PAR1\x15",
    "a PDF file": rb"%PDF-\d",
}
_MARKUP = re.compile(r'[{\[]$|\{\s*"|\[\s*[{"\[]|\[[^,]*,.*\]$|<[?!]|<html', re.IGNORECASE)


@dataclass(frozen=True)
class Options:
    """The arguments of `read_trace`, once checked."""

    key: str | int | None
    time: str | int | None
    format: str | None
    header: bool | None
    delimiter: str | None
    encoding: str | None
    decimal: str | None
    date_order: str | None
    time_unit: str | None
    skip_bad_rows: bool
    max_requests: int
    max_line_length: int

    def refuse_columns(self, kind: str, key: str) -> None:
        """Object to arguments that a format with fixed fields would otherwise ignore."""
        allowed = {"key": (key,), "time": ("time", "timestamp"), "header": (), "delimiter": ()}
        for name, values in allowed.items():
            value = getattr(self, name)
            if not (value is None or value is False or str(value).lower() in values):
                raise Unreadable(f"{name}={value!r} does not apply to {kind}: leave it out")


def read_text(
    start: bytes, rest: Iterator[bytes], name: str, options: Options, notes: set[str]
) -> Trace:
    for kind, magic in _ARCHIVES.items():
        if re.match(magic, start):
            raise Unreadable(f"this is {kind}. Extract the trace, or save it as CSV")
    encoding = marked_encoding(start) or options.encoding
    lines = blocks(chain([start], rest), encoding, options.max_line_length, _MAX_BLANK, notes)
    head = next(lines, None)
    if head is None:
        raise Unreadable("the file is empty")
    clock = Clock(options.date_order, options.time_unit, options.decimal)
    batches = _batches(head, chain([head], lines), name, options, clock, notes)
    return _collect(batches, options, clock)


def _batches(
    head: Block, lines: Iterator[Block], name: str, options: Options, clock: Clock, notes: set[str]
) -> Iterator[Batch]:
    sample = [line.strip() for line in head[1] if line.strip()][:200]
    form, key, time, header = options.format, options.key, options.time, options.header
    if form is None:
        text = "".join(sample)
        if len(CONTROL.findall(text)) > 1 + len(text) / 100:
            raise Unreadable(
                "the file is binary, and not in a known format. Pass format='oracleGeneral' if it "
                "is that, or encoding= if it is text"
            )
        if _MARKUP.match(sample[0]):
            raise Unreadable(
                f"the file starts like JSON, HTML or XML: {show(sample[0])}. Save it as CSV, or "
                "pass format='keys' if each whole line is a key"
            )
    if form == "log" or (form is None and not options.delimiter and any(map(START.search, sample))):
        options.refuse_columns("an access log, whose key is the URL", "url")
        return log_batches(lines, time is not False)

    if form == "keys" and options.delimiter:
        raise Unreadable("delimiter= does not apply to format='keys': leave it out")
    delimiter = options.delimiter or {"tsv": "\t"}.get(form or "")
    if delimiter is None and form != "keys":
        delimiter = find_delimiter(head)
    if delimiter:
        layout = find_layout(head, delimiter, key, time, header)
        clock.delimiter = delimiter
        if layout.names and layout.time:
            clock.column = plain(layout.names[layout.time[0]])
        batches = table_batches(lines, layout, options.max_line_length)
        top = layout.header_end
    else:
        csv_name = re.search(r"\.[ct]sv(\.\w+)?$", name, re.IGNORECASE)
        quoted = form == "csv" if form else bool(csv_name or all(map(QUOTED.fullmatch, sample)))
        spaced = sum(" " in line for line in sample) >= 0.8 * len(sample)
        if spaced and form is None and not quoted and not isinstance(key, str):
            raise Unreadable(
                f"the key is ambiguous in lines such as {show(sample[-1])}. Pass delimiter=' ' "
                "and key= if they are columns, or format='keys' if each whole line is a key"
            )
        if not (time is None or time is False) or (isinstance(key, int) and key not in (0, -1)):
            raise Unreadable(
                f"key={key!r} and time={time!r} do not fit a single column such as "
                f"{show(sample[0])}. If there are more columns, pass delimiter="
            )
        # With format="keys" a header has to be asked for.
        named = key if isinstance(key, str) else None
        top = header_line(head, named, bool(header) if form == "keys" and not named else header)
        batches = key_batches(lines, top, quoted)

    first = next(batches)
    if header is None and not top and form != "keys" and first.keys:
        doubt_first(first.keys, notes)
    return chain([first], batches)


def _collect(batches: Iterator[Batch], options: Options, clock: Clock) -> Trace:
    ids: dict[str, int] = defaultdict(count().__next__)  # a new key takes the next number
    first = next(batches)
    requests = Requests(options.max_requests, timed=first.times is not None)
    skipped, example = 0, ""
    for batch in chain([first], batches):
        keys, bad = batch.keys, batch.bad
        good = np.ones(len(keys), bool)
        if batch.times is not None:
            times = clock.seconds(batch.times)
            good = ~np.isnan(times)
            for i in np.flatnonzero(~good).tolist():
                fault = f"cannot read the time {show(batch.times[i])} (time=False leaves times out)"
                bad.append((batch.lines[i], fault))
        if not (text := "".join(keys)).isprintable() and CONTROL.search(text):
            for i in np.flatnonzero(good).tolist():
                if CONTROL.search(keys[i]):
                    good[i] = False
                    bad.append((batch.lines[i], f"the key {show(keys[i])} holds binary data"))
        if bad:
            example = example or "line {}: {}".format(*min(bad))
            if not options.skip_bad_rows:
                raise Unreadable(f"{example}. Pass skip_bad_rows=True to skip and count such rows")
            skipped += len(bad)
            if skipped > max(options.max_requests, 1000):
                raise Unreadable(f"more rows are unreadable than max_requests=, from {example}")
            keys = list(compress(keys, good))
        rows = requests.extend(len(keys))
        requests.ids[rows] = np.fromiter(map(ids.__getitem__, keys), np.int32, len(keys))
        if requests.timed:
            requests.times[rows] = times[good]
    clock.finish()
    if not requests.count:
        raise Unreadable(
            f"no row is readable, starting with {example}"
            if skipped
            else "the file has no requests, only a header. Pass header=False if that is a request"
        )
    numbers, seconds = requests.finish()
    return Trace._from_ids(numbers, ids.keys(), seconds, skipped)
