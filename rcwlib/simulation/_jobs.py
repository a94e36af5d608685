"""Run the same job on each cache of an array, on several threads."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .. import _checks, _expiry, _runtime
from .._runtime.progress import progress_bar
from .._runtime.threads import run_all, stop_if_abandoned
from ..caches import FIFO, LRU, RCW, SIEVE, AnyCache, Belady, BuiltIn, checked_policy
from ..kernels import lru_rcw, sampling, stack_distances
from ..kernels._jit import Keys
from ..kernels.practice import belady
from ..popularity import Popularity
from ..trace import Trace
from ._ageing import PoissonExpiry
from ._engines import BLOCK, Stream, make_engine

_ONE_PASS_FROM = 8  # capacities; a pass costs about four runs, which two cores would share

Result = TypeVar("Result")


def run_each(
    cache: AnyCache,
    workload: Popularity | Trace,
    job: Callable[[Any], Result],
    expected: int | None,
    *,
    rng: Any = None,
    threads: int | None = None,
    one_pass: bool = False,
    expiry: _expiry.Expiry | PoissonExpiry | None = None,
) -> list[Result]:
    """`job(engine)` for each cache of an array, on the same requests. See `_steady._measure`.

    `expected` is the number of requests in a job, for the progress bar. With `one_pass`, a single
    `StackEngine` may stand in for all the caches. A popularity needs `expiry` if copies expire.
    """
    one_pass = one_pass and _suits_one_pass(cache, workload)
    caches = [cache] if one_pass else _single_caches(cache, workload)
    state = stack_distances.BYTES_PER_OBJECT if one_pass else lru_rcw.BYTES_PER_OBJECT
    bytes_each = state * workload.n_objects
    if isinstance(workload, Trace):
        ids, sent = workload._unsigned_ids(), workload._sent
        purpose = f"replaying {len(workload):,} requests"
        if isinstance(cache, Belady):
            bytes_each += belady.BYTES_PER_REQUEST * len(workload)
        if (max_age := _expiry.max_age_of(cache)) is not None:
            expiry = _expiry.on_trace(workload, max_age)
    else:
        table, seed, sent = workload._alias_table(state), _checks.seed(rng), None
        purpose = f"simulating {workload.n_objects:,} objects"
    threads = _threads_for(threads, len(caches), bytes_each, purpose)
    sizes = None if workload.sizes is None else _runtime.narrowed(workload.sizes)

    with progress_bar(expected and expected * len(caches), " requests") as bar:

        def take(first: int, count: int) -> Keys:
            stop_if_abandoned()
            bar.update(count)
            if isinstance(workload, Trace):
                return ids[first : first + count]
            return sampling.draw(table, seed, first, count)

        def work(single: AnyCache) -> Result:
            # An engine is large, so it is made only when its turn comes.
            return job(make_engine(single, Stream(workload, take, sizes, sent, expiry)))

        if not isinstance(cache, BuiltIn):
            return [work(cache)]  # on this thread, so that Ctrl-C can break into the user's code
        return run_all([partial(work, single) for single in caches], threads)


def _suits_one_pass(cache: AnyCache, workload: Popularity | Trace) -> bool:
    """Whether these are plain LRU caches, and enough of them for stack distances to pay."""
    if not isinstance(cache, LRU) or (cache.k, cache.unit, cache.max_age) != (1, "objects", None):
        return False
    return np.size(cache.capacity) >= _ONE_PASS_FROM and workload.n_objects < 2**29


def _single_caches(cache: AnyCache, workload: Popularity | Trace) -> list[AnyCache]:
    """The caches of an array, one by one, if they can run on this workload."""
    if not isinstance(cache, BuiltIn):
        return [checked_policy(cache)]
    if isinstance(cache, RCW):
        for L, W in cache._pairs():
            for name, value in (("lifetime", L), ("window", W)):
                if value != np.floor(value):
                    raise ValueError(f"{name} must be whole to be simulated, not {value}: round it")
        return [RCW(L, cache.k, W) for L, W in cache._pairs()]
    capacities = np.ravel(cache.capacity).tolist()
    if isinstance(cache, LRU):
        cache._sizes_in(workload)  # refuses a cache of bytes without sizes
        return [LRU(C, cache.k, unit=cache.unit) for C in capacities]
    if isinstance(cache, Belady) and not isinstance(workload, Trace):
        raise TypeError(
            "Belady needs the future, so it works in replay only: "
            "try replay(cache, popularity.sample(requests))"
        )
    kind = next(kind for kind in (FIFO, SIEVE, Belady) if isinstance(cache, kind))
    return [kind(C) for C in capacities]


def _threads_for(asked: int | None, engines: int, bytes_each: int, purpose: str) -> int:
    """How many engines run at once: as `asked`, or else as the cores and the memory allow."""
    if asked is not None:
        threads = min(_checks.whole("threads", asked), engines)
    elif engines > 1:
        fitting = max(_runtime.free_memory() / bytes_each, 1)
        threads = int(min(engines, _runtime.cores(), fitting))
    else:
        threads = 1
    if threads > 1:
        purpose += f" with threads={threads}"
    _checks.memory(threads * bytes_each, purpose)
    return threads


def poisson_count(mean: float, seed: np.uint64, n: int) -> int:
    """`sampling.poisson_count` for a job: the same draw, in blocks, so that Ctrl-C can end it."""
    count, position = -1, 0.0
    while count < 0 or position < mean:
        stop_if_abandoned()
        count, position = sampling.count_arrivals(mean, seed, n, count, position, BLOCK)
    return count
