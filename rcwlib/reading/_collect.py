"""Settle which rows of a file count, and add those to the requests."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ._convert import BAD_SIZE, BAD_TIME
from ._http import CACHEABLE_STATUSES
from ._options import Options
from ._refusals import Unreadable, show
from ._requests import Requests
from ._rows import NO_REQUEST, NO_SIZE, Batch, Fault

_REMEDIES = {BAD_TIME: ("time",), BAD_SIZE: ("size",)}
_LEFT_OUT_ALLOWANCE = 1000  # rows that may be left out, however low max_requests is


class Collector:
    """Collects one file, and counts what became of its rows."""

    def __init__(
        self, requests: Requests, options: Options, warn: Callable[..., None], room: int | None
    ) -> None:
        self.requests, self.options, self.warn = requests, options, warn
        self.room = room  # how many more requests `first=` admits, if it is given
        self.cut_short = False
        self.rows = self.unreadable = 0
        self.first_fault = ""
        self.first_remedy: tuple[str, ...] = ()  # the arguments that may mend that fault
        self.has: set[str] = set()  # which of "sizes" and "statuses" the file gives

    def collect(self, batches: Iterator[Batch]) -> None:
        try:
            for batch in batches:
                self._add(batch)
                if self.cut_short:
                    break
        except Unreadable:
            if self.room != 0:
                raise
            self.cut_short = True  # the fault lies beyond what `first=` asked for
        if self.unreadable == self.rows > 0:
            message = f"no row is readable, starting with {self.first_fault}"
            raise Unreadable(message, *self.first_remedy)
        if 2 * self.unreadable > self.rows:
            share = f"{self.unreadable:,} of {self.rows:,} rows"
            self.warn(f"{share} were unreadable, from {self.first_fault}")

    def _add(self, batch: Batch) -> None:
        readable = len(batch)
        if self.room is not None:
            batch = self._within_room(batch, self.room)
        self._count_faults(batch, readable)
        if self.options.cacheable and len(batch):
            batch = self._filter(batch)
        left_out = self.requests.skipped + self.requests.filtered
        if left_out > max(self.options.max_requests, _LEFT_OUT_ALLOWANCE):
            raise Unreadable(
                f"more rows are left out than max_requests= allows. {self.first_fault}",
                "max_requests",
            )
        if len(batch):
            self._check_sizes(batch)
            self.has |= {name for name in ("sizes", "statuses") if getattr(batch, name) is not None}
            self.requests.add(batch)
            if self.room is not None:
                self.room -= batch.requests

    def _within_room(self, batch: Batch, room: int) -> Batch:
        """The batch up to the row of the last request that `first=` admits."""
        counts = np.ones(len(batch), np.int64) if batch.repeats is None else batch.repeats
        if self.options.cacheable:
            counts = np.where(_is_cacheable(batch), counts, 0)
        total = int(counts.sum(dtype=np.int64))
        if total < room:
            return batch
        so_far = np.cumsum(counts, dtype=np.int64)
        end = int(so_far.searchsorted(room)) + 1 if room else 0
        kept = batch.take(slice(end))
        last_line = kept.lines[-1] if end else 0
        kept.faults = [fault for fault in batch.faults if fault.line < last_line]
        if kept.repeats is not None and end:
            kept.repeats[-1] -= so_far[end - 1] - room
        later_faults = batch.faults[len(kept.faults) :]
        self.cut_short = total > room or any(fault.reason != NO_REQUEST for fault in later_faults)
        return kept

    def _count_faults(self, batch: Batch, readable: int) -> None:
        unreadable = [fault for fault in batch.faults if fault.reason != NO_REQUEST]
        if unreadable and not self.first_fault:
            self.first_fault = _describe(unreadable[0])
            self.first_remedy = _REMEDIES.get(unreadable[0].reason, ("format", "pattern"))
            if not self.options.skip_bad_rows:
                raise self._refusal(unreadable, self.rows + readable)
        self.rows += len(batch) + len(batch.faults)
        self.unreadable += len(unreadable)
        self.requests.skipped += len(batch.faults)

    def _refusal(self, faults: list[Fault], readable: int) -> Unreadable:
        """The error for unreadable rows. It advises skipping only if some rows are readable."""
        examples = [[fault.text] for fault in faults]
        if readable:
            share = f"{len(faults):,} of the first {len(faults) + readable:,}"
            advice = f"Pass skip_bad_rows=True to leave out such rows, which are {share}"
            message = f"{self.first_fault}. {advice}"
            return Unreadable(message, "skip_bad_rows", rows=examples)
        if faults[0].reason == BAD_TIME:
            advice = "Pass time= with another column, or time=False to go without times"
            return Unreadable(f"{self.first_fault}. {advice}", "time", rows=examples)
        message = f"{self.first_fault}. None of the first {len(faults):,} rows is readable"
        return Unreadable(message, *self.first_remedy)

    def _filter(self, batch: Batch) -> Batch:
        """The cacheable rows."""
        if batch.reads is None and batch.statuses is None:
            self.warn(
                "cacheable=True found no method or status, and kept all", "no method or status"
            )
        elif batch.reads is None:
            self.warn(
                "cacheable=True found no method, so it could not leave out POSTs and the like"
            )
        elif batch.statuses is None and batch.writes is None:
            self.warn("cacheable=True found no status, so it could not leave out errors")
        if batch.writes is not None and batch.sizes is not None:
            self.requests.add_writes(batch.take(batch.writes))
        is_cacheable = _is_cacheable(batch)
        kept = batch if is_cacheable.all() else batch.take(is_cacheable)
        self.requests.filtered += batch.requests - kept.requests
        return kept

    def _check_sizes(self, batch: Batch) -> None:
        """Drop the sizes of the whole trace if a request has none."""
        if self.requests.sizes is None:
            return
        if batch.sizes is None:
            if "sizes" in self.has:  # a W3C log has changed its fields
                self.warn(f"sizes were left out, as line {batch.lines[0]} has none. See size=")
            self.requests.sizes = self.requests.sent = None
        elif batch.sizes.dtype.kind == "i" and batch.sizes.min() == NO_SIZE:
            line = batch.lines[batch.sizes.argmin()]
            advice = "name the column in size=, with skip_bad_rows=True"
            fault = f"sizes were left out, as line {line} has none"
            self.warn(f"{fault}. To leave out such rows instead, {advice}")
            self.requests.sizes = self.requests.sent = None


def _is_cacheable(batch: Batch) -> NDArray[np.bool_]:
    """Which rows are reads with a cacheable status. A field that the log lacks rules out none."""
    cacheable = np.ones(len(batch), bool)
    if batch.reads is not None:
        cacheable &= batch.reads
    if batch.statuses is not None:
        cacheable &= np.isin(batch.statuses, CACHEABLE_STATUSES)
    return cacheable


def _describe(fault: Fault) -> str:
    return f"line {fault.line}: {fault.reason}" + (f" in {show(fault.text)}" if fault.text else "")
