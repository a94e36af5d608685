"""Simulation of a cache that is emptied again and again."""

from typing import Any

import numpy as np

from .. import _checks
from ..caches import LRU, RCW, Policy
from ..kernels._jit import Floats
from ..kernels.batches import BATCHES, REQUESTS, batch_size
from ..kernels.policies import HIT, tally
from ..popularity import Popularity
from ..results import SimulatedTransient
from ._engines import BOOKKEEPING, CompiledEngine
from ._runner import Runner, run_each

_LONGEST_CURVE = 10**7


def simulate_transient(
    cache: RCW | LRU | Policy,
    workload: Popularity,
    periods: int = 1000,
    requests: int | None = None,
    *,
    bookkeeping: str = "upstream",
    warmup: int | None = None,
    rng: Any = None,
    threads: int | None = None,
) -> SimulatedTransient:
    """Restart a cache many times, and measure the first requests after each restart.

    Parameters
    ----------
    cache, workload, rng, threads
        As for `simulate`.
    periods : int
        The number of restarts.
    requests : int, optional
        How many requests follow each restart. None means L for an RCW cache, and as many as it
        takes to fill an LRU cache. A `Policy` needs a number.
    bookkeeping : {"upstream", "counts", "none"}
        What survives a restart.

        - "upstream": the books of an always-on cache, which is what `transient` assumes. The new
          cache holds what that one holds and has been requested since the restart.
        - "counts", for LRU: the counts are kept, and none expires until the cache is full. The
          paper simulates this.
        - "none": nothing. A `Policy` needs this, and restarts as the object that you passed.
    warmup : int, optional
        Requests before the first restart. None means enough for the bookkeeping to settle: k + 2
        fillings of an LRU cache, k L requests if W = L, and otherwise 10 k max(L, W).

    Returns
    -------
    SimulatedTransient

    Examples
    --------
    >>> result = simulate_transient(RCW(2), Popularity([1, 1]), periods=4000, rng=1)
    >>> result.hit_curve.round(1).tolist()
    [0.0, 0.5]
    """
    _checks.instance("workload", workload, Popularity)
    periods = _checks.whole("periods", periods, 1, 10**9)
    requests = None if requests is None else _checks.whole("requests", requests)
    warmup = None if warmup is None else _checks.whole("warmup", warmup, 0)
    _checks.choice("bookkeeping", bookkeeping, BOOKKEEPING)
    if isinstance(cache, RCW):
        if bookkeeping == "counts":
            raise ValueError('bookkeeping="counts" is for LRU caches: use "upstream" or "none"')
        if requests is None and np.max(cache.lifetime) > _checks.MAX_COUNT:
            raise ValueError("give requests for a cache whose lifetime is too long to wait for")
    elif isinstance(cache, Policy) and (requests is None or bookkeeping != "none"):
        raise ValueError('a policy of your own needs requests and bookkeeping="none"')
    batches = min(BATCHES, periods)
    single = not isinstance(cache, RCW) or cache._spans()[0].ndim == 0
    single = single and np.ndim(getattr(cache, "capacity", 0)) == 0

    def job(runner: Runner) -> tuple[Floats, Floats | None]:
        length = requests
        if length is None and isinstance(runner.engine, CompiledEngine):
            length = int(runner.engine.machine.lifetime) or None  # an LRU cache has no lifetime
        curve = np.zeros(length) if single and length and length <= _LONGEST_CURVE else None
        totals = np.zeros((batches, 4))
        runner.settle(warmup, bookkeeping)
        for batch in range(batches):
            for _ in range(batch_size(periods, batch, batches)):
                runner.engine.restart(bookkeeping)
                totals[batch] += runner.fill() if length is None else _period(runner, length, curve)
        return totals, None if curve is None else curve / periods

    results, shape = run_each(cache, workload, job, None, rng, threads)
    totals = np.reshape([result[0] for result in results], (*shape, batches, 4))
    length = totals[..., REQUESTS].sum(-1) / periods
    return SimulatedTransient._from_totals(
        totals, periods=periods, period_length=length, hit_curve=results[0][1]
    )


def _period(runner: Runner, length: int, curve: Floats | None) -> Floats:
    """Serve one period, and add its hits to the curve."""
    totals = np.zeros(4)
    for served in map(runner.engine.serve, runner.blocks(length)):
        if curve is not None:
            done = int(totals[REQUESTS])
            curve[done : done + served.outcomes.size] += served.outcomes == HIT
        totals += tally(served)
    return totals
