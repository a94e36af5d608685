"""Simulation of a cache that stays on."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _checks
from ..caches import LRU, RCW, Policy
from ..kernels._jit import Floats
from ..kernels.batches import BATCHES, batch_size
from ..popularity import Popularity
from ..results import Simulated
from ..trace import Trace
from ._runner import Runner, run_each


def _measure(
    cache: RCW | LRU | Policy,
    workload: Popularity | Trace,
    requests: int,
    warmup: int,
    rng: Any,
    threads: int | None,
) -> Simulated:
    batches = min(BATCHES, requests)

    def job(runner: Runner) -> Floats:
        runner.run(warmup)
        sizes = (batch_size(requests, batch, batches) for batch in range(batches))
        return np.stack([runner.run(size) for size in sizes], axis=-2)

    totals, shape = run_each(cache, workload, job, warmup + requests, rng, threads, one_pass=True)
    return Simulated._from_totals(np.reshape(totals, (*shape, batches, 4)))


def simulate(
    cache: RCW | LRU | Policy,
    workload: Popularity,
    requests: int = 1_000_000,
    warmup: int | None = None,
    *,
    rng: Any = None,
    threads: int | None = None,
) -> Simulated:
    """Run a cache, from empty, on random independent requests.

    Parameters
    ----------
    cache : RCW, LRU or Policy
        An array of caches all see the same requests.
    workload : Popularity
        The keys that a `Policy` sees are the object numbers.
    requests : int
        How many requests are counted, after the warm-up.
    warmup : int, optional
        How many come first and are not counted. None means half as many as `requests`.
    rng : optional
        Anything that `numpy.random.default_rng` accepts.
    threads : int, optional
        How many caches of an array run at once. None means one for each core. The result does not
        depend on it.

    Returns
    -------
    Simulated

    Examples
    --------
    >>> result = simulate(LRU(2), Popularity([1, 1, 1, 1]), requests=100_000, rng=1)
    >>> abs(result.hit_rate - 0.5) < 4 * result.standard_error()
    True
    """
    if isinstance(workload, Trace):
        raise TypeError("workload is a Trace: use replay, or simulate its .popularity()")
    _checks.instance("workload", workload, Popularity)
    requests = _checks.whole("requests", requests)
    warmup = requests // 2 if warmup is None else _checks.whole("warmup", warmup, 0)
    return _measure(cache, workload, requests, warmup, rng, threads)


def replay(
    cache: RCW | LRU | Policy,
    keys: Trace | Iterable[Any],
    warmup: int = 0,
    *,
    threads: int | None = None,
) -> Simulated:
    """Run a cache, from empty, on the given requests in their order.

    Parameters
    ----------
    cache, threads
        As for `simulate`.
    keys : Trace or iterable
        The requests.
    warmup : int
        How many of the first requests are served but not counted.

    Returns
    -------
    Simulated
        Its counts are exact. Its intervals show how much the rates vary along the trace.

    Examples
    --------
    >>> result = replay(LRU(2), ["a", "b", "a", "c", "b"])
    >>> result.hits, result.insertions, result.requests
    (1, 4, 5)
    """
    trace = keys if isinstance(keys, Trace) else Trace(keys)
    warmup = _checks.whole("warmup", warmup, 0, len(trace) - 1)
    return _measure(cache, trace, len(trace) - warmup, warmup, None, threads)
