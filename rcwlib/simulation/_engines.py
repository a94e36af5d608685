"""An engine holds one cache's state, and feeds blocks of requests to that cache's compiled loop."""

import copy
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._expiry import Expiry
from ..caches import FIFO, LRU, RCW, SIEVE, AnyCache, Belady, Policy
from ..kernels import lru_rcw, restarts, stack_distances
from ..kernels._jit import Floats, Integers, Keys
from ..kernels.outcomes import (
    BYTES,
    HELD,
    HIT,
    HITS,
    INSERT,
    MISS,
    REQUESTS,
    Served,
    tally,
    tally_bytes,
    tally_sent,
)
from ..kernels.practice import belady, fifo_sieve
from ..popularity import Popularity
from ..trace import Trace
from ._ageing import Ages, PoissonExpiry

BLOCK = 1 << 16  # requests at a time, so that memory stays flat and Ctrl-C works
BOOKKEEPING = {"upstream": restarts.UPSTREAM, "counts": restarts.COUNTS, "none": restarts.NONE}


class Stream(NamedTuple):
    """The requests of a workload."""

    workload: Popularity | Trace
    take: Callable[[int, int], Keys]  # `take(first, count)` gives requests, as object numbers
    sizes: Integers | None  # of each object
    sent: Integers | None  # for each request, unless every reply is its whole object
    expiry: Expiry | PoissonExpiry | None


def make_engine(cache: AnyCache, stream: Stream) -> "Engine":
    """An empty engine for a single cache, or for an array of plain LRU caches."""
    if isinstance(cache, LRU):
        return StackEngine(cache, stream) if np.ndim(cache.capacity) else LRUEngine(cache, stream)
    if isinstance(cache, RCW):
        return RCWEngine(cache, stream)
    if isinstance(cache, FIFO | SIEVE):
        return QueueEngine(cache, stream)
    return BeladyEngine(cache, stream) if isinstance(cache, Belady) else PolicyEngine(cache, stream)


class Engine(ABC):
    """One cache, at a `position` in a stream. Totals have the columns of `kernels/outcomes.py`."""

    def __init__(self, stream: Stream) -> None:
        self.stream, self.position = stream, 0
        self.ages: Ages | None = None  # of its copies, if they expire
        self.is_hit: NDArray[np.bool_] | None = None  # if given, `run` fills it in
        # If all objects have one size they are counted, which is quicker than adding up bytes.
        sizes = stream.sizes
        self.common_size = 0 if sizes is None or np.ptp(sizes) else int(sizes[0])

    def run(self, requests: int) -> Floats:
        """Serve the next requests, and return their totals."""
        totals = self.no_totals()
        for keys in self.blocks(requests):
            served = self.serve(keys)
            totals += self.tally(served, keys)
            if self.is_hit is not None:
                self.is_hit[self.position - keys.size : self.position] = served.outcomes == HIT
            del served  # or two blocks' outcomes would be held at once
        return totals

    def skip(self, requests: int) -> Floats:
        """Let the next requests pass the cache by, and return their totals."""
        totals = self.no_totals()
        totals[REQUESTS] = requests
        if self.stream.sizes is None:
            self.position += requests
        else:
            totals[BYTES] = sum(self.sent(keys).sum(dtype=float) for keys in self.blocks(requests))
        return totals

    def sent(self, keys: Keys) -> Integers:
        """The bytes of each reply in the latest block, for a stream with sizes."""
        if self.stream.sent is not None:
            return np.ascontiguousarray(self.stream.sent[self.position - keys.size : self.position])
        assert self.stream.sizes is not None
        return self.stream.sizes[keys].astype(np.int64, copy=False)

    def blocks(self, requests: int) -> Iterator[Keys]:
        """The next requests, a block at a time."""
        for done in range(0, requests, BLOCK):
            count = min(BLOCK, requests - done)
            self.position += count
            yield self.stream.take(self.position - count, count)

    def tally(self, served: Any, keys: Keys) -> Floats:
        """The totals of a block that was served."""
        totals = tally(served)
        if self.stream.sizes is None:
            return totals
        if self.stream.sent is not None:
            return np.append(totals, tally_sent(served, self.sent(keys)))
        if self.common_size:
            return np.append(totals, self.common_size * totals[[REQUESTS, HITS]])
        return np.append(totals, tally_bytes(served, keys, self.stream.sizes))

    def no_totals(self) -> Floats:
        """The totals of no requests."""
        return np.zeros(4 if self.stream.sizes is None else 6)

    @abstractmethod
    def serve(self, keys: Keys) -> Any:
        """Serve a block of requests. For LRU and RCW caches this is `RecencyEngine.serve`."""

    def restart(self, bookkeeping: str) -> None:
        """Replace the cache with an empty one."""
        raise NotImplementedError

    def has_settled(self, requests: float, insertions: float) -> bool:
        """Whether, after these requests and insertions, the cache is in its steady state."""
        return True


