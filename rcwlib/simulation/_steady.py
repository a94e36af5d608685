"""Simulation of a cache that stays on.

`_measure` warms a cache up and runs it in batches. `Engine.run` serves each batch, for LRU and RCW
through `RecencyEngine.serve`, which calls the loops in `kernels/lru_rcw.py`.
"""

import copy
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _checks, _expiry
from ..caches import AnyCache, Policy, shape_of
from ..kernels._jit import Floats
from ..kernels.batch_means import BATCHES, batch_size
from ..kernels.outcomes import HELD, HITS, INSERTIONS, REQUESTS
from ..popularity import Popularity
from ..results import Simulated
from ..trace import Trace
from ._ageing import Ages, PoissonExpiry
from ._engines import BLOCK, Engine, RecencyEngine
from ._jobs import run_each

UNSETTLED = (
    "the cache had not settled when its warm-up ended, so the result may fall short of the steady "
    "state by more than its interval shows"
)
_LONGEST_WARMUP = 10**8  # requests that are added to the usual warm-up, at the most
_ENDLESS_HITS = 10**6  # in a row: a cache too large to fill has then settled too, in effect
_FAR_AHEAD = 2**60  # a place in the random stream that no measurement reaches
_AGES_OF_WARMUP = 2.5  # after a whole number of them, copies would still expire in step
_NEGLIGIBLE_LOSS = 1e-4  # in hit rate. Expiry that costs less needs no warm-up of its own


def simulate(
    cache: AnyCache,
    workload: Popularity,
    requests: int = 1_000_000,
    warmup: int | None = None,
    *,
    rate: float | None = None,
    rng: Any = None,
    threads: int | None = None,
) -> Simulated:
    """Run a cache, from empty, on random independent requests.

    Parameters
    ----------
    cache : RCW, LRU, FIFO, SIEVE or Policy
        An array of caches all see the same requests.
    workload : Popularity
        The keys that a `Policy` sees are the object numbers.
    requests : int
        How many requests are counted, after the warm-up.
    warmup : int, optional
        How many come first and are not counted. None means half as many as `requests`, and more
        if the cache has not settled by then, with a warning if 100 million more are not enough.
    rate : float, optional
        Requests a second, which arrive as a Poisson process. A cache with `max_age` needs it, and
        nothing else depends on it.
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
    >>> from rcwlib import LRU
    >>> result = simulate(LRU(2), Popularity([1, 1, 1, 1]), requests=100_000, rng=1)
    >>> abs(result.hit_rate - 0.5) < 4 * result.standard_error()
    True
    """
    if isinstance(workload, Trace):
        raise TypeError("workload is a Trace: use replay, or simulate its .popularity()")
    advice = "use replay for given requests, or Popularity(weights) for their chances"
    _checks.instance("workload", workload, Popularity, advice=advice)
    requests = _checks.whole("requests", requests)
    warmup = None if warmup is None else _checks.whole("warmup", warmup, 0)
    rate, max_age, expiry = _expiry.checked_rate(rate, workload), _expiry.max_age_of(cache), None
    if max_age is not None:
        # Seeded from a copy, so that the keys are those that the same rng gives without a rate.
        rng = _checks.generator(rng)
        seed = int(_checks.seed(copy.deepcopy(rng)))
        expiry = PoissonExpiry(seed, _expiry.age_in_requests(max_age, rate))
    return _measure(cache, workload, requests, warmup, rng=rng, threads=threads, expiry=expiry)


def replay(
    cache: AnyCache,
    keys: Trace | Iterable[Any],
    warmup: int = 0,
    *,
    outcomes: bool = False,
    threads: int | None = None,
) -> Simulated:
    """Run a cache, from empty, on the given requests in their order.

    Parameters
    ----------
    cache, threads
        As for `simulate`. The cache may also be a `Belady`.
    keys : Trace or iterable
        The requests. A cache with `max_age` needs a `Trace` with times.
    warmup : int
        How many of the first requests are served but not counted.
    outcomes : bool
        Also keep whether each request hit, as `is_hit`. That takes a byte for each request and
        cache. ``trace.select(~result.is_hit)`` is then what the next tier of caches sees.

    Returns
    -------
    Simulated
        Its counts are exact. Its intervals show how much the rates vary along the trace.

    Examples
    --------
    >>> from rcwlib import LRU
    >>> result = replay(LRU(2), ["a", "b", "a", "c", "b"])
    >>> result.hits, result.insertions, result.requests
    (1, 4, 5)
    >>> replay(LRU([1, 2]), list("aaba"), outcomes=True).is_hit.tolist()
    [[False, True, False, False], [False, True, False, True]]
    """
    if isinstance(keys, Popularity):
        raise TypeError(
            f"{keys!r} has no requests to replay: use simulate, or replay its .sample()"
        )
    if isinstance(cache, Trace):
        raise TypeError("the cache comes first: write replay(cache, trace)")
    trace = keys if isinstance(keys, Trace) else Trace(keys)
    warmup = _checks.whole("warmup", warmup, 0, len(trace) - 1)
    if _checks.flag("outcomes", outcomes):
        count = math.prod(shape_of(cache)) * len(trace)
        _checks.memory(2 * count, f"keeping {count:,} outcomes")
    return _measure(cache, trace, len(trace) - warmup, warmup, outcomes, threads=threads)


