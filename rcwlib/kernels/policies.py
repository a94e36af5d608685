"""The simulator's inner loops: LRU and window caches, with constant work for each request.

Objects are numbered 0..N-1. The cached ones form a ring in order of their last request, and row N
of `links` closes the ring: its OLDER neighbour is the newest object, its NEWER one the oldest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._jit import Floats, Keys, kernel, portable

MISS, INSERT, HIT = 0, 1, 2  # an insertion is a miss too
OLDER, NEWER = 0, 1
ABSENT = 0xFFFFFFFF
CLOCK, SIZE, HORIZON = 0, 1, 2

Outcomes = NDArray[np.uint8]


class State(NamedTuple):
    """All that a cache remembers between blocks of requests."""

    links: Keys  # each object's two neighbours in the ring
    last: Floats  # when it was last requested
    count: Keys  # type: ignore[assignment]  # its requests as a candidate
    status: Floats  # CLOCK: requests so far; SIZE; HORIZON: older candidates have expired


class Served(NamedTuple):
    """What happened to each request of a block, and how many objects it found in the cache."""

    outcomes: Outcomes
    sizes: Keys


@portable
def empty_state(n_objects: int) -> State:
    """An empty cache with no candidates."""
    links = np.full((n_objects + 1, 2), ABSENT, np.uint32)
    links[n_objects, OLDER] = links[n_objects, NEWER] = n_objects
    return State(links, np.zeros(n_objects), np.zeros(n_objects, np.uint32), np.zeros(3))


@portable
def _remove(links: Keys, key: np.uint32) -> None:
    older, newer = links[key, OLDER], links[key, NEWER]
    links[older, NEWER] = newer
    links[newer, OLDER] = older
    links[key, OLDER] = ABSENT


@portable
def _make_newest(links: Keys, key: np.uint32, ring: np.uint32) -> None:
    newest = links[ring, OLDER]
    links[key, OLDER], links[key, NEWER] = newest, ring
    links[newest, NEWER] = key
    links[ring, OLDER] = key


@kernel
def serve_lru(state: State, keys: Keys, capacity: int, k: int, until_full: bool) -> Served:
    """Run requests through an LRU cache that admits on the k-th request."""
    links, last, count, status = state
    assert links.shape[1] == 2  # knowing this, the compiler finds a row without multiplying
    ring = np.uint32(len(links) - 1)
    clock, size, horizon = status[CLOCK], int(status[SIZE]), status[HORIZON]
    outcomes, sizes = np.empty(keys.size, np.uint8), np.empty(keys.size, np.uint32)
    served = keys.size
    for i in range(keys.size):
        key = keys[i]
        hit = links[key, OLDER] != ABSENT
        sizes[i] = size
        if k > 1:
            if size == capacity:
                horizon = last[links[ring, NEWER]]
            so_far = count[key] if last[key] >= horizon else 0
            count[key], last[key] = min(so_far + 1, k), clock + i
            if so_far + 1 < k:  # never true of a cached object, whose count stays at k
                outcomes[i] = MISS
                continue
        outcomes[i] = INSERT + hit
        if hit:
            _remove(links, key)
        elif size == capacity:
            _remove(links, links[ring, NEWER])
        else:
            size += 1
        _make_newest(links, key, ring)
        if until_full and size == capacity:
            served = i + 1
            break
    if k > 1 and size == capacity:
        horizon = last[links[ring, NEWER]]
    status[CLOCK], status[SIZE], status[HORIZON] = clock + served, size, horizon
    return Served(outcomes[:served], sizes[:served])


@kernel
def serve_window(
    state: State, keys: Keys, times: Floats, lifetime: float, k: int, window: float
) -> Served:
    """Run requests through a cache that drops whatever has been idle for longer than `lifetime`.

    With request numbers for `times` this is an RCW cache. With clock times it is a TTL cache.
    """
    links, last, count, status = state
    assert links.shape[1] == 2  # knowing this, the compiler finds a row without multiplying
    ring = np.uint32(len(links) - 1)
    size, horizon = int(status[SIZE]), status[HORIZON]
    outcomes, sizes = np.empty(keys.size, np.uint8), np.empty(keys.size, np.uint32)
    for i in range(keys.size):
        key, now = keys[i], times[i]
        while size > 0 and now - last[links[ring, NEWER]] > lifetime:
            count[links[ring, NEWER]] = 0
            _remove(links, links[ring, NEWER])
            size -= 1
        sizes[i] = size
        if links[key, OLDER] != ABSENT:
            outcomes[i] = HIT
            _remove(links, key)
            _make_newest(links, key, ring)
        else:
            candidate = last[key] >= horizon and now - last[key] <= window
            count[key] = count[key] + 1 if candidate else 1
            outcomes[i] = MISS
            if count[key] >= k:
                outcomes[i] = INSERT
                _make_newest(links, key, ring)
                size += 1
        last[key] = now
    status[CLOCK] += keys.size
    status[SIZE] = size
    return Served(outcomes, sizes)


@portable
def serve_rcw(state: State, keys: Keys, lifetime: float, k: int, window: float) -> Served:
    """Run requests through an RCW cache."""
    numbers = state.status[CLOCK] + np.arange(keys.size)
    return serve_window(state, keys, numbers, lifetime, k, window)


@kernel
def flush(state: State, keep_counts: bool) -> None:
    """Empty the cache, and forget its candidates too unless `keep_counts`."""
    links, status = state.links, state.status
    ring = len(links) - 1
    while links[ring, NEWER] != ring:
        _remove(links, links[ring, NEWER])
    status[SIZE] = 0
    if not keep_counts:
        status[HORIZON] = status[CLOCK]


@kernel
def as_restarted(served: Served, keys: Keys, visited: Keys, restart: int, inserted: int) -> int:
    """Turn an always-on cache's results into those of a restarted one that shares its books.

    The new cache lacks an object until its first request since the restart, which `visited` marks
    with the restart's number. Takes and returns the number of insertions since the restart.
    """
    outcomes, sizes = served
    for i in range(keys.size):
        if outcomes[i] == HIT and visited[keys[i]] != restart:
            outcomes[i] = INSERT
        visited[keys[i]] = restart
        sizes[i] = min(sizes[i], inserted)
        inserted += outcomes[i] == INSERT
    return inserted


@kernel
def tally(served: Served) -> Floats:
    """Requests, hits, insertions, and the sum of the sizes."""
    outcomes, sizes = served
    hits = insertions = held = 0
    for i in range(outcomes.size):
        hits += outcomes[i] == HIT
        insertions += outcomes[i] == INSERT
        held += sizes[i]
    return np.array([outcomes.size, hits, insertions, held], np.float64)
