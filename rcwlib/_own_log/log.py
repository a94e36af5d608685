"""A trace, the time that it covers, and which part of it is planned on and which is billed."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._time import calendar, weeks
from .._time.coverage import coverage
from .._units import DAY, HOUR, MONDAY, WEEK
from ..caches import LRU
from ..kernels._jit import Floats
from ..profile import RateProfile
from ..reading._doubts import requests_without_size
from ..results import Simulated
from ..simulation._steady import replay
from ..trace import Trace
from .words import Warnings, collecting

_ALMOST_A_DAY = 0.98 * DAY  # a log's first and last requests seldom fall on its very ends
_HELD_BACK = 3  # one whole week in so many is kept from the planner
_FEWEST_PLANNED = 100  # requests. With fewer in the earlier weeks, no week is held back
# A log counts as having no sizes if they are missing for these shares of its requests or objects.
_UNSIZED_REQUESTS, _UNSIZED_OBJECTS = 0.5, 0.9
_REMEMBERED = 500  # results, each of a few numbers

Value = TypeVar("Value")


class Week(NamedTuple):
    """Seven days of a log."""

    start: float
    trace: Trace
    share: float  # of a typical week's traffic, in the hours that the log covers


class Log:
    """A trace on one zone's clock. It remembers the results that do not depend on prices."""

    def __init__(self, trace: Trace, zone: str | None = None, idle: bool = False) -> None:
        self.is_dated = trace.times is not None and calendar.is_dated(trace.times)
        if self.is_dated and zone not in (None, trace.zone):
            trace = trace.in_timezone(zone)
        self.unsized_share = requests_without_size(trace) / len(trace)
        self.has_sizes = _has_sizes(trace, self.unsized_share)
        if not self.has_sizes:
            trace = Trace._from_ids(*trace._parts(sizes=None, sent=None))
        self.trace = trace
        self.warnings: Warnings = {}
        self.start = self.end = 0.0
        self.silences = np.zeros((0, 2))  # rows (start, end) of the silences that may be holes
        if trace.times is not None:
            cover = coverage(trace.times)
            self.start, self.end = float(cover.first[0]), float(cover.last[-1])
            self.silences = weeks.holes(cover)
            if idle:
                cover = cover._replace(first=cover.first[:1], last=cover.last[-1:])
            if self.end - self.start >= _ALMOST_A_DAY:
                with collecting(self.warnings):  # of holes, missing weekdays and odd days
                    weeks.week_of_log(cover)
        self.idle = idle and len(self.silences) > 0
        self.covered = self._seconds_covered(self.start)
        self.later_weeks = self._weeks_to_hold_back()  # billed, and kept from the planner
        self._end_of_planned = self.end - self.later_weeks * WEEK
        self._memo: dict[Hashable, Any] = {}

    def _holes_between(self, start: float, end: float) -> Floats:
        holes = self.silences[:0] if self.idle else self.silences.clip(start, end)
        return holes[holes[:, 0] < holes[:, 1]]

    def _seconds_covered(self, start: float) -> float:
        return self.end - start - float(np.diff(self._holes_between(start, self.end)).sum())

    def _traffic_covered(self, start: float, end: float) -> float:
        """The typical traffic of the time between, less its holes, as a number of weeks."""
        spans = (np.vstack([[start, end], self._holes_between(start, end)]) - MONDAY) / 60
        requests, *in_holes = (self.profile.requests_between(*span) for span in spans)
        return (requests - sum(in_holes)) / self._weekly_requests

    def _weeks_to_hold_back(self) -> int:
        # Three weeks of office hours span less than 21 days, so a day is added.
        count = int((self.covered + DAY) // WEEK) // _HELD_BACK
        cut = self.end - count * WEEK
        if count == 0 or self._seconds_covered(cut) < count * WEEK / 2:  # mostly holes
            return 0
        times = self.trace._clock("a week")
        earlier = np.count_nonzero((times >= self.start) & (times < cut))
        return count if earlier >= _FEWEST_PLANNED else 0

    @property
    def covers_a_day(self) -> bool:
        return self.covered >= _ALMOST_A_DAY

    @property
    def days_a_period(self) -> int:
        """Under a week, there is one pattern for all days."""
        return 7 if self.end - self.start >= weeks.ALMOST_A_WEEK else 1

    @property
    def _weekly_requests(self) -> float:
        return self.profile.total_requests * 7 / self.days_a_period

    @cached_property
    def weeks(self) -> list[Week]:
        """From the last week back, those in which the log covers at least half of the traffic."""
        times, found = np.sort(self.trace._clock("a week")), []
        for end in np.arange(self.end, self.start, -WEEK).tolist():
            start = max(end - WEEK, self.start)
            first, last = np.searchsorted(times, [start, end]).tolist()
            if first < last and (share := self._traffic_covered(start, end)) >= 0.5:
                found.append(Week(start, self.trace[first:last], share))
        return found

    @cached_property
    def warmup(self) -> int:
        """How many requests come before those that are billed."""
        if not self.later_weeks:
            return 0
        return int(np.count_nonzero(self.trace._clock("a week") < self._end_of_planned))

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
        """How many weeks' traffic the billed requests are."""
        if not self.warmup:
            return len(self.trace) / self._weekly_requests
        covered = self._traffic_covered(self._end_of_planned, self.end)
        return max(covered, 0.1)  # the earlier weeks may have been silent in those hours

    @property
    def hour_edges(self) -> tuple[int, int]:
        """The whole hours just before and just after the planned requests, in seconds."""
        return int(self.start // HOUR * HOUR), int(np.ceil(self._end_of_planned / HOUR) * HOUR)

    @cached_property
    def profile(self) -> RateProfile:
        """The typical week or day of the planned requests."""
        with collecting({}):  # `warnings` has these for the whole log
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
        """A replay of the whole log, in which the first `warmup` requests are not counted."""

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


def _has_sizes(trace: Trace, unsized_share: float) -> bool:
    """False where "-" or 0 was logged for most replies. The reader gives such objects 1 byte."""
    if trace.sizes is None or unsized_share > _UNSIZED_REQUESTS:
        return False
    return not unsized_share or bool(np.mean(trace.sizes == 1) <= _UNSIZED_OBJECTS)
