"""Which shift of a plan or a schedule serves each request (chapters 8 and 11)."""

from typing import NamedTuple

import numpy as np

from ..._units import DAY, MONDAY, WEEK
from .._jit import Floats, Integers

OFF = -(2**62)  # in place of a shift's number


class Timetable(NamedTuple):
    """A plan or a schedule in seconds, so that a request at an edge falls alike in each period."""

    period: float
    starts: Floats  # when each shift begins to serve
    lengths: Floats
    always_on: bool


def period_start(period: float, first: float) -> float:
    """When a log's first period begins: the Monday before it for whole weeks, or else midnight."""
    if period % WEEK == 0:
        return (first - MONDAY) // WEEK * WEEK + MONDAY
    return first // DAY * DAY


def shift_at(table: Timetable, times: Floats, latest: Floats) -> Integers:
    """A number for the shift that serves at each time, or OFF.

    A time that steps backwards does not bring back a cache that was replaced by `latest`.
    """
    if table.always_on or table.starts.size == 0:
        return np.full(times.size, 0 if table.always_on else OFF, np.int64)
    offsets = table.starts - table.starts[0]
    phase = (times - table.starts[0]) % table.period
    shift = np.searchsorted(offsets, phase, side="right") - 1
    on = phase - offsets[shift] < table.lengths[shift]
    since = latest - table.starts[0]
    begun = np.searchsorted(offsets, since % table.period, side="right")
    return np.where(on, (since // table.period).astype(np.int64) * offsets.size + begun, OFF)


def starts_empty(table: Timetable, shifts: Integers) -> np.ndarray:
    """Whether a new cache starts in each stretch of requests, given each one's shift or OFF."""
    fresh, current = np.zeros(shifts.size, np.bool_), OFF
    for i in np.flatnonzero(shifts != OFF):
        fresh[i], current = shifts[i] != current and not table.always_on, shifts[i]
    return fresh
