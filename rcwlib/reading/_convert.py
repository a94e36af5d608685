"""From `Rows` of text to a `Batch` of numbers, in the same way for every format."""

import re

import numpy as np
from numpy.typing import NDArray

from ._http import READ, WRITE, status_code
from ._lines import CONTROL
from ._numbers import ROUND_THOUSANDS, UNREADABLE, counts, mark_of_counts, not_digits, parse_each
from ._options import Options
from ._rows import NO_REQUEST, NO_SIZE, WHOLE_OBJECT, Batch, Fault, Fields, Rows
from ._spans import Spans, Texts, concatenate, take
from ._times import Clock, choose_clock

BAD_TIME, BAD_SIZE = "cannot read the time", "cannot read the size"
_MAX_REPEAT = 1_000_000  # published traces stay in the thousands; one row must not fill memory
_NO_QUERY = {"", "-", "?"}
_METHOD_AND_URL = re.compile(r"([A-Z]+) +(.*?)(?: HTTP/\S*)?")


class Converter:
    """Converts the rows of one file, and remembers how the file writes its times and counts."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.clock: Clock | None = None  # chosen by the first rows that have times
        self.mark: str | None = options.decimal  # the decimal mark in counts, once a row shows it
        self.doubt = ""  # a warning about that mark
        self.guesses: dict[str, None] = {}  # those of all the rows, each once
        self.problems: dict[int, tuple[str, str]] = {}  # a row's first fault, and the text at fault

    def convert(self, rows: Rows) -> Batch:
        """The rows as numbers. One with an unreadable field joins the faults."""
        fields, self.problems = rows.fields, {}
        self.guesses |= dict.fromkeys(fields.guesses)
        keys = _texts(rows, "key") or []
        needs_methods = self.options.cacheable or fields.key_value
        methods = _texts(rows, "method") if needs_methods else None
        if fields.key_is_request_line:
            parts = [_METHOD_AND_URL.fullmatch(request) for request in keys]
            keys = [part[2] if part else "" for part in parts]
            methods = [part[1] if part else "" for part in parts] if needs_methods else None

        batch = Batch(np.asarray(rows.lines, np.int64), keys, _hosts(rows))
        statuses = _texts(rows, "status")
        self._check_keys(keys, statuses, rows.unchecked if isinstance(keys, Spans) else None)
        if (queries := _texts(rows, "query")) is not None:
            batch.keys = _with_queries(keys, queries)
        if statuses is not None:
            batch.statuses = parse_each(status_code, statuses, np.int32)
        if methods is not None:
            batch.reads = parse_each(lambda text: bool(READ.fullmatch(text)), methods, bool)
        if methods is not None and fields.key_value:
            batch.writes = parse_each(lambda text: bool(WRITE.fullmatch(text)), methods, bool)
        if self.options.time is not False and (times := _texts(rows, "time")) is not None:
            batch.times = self._times(times, fields)
        if self.options.size is not False and fields.at.get("size"):
            self._add_sizes(rows, batch)
        if self.options.repeat is not False and (repeats := _texts(rows, "repeat")) is not None:
            batch.repeats = self._repeats(repeats, fields)

        faults = [Fault(int(batch.lines[i]), *problem) for i, problem in self.problems.items()]
        batch.faults = sorted(rows.faults + faults)
        return (
            batch.take(np.delete(np.arange(len(batch)), list(self.problems))) if faults else batch
        )

    def _check_keys(
        self, keys: Texts, statuses: Texts | None, rows: NDArray[np.intp] | None
    ) -> None:
        """Look for keys that are missing or binary, in these rows or else in all."""
        if rows is None:
            rows = np.arange(len(keys))
            if all(keys) and "-" not in keys and "".join(keys).isprintable():
                return
        codes = [""] * len(rows) if statuses is None else take(statuses, rows)
        for i, key, code in zip(rows.tolist(), take(keys, rows), codes, strict=True):
            if key in ("", "-") and code.startswith("4"):
                self.problems[i] = NO_REQUEST, key
            elif not key:
                self.problems[i] = "no key", ""
            elif CONTROL.search(key):
                self.problems[i] = "binary data", key

    def _times(self, texts: Texts, fields: Fields) -> NDArray[np.float64]:
        self.clock = self.clock or choose_clock(texts, fields, self.options)
        times = self.clock.seconds(texts) if self.clock else np.full(len(texts), np.nan)
        self._note(np.isnan(times), BAD_TIME, texts)
        return times

    def _add_sizes(self, rows: Rows, batch: Batch) -> None:
        fields, sizes = rows.fields, np.zeros(len(batch), np.int64)
        unreadable, lacks_value = np.zeros(len(batch), bool), np.zeros(len(batch), bool)
        units = fields.size_units or (1,) * len(fields.at["size"])
        for texts, unit in zip(map(rows.column, fields.at["size"]), units, strict=True):
            if unit == 1:
                part = self._whole_numbers(texts, 0, fields)
            else:
                part = counts(texts, 0, unit, self.options.decimal or fields.usual_decimal)
            if self.options.size is not None or self.options.pattern:  # the sizes were asked for
                self._note(part == UNREADABLE, BAD_SIZE, texts)
            sizes += part
            unreadable |= part == UNREADABLE
            lacks_value |= part == 0
        sizes[unreadable] = NO_SIZE
        batch.sizes = sizes
        if (sent := _texts(rows, "sent")) is not None:
            batch.sent = counts(sent, 0).clip(0, None)
            batch.sizes = np.where(unreadable, NO_SIZE, np.maximum(sizes, batch.sent))
        elif fields.key_value and batch.reads is not None and lacks_value.any():
            # A store logs no size for a read that missed, though the object was then fetched.
            batch.sent = np.where(batch.reads & lacks_value, WHOLE_OBJECT, sizes)

    def _repeats(self, texts: Texts, fields: Fields) -> NDArray[np.int64]:
        repeats = self._whole_numbers(texts, 1, fields)
        if fields.repeat_may_be_flag:
            repeats = np.maximum(repeats, 1)
        reason = f"a repeat count that is not from 1 to the limit of {_MAX_REPEAT:,}"
        self._note((repeats < 1) | (repeats > _MAX_REPEAT), reason, texts)
        return repeats

    def _whole_numbers(self, texts: Texts, missing: int, fields: Fields) -> NDArray[np.int64]:
        """Read counts. If no other shows whether 512.000 has decimals, the delimiter decides."""
        if self.mark is None:
            marked = not_digits(texts)
            self.mark = mark_of_counts(marked)
            unclear = next(filter(ROUND_THOUSANDS.fullmatch, marked), None)
            if unclear and not self.mark and (fields.usual_decimal, unclear[-4]) != (".", ","):
                value = counts([unclear], missing, 1, fields.usual_decimal)[0]
                advice = "Pass decimal='.' or decimal=',' to say which mark sets off decimals"
                self.doubt = self.doubt or f"{unclear!r} was read as {value}. {advice}"
        return counts(texts, missing, 1, self.mark or fields.usual_decimal)

    def _note(self, is_wrong: NDArray[np.bool_], reason: str, texts: Texts) -> None:
        rows = np.flatnonzero(is_wrong)
        for i, text in zip(rows.tolist(), take(texts, rows) if len(rows) else [], strict=True):
            self.problems.setdefault(i, (reason, text))


def _texts(rows: Rows, role: str) -> Texts | None:
    """The columns of a role, joined by spaces. A row that has nothing in any of them is empty."""
    parts = [rows.column(i) for i in rows.fields.at.get(role, ())]
    if len(parts) < 2:
        return parts[0] if parts else None
    blank, spans = " " * (len(parts) - 1), [part for part in parts if isinstance(part, Spans)]
    if spans:
        joined = concatenate(spans, b" ")
        ends = np.where(joined.lengths == len(blank), joined.starts, joined.ends)
        return Spans(joined.data, joined.starts, ends)
    return ["" if text == blank else text for text in map(" ".join, zip(*parts, strict=True))]


def _hosts(rows: Rows) -> Texts | None:
    hosts = None
    for others in map(rows.column, rows.fields.at.get("host", ())):
        hosts = [a or b for a, b in zip(hosts, others, strict=True)] if hosts else others
    return hosts


def _with_queries(keys: Texts, queries: Texts) -> Texts:
    """The keys, each with the query that the log keeps in a field of its own."""
    if isinstance(keys, Spans) and isinstance(queries, Spans):
        has_query = queries.lengths > 0
        has_query[queries.rows_equal_to("-")] = False
        whole_keys = _with_queries(list(keys[has_query]), list(queries[has_query]))
        return keys.replaced(has_query, list(whole_keys))
    return [
        key if query in _NO_QUERY or "?" in key else f"{key}?{query.removeprefix('?')}"
        for key, query in zip(keys, queries, strict=True)
    ]
