"""Whether one lifetime suits a whole trace (chapter 9).

When the working set grows, LRU's window shortens, and an RCW cache's cannot. So read the gaps again
with a lifetime that follows the trace, which is LRU's, and see how far that moves the hit rate.
"""

import numpy as np
from numpy.typing import NDArray

from ._jit import Floats, Keys, kernel
from .outcomes import HIT, INSERT, MISS


@kernel
def serve_with_moving_lifetime(
    back: Keys, k: int, capacity: float, weights: Floats | None, outcomes: NDArray[np.uint8]
) -> int:
    """Fill in each request's outcome if the window is always as long as the capacity allows.

    Returns the shortest window that the capacity forced, or the trace's length if it forced none.
    """
    n = back.size
    holds = np.zeros(n, np.bool_)  # whether each request is the latest for an object that is cached
    count = np.zeros(n, np.uint32)  # its object's requests in a row, each within the window
    start, shortest, held, full = 0, n, 0.0, False
    for i in range(n):
        weight = 1.0 if weights is None else weights[i]
        before = i - int(back[i])  # negative for an object's first request
        count[i] = count[before] + 1 if before >= start else 1
        outcomes[i] = MISS
        if before >= start and holds[before]:
            outcomes[i] = HIT
            holds[before], holds[i] = False, True
        elif count[i] >= k and weight > 0:
            outcomes[i] = INSERT
            holds[i] = True
            held += weight
            full |= held >= capacity
        while full and (held > capacity or not holds[start]):
            held -= holds[start] * (1.0 if weights is None else weights[start])
            start += 1
        if full:
            shortest = min(shortest, i + 1 - start)
    return shortest