class RecencyEngine(Engine):
    """What LRU and RCW share: the state of `kernels/lru_rcw.py`, restarts and expiry."""

    def __init__(self, stream: Stream, cache: lru_rcw.Cache) -> None:
        super().__init__(stream)
        self.cache = cache
        if stream.expiry is not None:
            self.ages = Ages(stream.workload.n_objects, stream.expiry)

    def serve(self, keys: Keys) -> Served:
        served = lru_rcw.serve(self.cache, keys)
        served = restarts.as_restarted(self.cache, keys, served)
        if self.ages is not None:
            self.ages.expire(served, keys, self.position - keys.size)
        return served

    def restart(self, bookkeeping: str) -> None:
        restarts.restart(self.cache, BOOKKEEPING[bookkeeping])

    def objects_held(self) -> int:
        """How many objects the cache holds now, whatever its unit."""
        return int(np.count_nonzero(self.cache.state.links[:-1, lru_rcw.OLDER] != lru_rcw.ABSENT))


class RCWEngine(RecencyEngine):
    """An RCW cache. Its loop is `lru_rcw.serve_window`."""

    def __init__(self, cache: RCW, stream: Stream) -> None:
        ((L, W),), k = cache._pairs(), cache.k
        super().__init__(stream, lru_rcw.make_cache(stream.workload.n_objects, 0, L, k, W))
        # The requests that it remembers. With W other than L it forgets slowly.
        self.memory = k * L if k == 1 or W == L else 10 * k * max(L, W)

    def has_settled(self, requests: float, insertions: float) -> bool:
        return requests >= self.memory


class LRUEngine(RecencyEngine):
    """An LRU cache. Its loop is `lru_rcw.serve_lru`.

    Room beyond what all the objects need is dropped. That changes no outcome, and lets it fill.
    """

    def __init__(self, cache: LRU, stream: Stream) -> None:
        workload, sizes = stream.workload, stream.sizes if cache.unit == "bytes" else None
        needed = workload._support
        if sizes is not None:
            asked = sizes if isinstance(workload, Trace) else sizes[workload.probabilities > 0]
            needed = int(asked.sum(where=asked <= cache.capacity, dtype=float))
        self.nothing_fits = needed == 0
        self.capacity = min(cache.capacity, needed) or cache.capacity
        self._unit = 1  # in bytes, if all objects have one size and are counted, which is quicker
        if sizes is not None and not np.ptp(sizes) and self.capacity % int(sizes[0]) == 0:
            self._unit, sizes = int(sizes[0]), None
            self.capacity //= self._unit
        state = lru_rcw.make_cache(workload.n_objects, self.capacity, 0.0, cache.k, 0.0, sizes)
        super().__init__(stream, state)

    def tally(self, served: Served, keys: Keys) -> Floats:
        totals = super().tally(served, keys)
        totals[HELD] *= self._unit
        return totals

    def serve_until_full(self, keys: Keys) -> Served:
        """Serve requests, and report none after the one that fills the cache."""
        return restarts.serve_until_full(self.cache, keys)

    def is_full(self) -> bool:
        """Whether the cache has filled since its last restart."""
        return restarts.is_full(self.cache)

    def has_settled(self, requests: float, insertions: float) -> bool:
        if self.nothing_fits:
            return True
        k, status = self.cache.k, self.cache.state.status
        window = status[lru_rcw.CLOCK] - status[lru_rcw.HORIZON]  # LRU's own L, at this moment
        return self.is_full() and (k == 1 or requests >= (k + 2) * window)


