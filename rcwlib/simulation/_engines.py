"""One interface for the compiled caches and for a user's own policy."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..caches import LRU, RCW, Policy
from ..kernels import depths, machine
from ..kernels._jit import Floats, Integers, Keys
from ..kernels.policies import HIT, INSERT, MISS, Served, tally

BOOKKEEPING = {"upstream": machine.UPSTREAM, "counts": machine.COUNTS, "none": machine.NONE}
_ONE_PASS_FROM = 8  # capacities; a pass costs about four runs, which two cores would share


class Engine(ABC):
    """One cache."""

    @abstractmethod
    def serve(self, keys: Keys) -> Served:
        """Serve a block of requests."""

    @abstractmethod
    def restart(self, bookkeeping: str) -> None:
        """Replace the cache with an empty one."""

    def totals(self, keys: Keys) -> Floats:
        """Serve a block of requests, and add up what happened."""
        return tally(self.serve(keys))


class CompiledEngine(Engine):
    """An LRU or RCW cache."""

    def __init__(self, n_objects: int, capacity: int, L: float, k: int, W: float) -> None:
        self.machine = machine.make_machine(n_objects, capacity, L, k, W)

    def serve(self, keys: Keys) -> Served:
        return machine.serve(self.machine, keys, False)

    def restart(self, bookkeeping: str) -> None:
        machine.restart(self.machine, BOOKKEEPING[bookkeeping])


class PolicyEngine(Engine):
    """A `Policy` written in Python. A restart goes back to the object as it was passed in."""

    def __init__(self, policy: Policy, names: Sequence[Any]) -> None:
        self._original, self._names = policy, names
        self.restart("none")

    def serve(self, keys: Keys) -> Served:
        policy, outcomes, sizes = self._policy, [], []
        for key in map(self._names.__getitem__, keys.tolist()):
            sizes.append(len(policy))
            hit = key in policy
            policy.request(key)
            outcomes.append(HIT if hit else INSERT if key in policy else MISS)
        return Served(np.array(outcomes, np.uint8), np.array(sizes, np.uint32))

    def restart(self, bookkeeping: str) -> None:
        self._policy = copy.deepcopy(self._original)


class StackEngine:
    """Plain LRU caches of many capacities, in one pass. It gives only totals, a row for each."""

    def __init__(self, n_objects: int, capacities: Integers) -> None:
        self._stack = depths.empty_stack(n_objects)
        self._capacities, self._order = np.unique(capacities.ravel(), return_inverse=True)
        self._band = np.cumsum(np.bincount(self._capacities, minlength=n_objects + 1), dtype="u4")

    def totals(self, keys: Keys) -> Floats:
        return depths.serve_depths(self._stack, keys, self._band, self._capacities)[self._order]


def engine_makers(
    cache: RCW | LRU | Policy, names: Any, requestable: int, one_pass: bool
) -> tuple[list[Callable[[], Any]], tuple[int, ...]]:
    """A maker of an empty engine for each cache, and the shape in which the caches were given.

    `names` holds the key of each object number, and `requestable` of them can be requested. With
    `one_pass`, a single `StackEngine` may stand in for all the caches.
    """
    make = partial(CompiledEngine, len(names))
    if isinstance(cache, LRU):
        sizes = np.minimum(cache.capacity, requestable)  # spare room changes nothing
        if one_pass and cache.k == 1 and sizes.size >= _ONE_PASS_FROM and len(names) < 2**29:
            return [partial(StackEngine, len(names), sizes)], sizes.shape
        return [partial(make, C, 0.0, cache.k, 0.0) for C in sizes.ravel().tolist()], sizes.shape
    if isinstance(cache, RCW):
        lifetimes, windows = cache._spans()
        for name, spans in (("lifetime", lifetimes), ("window", windows)):
            if (broken := spans[spans != np.floor(spans)]).size:
                raise ValueError(f"{name} must be whole to be simulated, not {broken[0]}: round it")
        pairs = zip(lifetimes.ravel().tolist(), windows.ravel().tolist(), strict=True)
        return [partial(make, 0, L, cache.k, W) for L, W in pairs], lifetimes.shape
    if isinstance(cache, type):
        raise TypeError(f"cache must be an object, not the class: write {cache.__name__}(...)")
    if not isinstance(cache, Policy):
        raise TypeError(
            "cache must be an RCW, an LRU, or an object with the methods request, __contains__ "
            f"and __len__, not {type(cache).__name__}"
        )
    keys = names.tolist() if isinstance(names, np.ndarray) else names
    return [partial(PolicyEngine, cache, keys)], ()
