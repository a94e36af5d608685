"""What analysis and simulation both need for `max_age`: a clock, or a reason to refuse."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from . import _checks
from ._runtime.threads import shielded
from ._time import calendar
from ._time.clock import running_clock
from .caches import LRU, RCW
from .kernels._jit import Floats
from .trace import Trace

NO_CLOCK = (
    "max_age is in seconds, and a Popularity has no clock: give rate=, in requests a second, to "
    "steady_state or simulate, or use a trace with times"
)
_clocks: WeakKeyDictionary[Trace, Floats] = WeakKeyDictionary()  # of traces that step back


def max_age_of(cache: Any) -> float | None:
    """The age at which a cache's copies go stale, or None. A `Policy` minds its own."""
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
        raise ValueError(NO_CLOCK)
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
    times = _clocks[trace]
    steps_back = times[1:] < times[:-1]
    if steps_back.any():
        i = int(steps_back.argmax()) + 1
        _checks.warn(
            f"the trace's times step back by {calendar.length(times[i - 1] - times[i])} at "
            f"request {i:,}, so copies fetched before that stay fresh for too long. Read the log "
            "with sort=True, or drop wrong times with Trace.select"
        )
    return times
