"""Simulation of a cache that is emptied again and again."""

from typing import Any

import numpy as np

from .. import _checks, _expiry
from ..caches import RCW, AnyCache, Policy, shape_of
from ..kernels._jit import Floats
from ..kernels.batch_means import BATCHES, batch_size
from ..kernels.outcomes import HIT, REQUESTS
from ..popularity import Popularity
from ..results import SimulatedTransient
from ._engines import BLOCK, BOOKKEEPING, Engine, LRUEngine, QueueEngine, RCWEngine
from ._jobs import run_each

_LONGEST_CURVE = 10**7
_PATIENCE = 10**9  # requests to wait for a cache to fill or settle


def simulate_transient(
    cache: AnyCache,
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
        takes to fill any other. A `Policy` needs a number.
    bookkeeping : {"upstream", "counts", "none"}
        What survives a restart. FIFO and SIEVE have no bookkeeping, so for them all are alike.

        - "upstream": that of an always-on cache, which is what `transient` assumes. The new
          cache holds what that one holds and has been requested since the restart.
        - "counts", for LRU: the counts are kept, and none expires until the cache is full. The
          paper simulates this.
        - "none": nothing. A `Policy` needs this, and restarts as the object that you passed,
          except that its random generators run on.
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
    advice = "for a trace use transient, or simulate its .popularity()"
    _checks.instance("workload", workload, Popularity, advice=advice)
    _expiry.refuse(cache, "simulate_transient", _expiry.COUNTS_REQUESTS)
    periods = _checks.whole("periods", periods, 1, 10**9)
    requests = None if requests is None else _checks.whole("requests", requests)
    warmup = None if warmup is None else _checks.whole("warmup", warmup, 0)
    check_bookkeeping(cache, bookkeeping)
    if isinstance(cache, RCW):
        if requests is None and np.max(cache.lifetime) > _checks.MAX_COUNT:
            raise ValueError("give requests for a cache whose lifetime is too long to wait for")
    elif isinstance(cache, Policy) and (requests is None or bookkeeping != "none"):
        raise ValueError('a policy of your own needs requests and bookkeeping="none"')
    batches, shape = min(BATCHES, periods), shape_of(cache)

    def job(engine: Any) -> tuple[Floats, Floats | None]:
        length = requests
        if requests is None and isinstance(cache, RCW):
            length = int(engine.cache.lifetime)
        curve = np.zeros(length) if not shape and length and length <= _LONGEST_CURVE else None
        totals = np.tile(engine.no_totals(), (batches, 1))
        if warmup is not None:
            engine.run(warmup)
        elif isinstance(engine, LRUEngine | RCWEngine) and bookkeeping != "none":
            _settle_counts(engine, bookkeeping)
        for batch in range(batches):
            for _ in range(batch_size(periods, batch, batches)):
                engine.restart(bookkeeping)
                totals[batch] += _fill(engine) if length is None else _period(engine, length, curve)
        return totals, None if curve is None else curve / periods

    results = run_each(cache, workload, job, None, rng=rng, threads=threads)
    totals = np.reshape([result[0] for result in results], (*shape, batches, -1))
    length = totals[..., REQUESTS].sum(-1) / periods
    return SimulatedTransient._from_totals(
        totals, periods=periods, period_length=length, hit_curve=results[0][1]
    )._labelled(cache)


def check_bookkeeping(cache: AnyCache | None, bookkeeping: str) -> None:
    """Refuse a kind of bookkeeping that does not exist, or that this cache cannot have."""
    _checks.choice("bookkeeping", bookkeeping, BOOKKEEPING)
    if isinstance(cache, RCW) and bookkeeping == "counts":
        raise ValueError('bookkeeping="counts" is for LRU caches: use "upstream" or "none"')


def _period(engine: Engine, length: int, curve: Floats | None) -> Floats:
    """Serve one period, and add its hits to the curve."""
    totals = engine.no_totals()
    for keys in engine.blocks(length):
        served = engine.serve(keys)
        if curve is not None:
            done = int(totals[REQUESTS])
            curve[done : done + keys.size] += served.outcomes == HIT
        totals += engine.tally(served, keys)
    return totals


def _fill(engine: LRUEngine | QueueEngine) -> Floats:
    """Serve requests until the cache is full, and return their totals."""
    totals, objects = engine.no_totals(), engine.capacity
    if isinstance(engine, LRUEngine) and engine.cache.sizes is not None:
        objects = 64  # a guess at how many fit, which only sets the length of the first block
        if engine.nothing_fits:
            raise ValueError(
                f"no object fits in {engine.capacity:,} bytes, so the cache never fills"
            )
    while not engine.is_full():
        if totals[REQUESTS] > _PATIENCE:
            raise ValueError(
                f"the cache is not full after {_PATIENCE:.0e} requests: "
                "use a smaller capacity, or give requests and warmup"
            )
        (keys,) = engine.blocks(min(BLOCK, 4 * objects + int(totals[REQUESTS])))
        totals += engine.tally(engine.serve_until_full(keys), keys)
    return totals


def turn_over(engine: LRUEngine, bookkeeping: str) -> None:
    """Fill an LRU cache k + 2 times. A filling takes about L requests, and counts last k L."""
    for _ in range(engine.cache.k + 2):
        engine.restart(bookkeeping)
        _fill(engine)


def _settle_counts(engine: LRUEngine | RCWEngine, bookkeeping: str) -> None:
    """Bring the candidates' counts to their steady state. With k = 1 there are no candidates."""
    if engine.cache.k == 1:
        return
    if isinstance(engine, RCWEngine):
        if engine.memory > _PATIENCE:
            needed = f"{engine.memory:.0e} requests"
            raise ValueError(f"give warmup: this cache takes {needed} to settle")
        engine.run(int(engine.memory))
    elif not engine.nothing_fits:
        turn_over(engine, bookkeeping)
