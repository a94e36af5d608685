"""The hit rate of an RCW cache whose copies expire, under independent requests (chapter 13).

A copy may serve the E requests after its fetch. What happens to it does not depend on what came
before, so each fetch is followed by the same mean number of hits, m. Of the requests that leave an
object cached, m / (1 + m) are then hits. The other names are those of `formulas.py`.
"""

import math

import numpy as np

from .._jit import Floats, dot, portable
from ..formulas import kept, seen
from ..points import Points

_SUMMED = 12  # lifetimes. By then m nears its limit geometrically, and the sum starts to cancel
_LARGEST_EXPONENT = 600.0  # keeps that limit finite, and still far above any m


@portable
def fresh_hit_rate(points: Points, L: float, k: int, W: float, E: float) -> float:
    """H = sum of p c m / (1 + m). It is exact for whole L and E."""
    share = _share_of_hits(points, np.floor(L), E)
    if np.floor(L) < L:
        # Between whole lifetimes, go by q and not by L: H then tends to that without expiry.
        way = seen(points.decay, L - np.floor(L)) / points.p
        share += way * (_share_of_hits(points, np.floor(L) + 1, E) - share)
    c = kept(points.decay, L, k, W)
    return dot(points.weight * points.p, c * share)


@portable
def _share_of_hits(points: Points, L: float, E: float) -> Floats:
    m = hits_per_fetch(points, L, E)
    return m / (1 + m)


@portable
def hits_per_fetch(points: Points, L: float, E: float) -> Floats:
    """m at each point, for a whole L. Between whole E it follows a straight line."""
    if E <= L:  # the copy goes stale before it can be evicted
        return points.p * E
    if E <= _SUMMED * L:
        below = _summed(points, L, np.floor(E))
        return below + (E - np.floor(E)) * (_summed(points, L, np.floor(E) + 1) - below)
    limit = np.expm1(np.minimum(L * points.decay, _LARGEST_EXPONENT))  # 1 / q - 1
    before, last = _summed(points, L, (_SUMMED - 1) * L), _summed(points, L, _SUMMED * L)
    # Each further lifetime covers this share of the way that is left to the limit.
    step = (last - before) / np.maximum(limit - before, 1e-300)
    step = np.minimum(np.maximum(step, 0.0), 1 - 2.0**-53)
    return last - (limit - last) * np.expm1((E / L - _SUMMED) * np.log1p(-step))


@portable
def _summed(points: Points, L: float, E: float) -> Floats:
    """m = p E + the sum over j >= 1 of (-p q)^j [C(n + j, j) + p C(n + j, j + 1)], for a whole E.

    Here n = E - j (L + 1), and the sum stops before n turns negative.
    """
    m = points.p * E
    # The powers of L move from the binomial to p q, so that neither factor overflows.
    ratio = -L * points.p * np.exp(-L * points.decay)
    power = np.ones(m.size)
    for j in range(1, math.floor(E / (L + 1)) + 1):
        n = E - j * (L + 1)
        binomial = 1.0
        for i in range(1, j + 1):
            binomial *= (n + i) / (i * L)
        power *= ratio
        m += power * binomial * (1 + points.p * (n / (j + 1)))
    return m