def _measure(
    cache: AnyCache,
    workload: Popularity | Trace,
    requests: int,
    warmup: int | None,
    outcomes: bool = False,
    **options: Any,
) -> Simulated:
    """Warm each cache up, and then count its requests in batches. `run_each` takes the options."""
    batches, shape = min(BATCHES, requests), shape_of(cache)
    first = requests // 2 if warmup is None else warmup

    def job(engine: Engine) -> tuple[Floats, bool, Any]:
        if outcomes:
            engine.is_hit = np.empty(first + requests, np.bool_)
        if warmup is None:
            settled = _warm_up(engine, first)
        else:
            engine.run(warmup)
            settled = True
        totals = [engine.run(batch_size(requests, batch, batches)) for batch in range(batches)]
        return np.stack(totals, axis=-2), settled, engine.is_hit

    results = run_each(cache, workload, job, first + requests, one_pass=not outcomes, **options)
    each_totals, each_settled, each_is_hit = zip(*results, strict=True)
    totals, settled = np.reshape(each_totals, (*shape, batches, -1)), all(each_settled)
    if warmup is None and isinstance(cache, Policy) and batches == BATCHES:
        # A Policy cannot say if it has settled. It has not if it grows for ten batches in a row.
        settled = not (np.diff(totals[:10, HELD] / totals[:10, REQUESTS]) > 0).all()
    if not settled:
        _checks.warn(f"{UNSETTLED}: give a longer warmup", kind="not settled")
    is_hit = np.reshape(each_is_hit, (*shape, -1)) if outcomes else None
    return Simulated._from_totals(totals, is_hit=is_hit)._labelled(cache)


def _warm_up(engine: Engine, requests: int) -> bool:
    """Serve `requests`, and then more until the cache has settled. Says whether it has."""
    ages, engine.ages = engine.ages, None  # expiry does not change what a cache holds
    settled = settle(engine, engine.run(requests))
    if isinstance(engine, RecencyEngine) and ages is not None:
        return _settle_ages(engine, ages) and settled
    return settled


def _settle_ages(engine: RecencyEngine, ages: Ages) -> bool:
    """Start expiry in a warm cache, and say whether it has reached its steady state.

    Copies that were all fetched during the warm-up would expire in waves, or not at all in a short
    run. So they get random ages, and the cache runs on until it has replaced them.
    """
    assert isinstance(ages.expiry, PoissonExpiry)
    seed, max_age = ages.expiry
    ages.scatter(seed)
    engine.ages = ages
    if engine.objects_held() < _NEGLIGIBLE_LOSS * max_age:  # each expires at most once in an age
        return True
    resume, engine.position = engine.position, 2 * _FAR_AHEAD
    engine.run(int(min(_AGES_OF_WARMUP * max_age, _LONGEST_WARMUP)))
    engine.position = resume
    return max_age <= _LONGEST_WARMUP


def settle(engine: Engine, totals: Floats) -> bool:
    """Go on warming up until the cache has settled, and say whether it has.

    The extra requests come from elsewhere in the stream, so that all the caches of an array are
    still measured on the same ones.
    """
    resume, engine.position = engine.position, _FAR_AHEAD
    run_of_hits = 0.0
    while True:
        requests, insertions = totals[..., REQUESTS].max(), totals[..., INSERTIONS].max()
        settled = run_of_hits >= _ENDLESS_HITS or engine.has_settled(requests, insertions)
        extra = engine.position - _FAR_AHEAD
        if settled or extra >= _LONGEST_WARMUP:
            break
        more = engine.run(min(1000 + extra // 4, 4 * BLOCK))
        served, hits = more[..., REQUESTS].max(), more[..., HITS].max()
        run_of_hits = run_of_hits + served if hits == served else 0.0
        totals = totals + more
    engine.position = resume
    return settled
