"""A typical week from a few noisy ones (chapter 11)."""

from typing import NamedTuple

import numpy as np

from .._units import DAY, MONDAY, WEEK
from ..kernels._jit import Floats, portable
from .coverage import Stretches, fold


class FoldedWeek(NamedTuple):
    """A log with its weeks laid over one another, from Monday 00:00."""

    counts: Floats  # the requests in each of 168 hours
    covered: Floats  # how many times the log covers that hour
    is_hole: np.ndarray  # for each silence between two stretches: it may be days off instead
    is_short: bool  # the log is shorter than a week, or lacks a weekday


@portable
def fold_week(log: Stretches) -> FoldedWeek:
    """A weekday that is silent in each of several weeks is a day off, and not a hole."""
    counts, covered = fold(log, 168, WEEK, MONDAY)
    span = log.last[-1] - log.first[0]
    off = (_by_day(counts) == 0) & (span > 1.5 * WEEK and covered.max() > 1.5)
    covered = np.where(np.repeat(off, 24), 1.0, covered)
    is_hole = np.ones(log.first.size - 1, np.bool_)
    for i in range(is_hole.size):
        first, end = (log.last[i] + DAY - 1 - MONDAY) // DAY, (log.first[i + 1] - MONDAY) // DAY
        is_hole[i] = end <= first or not off[np.arange(int(first), int(end)) % 7].all()
    return FoldedWeek(counts, covered, is_hole, is_short(span, counts, covered))


@portable
def is_short(span: float, counts: Floats, covered: Floats) -> bool:
    """Whether a log of so many seconds is shorter than a week, or has under six hours of a day.

    A site that is idle at night has a whole week from Monday morning to Sunday evening.
    """
    by_hour_of_day = counts.reshape(7, 24).sum(0)
    lacking = np.maximum(1 - covered, 0).reshape(7, 24).sum(0) / 7
    lacks_traffic = (lacking * by_hour_of_day).sum() > 0.01 * counts.sum()
    return bool((span < 0.95 * WEEK and lacks_traffic) or (_by_day(covered) < 6).any())


@portable
def typical_week(counts: Floats, covered: Floats) -> Floats:
    """Requests in each of 168 hours, as a weekday's volume times an hour's share of the day.

    The log has `counts` requests in each hour of the week, and covers that hour `covered` times.
    Fitting the two factors in turn gives the maximum-likelihood estimate for Poisson counts. A
    weekday that the log hardly covers gets the mean volume of the others.
    """
    seen, times = counts.reshape(7, 24), covered.reshape(7, 24)
    volume, share = np.ones(7), np.ones(24)
    for _ in range(50):
        expected = (times * volume.reshape(7, 1)).sum(0)
        share = seen.sum(0) * np.minimum(times.sum(0), 1.0) / np.maximum(expected, 1e-9)
        share /= np.cumsum(share)[-1]
        exposure = _by_day(times * share)
        known = exposure >= min(0.25, exposure.max())
        volume = _by_day(counts) / np.maximum(exposure, 1e-9)
        volume = np.where(known, volume, (volume * known).sum() / known.sum())
    return (volume.reshape(7, 1) * share).ravel()


@portable
def _by_day(hours: Floats) -> Floats:
    """Each weekday's sum, added in order, so that Python and the browser break ties alike."""
    return hours.reshape(7, 24).T.copy().sum(0)
