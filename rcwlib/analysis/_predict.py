"""The public analysis functions.

Each finds the RCW cache that stands for the given one (`_windows.match`), and asks a model about
it. For a `Popularity` that is `IndependentModel`, which calls `kernels/formulas.py`.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _expiry
from .._record import frozen
from ..caches import LRU, RCW, AnyCache, shape_of
from ..kernels import closed_forms, formulas, points
from ..popularity import Popularity
from ..results import Performance, PerObject, Transient
from ..trace import Trace
from . import _closed_form, _doubts
from ._weighting import BYTES, Weighting
from ._windows import METHODS, RatesAndBytes, Window, make_model, match

_MOST_CHECKED = 32  # capacities of an array; `check_match` takes a pass over a trace
_OF_A_TRACE = "for a trace, give its .popularity()"


def steady_state(
    cache: RCW | LRU,
    workload: Popularity | Trace,
    *,
    method: str = "exact",
    rate: float | None = None,
) -> Performance:
    r"""The long-run performance of a cache that is always on.

    For an RCW cache with W = L under independent requests, :math:`A = \sum_i (1 - q_i)^k` and
    :math:`H = \sum_i p_i (1 - q_i)^k`, where :math:`q_i = (1 - p_i)^L`. An LRU cache is
    approximated by its `matching_rcw`, with a warning where a trace's phases, or a few large
    objects in a cache of bytes, make that rough. That warning tests at most 32 capacities of an
    array, spread evenly.

    Parameters
    ----------
    cache : RCW or LRU
        One cache, or an array of them.
    workload : Popularity or Trace
        A trace is predicted from its own gaps, for W = L.
    method : {"exact", "closed_form"}
        Sums over the objects, or the approximations described in `rcwlib.closed_forms`.
    rate : float, optional
        Requests a second, which a cache with `max_age` needs on a `Popularity`. A copy is taken to
        be fresh for the ``rate * max_age`` requests after its fetch: their mean number, in place
        of a random one. Nothing else depends on the rate.

    Returns
    -------
    Performance

    References
    ----------
    Carlsson and Eager (2021), section 3. doi:10.1109/TCC.2021.3115959

    Examples
    --------
    >>> from rcwlib import Zipf
    >>> round(steady_state(LRU(1000, k=2), Zipf(100_000)).hit_rate, 4)
    0.583
    >>> round(steady_state(LRU(1000, k=2, max_age=20), Zipf(100_000), rate=50).hit_rate, 4)
    0.4049
    """
    windows = _find_lifetimes(cache, workload, method, rate)
    rates = [window.steady_state() for window in windows]
    return Performance(**_fields(rates, shape_of(cache), workload))._labelled(cache)


def matching_rcw(cache: LRU, workload: Popularity | Trace, *, method: str = "exact") -> RCW:
    """The RCW cache, with W = L, whose mean occupancy is an LRU cache's capacity.

    The lifetime is real, so round it before simulating. It is infinite if every object fits. For
    a cache of bytes, the occupancy is that of the objects that are no larger than it.
    `workload` and `method` are as for `steady_state`.

    Examples
    --------
    >>> from rcwlib import Zipf
    >>> matching_rcw(LRU(1000, k=2), Zipf(100_000))
    RCW(lifetime=8770.93, k=2, window=None)
    """
    _checks.instance("cache", cache, LRU)
    _expiry.refuse(cache, "matching_rcw", "expiry has no part in matching a lifetime")
    lifetimes = [window.L for window in _find_lifetimes(cache, workload, method)]
    return RCW(np.reshape(lifetimes, shape_of(cache)), cache.k)


def transient(
    cache: RCW | LRU,
    workload: Popularity | Trace,
    requests: ArrayLike | None = None,
    *,
    method: str = "exact",
) -> Transient:
    """Performance averaged over the first requests after a restart.

    The cache starts empty, and the upstream server has kept its bookkeeping. Over the first L
    requests the hit rate is H + I - A / L, in terms of the steady state.

    Parameters
    ----------
    cache, workload, method
        As for `steady_state`. Closed forms need at least L requests.
    requests : float or array_like, optional
        How many requests to average over, at least 1. None means the first L. A cache that
        holds every object has an infinite L, so give it a number.

    Returns
    -------
    Transient

    Examples
    --------
    >>> from rcwlib import Zipf
    >>> round(transient(LRU(1000, k=2), Zipf(100_000)).hit_rate, 4)
    0.5257
    """
    _expiry.refuse(cache, "transient", _expiry.COUNTS_REQUESTS)
    given = None if requests is None else _checks.reals("requests", requests, 1, _checks.MAX_SPAN)
    shape = shape_of(cache)
    cache_index = np.arange(math.prod(shape)).reshape(shape)
    try:
        cache_index, R = np.broadcast_arrays(cache_index, np.zeros(()) if given is None else given)
    except ValueError:
        shapes = f"{shape} and {np.shape(given)}"  # type: ignore[arg-type]
        raise ValueError(f"cache and requests have unlike shapes {shapes}") from None
    R, rates = R.copy(), {}
    for i, window in enumerate(_find_lifetimes(cache, workload, method)):
        for j in np.flatnonzero(cache_index == i).tolist():
            R.flat[j] = window.L if given is None else R.flat[j]
            rates[j] = window.transient(float(R.flat[j]))
    fields = _fields([rates[j] for j in range(R.size)], R.shape, workload)
    return Transient(**fields, requests=R)._labelled(cache)


def warmup_curve(cache: RCW | LRU, workload: Popularity | Trace, requests: ArrayLike) -> Any:
    """The chance that each given request after a restart is a hit.

    Parameters
    ----------
    cache, workload
        As for `steady_state`.
    requests : float or array_like
        Request numbers. The first request after the restart is number 1, and never hits.

    Returns
    -------
    float or ndarray
        With the cache's shape followed by that of `requests`.

    Examples
    --------
    >>> warmup_curve(RCW(2), Popularity([1, 1]), [1, 2, 3, 4]).round(3).tolist()
    [0.0, 0.5, 0.75, 0.75]
    """
    _expiry.refuse(cache, "warmup_curve", _expiry.COUNTS_REQUESTS)
    numbers = _checks.reals("requests", requests, 1, _checks.MAX_SPAN)
    windows = _find_lifetimes(cache, workload)
    curves = [w.by_requests.hit_probabilities(w.L, w.W, numbers.ravel()) for w in windows]
    return frozen(np.minimum(curves, 1).reshape(shape_of(cache) + numbers.shape))


def per_object(
    cache: RCW | LRU, popularity: Popularity, objects: ArrayLike | None = None
) -> PerObject:
    """Each object's chances of being cached and of being inserted, in the steady state.

    Parameters
    ----------
    cache : RCW or LRU
    popularity : Popularity
    objects : array_like of int, optional
        Object numbers, from 0 to N - 1. None means all.

    Returns
    -------
    PerObject

    Examples
    --------
    >>> per_object(RCW(2), Popularity([1, 0, 3])).cached.round(4).tolist()
    [0.4375, 0.0, 0.9375]
    """
    _checks.instance("popularity", popularity, Popularity, advice=_OF_A_TRACE)
    _expiry.refuse(cache, "per_object", "it has no clock, and counts a stale copy as cached")
    spans = [(window.L, window.W) for window in _find_lifetimes(cache, popularity)]
    sizes = cache._sizes_in(popularity) if isinstance(cache, LRU) else None
    if objects is None:
        size = popularity.n_objects * (80 + 16 * len(spans))
        _checks.memory(size, f"listing {popularity.n_objects:,} objects")
        p = popularity.probabilities
    else:
        chosen = _checks.wholes("objects", objects, 0, popularity.n_objects - 1)
        chosen = _checks.flat("objects", np.atleast_1d(chosen))
        p, sizes = popularity._probabilities_of(chosen), None if sizes is None else sizes[chosen]
    live = p >= points.NEGLIGIBLE
    listed = points.make_points(p[live], np.ones(live.sum()))
    chances = np.zeros((2, len(spans), p.size))
    for i, (L, W) in enumerate(spans):
        chances[0, i, live], chances[1, i, live] = formulas.per_object(listed, L, cache.k, W)
    if isinstance(cache, LRU) and sizes is not None:
        chances *= sizes <= np.reshape(cache.capacity, (-1, 1))
    cached, inserted = np.minimum(chances, 1).reshape(2, *shape_of(cache), p.size)
    return PerObject(p, cached, inserted)._labelled(cache, further_axes=1)


def best_fixed_hit_rate(
    capacity: ArrayLike, popularity: Popularity, *, method: str = "exact"
) -> Any:
    """The hit rate of a cache that always holds the C most popular objects.

    Under independent requests, no cache of so many objects does better without seeing the future.

    Parameters
    ----------
    capacity : int or array_like
    popularity : Popularity
    method : {"exact", "closed_form"}
        The closed forms are (ln C + γ) / (ln N + γ) for α = 1, and the root of C / N for α = 0.5.
        They need N of 1,000 and C of 10 or more, and are then within 2% and 26%.

    Examples
    --------
    >>> round(best_fixed_hit_rate(2, Popularity([1, 6, 3])), 6)
    0.9
    """
    _checks.instance("popularity", popularity, Popularity, advice=_OF_A_TRACE)
    capacities = _checks.wholes("capacity", capacity, 0)
    sizes = capacities.ravel().tolist()
    if _checks.choice("method", method, METHODS) == "exact":
        shares = [popularity._top_share(C) for C in sizes]
    else:
        N, alpha = _closed_form.law(popularity)
        if not 10 <= min(sizes) <= max(sizes) <= N:
            _closed_form.refuse(f"this closed form holds for a capacity from 10 to {N:,.0f}")
        shares = [closed_forms.top_share(N, alpha, C) for C in sizes]
    return frozen(np.reshape(shares, capacities.shape))


def _find_lifetimes(
    cache: RCW | LRU, workload: Popularity | Trace, method: str = "exact", rate: float | None = None
) -> Iterator[Window]:
    """Each cache of an array as an RCW cache, one by one. For LRU, `match` solves for L."""
    if not isinstance(cache, RCW | LRU | type) and isinstance(cache, AnyCache):
        raise TypeError(f"there is no analysis of {type(cache).__name__}: use simulate or replay")
    _checks.instance("cache", cache, RCW, LRU)
    model = make_model(workload, cache.k, method)
    rate = _expiry.checked_rate(rate, workload)
    if cache.max_age is not None:
        model = model.expiring(cache.max_age, rate)
    if isinstance(cache, LRU):
        capacities = np.ravel(cache.capacity).tolist()
        for i, capacity in enumerate(capacities):
            window = match(cache, capacity, workload, model)
            if i % (len(capacities) // _MOST_CHECKED + 1) == 0:
                _doubts.check_match(window, capacity, workload, bytes_too=True)
            else:
                _doubts.check_lifetime(model, window.L, window.W)
            yield window
    else:
        by_bytes = None if workload.sizes is None else model.weighted(Weighting(BYTES))
        for L, W in cache._pairs():
            _doubts.check_lifetime(model, L, W)
            yield Window(L, W, model, by_bytes)


def _fields(
    rates: list[RatesAndBytes], shape: tuple[int, ...], workload: Popularity | Trace
) -> dict[str, Any]:
    """The fields of a `Performance`, from each cache's rates."""
    rows = []
    for H, I, A, bytes_hit in rates:
        if H + I > 1:  # by rounding; the larger term gives way, so the smaller keeps its digits
            H, I = (1 - I, I) if H > I else (H, 1 - H)
        rows.append((H, max(I, 0.0), A, bytes_hit))
    # A single cache stays in plain floats, which is quicker.
    H, I, A, bytes_hit = np.array(rows).T.reshape(4, *shape) if shape else rows[0]
    size = workload._mean_size
    if size == 0:  # no reply had any bytes, so none were hit
        size = 1.0
    return {
        "hit_rate": H,
        "insertion_rate": I,
        "insertion_fraction": formulas.insertion_fraction(H, I),
        "occupancy": A,
        "byte_hit_rate": None if size is None else np.minimum(bytes_hit / size, 1),
    }
