"""Belady's policy (chapter 12): evict the object whose next request lies furthest ahead."""

import heapq

import numpy as np

from .._jit import Keys, kernel
from ..outcomes import HIT, INSERT, Served

BYTES_PER_REQUEST = 32


@kernel
def serve_belady(keys: Keys, n_objects: int, capacity: int) -> Served:
    """Run a whole trace through a cache that starts empty, and admits every object."""
    n = keys.size
    following, upcoming = np.empty(n, np.uint32), np.full(n_objects, n, np.uint32)  # n is "never"
    for i in range(n - 1, -1, -1):
        following[i], upcoming[keys[i]] = upcoming[keys[i]], i

    # A cached object is known by its next request, which will hit unless it is evicted first.
    outcomes, held = np.full(n + 1, INSERT, np.uint8), np.empty(n, np.int64)
    furthest = [0]  # a heap of those requests, negated. Past ones stay in it, but never on top
    used = 0
    for i in range(n):
        held[i] = used
        if outcomes[i] != HIT:
            if used == capacity:
                outcomes[-heapq.heappop(furthest)] = INSERT
            else:
                used += 1
        outcomes[following[i]] = HIT
        heapq.heappush(furthest, -int(np.int64(following[i])))
    return Served(outcomes[:n], held)
