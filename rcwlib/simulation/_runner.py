"""Feed requests to caches in blocks, so that memory stays flat and Ctrl-C works."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .. import _checks
from .._progress import progress_bar
from .._threads import result_of
from ..caches import LRU, RCW, Policy
from ..kernels import depths, machine, sampling
from ..kernels._jit import Floats, Keys
from ..kernels.policies import tally
from ..popularity import Popularity
from ..trace import Trace
from ._engines import CompiledEngine, Engine, engine_makers

BLOCK = 1 << 16
PATIENCE = 10**9  # requests to wait for a cache to fill or settle

Result = TypeVar("Result")


class Runner:
    """One cache, and its place in a stream of requests."""

    def __init__(
        self, engine: Engine, stream: Callable[[int, int], Keys], report: Callable[[int], None]
    ) -> None:
        self.engine, self._stream, self._report = engine, stream, report
        self.position = 0

    def _take(self, count: int) -> Keys:
        self._report(count)
        self.position += count
        return self._stream(self.position - count, count)

    def blocks(self, requests: int) -> Iterator[Keys]:
        """The next requests, a block at a time."""
        for done in range(0, requests, BLOCK):
            yield self._take(min(BLOCK, requests - done))

    def run(self, requests: int) -> Floats:
        """Serve the next requests, and return their totals."""
        return sum(map(self.engine.totals, self.blocks(requests)), np.zeros(4))

    def fill(self) -> Floats:
        """Serve requests until an LRU cache is full, and return their totals."""
        assert isinstance(self.engine, CompiledEngine)
        lru, totals = self.engine.machine, np.zeros(4)
        while not machine.is_full(lru):
            if totals[0] > PATIENCE:
                raise ValueError(
                    f"the cache is not full after {PATIENCE:.0e} requests: "
                    "use a smaller capacity, or give requests and warmup"
                )
            keys = self._take(min(BLOCK, 4 * lru.capacity + int(totals[0])))
            totals += tally(machine.serve(lru, keys, True))
        return totals

    def pass_by(self, requests: int, bookkeeping: str) -> None:
        """Let requests go upstream while the cache is off."""
        if bookkeeping == "none":
            self.position += requests
        else:
            self.run(requests)

    def turn_over(self, bookkeeping: str) -> None:
        """Fill an LRU cache k + 2 times. Each takes about L requests, and it remembers k L."""
        assert isinstance(self.engine, CompiledEngine)
        for _ in range(self.engine.machine.k + 2):
            self.engine.restart(bookkeeping)
            self.fill()

    def settle(self, warmup: int | None, bookkeeping: str) -> None:
        """Bring the bookkeeping to its steady state before the first restart."""
        if warmup is not None:
            self.run(warmup)
        elif isinstance(self.engine, CompiledEngine) and bookkeeping != "none":
            capacity, L, k, W = self.engine.machine[:4]
            if k == 1:  # there are no counts, so nothing to remember
                return
            if capacity:
                self.turn_over(bookkeeping)
                return
            # With W = L only the last k L requests matter; otherwise memory fades slowly.
            memory = k * max(L, W) * (1 if W == L else 10)
            if memory > PATIENCE:
                raise ValueError(f"give warmup: this cache takes {memory:.0e} requests to settle")
            self.run(int(memory))


def run_each(
    cache: RCW | LRU | Policy,
    workload: Popularity | Trace,
    job: Callable[[Runner], Result],
    expected: int | None,
    rng: Any = None,
    threads: int | None = None,
    one_pass: bool = False,
) -> tuple[list[Result], tuple[int, ...]]:
    """Run a job for every cache, each on the same requests. Also returns the caches' shape."""
    stream: Callable[[int, int], Keys]
    if isinstance(workload, Trace):
        makers, shape = engine_makers(cache, workload.keys, workload.n_objects, one_pass)
    else:
        makers, shape = engine_makers(cache, range(workload.n_objects), workload._support, one_pass)
    threads = (os.cpu_count() or 1) if threads is None else _checks.whole("threads", threads)
    threads = min(threads, len(makers))
    shared = len(makers) < math.prod(shape)
    state_bytes = depths.BYTES_PER_OBJECT if shared else machine.BYTES_PER_OBJECT * threads
    if isinstance(workload, Trace):
        _checks.memory(workload.n_objects * state_bytes, f"replaying {workload!r}")
        stream = partial(_recorded, workload._unsigned())
    else:
        stream = partial(sampling.draw, workload._alias_table(state_bytes), _checks.seed(rng))

    stop = threading.Event()
    with progress_bar(expected and expected * len(makers), " requests") as bar:

        def report(count: int) -> None:
            if stop.is_set():
                raise CancelledError
            bar.update(count)

        def work(make: Callable[[], Engine]) -> Result:
            return job(Runner(make(), stream, report))

        if isinstance(cache, Policy):  # on this thread, so that Ctrl-C can break into its code
            return [work(make) for make in makers], shape
        with ThreadPoolExecutor(threads) as pool:
            try:
                futures = [pool.submit(work, make) for make in makers]
                return [result_of(future) for future in futures], shape
            finally:
                stop.set()  # after Ctrl-C or an error, the other threads stop at their next block
                pool.shutdown(cancel_futures=True)


def _recorded(ids: Keys, first: int, count: int) -> Keys:
    return ids[first : first + count]
