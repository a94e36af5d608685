"""The requests read so far, in arrays that grow in place and become the trace."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from ._bytes import too_many_requests
from ._http import PARTIAL_CONTENT
from ._keys import KEY_COST, IntegerKeys, TextKeys
from ._options import Options
from ._refusals import Unreadable
from ._rows import WHOLE_OBJECT, Batch
from ._spans import GROWTH, grow
from .scanners.numbering import add_records

_REQUESTS_AT_A_TIME = 2**16  # so that no temporary array is as long as the trace


class Requests:
    """Only the first `count` entries of `ids`, `times` and `sent` are in use."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.count = self.skipped = self.filtered = 0
        self.ranges = self.range_bytes = 0  # replies that were parts of an object
        self.keys: Any = TextKeys()
        self.ids = np.empty(0, np.int32)
        self.times: NDArray[np.float64] | None = None
        self.sizes: NDArray[np.int64] | None = np.empty(0, np.int64)  # each object's largest
        self.sent: NDArray[np.int64] | None = None  # None while every reply is its whole object
        self.written: dict[str, int] = {}  # the sizes that a store's filtered writes gave
        self.written_bytes = 0
        self.expected = 0  # requests, where a file's length tells

    def add(self, batch: Batch) -> None:
        """Append a batch that has rows, and no unreadable size."""
        self._check_kind(batch)
        is_long_oracle = isinstance(self.keys, IntegerKeys) and self.keys.is_compiled
        if is_long_oracle and self.times is not None and self.sizes is not None:
            self._add_records(batch)
            return
        known = len(self.keys)
        ids = self.keys.number(batch.keys, batch.hosts)
        self._check_key_bytes()
        where = self._make_room(batch.requests)
        self.ids[where] = _repeated(ids, batch)
        if self.times is not None:
            self.times[where] = _repeated(batch.times, batch)
        if self.sizes is not None and not self._are_whole_objects(batch, ids, known):
            self._add_replies(batch, ids, where)
        self.count = where.stop
        if batch.statuses is not None:
            is_range = batch.statuses == PARTIAL_CONTENT
            self.ranges += int(np.count_nonzero(is_range))
            sent = batch.sizes if batch.sent is None else batch.sent
            self.range_bytes += 0 if sent is None else int(sent[is_range].sum(dtype=np.int64))

    def add_writes(self, batch: Batch) -> None:
        """Note the sizes of writes that are no requests. A read that misses is logged with none."""
        assert batch.sizes is not None
        for key, size in zip(batch.keys, batch.sizes.tolist(), strict=True):
            if key not in self.written:
                self.written_bytes += len(key) + KEY_COST
            self.written[key] = max(size, self.written.get(key, 0))
        self._check_key_bytes()

    def interleave(self, start: int) -> None:
        """Merge the requests from `start` on with earlier ones that overlap them in time."""
        if self.times is None or not 0 < start < self.count:
            return
        old, new = self.times[:start], self.times[start : self.count]
        if new[0] < old[-1]:
            first_moved = int(old.searchsorted(new[0], "right"))
            self.sort(first_moved, start + int(new.searchsorted(old[-1])))

    def sort(self, start: int, stop: int) -> None:
        """Put a stretch of the requests in order of time. Equal times keep their order."""
        assert self.times is not None
        order = self.times[start:stop].argsort(kind="stable")
        for array in (self.ids, self.times, self.sent):
            if array is not None:
                array[start:stop] = array[start:stop][order]

    def finish(self, layout: str, cut_short: bool) -> Trace:
        """Hand the arrays over to a trace."""
        self._resize(self.count)
        keys = self.keys.finish()
        marks = ["cut short"] if cut_short else []
        if self.sizes is not None:
            self._finish_sizes(keys)
            if not self.sizes.any():
                self.sent = None
                marks.append("no sizes")
            self.sizes = np.maximum(self.sizes, 1)
        if self.sent is not None:
            self._fill_in_whole_objects()
        parts = self.ids, keys, self.times, self.skipped, self.sizes, self.filtered
        return Trace._from_ids(*parts, sent=self.sent, layout=layout, marks=tuple(marks))

    def _check_kind(self, batch: Batch) -> None:
        """The first batch settles the type of the keys, and whether there are times."""
        kind = IntegerKeys if isinstance(batch.keys, np.ndarray) else TextKeys
        if self.count == 0:
            self.keys = kind()
            self.times = None if batch.times is None else np.empty(0, np.float64)
        elif not isinstance(self.keys, kind):
            fault = "oracleGeneral cannot be joined to text"
            raise Unreadable(f"{fault}. Name only files of one kind", kind="odd files")
        elif (batch.times is None) != (self.times is None):
            fault = "only some of the requests have times"
            raise Unreadable(f"{fault}. Name only files of one kind", kind="odd files")

    def _add_records(self, batch: Batch) -> None:
        """What `add` does for oracleGeneral, in one compiled loop that is a quarter quicker."""
        assert self.times is not None and self.sizes is not None
        assert batch.times is not None and batch.sizes is not None
        table, where = self.keys, self._make_room(len(batch))
        table.make_room(len(batch))
        grow(self.sizes, table.count + len(batch))
        ids, times = self.ids[where], self.times[where]
        records = batch.keys, batch.times, batch.sizes
        table.count, are_whole = add_records(
            *records, table.slots, table.keys, table.count, ids, times, self.sizes
        )
        self._check_key_bytes()
        if self.sent is not None or not are_whole:
            self._add_replies(batch, ids, where)
        self.count = where.stop

    def _check_key_bytes(self) -> None:
        limit = self.options.max_key_bytes
        if self.keys.bytes + self.written_bytes > limit:
            advice = "Raise max_key_bytes=, or read the log's start with first="
            fault = f"the distinct keys take over {limit:,} bytes"
            raise Unreadable(f"{fault}. {advice}", "max_key_bytes", "first")

    def _make_room(self, more: int) -> slice:
        """Where `more` new requests go in the arrays."""
        end, limit = self.count + more, self.options.max_requests
        if min(end, self.options.first or end) > limit:
            raise too_many_requests(limit)
        if end > len(self.ids):
            self._resize(max(end, min(max(end + end // GROWTH, self.expected), limit)))
        return slice(self.count, end)

    def _resize(self, length: int) -> None:
        if self.count == 0:  # `resize` would write zeros all over new arrays
            self.ids = np.empty(length, np.int32)
            self.times = None if self.times is None else np.empty(length, np.float64)
        for array in (self.ids, self.times, self.sent):
            if array is not None:
                array.resize(length, refcheck=False)  # no view of it outlives a batch

    def _are_whole_objects(self, batch: Batch, ids: NDArray[np.int32], known: int) -> bool:
        """Give new objects a reply's size, and say if every reply so far has its object's size."""
        assert self.sizes is not None and batch.sizes is not None
        grow(self.sizes, len(self.keys))
        if self.sent is not None or batch.sent is not None:
            return False
        new = np.flatnonzero(ids >= known)
        self.sizes[ids[new]] = batch.sizes[new]
        return np.array_equal(self.sizes.take(ids), batch.sizes)

    def _add_replies(self, batch: Batch, ids: NDArray[np.int32], where: slice) -> None:
        """Keep each reply's own bytes, and each object's largest."""
        assert self.sizes is not None and batch.sizes is not None
        sent = self._store_sent()
        sent[where] = _repeated(batch.sizes if batch.sent is None else batch.sent, batch)
        np.maximum.at(self.sizes, ids, batch.sizes.astype(np.int64))

    def _store_sent(self) -> NDArray[np.int64]:
        """Start to keep each reply's bytes. Those so far were whole objects."""
        if self.sent is None:
            self.sent = np.empty(len(self.ids), np.int64)
            self.sent[: self.count] = WHOLE_OBJECT
            self._fill_in_whole_objects()
        return self.sent

    def _fill_in_whole_objects(self) -> None:
        assert self.sent is not None and self.sizes is not None
        for start in range(0, self.count, _REQUESTS_AT_A_TIME):
            part = slice(start, min(start + _REQUESTS_AT_A_TIME, self.count))
            whole = self.sent[part] == WHOLE_OBJECT
            self.sent[part][whole] = self.sizes[self.ids[part][whole]]

    def _finish_sizes(self, keys: NDArray[Any]) -> None:
        """Raise the sizes to those that a store's writes gave."""
        assert self.sizes is not None
        self.sizes.resize(len(keys), refcheck=False)
        if self.written or not self.sizes.all():  # some sizes are about to grow past their replies
            self._store_sent()
        if self.written:
            written = np.fromiter((self.written.get(key, 0) for key in keys), np.int64, len(keys))
            self.sizes = np.maximum(self.sizes, written)


def _repeated(values: Any, batch: Batch) -> Any:
    """A value for each request, from one for each row."""
    return values if batch.repeats is None else np.repeat(values, batch.repeats.astype(np.intp))
