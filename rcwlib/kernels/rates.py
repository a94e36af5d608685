"""A repeating request rate made of straight segments, and its busiest intervals (chapter 7)."""

import math
from typing import NamedTuple

import numpy as np

from ._jit import Floats, kernel, portable


class Segments(NamedTuple):
    """The stretches of one period in which requests arrive. Idle stretches are left out."""

    start: Floats
    rate: Floats  # at the start
    slope: Floats
    before: Floats  # expected requests before each segment, and last of all the period's total
    period: float


@portable
def make_segments(edges: Floats, rates: Floats) -> Segments:
    """The segments that join the given rates at the given times."""
    first, last = rates[:-1], rates[1:]
    length = edges[1:] - edges[:-1]
    volume = length * (first + last) / 2
    busy = volume > 0
    before = np.concatenate((np.zeros(1), np.cumsum(volume[busy])))
    slope = (last - first)[busy] / length[busy]
    return Segments(edges[:-1][busy], first[busy], slope, before, edges[-1])


@portable
def peaked_shape(peak: float, low: float, h: float, period: float) -> tuple[Floats, Floats]:
    """Corner times and rates of a day that peaks at noon, with a valley (h > 0) or a plateau."""
    valley, plateau = max(h, 0.0) / 2, max(-h, 0.0) / 2
    corners = np.array([0.0, valley, 0.5 - plateau, 0.5 + plateau, 1 - valley, 1.0])
    return period * corners, np.array([low, low, peak, peak, low, low])


@portable
def _rate_squared(day: Segments, i: int, volume: float) -> float:
    """The square of the rate once segment i has delivered `volume` requests."""
    return day.rate[i] ** 2 + 2 * day.slope[i] * volume


@portable
def _time_in(day: Segments, i: int, volume: float) -> float:
    """The time at which segment i has delivered `volume` requests."""
    volume = min(volume, day.before[i + 1] - day.before[i])
    if volume <= 0:
        return day.start[i]
    final_rate = math.sqrt(max(_rate_squared(day, i, volume), 0.0))
    return day.start[i] + 2 * volume / (day.rate[i] + final_rate)


@kernel
def times_of(day: Segments, volumes: Floats) -> Floats:
    """The time by which each of `volumes` requests is expected. They must not decrease."""
    times = np.empty(volumes.size)
    n, total = day.start.size, day.before[-1]
    i = lap = 0
    for j in range(volumes.size):
        while volumes[j] > lap * total + day.before[i + 1]:
            lap, i = lap + (i + 1) // n, (i + 1) % n
        times[j] = lap * day.period + _time_in(day, i, volumes[j] - lap * total - day.before[i])
    return times


@portable
def shortest_interval(day: Segments, requests: float) -> tuple[float, float]:
    """Start and duration of the shortest interval that expects `requests` requests.

    Slide the interval through the day. While its ends stay in the same two segments, it is
    shortest either at one extreme of the slide or where the rates at its two ends are equal.
    """
    n, total = day.start.size, day.before[-1]
    slack = 1e-13 * total  # rounding must not push an end across an idle stretch
    best_start, best_duration = 0.0, math.inf
    first_end = 0
    for i in range(n):
        for end in range(first_end, 2 * n):
            lap, j = end // n, end % n
            # Starting `into` requests into segment i, it ends `into + shift` into segment j.
            shift = day.before[i] + requests - day.before[j] - lap * total
            low = max(0.0, -shift)
            high = day.before[j + 1] - day.before[j] - shift
            if high < -slack:
                first_end = end + 1
                continue
            high = min(high, day.before[i + 1] - day.before[i])
            if low > high + slack:
                break
            level = low
            if day.slope[i] > day.slope[j]:
                difference = _rate_squared(day, j, shift) - _rate_squared(day, i, 0.0)
                level = min(max(difference / (2 * (day.slope[i] - day.slope[j])), low), high)
            for into in (low, level, high):
                start = _time_in(day, i, into)
                duration = _time_in(day, j, into + shift) + lap * day.period - start
                if duration < best_duration - 1e-12 * day.period:
                    best_start, best_duration = start, duration
    return best_start % day.period, min(max(best_duration, 0.0), day.period)


compiled_shortest_interval = kernel(shortest_interval)
