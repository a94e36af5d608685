"""The FIFO and SIEVE loops (chapter 12). SIEVE is due to Zhang and others (NSDI 2024).

Both keep a queue in order of insertion, and a hit moves nothing. Objects are numbered 0..N-1, and
entry N of `newer` closes the queue: it follows the newest object, and the oldest follows it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._jit import Integers, Keys, kernel, portable
from ..outcomes import HIT, INSERT, Served

ABSENT, CACHED, VISITED = 0, 1, 2
USED, NEWEST, BEHIND_HAND = range(3)


class Queue(NamedTuple):
    """All that a cache remembers between blocks of requests."""

    newer: Keys  # the object inserted after each
    mark: NDArray[np.uint8]
    status: Integers  # USED: objects held. BEHIND_HAND: the hand points at the next newer object


@portable
def empty_queue(n_objects: int) -> Queue:
    """An empty cache."""
    newer = np.full(n_objects + 1, n_objects, np.uint32)
    status = np.array([0, n_objects, n_objects], np.int64)
    return Queue(newer, np.zeros(n_objects + 1, np.uint8), status)


@kernel
def serve_queue(queue: Queue, keys: Keys, capacity: int, sieve: bool) -> Served:
    """Run requests through a SIEVE cache, or through FIFO, which is SIEVE without the marks."""
    newer, mark, status = queue
    end = np.uint32(newer.size - 1)
    used, newest, behind = status[USED], np.uint32(status[NEWEST]), np.uint32(status[BEHIND_HAND])
    outcomes, held = np.empty(keys.size, np.uint8), np.empty(keys.size, np.int64)
    for i in range(keys.size):
        key = keys[i]
        held[i] = used
        if mark[key] != ABSENT:
            outcomes[i] = HIT
            mark[key] = VISITED if sieve else CACHED
            continue
        outcomes[i] = INSERT
        if used == capacity:
            hand = newer[behind]
            while mark[hand] != CACHED:  # spare a visited object once, and wrap round at the end
                mark[hand] = ABSENT if hand == end else CACHED
                behind, hand = hand, newer[hand]
            mark[hand], newer[behind] = ABSENT, newer[hand]
            if hand == newest:
                newest, behind = behind, end
        else:
            used += 1
        mark[key], newer[key], newer[newest] = CACHED, end, key
        newest = key
    status[USED], status[NEWEST], status[BEHIND_HAND] = used, newest, behind
    return Served(outcomes, held)


@kernel
def flush(queue: Queue) -> None:
    """Empty the cache."""
    newer, mark, status = queue
    end = newer.size - 1
    while newer[end] != end:
        mark[newer[end]] = ABSENT
        newer[end] = newer[newer[end]]
    status[USED], status[NEWEST], status[BEHIND_HAND] = 0, end, end
