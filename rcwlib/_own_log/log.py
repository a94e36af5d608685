"""A trace, the time that it covers, and which part of it is planned on and which is billed."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .._time import calendar, weeks
from .._time.coverage import coverage
from .._units import DAY, HOUR, WEEK
from ..caches import LRU
from ..kernels._jit import Floats
from ..profile import RateProfile
from ..results import Simulated
from ..simulation._steady import replay
from ..trace import Trace
from .words import collecting

# A log's first and last requests seldom fall on the very ends of the time that was logged.
_A_DAY = 0.98 * DAY
_A_WEEK = 0.95 * WEEK  # as in `Trace.weekly_profile`
_SLACK = DAY  # three weeks of office hours span less than 21 days
_HELD_BACK = 3  # one whole week in so many is kept from the planner
_FEWEST_PLANNED = 100  # requests. Fewer show no week, so the planner gets them all
_REMEMBERED = 500  # results, each of a few numbers

Value = TypeVar("Value")


class Log:
    """A trace on one zone's clock. It remembers the results that do not depend on prices."""

    def __init__(self, trace: Trace, zone: str | None = None, idle: bool = False) -> None:
        self.is_dated = trace.times is not None and calendar.is_dated(trace.times)
        if self.is_dated and zone not in (None, trace.zone):
            trace = trace.in_timezone(zone)
        self.unsized = _objects_without_size(trace)
        if self.unsized == trace.n_objects:
            trace = Trace._from_ids(*trace._parts(sizes=None, sent=None))
        self.trace = trace
        self.has_sizes = trace.sizes is not None
        self.start = self.end = 0.0
        self.silences = np.zeros((0, 2))  # rows (start, end), of those that may be holes
        if trace.times is not None:
            cover = coverage(trace.times)
            self.start, self.end = float(cover.first[0]), float(cover.last[-1])
            self.silences = weeks.holes(cover)
        self.idle = idle and len(self.silences) > 0
        self.covered = self._covered_since(self.start)
        self.later_weeks = self._weeks_to_hold_back()
        self.warnings: list[str] = []
        self._memo: dict[Hashable, Any] = {}

    def _covered_since(self, time: float) -> float:
        if self.idle:
            return self.end - time
        return self.end - time - float(np.diff(np.maximum(self.silences, time)).sum())

    def _weeks_to_hold_back(self) -> int:
        count = int((self.covered + _SLACK) // WEEK) // _HELD_BACK
        cut = self.end - count * WEEK
        if count == 0 or self._covered_since(cut) < count * WEEK / 2:  # mostly holes
            return 0
        times = self.trace._clock("a week")
        earlier = np.count_nonzero((times >= self.start) & (times < cut))
        return count if earlier >= _FEWEST_PLANNED else 0

    @property
    def covers_a_day(self) -> bool:
        return self.covered >= _A_DAY

    @property
    def days_a_period(self) -> int:
        """Under a week, there is one pattern for all days."""
        return 7 if self.end - self.start >= _A_WEEK else 1

    @cached_property
    def warmup(self) -> int:
        """How many requests come before those that are billed."""
        if not self.later_weeks:
            return 0
        cut = self.end - self.later_weeks * WEEK
        return int(np.count_nonzero(self.trace._clock("a week") < cut))

    @cached_property
    def planned(self) -> Trace:
        """The requests that a schedule is made from."""
        return self.trace[: self.warmup] if self.warmup else self.trace

    @cached_property
    def billed(self) -> Trace:
        """The requests that the bills are for."""
        return self.trace[self.warmup :] if self.warmup else self.trace

    @cached_property
    def billed_weeks(self) -> float:
        """How many weeks' traffic those requests are."""
        if self.warmup:
            return self._covered_since(self.end - self.later_weeks * WEEK) / WEEK
        return len(self.trace) / (self.profile.total_requests * 7 / self.days_a_period)

    @property
    def hour_edges(self) -> tuple[int, int]:
        """The first and last whole hour round the planned requests, in seconds."""
        end = self.end - self.later_weeks * WEEK
        return int(self.start // HOUR * HOUR), int(np.ceil(end / HOUR) * HOUR)

    @cached_property
    def profile(self) -> RateProfile:
        """The typical week or day of the planned requests."""
        with collecting(self.warnings):
            if self.idle:
                first, last = self.hour_edges
                edges = np.arange(first, last + 1, HOUR)
                counts = np.histogram(self.planned._clock("a week"), edges)[0]
                return RateProfile.from_series(counts, edges[:-1], 1440 * self.days_a_period)
            if self.days_a_period == 7:
                return self.planned.weekly_profile()
            return self.planned.rate_profile()

    @property
    def hourly_requests(self) -> Floats:
        starts = 60.0 * np.arange(24 * self.days_a_period, dtype=np.int64)
        return np.array([self.profile.requests_between(start, start + 60) for start in starts])

    def replayed(self, cache: LRU, warmup: int = 0) -> Simulated:
        """A cache that is on from the log's start, and counted after so many requests."""

        def run() -> Simulated:
            with collecting(self.warnings):
                return replay(cache, self.trace, warmup)

        return self.remembered(("replay", cache, warmup), run)

    def remembered(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The result of `compute`, which runs only for a new key."""
        if key not in self._memo:
            if len(self._memo) >= _REMEMBERED:
                self._memo.clear()
            self._memo[key] = compute()
        return self._memo[key]


def _objects_without_size(trace: Trace) -> int:
    """How many objects have no reply of a byte or more, as where "-" or only 304 was logged."""
    if trace.sent is None:
        return trace.n_objects
    has_size = np.zeros(trace.n_objects, np.bool_)
    has_size[trace.ids[trace.sent > 0]] = True
    return trace.n_objects - int(np.count_nonzero(has_size))
