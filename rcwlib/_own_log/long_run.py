"""How much better an offer might do once it has run for longer than the log. A heuristic.

A replay misses each object's first request. A cache that had been on for months would have held
some of those objects already, if it had room. The log shows at most how many:

- Objects that the log lacks draw about as many requests as those that it has once (Good and
  Turing's estimate). Without more room, those requests go on missing.
- Each such object draws at most as many requests as one that was seen once is expected to, which
  is twice the objects seen twice, over those seen once. That limits what the spare room can gain,
  and leaves a crawler's keys, which never come twice, as misses.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..caches import LRU
from .bills import Bill, Bills
from .log import Log

_SHORT_LIVED = 0.2  # of the log's time: copies that expire sooner gain little from a longer log


class Contents(NamedTuple):
    """The room that some of a log's objects take, in one unit."""

    before: float  # those admitted before the billed requests
    at_end: float  # those admitted by the end
    seen_once: float
    seen_twice: float


def can_fill(log: Log, cache: LRU) -> bool:
    """Whether the log has enough objects to fill a cache."""
    return _contents(log, cache).at_end >= cache.capacity


def at_best(bills: Bills, bill: Bill) -> Bill:
    """An always-on bill with the most hits that running before the log began could add."""
    assert bill.offer is not None
    log, cache = bills.log, bill.offer.cache
    held = _contents(log, cache)
    if cache.max_age is not None and cache.max_age < _SHORT_LIVED * log.covered:
        return bill
    if held.before >= cache.capacity or held.seen_once + held.at_end == 0:
        return bill

    spare = max(cache.capacity - held.at_end, 0)
    # The share of the requests for unseen objects that the spare room could turn into hits.
    reached = min(2 * spare * held.seen_twice / held.seen_once**2, 1) if held.seen_once else 1
    still_missed = (1 - reached) * bills.requests / len(log.trace)
    once, once_bytes = log.remembered("seen once", lambda: _requested_once(log))
    roomy = bills.with_room_for_all(cache.k, None)
    hits = max(bills.requests - roomy.hits - still_missed * once, 0)
    bytes_hit = max(bills.volume - (roomy.bytes_hit or 0) - still_missed * once_bytes, 0)

    # A cache that filled on the way had room for only some of the objects that were new to it.
    fitting = min((cache.capacity - held.before) / max(held.at_end - held.before, 1), 1)
    saved = bills.weekly_price(fitting * hits, fitting * bytes_hit)
    hit_rate = bill.hit_rate + fitting * hits / bills.requests
    return replace(bill, misses=max(bill.misses - saved, 0), hit_rate=min(hit_rate, 1))


def _requested_once(log: Log) -> tuple[int, float]:
    """How many objects are requested only once, and their bytes."""
    trace = log.trace
    alone = (trace.counts() == 1)[trace.ids]
    volume = 0.0 if trace.sent is None else float(trace.sent[alone].sum(dtype=np.float64))
    return int(np.count_nonzero(alone)), volume


def _contents(log: Log, cache: LRU) -> Contents:
    def measure() -> Contents:
        trace = log.trace
        room = np.ones(trace.n_objects)
        if cache.unit == "bytes" and trace.sizes is not None:
            room = np.where(trace.sizes <= cache.capacity, trace.sizes, 0.0)
        counts = log.remembered("counts", trace.counts)
        early = log.remembered(
            "early counts", lambda: np.bincount(trace.ids[: log.warmup], minlength=trace.n_objects)
        )
        groups = early >= cache.k, counts >= cache.k, counts == 1, counts == 2
        return Contents(*(float(room[group].sum()) for group in groups))

    return log.remembered(("contents", cache), measure)
