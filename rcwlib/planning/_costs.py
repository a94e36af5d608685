"""A user's cost function, which the search can trust only where it does not fall."""

from collections.abc import Callable

import numpy as np

from .. import _checks
from ..kernels._jit import Floats, Integers

Cost = Callable[[int, float], float]

EVERY_UP_TO = 10**5  # each of these capacities is probed, and beyond them the round ones


def _round_numbers(smallest: int, largest: int, digits: int) -> Integers:
    """A range's ends, and its multiples of a power of 10 or of 2 by a number of few `digits`."""
    small = np.arange(1, 10**digits, dtype=np.int64)
    decimal = [small * 10**power for power in range(len(str(largest)) - digits + 1)]
    binary = np.outer(small[small < 4**digits // 4], 2 ** np.arange(50, dtype=np.int64)).ravel()
    values = np.concatenate([small, *decimal, binary, np.array([smallest, largest], np.int64)])
    return np.unique(values[(values >= smallest) & (values <= largest)])


def _costs(cost: Cost, capacities: Integers, duration: float) -> Floats:
    results = [cost(capacity, duration) for capacity in capacities.tolist()]
    return _checks.reals("the result of cost", results)


def _falling(costs: Floats) -> Integers:
    """The positions after which a cost falls by more than rounding explains."""
    return np.flatnonzero(np.diff(costs) < -1e-12 * costs[1:])


def drops(cost: Cost, smallest: int, largest: int, duration: float, fine: bool) -> set[int]:
    """Capacities that cost less for this duration than the one before. `fine` probes many more."""
    probed = _round_numbers(smallest, largest, 3 if fine else 2)
    if fine:
        every = np.arange(smallest, min(largest, EVERY_UP_TO) + 1, dtype=np.int64)
        probed = np.union1d(probed, every)
    costs, found = _costs(cost, probed, duration), set()
    for i in _falling(costs):
        low, high = int(probed[i]), int(probed[i + 1])
        while high - low > 1:  # the cost at `low` stays above that at `high`
            middle = (low + high) // 2
            if cost(middle, duration) > cost(high, duration):
                low = middle
            else:
                high = middle
        found.add(high)
    return found


def cheaper_when_longer(cost: Cost, capacities: list[int], period: float) -> str | None:
    """An example of a longer duration that costs less, if there is one."""
    durations = np.linspace(0, period, 289)[1:].tolist()
    for capacity in capacities:
        costs = _checks.reals("the result of cost", [cost(capacity, time) for time in durations])
        for i in _falling(costs):
            return (
                f"cost falls as the duration grows from {durations[i]:g} to {durations[i + 1]:g}, "
                f"at a capacity of {capacity:,}"
            )
    return None
