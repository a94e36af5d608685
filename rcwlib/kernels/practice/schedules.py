"""The best hours to be on in a repeating period, by dynamic programming (chapter 11).

A shift starts empty, so its worth depends on nothing but its first hour and its length:
`worth[first, hours]`. Unless the cache is always on, some hour is off. Cutting the cycle after that
hour leaves a line, which is filled from the left with shifts that are each followed by an hour off.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._jit import Floats, FloatTable, IntegerTable, kernel, portable


@portable
def shift_requests(by_hour: Floats, by_ready: Floats) -> FloatTable:
    """The requests that each shift sees, as `[first, hours]`.

    `by_hour` has the requests before each hour of the period, and then the period's total.
    `by_ready` has those before a cache that is started at each hour begins to serve.
    """
    period = by_ready.size
    cells = np.arange(period * period)
    first, hours = cells // period, cells % period
    by_end = by_hour[(first + hours) % period] + by_hour[-1] * (first + hours >= period)
    return np.maximum(by_end - by_ready[first], 0.0).reshape(period, period)


@portable
def hours_on(shifts: Any, period: int) -> NDArray[np.bool_]:
    """Whether the cache is on in each hour of a period, given rows (first hour, hours)."""
    on = np.zeros(period, np.bool_)
    for first, hours in shifts:
        for hour in range(first, first + hours):
            on[hour % period] = True
    return on


@kernel
def fewest_hours(hits: FloatTable, goal: float, most: int) -> tuple[IntegerTable, float]:
    """The shifts that reach a goal in the fewest hours, as rows (first hour, hours), and hits.

    Of the patterns with the fewest hours on, it is the one with the most hits. If `most` hours are
    too few, there are no rows. `most` is less than the period.
    """
    best_cut, best = 0, -math.inf
    cut = 0
    while cut <= most:  # one of any most + 1 hours is off
        reached = _fill(hits, cut, most, 1)[-1]
        for hours in range(most + 1):
            if reached[hours] >= goal and (hours < most or reached[hours] > best):
                best_cut, best, most = cut, reached[hours], hours
                break
        cut += 1
    if best < goal:
        return np.zeros((0, 2), np.int64), 0.0
    return _read_back(hits, best_cut, most, 1), best


@kernel
def most_worth(worth: FloatTable) -> tuple[IntegerTable, float]:
    """The shifts with the greatest total worth, which has their rent taken off, and that total."""
    best_cut, best = 0, 0.0
    for cut in range(len(worth)):
        total = _fill(worth, cut, 0, 0)[-1, 0]
        if total > best:
            best_cut, best = cut, total
    return _read_back(worth, best_cut, 0, 0), best


@portable
def _fill(worth: FloatTable, cut: int, most: int, counted: int) -> FloatTable:
    """`best[t, n]`: the most worth in the t hours after the cut, with n on and the last one off.

    If `counted` is 0 and not 1, the hours on are not part of the state, and n stays at 0.
    """
    period = len(worth)
    best = np.full((period + 1, most + 1), -math.inf)
    best[0, 0] = 0.0
    for t in range(period):
        before = best[t]
        for hours in range(min(period - t, most + 1) if counted else period - t):
            gain = worth[(cut + 1 + t) % period, hours]
            after = best[t + hours + 1, counted * hours :]
            for n in range(min(t + 1, after.size)):
                after[n] = max(after[n], before[n] + gain)
    return best


@portable
def _read_back(worth: FloatTable, cut: int, on: int, counted: int) -> IntegerTable:
    """The shifts behind the last row of `_fill`, with `on` hours on."""
    best, period = _fill(worth, cut, on, counted), len(worth)
    shifts, found, end = np.zeros((period, 2), np.int64), 0, period
    while end > 0:
        for hours in range(end):
            t, earlier = end - hours - 1, on - counted * hours
            first = (cut + 1 + t) % period
            if best[t, earlier] + worth[first, hours] == best[end, on]:
                shifts[found, 0], shifts[found, 1] = first, hours
                found, end, on = found + (hours > 0), t, earlier
                break
    return shifts[:found]
