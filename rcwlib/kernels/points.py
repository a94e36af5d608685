"""A popularity as points with weights: a sum over objects becomes `dot(weight, f(p))`."""

import math
from typing import NamedTuple

import numpy as np

from ._jit import Floats, dot, portable

NEGLIGIBLE = 1e-280  # a smaller probability counts as zero, which keeps lifetimes finite
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_NODES, _WEIGHTS = (1 + _NODES) / 2, _WEIGHTS / 2  # for a panel from 0 to 1
_HALVINGS = np.append(0.5 ** np.arange(1, 8), 0.0)


class Points(NamedTuple):
    """Popularities, falling, except for a few where a Zipf law's exact terms meet its integral."""

    p: Floats
    decay: Floats  # -log(1 - p), so that (1 - p)^n = exp(-n * decay)
    weight: Floats  # how many objects each point stands for; in an integral, any real number


@portable
def make_points(p: Floats, weight: Floats) -> Points:
    """Points for probabilities above zero."""
    # At p = 1 the decay is infinite. 800 does as well: exp(-800) is zero in floating point.
    decay = np.where(p < 1, -np.log1p(-np.minimum(p, 1 - 2.0**-53)), 800.0)
    return Points(p, decay, weight)


@portable
def rank_rule(n: float, sharpness: float) -> tuple[Floats, Floats]:
    """Ranks and weights that sum a smooth function of rank over 1..n.

    Both ends are summed term by term. The middle is an integral over log(rank), by Gauss-Legendre
    panels. `sharpness` bounds how fast the function turns, per unit of log(rank).
    """
    head = float(max(256, math.ceil(64 * sharpness)))
    tail = head / 4 // 1
    if n <= 2 * head:
        return np.arange(1.0, n + 1), np.ones(int(n))

    low, high = math.log(head + 0.5), math.log(n - tail + 0.5)
    count = math.ceil((high - low) * max(4.0, sharpness))
    width = (high - low) / count
    # The last panel is halved again and again: in a nearly full cache the misses crowd there.
    edges = np.concatenate((low + width * np.arange(count), high - width * _HALVINGS))
    start = edges[:-1, np.newaxis]
    span = edges[1:, np.newaxis] - start
    middle = np.exp(start + span * _NODES).ravel()
    middle_weight = (span * _WEIGHTS).ravel() * middle

    # Euler-Maclaurin: each seam moves 1/24 of a term from the last exact rank to its neighbour.
    first, last = np.arange(1.0, head + 2), np.arange(n - tail, n + 1)
    ranks = np.concatenate((first, middle, last))
    ones = np.ones(first.size)
    weight = np.concatenate((ones, middle_weight, ones[: last.size]))
    weight[first.size - 1] = weight[-last.size] = 1 / 24
    weight[first.size - 2] = weight[1 - last.size] = 23 / 24
    return ranks, weight


@portable
def sharpness(k: int, lifetime_to_window: float) -> float:
    """How fast the chance of being cached can turn, per unit of log(p)."""
    if k == 1 or lifetime_to_window == 1:
        return 1 + math.log(k)
    # A short window makes admission nearly a step in p. The cap bounds the memory used.
    return min(1 + math.log(k) + (k - 1) * (1 + math.log1p(lifetime_to_window)) / 2, 2000.0)


@portable
def _zipf_rule(n: float, alpha: float, sharpness: float) -> tuple[Floats, Floats]:
    if alpha * math.log(n) > -math.log(NEGLIGIBLE):
        n = NEGLIGIBLE ** (-1 / alpha) // 1
    ranks, weight = rank_rule(n, min(alpha, 100.0) * sharpness)
    return ranks**-alpha, weight


@portable
def zipf_sum(n: float, alpha: float) -> float:
    """The sum of i^-alpha over i = 1..n."""
    power, weight = _zipf_rule(n, alpha, 1.0)
    return dot(weight, power)


@portable
def zipf_points(n: float, alpha: float, sharpness: float) -> Points:
    """Points for a Zipf law over n objects. There are about a thousand, whatever n is."""
    power, weight = _zipf_rule(n, alpha, sharpness)
    return make_points(power / dot(weight, power), weight)


@portable
def zipf_probabilities(ranks: Floats, n: float, alpha: float) -> Floats:
    """The probabilities of the given ranks."""
    return ranks**-alpha / zipf_sum(n, alpha)
