"""Switching a simulated LRU or RCW cache off and on again (chapter 6)."""

from . import lru_rcw
from ._jit import Floats, Integers, Keys, kernel, portable
from .lru_rcw import FULL, INSERTED, RESTARTS, Cache
from .outcomes import HIT, INSERT, Served

UPSTREAM, COUNTS, NONE = 0, 1, 2  # the bookkeeping that survives a restart


@portable
def restart(cache: Cache, bookkeeping: int) -> None:
    """Replace the cache with an empty one."""
    if bookkeeping == UPSTREAM:  # the always-on cache runs on, as the upstream bookkeeping
        cache.state.status[RESTARTS] += 1
        cache.state.status[INSERTED] = 0
    else:
        lru_rcw.flush(cache.state, bookkeeping == COUNTS)


@kernel
def _hide_unseen(
    served: Served, keys: Keys, sizes: Integers | None, visited: Keys, status: Floats
) -> None:
    """Turn each object's first hit since the restart into an insertion, in place."""
    outcomes, held = served
    restart, inserted = int(status[RESTARTS]), int(status[INSERTED])
    for i in range(keys.size):
        if outcomes[i] == HIT and visited[keys[i]] != restart:
            outcomes[i] = INSERT
        visited[keys[i]] = restart
        held[i] = min(held[i], inserted)
        inserted += (outcomes[i] == INSERT) * (1 if sizes is None else sizes[keys[i]])
    status[INSERTED] = min(inserted, 2**53)


@portable
def as_restarted(cache: Cache, keys: Keys, served: Served) -> Served:
    """Turn the always-on cache's results into those of the restarted one that shares its counts.

    The new cache lacks an object until its first request since the restart.
    """
    if cache.state.status[RESTARTS] > 0:
        _hide_unseen(served, keys, cache.sizes, cache.visited, cache.state.status)
    return served


@portable
def serve(cache: Cache, keys: Keys) -> Served:
    """Run requests through a cache that may have been restarted."""
    return as_restarted(cache, keys, lru_rcw.serve(cache, keys))


@portable
def is_full(cache: Cache) -> bool:
    """Whether an LRU cache has been exactly full, or has evicted, since its last restart."""
    status = cache.state.status
    return status[INSERTED] >= cache.capacity if status[RESTARTS] > 0 else status[FULL] > 0


def serve_until_full(cache: Cache, keys: Keys) -> Served:
    """Run requests through an LRU cache, and report none after the one that fills it."""
    if cache.state.status[RESTARTS] == 0:
        return lru_rcw.serve_lru(cache.state, keys, cache.capacity, cache.k, cache.sizes, True)
    room = cache.capacity - cache.state.status[INSERTED]
    outcomes, held = serve(cache, keys)
    taken = (outcomes == INSERT) * (1 if cache.sizes is None else cache.sizes[keys])
    end = taken.cumsum(dtype=float).searchsorted(room) + 1
    return Served(outcomes[:end], held[:end])
