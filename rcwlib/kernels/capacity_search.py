"""Branch and bound over whole capacities: the one search behind every plan and bound (chapter 8).

A capacity is described by three numbers, none of which falls as the capacity grows: the requests
that fill the cache, the hits lost while it fills, and its hit rate once full.
"""

import math
from collections.abc import Callable
from typing import Any, Protocol

from ._jit import portable

StartUp = tuple[float, float, float]  # fill, lost, hit_rate

# A range of capacities is dropped once it cannot beat the best by this share.
PLAN_TOLERANCE = 5e-4
BOUND_TOLERANCE = 1e-5  # after 4,000 ranges, PLAN_TOLERANCE takes its place


class Searchable(Protocol):
    """What the search asks about. The library's is `planning._goal.Problem`."""

    def start_up_of(self, capacity: float) -> StartUp:
        """The three numbers of a capacity."""

    def price_of(self, capacity: float, start_up: StartUp) -> float:
        """The cost of meeting the target. It never falls with more capacity or a worse start."""


@portable
def requests_needed(start_up: StartUp, goal: float) -> float:
    """R = max(fill, (goal + lost) / H): the requests in which a new cache scores `goal` hits."""
    fill, lost, hit_rate = start_up
    if goal + lost <= 0:  # a measured cache may meet the goal while it fills, and hit no more
        return fill
    return max(fill, (goal + lost) / hit_rate) if hit_rate > 0 else math.inf


@portable
def rent(capacity: float, duration: float, fixed_cost: float) -> float:
    """The book's cost model: duration (C + b)."""
    return duration * (capacity + fixed_cost)


@portable
def cheapest(
    problem: Searchable, smallest: float, largest: float, tolerance: float
) -> tuple[float, float]:
    """The whole capacity with the lowest price, and that price, which may be infinite."""
    best, lowest = smallest, math.inf
    left, right = problem.start_up_of(smallest), problem.start_up_of(largest)
    for capacity, start_up in ((smallest, left), (largest, right)):
        cost = problem.price_of(capacity, start_up)
        if cost < lowest:
            best, lowest = capacity, cost

    ranges = [(smallest, left, largest, right)]
    done = 0
    while done < len(ranges):  # first in, first out: coarse ranges find a good price early
        low, left, high, right = ranges[done]
        done += 1
        if high - low < 2:
            continue
        # Nothing inside does better than the low end's start-up with the high end's hit rate.
        floor = problem.price_of(low + 1, (left[0], left[1], right[2]))
        if floor >= lowest * (1 - (tolerance if done < 4000 else PLAN_TOLERANCE)):
            continue
        capacity = max(low + 1, math.sqrt(low * high) // 1)
        middle = problem.start_up_of(capacity)
        cost = problem.price_of(capacity, middle)
        if cost < lowest:
            best, lowest = capacity, cost
        ranges.append((low, left, capacity, middle))
        ranges.append((capacity, middle, high, right))
    return best, lowest


@portable
def first_reaching(
    rising: Callable[[Any, float], float], model: Any, goal: float, low: float, high: float
) -> float:
    """The least x in [low, high] with `rising(model, x) >= goal`, rounded down, or infinity."""
    if rising(model, high) < goal:
        return math.inf
    while high - low > 1e-11 * high:
        middle = math.sqrt(low * high)
        if rising(model, middle) < goal:
            low = middle
        else:
            high = middle
    return low
