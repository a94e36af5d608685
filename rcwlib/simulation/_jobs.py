"""Run a job on the engines of all the caches of an array at once."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .. import _checks, _runtime
from .._runtime.progress import progress_bar
from .._runtime.threads import run_all, stop_if_abandoned
from ..caches import FIFO, LRU, RCW, SIEVE, AnyCache, Belady
from ..kernels import lru_rcw, sampling, stack_distances
from ..kernels._jit import Keys
from ..kernels.practice import belady
from ..popularity import Popularity
from ..trace import Trace
from ._engines import BLOCK, Stream
from ._makers import Arrivals, Maker, engine_makers

Result = TypeVar("Result")


def run_each(
    cache: AnyCache,
    workload: Popularity | Trace,
    job: Callable[[Any], Result],
    expected: int | None,
    rng: Any = None,
    threads: int | None = None,
    one_pass: bool = False,
    arrivals: Arrivals | None = None,
) -> tuple[list[Result], tuple[int, ...]]:
    """Run a job on every cache's engine, each on the same requests. Also gives the caches' shape.

    With `one_pass`, a single `StackEngine` may stand in for all the caches. A popularity needs
    `arrivals` if copies expire.
    """
    makers, shape = engine_makers(cache, workload, one_pass, arrivals)
    shared = len(makers) < math.prod(shape)
    state = stack_distances.BYTES_PER_OBJECT if shared else lru_rcw.BYTES_PER_OBJECT
    each = state * workload.n_objects
    source: Callable[[int, int], Keys]
    if isinstance(workload, Trace):
        if isinstance(cache, Belady):
            each += belady.BYTES_PER_REQUEST * len(workload)
        threads = _threads_for(threads, len(makers), each, f"replaying {len(workload):,} requests")
        source, names = partial(_recorded, workload._unsigned()), workload.keys
    else:
        source = partial(sampling.draw, workload._alias_table(state), _checks.seed(rng))
        names = range(workload.n_objects)  # type: ignore[assignment]
        threads = _threads_for(threads, len(makers), each, f"simulating {len(names):,} objects")

    sizes = None if workload.sizes is None else _runtime.narrowed(workload.sizes)
    sent = workload._sent if isinstance(workload, Trace) else None
    with progress_bar(expected and expected * len(makers), " requests") as bar:

        def take(first: int, count: int) -> Keys:
            stop_if_abandoned()
            bar.update(count)
            return source(first, count)

        def work(make: Maker) -> Result:
            return job(make(Stream(take, names, sizes, sent)))

        if not isinstance(cache, RCW | LRU | FIFO | SIEVE | Belady):
            return [work(makers[0])], shape  # on this thread, so that Ctrl-C can break into it
        return run_all([partial(work, make) for make in makers], threads), shape


def _threads_for(asked: int | None, engines: int, bytes_each: int, purpose: str) -> int:
    """How many engines run at once. Unless told, as many as the cores and the memory allow."""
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


def _recorded(ids: Keys, first: int, count: int) -> Keys:
    return ids[first : first + count]
