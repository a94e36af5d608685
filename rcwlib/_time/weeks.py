"""A typical week from a few noisy ones (chapter 11). The thresholds here are heuristics."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._units import DAY, HOUR, HOURS_A_WEEK, MONDAY, WEEK
from ..kernels._jit import Floats
from . import calendar
from .coverage import Coverage

ALMOST_A_WEEK = 0.95 * WEEK  # a log's first and last requests seldom fall on its very ends
_STANDARD_ERRORS = 5  # chance seldom gives so many, even in one of 168 hours
# A weekday's own shape matters if an hour is off by a third, and by a fiftieth of the day.
_OF_THE_HOUR, _OF_THE_DAY = 1 / 3, 0.02
# An odd day is so many times as busy as usual, and its extra requests are this share of all.
_ODD_FACTOR, _ODD_SHARE = 3, 0.05


class Days(NamedTuple):
    """The days of a log or a series, one to a row."""

    start: Floats  # its midnight, in seconds
    counts: Floats  # the requests in each of its 24 hours
    is_whole: NDArray[np.bool_]  # False where a hole or an end of the log cuts it


def weekday(times: Floats) -> Floats:
    """0 for Monday."""
    return (times - MONDAY) // DAY % 7


def week_of_log(log: Coverage) -> Floats:
    """`typical_week` for a log, with warnings of what the log lacks."""
    counts, covered = log.fold(HOURS_A_WEEK, WEEK, MONDAY)
    covered[np.repeat(_weekdays_off(log), 24)] = 1
    log.warn_of_holes(holes(log))
    span, logged = log.last[-1] - log.first[0], (log.last - log.first).sum()
    warn_if_short(counts, covered, span, f"the trace covers {calendar.length(logged)}")
    starts = DAY * np.unique(log.times // DAY)
    edges = np.add.outer(starts, HOUR * np.arange(25))
    hourly = np.diff(np.searchsorted(log.times, edges)).astype(np.float64)
    days = Days(starts, hourly, log.whole_days(starts / DAY))
    warn_of_odd_day(days, "leave it out with Trace.select")
    return typical_week(counts, covered, days)


def holes(log: Coverage) -> Floats:
    """Those of `log.silences` that are not just weekdays off, such as an office's weekend."""
    is_off, is_hole = _weekdays_off(log), []
    for start, end in log.silences - MONDAY:
        silent_days = np.arange(int(np.ceil(start / DAY)), int(end // DAY))
        is_hole.append(silent_days.size == 0 or not is_off[silent_days % 7].all())
    return log.silences[np.array(is_hole, np.bool_)]


def _weekdays_off(log: Coverage) -> NDArray[np.bool_]:
    """For each weekday, whether it is silent in each of several weeks."""
    counts, covered = log.fold(HOURS_A_WEEK, WEEK, MONDAY)
    has_several_weeks = log.last[-1] - log.first[0] > 1.5 * WEEK and covered.max() > 1.5
    return (counts.reshape(7, 24).sum(1) == 0) & has_several_weeks


def typical_week(counts: Floats, covered: Floats, days: Days) -> Floats:
    """Requests in each of 168 hours, from their totals and how many times each was covered.

    The weekdays share one shape, which smooths away noise. But a weekday that departs from the
    others in the same way week after week keeps its own mean counts.
    """
    own = _weekdays_with_own_shape(days)
    shared = np.repeat([day not in own for day in range(7)], 24)
    if not counts[shared].any():  # no shape is left to share
        shared[:] = True
    week = fit_one_shape(counts * shared, covered * shared).reshape(7, 24)
    for day in own:
        week[day] = days.counts[days.is_whole & (weekday(days.start) == day)].mean(0)
    return week.ravel()


def fit_one_shape(counts: Floats, covered: Floats) -> Floats:
    """Requests in each of 168 hours, as a weekday's volume times an hour's share of the day.

    Fitting the two factors in turn gives the maximum-likelihood estimate for Poisson counts. A
    weekday that is hardly covered gets the mean volume of the others.
    """
    seen, times = counts.reshape(7, 24), covered.reshape(7, 24)
    volume, share = np.ones(7), np.ones(24)
    for _ in range(50):
        share = seen.sum(0) * np.minimum(times.sum(0), 1.0) / np.maximum(volume @ times, 1e-9)
        share /= share.sum()
        exposure = (times * share).sum(1)
        known = exposure >= min(0.25, exposure.max())
        volume = seen.sum(1) / np.maximum(exposure, 1e-9)
        volume = np.where(known, volume, volume[known].mean())
    return np.outer(volume, share).ravel()


def _weekdays_with_own_shape(days: Days) -> list[int]:
    """Those with an hour whose share of the day is far from the median weekday's, beyond noise."""
    usable = days.is_whole & days.counts.any(axis=1)
    samples = {day: days.counts[usable & (weekday(days.start) == day)] for day in range(7)}
    shapes = [counts.sum(0) / counts.sum() for counts in samples.values() if counts.size]
    if len(shapes) < 2:
        return []
    common = np.median(shapes, axis=0)
    return [day for day, counts in samples.items() if _departs(counts, common)]


def _departs(counts: Floats, common: Floats) -> bool:
    """Whether the days in the rows of `counts` all differ from a common shape in the same way."""
    if len(counts) < 2:
        return False
    volumes = counts.sum(axis=1, keepdims=True)
    shares = counts / volumes
    own, variance = shares.mean(0), shares.var(0, ddof=1)
    larger = np.maximum(own, common)
    # A few days can agree by luck. So an hour's variance is at least its part of the whole day's,
    # and at least that of Poisson counts.
    variance = np.maximum(variance, larger * max(variance.sum(), np.mean(1 / volumes)))
    noise = _STANDARD_ERRORS * np.sqrt(variance / len(counts))
    matters = np.maximum(_OF_THE_HOUR * larger, _OF_THE_DAY)
    return bool((np.abs(own - common) > np.maximum(noise, matters)).any())


def warn_of_odd_day(days: Days, remedy: str) -> None:
    """Name the day that most exceeds the same weekday of the other weeks, if it distorts a week."""
    totals, weekdays = days.counts.sum(1), weekday(days.start)
    usual, median_day = totals.copy(), np.median(totals)
    for i in range(totals.size):
        others = days.is_whole & (weekdays == weekdays[i]) & (days.start != days.start[i])
        if others.any():  # the median day is added in case the only other one was a holiday
            usual[i] = np.median(np.append(totals[others], median_day))
    extra = totals - usual
    noise = _STANDARD_ERRORS * np.maximum(np.sqrt(totals), np.median(np.abs(extra)))
    is_odd = (totals > _ODD_FACTOR * usual) & (extra > np.maximum(noise, _ODD_SHARE * totals.sum()))
    if is_odd.any():
        i = int(np.argmax(extra * is_odd))
        day = calendar.date(days.start[i], calendar.is_dated(days.start))
        more = f" (as do {is_odd.sum() - 1} other day(s))" if is_odd.sum() > 1 else ""
        _checks.warn(
            f"{day} stands out{more}, with {totals[i]:,.0f} requests where that weekday usually "
            f"has about {usual[i]:,.0f}. The typical week counts on such a day coming again. "
            f"If it will not, {remedy}",
            kind="odd day",
        )


def warn_if_short(counts: Floats, covered: Floats, span: float, subject: str) -> None:
    """Warn if `span` seconds are under a week, or a weekday has under six hours covered.

    A site that is idle at night has a whole week from Monday morning to Sunday evening.
    """
    uncovered = np.maximum(1 - covered, 0).reshape(7, 24).mean(0)
    lacks_traffic = uncovered @ counts.reshape(7, 24).sum(0) > 0.01 * counts.sum()
    if (span < ALMOST_A_WEEK and lacks_traffic) or (covered.reshape(7, 24).sum(1) < 6).any():
        _checks.warn(
            f"{subject}, which is shorter than a week or lacks a weekday. "
            "A missing day is taken as the average of the others"
        )
