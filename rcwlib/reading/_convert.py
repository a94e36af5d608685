"""From `Rows` of text to a `Batch` of numbers, in the same way for every format."""

import numpy as np
from numpy.typing import NDArray

from ._http import READ, WRITE, status_code
from ._layout import Fields
from ._lines import CONTROL
from ._numbers import UNREADABLE, counts, parse_each
from ._options import Options
from ._rows import NO_REQUEST, NO_SIZE, WHOLE_OBJECT, Batch, Fault, Rows
from ._times import Clock, choose_clock

BAD_TIME, BAD_SIZE = "cannot read the time", "cannot read the size"
_MAX_REPEAT = 1_000_000  # published traces stay in the thousands; one row must not fill memory
_NO_QUERY = {"", "-", "?"}
_Problems = dict[int, tuple[str, str]]  # for a row's position, its first fault's reason and text


class Converter:
    """Converts the rows of one file. All that it remembers is the file's `clock`."""

    def __init__(self, fields: Fields, options: Options) -> None:
        self.fields, self.options = fields, options
        self.clock: Clock | None = None  # chosen by the first rows that have times
        self.needs_methods = options.cacheable or fields.key_value

    def convert(self, rows: Rows) -> Batch:
        """The rows as numbers. One with an unreadable field joins the faults."""
        problems = _key_problems(rows)
        batch = Batch(_line_numbers(rows), _with_queries(rows), rows.host)
        if rows.status is not None:
            batch.statuses = parse_each(status_code, rows.status, np.int32)
        if rows.method is not None and self.needs_methods:
            batch.reads = parse_each(lambda text: bool(READ.fullmatch(text)), rows.method, bool)
        if rows.method is not None and self.fields.key_value:
            batch.writes = parse_each(lambda text: bool(WRITE.fullmatch(text)), rows.method, bool)
        if rows.time is not None and self.options.time is not False:
            batch.times = self._times(rows.time, problems)
        if rows.size and self.options.size is not False:
            self._add_sizes(rows, batch, problems)
        if rows.repeat is not None and self.options.repeat is not False:
            batch.repeats = self._repeats(rows.repeat, problems)

        faults = [Fault(rows.lines[i], reason, text) for i, (reason, text) in problems.items()]
        batch.faults = sorted(rows.faults + faults)
        if problems:
            batch = batch.take(np.delete(np.arange(len(batch)), list(problems)))
        return batch

    def _times(self, texts: list[str], problems: _Problems) -> NDArray[np.float64]:
        self.clock = self.clock or choose_clock(texts, self.fields, self.options)
        times = self.clock.seconds(texts) if self.clock else np.full(len(texts), np.nan)
        _note(problems, np.isnan(times), BAD_TIME, texts)
        return times

    def _add_sizes(self, rows: Rows, batch: Batch, problems: _Problems) -> None:
        sizes = np.zeros(len(batch), np.int64)
        unreadable, lacks_value = np.zeros(len(batch), bool), np.zeros(len(batch), bool)
        units = self.fields.size_units or (1,) * len(rows.size)
        for texts, unit in zip(rows.size, units, strict=True):
            part = counts(texts, 0, unit, self.options.decimal or self.fields.usual_decimal)
            if self.options.size is not None or self.options.pattern:  # the sizes were asked for
                _note(problems, part == UNREADABLE, BAD_SIZE, texts)
            sizes += part
            unreadable |= part == UNREADABLE
            lacks_value |= part == 0
        sizes[unreadable] = NO_SIZE
        batch.sizes = sizes
        if rows.sent is not None:
            batch.sent = counts(rows.sent, 0).clip(0, None)
            batch.sizes = np.where(unreadable, NO_SIZE, np.maximum(sizes, batch.sent))
        elif self.fields.key_value and batch.reads is not None and lacks_value.any():
            # A store logs no size for a read that missed, though the object was then fetched.
            batch.sent = np.where(batch.reads & lacks_value, WHOLE_OBJECT, sizes)

    def _repeats(self, texts: list[str], problems: _Problems) -> NDArray[np.int64]:
        repeats = counts(texts, 1)
        if self.fields.repeat_may_be_flag:
            repeats = np.maximum(repeats, 1)
        reason = f"a repeat count that is not from 1 to the limit of {_MAX_REPEAT:,}"
        _note(problems, (repeats < 1) | (repeats > _MAX_REPEAT), reason, texts)
        return repeats


def _note(problems: _Problems, wrong: NDArray[np.bool_], reason: str, texts: list[str]) -> None:
    for i in np.flatnonzero(wrong).tolist():
        problems.setdefault(i, (reason, texts[i]))


def _key_problems(rows: Rows) -> _Problems:
    problems: _Problems = {}
    if all(rows.key) and "-" not in rows.key and "".join(rows.key).isprintable():
        return problems
    for i, key in enumerate(rows.key):
        if key in ("", "-") and rows.status and rows.status[i].startswith("4"):
            problems[i] = NO_REQUEST, key
        elif not key:
            problems[i] = "no key", ""
        elif CONTROL.search(key):
            problems[i] = "binary data", key
    return problems


def _with_queries(rows: Rows) -> list[str]:
    """The keys, each with its query if the log keeps that in a field of its own."""
    if rows.query is None or _NO_QUERY.issuperset(rows.query):
        return rows.key
    return [
        key if query in _NO_QUERY or "?" in key else f"{key}?{query.removeprefix('?')}"
        for key, query in zip(rows.key, rows.query, strict=True)
    ]


def _line_numbers(rows: Rows) -> NDArray[np.int64]:
    if isinstance(rows.lines, range):
        return np.arange(rows.lines.start, rows.lines.stop, dtype=np.int64)
    return np.array(rows.lines, np.int64)
