"""The smallest cache that reaches a hit rate."""

import math

from .. import _checks
from ..analysis._gaps import GapModel
from ..analysis._predict import steady_state
from ..analysis._weighting import BYTES, REQUESTS, Weighting, largest_that_fits
from ..analysis._windows import Model, make_model
from ..caches import LRU
from ..popularity import Popularity
from ..trace import Trace
from ._plans import infeasible


def smallest_cache(
    target: float, workload: Popularity | Trace, k: int = 1, unit: str = "objects"
) -> LRU:
    """The smallest LRU cache whose hit rate, as `steady_state` predicts it, reaches a target.

    Parameters
    ----------
    target : float
        The hit rate, above 0 and at most 1. It counts requests, also for a cache of bytes.
    workload : Popularity or Trace
    k, unit
        As for `LRU`.

    Raises
    ------
    InfeasibleError
        If no cache that a trace can fill reaches the target. It has the most that one does reach.

    Examples
    --------
    >>> from rcwlib import Zipf
    >>> smallest_cache(0.4, Zipf(100_000, alpha=0.8))
    LRU(capacity=6299, k=1)
    """
    target, lru = _checks.positive("target", target, 1), LRU(1, k, unit=unit)
    model = make_model(workload, lru.k)
    sizes = lru._sizes_in(workload)

    def fitting(capacity: int) -> tuple[Model, Model]:
        """The model of the objects that fit in a capacity: by requests, and by the room taken."""
        if sizes is None:
            return model, model
        size = largest_that_fits(sizes, capacity)
        return model.weighted(Weighting(REQUESTS, size)), model.weighted(Weighting(BYTES, size))

    def best_hit_rate(low: int, high: int) -> float:
        """No capacity from low to high hits more. For a single capacity, this is its hit rate."""
        # More bytes can give fewer hits, as they let in a large object that crowds out small ones.
        # So take the lifetime as if only low's objects took room, and count the hits of high's.
        (_, room_of_low), (hits_of_high, room_of_high) = fitting(low), fitting(high)
        if low > room_of_high.most_held():  # the trace fills none of these capacities
            return 0.0
        L = room_of_low.lifetime(high) if high <= room_of_low.most_held() else math.inf
        return hits_of_high.steady_state(L, L)[0]

    def search(low: int, high: int, goal: float) -> int | None:
        """The least capacity from low to high that reaches the goal, if any does."""
        if best_hit_rate(low, high) < goal:
            return None
        middle = math.isqrt(low * high)
        return low if low == high else search(low, middle, goal) or search(middle + 1, high, goal)

    everything = workload._support if sizes is None else sizes.sum(dtype=float)
    largest = int(min(everything, _checks.MAX_COUNT))
    _, by_capacity_unit = fitting(largest)
    if isinstance(by_capacity_unit, GapModel):
        largest = by_capacity_unit.largest_matched()
    most = best_hit_rate(largest, largest) if largest else 0.0
    # Rounding can keep even a cache that holds everything just short of 1.
    goal = min(target, most) if most > 1 - 1e-12 else target
    capacity = search(1, largest, goal) if largest else None
    if capacity is None:
        advice = "Lower the target, or use a longer trace" + (" or a smaller k" if k > 1 else "")
        raise infeasible(target, most, f"a cache with k = {k} that this workload fills", advice)
    cache = LRU(capacity, k, unit=unit)
    steady_state(cache, workload)  # for its warnings
    return cache
