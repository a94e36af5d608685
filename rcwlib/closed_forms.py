"""Carlsson and Eager's closed forms for Zipf exponents 1 and 0.5, and where they hold.

Pass ``method="closed_form"`` to `steady_state`, `matching_rcw`, `transient`, `best_fixed_hit_rate`,
`optimize` or `lower_bound`. This module has the pieces that those do not return.

The forms need W = L, k up to 16, N of at least 1,000, and a capacity of at least 10 and at least
2 log10 N. The table gives the largest capacity, and the worst relative errors against the exact
sums for an LRU cache, over N from 1e3 to 1e15. The last column is the error in H for N = 100,000
and C from 1,000 to 5,000.

====  ======  =========  =====  =====  =====  ===========  ===========
α     k       Largest C  L      H      I      Transient H  H, mid-size
====  ======  =========  =====  =====  =====  ===========  ===========
1     1       0.5 N      13%    13%    7%     13%          0.3%
1     2 up    0.3 N      6%     3%     18%    6%           0.1%
0.5   1       0.68 N     5%     84%    18%    99%          9%
0.5   2       0.2 N      4%     82%    9%     114%         4%
0.5   3       0.1 N      12%    44%    32%    64%          7%
0.5   4 up    0.2 N      13%    37%    44%    51%          3%
====  ======  =========  =====  =====  =====  ===========  ===========

For α = 1 and k = 1 the transient forms also need L of at least 3 (ln N + γ). Outside these ranges
every function raises `ValueError`.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._record import frozen
from .analysis._closed_form import ClosedFormModel, refuse
from .analysis._predict import steady_state, transient
from .caches import LRU, RCW
from .kernels import closed_forms as forms
from .popularity import Zipf

__all__ = [
    "absent_objects",
    "capacity_range",
    "lifetime_range",
    "miss_probability",
    "rule_of_thumb",
    "transient_ratio",
]


def capacity_range(popularity: Zipf, k: int = 1) -> tuple[int, int]:
    """The smallest and largest LRU capacity that the closed forms accept.

    Examples
    --------
    >>> capacity_range(Zipf(100_000, alpha=0.5), k=3)
    (10, 10000)
    """
    model = ClosedFormModel(popularity, _checks.whole("k", k))
    return int(model.smallest), int(model.largest)


def lifetime_range(popularity: Zipf, k: int = 1) -> tuple[float, float]:
    """The smallest and largest RCW lifetime that they accept: those of `capacity_range`."""
    return ClosedFormModel(popularity, _checks.whole("k", k)).lifetimes()


def _each_lifetime(
    lifetime: ArrayLike, popularity: Zipf, formula: Callable[[float, float, float], float]
) -> Any:
    lifetimes, model = _checks.reals("lifetime", lifetime, 1), ClosedFormModel(popularity, 1)
    for L in lifetimes.flat:
        model.check(L, L)
    return frozen(np.vectorize(formula)(model.N, model.alpha, lifetimes))


def absent_objects(lifetime: ArrayLike, popularity: Zipf) -> Any:
    r"""The first basic sum, :math:`\sum_i (1 - p_i)^L`, for L in the range of k = 1.

    It is the expected number of objects that are not among L requests. The error is within 0.6% for
    α = 1, and 7% for α = 0.5.

    Examples
    --------
    >>> round(absent_objects(1735.44, Zipf(100_000)))
    99000
    """
    return _each_lifetime(lifetime, popularity, lambda N, a, L: N - L + forms.repeats(N, a, L))


def miss_probability(lifetime: ArrayLike, popularity: Zipf) -> Any:
    r"""The second basic sum, :math:`\sum_i p_i (1 - p_i)^L`, for L in the range of k = 1.

    It is the chance that a request is for none of the objects of the L before it. The error is
    within 3% for α = 1, and 14% for α = 0.5.

    Examples
    --------
    >>> round(miss_probability(1735.44, Zipf(100_000)), 3)
    0.494
    """
    return _each_lifetime(lifetime, popularity, lambda N, a, L: 1 - forms.repeat_chance(N, a, L))


def rule_of_thumb(cache: LRU, popularity: Zipf) -> Any:
    """A hit rate that can be worked out on a napkin, from β = ln C / ln N or f = C / N.

    ====  ======  =============================================  ===========
    α     k       H                                              Worst error
    ====  ======  =============================================  ===========
    1     1       β - (1 - β) / (3 (2 - β))                      0.04
    1     2 up    β                                              0.05
    0.5   1       (f / 2) ln(4.5 / f)                            0.03
    0.5   2       0.7 √f                                         0.05
    0.5   3 up    c √f, with c from 0.69 (k = 3) to 0.94 (16)    0.04
    ====  ======  =============================================  ===========

    The errors are absolute. The rules are offered within `capacity_range`, for f up to 0.2. The
    first also needs N from 10,000 to 100,000, to which its constant 1/3 was fitted.

    Examples
    --------
    >>> round(rule_of_thumb(LRU(1000, k=2), Zipf(100_000)), 3)
    0.6
    """
    _checks.instance("cache", cache, LRU)
    model = ClosedFormModel(popularity, cache.k)
    C, N, k = np.asarray(cache.capacity), model.N, cache.k
    largest = min(model.largest, N // 5)
    if C.min() < model.smallest or C.max() > largest:
        refuse(f"this rule holds for a capacity from {model.smallest:,.0f} to {largest:,.0f}")
    beta, f = np.log(C) / math.log(N), C / N
    if model.alpha == 1:
        if k == 1 and not 1e4 <= N <= 1e5:
            refuse(f"this rule holds for 10,000 to 100,000 objects, not {N:,.0f}")
        return frozen(beta - (1 - beta) / (3 * (2 - beta)) if k == 1 else beta)
    if k == 1:
        return frozen(f / 2 * np.log(4.5 / f))
    c = 0.7 if k == 2 else forms.log_sum(k, 1) / math.sqrt(-forms.log_sum(k, 2))
    return frozen(c * np.sqrt(f))


def transient_ratio(cache: RCW | LRU, popularity: Zipf) -> Any:
    """The hit rate over the first L requests as a share of the steady one, by the closed forms.

    Examples
    --------
    >>> round(transient_ratio(RCW(1735.44), Zipf(100_000)), 3)
    0.837
    """
    early = transient(cache, popularity, method="closed_form").hit_rate
    return frozen(early / steady_state(cache, popularity, method="closed_form").hit_rate)