class QueueEngine(Engine):
    """A FIFO or SIEVE cache. It has no bookkeeping, so every restart is alike."""

    def __init__(self, cache: FIFO | SIEVE, stream: Stream) -> None:
        super().__init__(stream)
        self._queue = fifo_sieve.empty_queue(stream.workload.n_objects)
        self._sieve = isinstance(cache, SIEVE)
        self.capacity = min(cache.capacity, stream.workload._support)

    def serve(self, keys: Keys) -> Served:
        return fifo_sieve.serve_queue(self._queue, keys, self.capacity, self._sieve)

    def restart(self, bookkeeping: str) -> None:
        fifo_sieve.flush(self._queue)

    def serve_until_full(self, keys: Keys) -> Served:
        """Serve requests, and report none after the one that fills the cache."""
        outcomes, held = self.serve(keys)
        end = held.searchsorted(self.capacity)
        return Served(outcomes[:end], held[:end])

    def is_full(self) -> bool:
        """Whether the cache has filled since its last restart."""
        return self._queue.status[fifo_sieve.USED] == self.capacity

    def has_settled(self, requests: float, insertions: float) -> bool:
        return insertions >= 5 * self.capacity  # a rule of thumb: its content has turned over


class BeladyEngine(Engine):
    """Belady's policy, which must read the whole trace before it can serve the first request."""

    def __init__(self, cache: Belady, stream: Stream) -> None:
        super().__init__(stream)
        trace = stream.workload
        assert isinstance(trace, Trace)
        self._all = belady.serve_belady(stream.take(0, len(trace)), trace.n_objects, cache.capacity)

    def serve(self, keys: Keys) -> Served:
        block = slice(self.position - keys.size, self.position)
        return Served(self._all.outcomes[block], self._all.held[block])


class PolicyEngine(Engine):
    """A `Policy` written in Python. A restart goes back to the object as it was passed in.

    Its random generators are the exception: set back, they would toss the same coins every time.
    """

    def __init__(self, policy: Policy, stream: Stream) -> None:
        super().__init__(stream)
        self._names: Sequence[Any] = range(stream.workload.n_objects)
        if isinstance(stream.workload, Trace):
            self._names = stream.workload.keys.tolist()
        self._original = policy
        copies: dict[int, Any] = {}  # deepcopy's record of each part, by the id of its original
        self._policy = copy.deepcopy(policy, copies)
        kinds = random.Random, np.random.Generator, np.random.RandomState
        self._generators = {
            original: part
            for original, part in copies.items()
            if isinstance(part, kinds) and part is not self._policy
        }

    def serve(self, keys: Keys) -> Served:
        policy, outcomes, held = self._policy, [], []
        for key in map(self._names.__getitem__, keys.tolist()):
            held.append(len(policy))
            hit = key in policy
            policy.request(key)
            outcomes.append(HIT if hit else INSERT if key in policy else MISS)
        return Served(np.array(outcomes, np.uint8), np.array(held, np.int64))

    def restart(self, bookkeeping: str) -> None:
        self._policy = copy.deepcopy(self._original, dict(self._generators))


class StackEngine(Engine):
    """Plain LRU caches of many capacities, in one pass. It gives only totals, a row for each."""

    def __init__(self, caches: LRU, stream: Stream) -> None:
        super().__init__(stream)
        n_objects = stream.workload.n_objects
        capacities = np.minimum(caches.capacity, stream.workload._support)
        self._stack = stack_distances.empty_stack(n_objects)
        self._capacities, self._order = np.unique(capacities.ravel(), return_inverse=True)
        self._band = np.cumsum(np.bincount(self._capacities, minlength=n_objects + 1), dtype="u4")

    def serve(self, keys: Keys) -> Floats:
        sent = None if self.stream.sizes is None else self.sent(keys)
        return stack_distances.serve_depths(self._stack, keys, self._band, self._capacities, sent)

    def tally(self, served: Floats, keys: Keys) -> Floats:
        return served[self._order]

    def no_totals(self) -> Floats:
        return np.tile(super().no_totals(), (self._order.size, 1))

    def has_settled(self, requests: float, insertions: float) -> bool:
        return self._stack.status[stack_distances.DISTINCT] >= self._capacities[-1]
