"""A simulated cache that can be switched off and on again (chapter 6)."""

from typing import NamedTuple

import numpy as np

from ._jit import Integers, Keys, portable
from .policies import SIZE, Served, State, as_restarted, empty_state, flush, serve_lru, serve_rcw

UPSTREAM, COUNTS, NONE = 0, 1, 2  # the bookkeeping that survives a restart
BYTES_PER_OBJECT = 24
_RESTARTS, _INSERTED = 0, 1


class Machine(NamedTuple):
    """An LRU cache if `capacity` is above zero, and otherwise an RCW cache."""

    capacity: int
    lifetime: float
    k: int
    window: float
    state: State
    visited: Keys  # with upstream bookkeeping, the restart in which each object was last requested
    since: Integers  # the number of such restarts, and the insertions since the last one


@portable
def make_machine(n_objects: int, capacity: int, lifetime: float, k: int, window: float) -> Machine:
    """An empty cache."""
    visited, since = np.zeros(n_objects, np.uint32), np.zeros(2, np.int64)
    return Machine(capacity, lifetime, k, window, empty_state(n_objects), visited, since)


@portable
def restart(machine: Machine, bookkeeping: int) -> None:
    """Replace the cache with an empty one."""
    if bookkeeping == UPSTREAM:  # the always-on cache runs on, as the upstream server's books
        machine.since[_RESTARTS] += 1
        machine.since[_INSERTED] = 0
    else:
        flush(machine.state, bookkeeping == COUNTS)


@portable
def serve(machine: Machine, keys: Keys, until_full: bool) -> Served:
    """Serve requests. With `until_full`, report none after the one that fills an LRU cache."""
    capacity, lifetime, k, window, state, visited, since = machine
    shadowed = since[_RESTARTS] > 0
    if capacity > 0:
        served = serve_lru(state, keys, capacity, k, until_full and not shadowed)
    else:
        served = serve_rcw(state, keys, lifetime, k, window)
    if shadowed:
        since[_INSERTED] = as_restarted(served, keys, visited, since[_RESTARTS], since[_INSERTED])
        if until_full:
            end = (served.sizes < capacity).sum()
            served = Served(served.outcomes[:end], served.sizes[:end])
    return served


@portable
def is_full(machine: Machine) -> bool:
    """Whether an LRU cache has filled since its last restart."""
    held = machine.state.status[SIZE]
    if machine.since[_RESTARTS] > 0:
        held = min(held, machine.since[_INSERTED])
    return held == machine.capacity
