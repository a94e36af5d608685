"""Look a trace over for what would make its hit rates mislead. Each rule is a heuristic."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..trace import Trace
from ._refusals import Doubt

_SPOT_CHECKS = 2000  # evenly spaced requests, which give a share to about a point
_FEWEST_REQUESTS = 10  # requests from which a share means anything
_NOTABLE_SHARE = 0.1  # a share of the requests that can move a hit rate by ten points
_MOST_RANGES = 0.25  # of the requests or bytes: a few resumed downloads do no harm
_MOST_UNSIZED = 0.5  # of the requests: redirects and 304s leave some objects with no size
SLOW_REPLY = 30  # seconds. A server logs a request as it ends, so times may fall by this much
_LAGS = (1, 30, 1000, 30_000)  # requests apart: lines may be shuffled singly, or in sorted runs
_FEWEST_FALLS = 5  # a few are clock changes, or the seams of files that were joined
_RUN_LENGTH = 3  # times in a row: one stray time or slow reply is no step back
_FALLS_PER_RISE = 0.8  # shuffled times have 1, and reversed times far more
_SIGNATURE = re.compile(
    r"[?&]((x-\w+-signature|signature|sig|hmac|hdnt[sl]|__token__|auth_key)=|expires=\d{10})",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"[?&]token=([^&]*)")  # a signature only if it changes: an API's key does not


def doubts(trace: Trace, ranges: int, range_bytes: int) -> Iterator[Doubt]:
    """Warnings for a trace. `ranges` of its replies had status 206, with `range_bytes` bytes."""
    if trace.times is not None and _out_of_order(trace.times):
        yield Doubt(
            "the requests are not in order of time, which changes hit rates. "
            "Pass sort=True to put them oldest first, or see time=",
            "out of order",
        )
    if len(trace) < _FEWEST_REQUESTS:
        return
    if trace.keys.dtype == object:
        yield from map(Doubt, _key_doubts(trace.keys[trace.ids[_spot_checks(len(trace))]].tolist()))
        unsized = requests_without_size(trace) / len(trace) if trace.sizes is not None else 0
        if unsized == 1:
            yield Doubt("no row has a size above 0, so each object counts as 1 byte", "no sizes")
        elif unsized > _MOST_UNSIZED:
            share_of = f"{min(unsized, 0.99):.0%} of the requests are for objects"
            yield Doubt(f"{share_of} with no size above 0, which count as 1 byte each", "no sizes")
    share, of_what = ranges / len(trace), "requests"
    if range_bytes and trace.sent is not None:
        share, of_what = max((share, of_what), (range_bytes / trace.sent.sum(dtype=float), "bytes"))
    if share > _MOST_RANGES:
        yield Doubt(
            f"{min(share, 1):.0%} of the {of_what} are ranges (status 206). The trace counts each "
            "as a request for its whole object, so its hit rates are too high for a cache that "
            "fetches only the ranges",
            "ranges",
        )


def requests_without_size(trace: Trace) -> int:
    """How many requests are for objects of which no reply had any bytes. Those count as 1 byte."""
    if trace.sizes is None or "no sizes" in trace._marks:
        return len(trace)
    if trace._sent is None or trace.sizes.min() > 1:
        return 0
    return int(np.count_nonzero((trace.sizes == 1)[trace.ids] & (trace._sent == 0)))


def _spot_checks(count: int) -> NDArray[np.intp]:
    """Up to `_SPOT_CHECKS` evenly spaced positions below a count."""
    return np.linspace(0, count - 1, min(count, _SPOT_CHECKS)).astype(np.intp)


def _out_of_order(times: NDArray[np.float64]) -> bool:
    steps = np.diff(times[_spot_checks(len(times))])
    falls, rises = np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)
    if falls > _FEWEST_FALLS and falls > _FALLS_PER_RISE * rises:
        return True
    if _share_behind(times[_spot_checks(len(times))]) > _NOTABLE_SHARE:
        return True
    for lag in _LAGS:
        if lag * _FEWEST_REQUESTS <= len(times):
            starts = _spot_checks(len(times) - lag)
            falls = np.count_nonzero(times[starts + lag] < times[starts] - SLOW_REPLY)
            if falls > max(_FEWEST_FALLS, _NOTABLE_SHARE * len(starts)):
                return True
    return False


def _share_behind(times: NDArray[np.float64]) -> float:
    """The share of runs that are older than an earlier run, as in files joined newest first."""
    if len(times) < _FEWEST_REQUESTS * _RUN_LENGTH:
        return 0.0
    runs = np.lib.stride_tricks.sliding_window_view(times, _RUN_LENGTH)
    reached = np.maximum.accumulate(runs.min(axis=1))
    is_behind = runs.max(axis=1)[_RUN_LENGTH:] < reached[:-_RUN_LENGTH] - SLOW_REPLY
    return float(is_behind.mean())


def _key_doubts(keys: list[str]) -> Iterator[str]:
    cut_off = sum(key.endswith("?") and "/" in key for key in keys)
    if cut_off > _NOTABLE_SHARE * len(keys):
        yield (
            f"{cut_off / len(keys):.0%} of the URLs end at their '?', so different objects count "
            "as one and hit rates are too high. Squid drops queries unless it is configured with "
            "strip_query_terms off"
        )
    signed = sum("=" in key and _SIGNATURE.search(key) is not None for key in keys)
    tokens = {token[1] for token in map(_TOKEN.search, keys) if token}
    if len(tokens) >= _FEWEST_REQUESTS:
        signed = max(signed, len(tokens))
    if signed > _NOTABLE_SHARE * len(keys):
        yield (
            f"{signed / len(keys):.0%} of the URLs carry a signature, which makes each a new "
            "object. For a cache that ignores the query, use "
            "Trace([key.partition('?')[0] for key in trace.keys[trace.ids]], trace.times, "
            "trace.sent)"
        )
