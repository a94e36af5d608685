"""What analysis and simulation both need for `max_age`: a clock, or a reason to refuse."""

import math
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from . import _checks
from ._runtime.threads import shielded
from ._time import calendar
from ._time.clock import running_clock
from .caches import LRU, RCW
from .kernels._jit import Floats
from .trace import Trace

COUNTS_REQUESTS = "it counts requests after a restart, not seconds"  # a reason to `refuse`
_clocks: WeakKeyDictionary[Trace, Floats] = WeakKeyDictionary()  # of traces that step back

_SAMPLE = 100_000  # steps between requests are enough to find a clock's unit
_FEWEST_TICKS = 10  # in an age. A tick shortens an age by half a tick on average, so here by 5%
_MANY_TIES, _SHARE_OF_TIES = 50, 0.1  # requests with the time of the one before: number and share
_LATE = 0.25  # of the age: how far a request's time may lie behind the clock
_MANY_STALLED, _SHARE_STALLED = 20, 0.01  # requests in runs that are later than that


class Expiry(NamedTuple):
    """When each of a trace's requests came, and the age at which a copy is stale, in seconds."""

    times: Floats
    max_age: float


def max_age_of(cache: Any) -> float | None:
    """The age at which a cache's copies go stale, or None. A `Policy` does its own expiry."""
    return cache.max_age if isinstance(cache, LRU | RCW) else None


def refuse(cache: Any, caller: str, reason: str) -> None:
    """Stop a function that would otherwise ignore a cache's `max_age`."""
    if max_age_of(cache) is not None:
        raise ValueError(
            f"{caller} does not take a cache with max_age, as {reason}. Leave max_age out, or use "
            "steady_state, simulate or replay"
        )


def checked_rate(rate: Any, workload: Any) -> float | None:
    """A number of requests a second, which only a workload without times can take."""
    if rate is None:
        return None
    if isinstance(workload, Trace):
        raise TypeError("rate is for a Popularity. A trace is timed by its own times=")
    return _checks.positive("rate", rate)


def age_in_requests(max_age: float, rate: float | None) -> float:
    """E: how many requests arrive, on average, while a copy is fresh."""
    if rate is None:
        raise ValueError(
            "max_age is in seconds, and a Popularity has no clock: give rate=, in requests a "
            "second, to steady_state or simulate, or use a trace with times"
        )
    return min(rate * max_age, _checks.MAX_SPAN)


def clock(trace: Trace) -> Floats:
    """The times by which a trace's copies age. They are in UTC, which no daylight saving moves."""
    if trace._utc is None:
        raise ValueError(
            "max_age needs a trace with times, and this one has none: give times= to Trace, or "
            "time= to read_trace"
        )
    times = np.require(trace._utc, requirements=["C", "W"])
    if not (times[1:] < times[:-1]).any():
        return times
    if trace not in _clocks:
        _clocks[trace] = shielded(running_clock, times)
    return _clocks[trace]


def on_trace(trace: Trace, max_age: float) -> Expiry:
    """How copies expire on a trace, with a warning if its times cannot measure such an age."""
    times = clock(trace)
    if max_age > 0 and not _warn_of_ticks(times, max_age) and trace in _clocks:
        _warn_of_disorder(trace, times, max_age)
    # Times such as 1.7e9 + 0.3 are rounded. A copy that is max_age old but for that is stale.
    rounding = 2 * float(np.spacing(max(abs(times[0]), abs(times[-1]))))
    return Expiry(times, max(max_age - rounding, max_age / 2))


def _warn_of_ticks(times: Floats, max_age: float) -> bool:
    """Warn if the times were cut to a unit that is long beside the age. Says whether it warned."""
    every = times.size // _SAMPLE + 1
    steps = times[1::every] - times[:-1:every]
    forward = steps[steps > 0]
    if np.count_nonzero(steps == 0) < max(_MANY_TIES, _SHARE_OF_TIES * steps.size):
        return False
    tick = float(np.quantile(forward, 0.01, method="lower")) if forward.size else math.inf
    is_whole = np.abs(forward / tick - np.rint(forward / tick)) < 0.01
    if max_age >= (_FEWEST_TICKS - 0.01) * tick or is_whole.sum() < 0.95 * forward.size:
        return False
    moves = f"in steps of {calendar.length(tick)}" if forward.size else "seldom or never"
    _checks.warn(
        f"the trace's clock moves {moves}, which is too coarse for a max_age of "
        f"{calendar.length(max_age)}: requests that share a time all find their copies equally "
        f"old, so the hit rate may be far off. Use finer times, or a max_age of {_FEWEST_TICKS} "
        "steps or more",
        kind="coarse clock",
    )
    return True


def _warn_of_disorder(trace: Trace, times: Floats, max_age: float) -> None:
    """Warn if times that are out of order set the clock back, or hold it still for too long."""
    remedy = "Read the log with sort=True, or drop wrong times with Trace.select"
    steps_back = times[1:] < times[:-1]
    if steps_back.any():
        i = int(steps_back.argmax()) + 1
        _checks.warn(
            f"the trace's times step back by {calendar.length(times[i - 1] - times[i])} at "
            f"request {i:,}, so copies fetched before that stay fresh for too long. {remedy}",
            kind="times out of order",
        )
        return
    behind = times - np.asarray(trace._utc)
    is_late = behind > _LATE * max_age
    # A slow reply is logged late on its own, and the clock runs on. Three in a row are a stall.
    stalled = np.count_nonzero(is_late[2:] & is_late[1:-1] & is_late[:-2])
    if stalled >= max(_MANY_STALLED, _SHARE_STALLED * times.size):
        _checks.warn(
            f"the trace's times are out of order: {is_late.mean():.0%} of the requests come after "
            f"a later one, by up to {calendar.length(behind.max())}. The clock stands still "
            f"meanwhile, which distorts a max_age of {calendar.length(max_age)}. {remedy}",
            kind="times out of order",
        )
