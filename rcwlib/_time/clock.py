"""The clock that a server lived by, from a log whose times may step back."""

import numpy as np

from .._units import HOUR
from ..kernels._jit import Floats, kernel

SLACK = 2 * HOUR  # slow replies and a change of daylight saving time move the clock by less


def running_clock(times: Floats) -> Floats:
    """The times as a server lived them: a small step back, or one wrong time, stops the clock.

    After a long step back the clock starts again.
    """
    return continue_clock(times, 0, times.size, np.full(2, times[0]))


@kernel
def continue_clock(times: Floats, first: int, end: int, state: Floats) -> Floats:
    """`running_clock` for `times[first:end]`, given their neighbours on either side.

    `state` carries the clock, and the last time that was believed, from one call to the next.
    """
    clock, latest, previous = np.empty(end - first), state[0], state[1]
    for i in range(first, end):
        now, before, after = times[i], times[max(i - 1, 0)], times[min(i + 1, times.size - 1)]
        alone = now > max(before, after) + SLACK or now < min(before, after) - SLACK
        if alone and after >= before - SLACK:
            now = before
        latest = now if now - previous < -SLACK else max(now, latest)
        clock[i - first], previous = latest, now
    state[0], state[1] = latest, previous
    return clock
