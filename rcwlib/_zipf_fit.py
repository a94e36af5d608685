"""Fit a Zipf law to request counts: by their ranks, or allowing for objects that were not seen."""

import math
from collections.abc import Callable

import numpy as np

from . import _checks
from .kernels._jit import Floats
from .kernels.points import zipf_probabilities, zipf_sum

_MANY_ONCE, _SHARE_ONCE = 20, 0.05  # objects seen once: their number, and their share of requests
_LARGEST_ALPHA = 5.0
_AS_LIKELY = 1.92  # in log-likelihood, the edge of a 95% interval
_PULL = 0.05  # log-likelihood lost for each unit of log N, so that of equal fits a small N wins


def alpha_by_rank(counts: Floats) -> float:
    """The alpha at which the law's mean log rank equals that of the requests counted."""
    shares = np.sort(counts / counts.max())[::-1]
    shares /= shares.sum()
    ranks = np.arange(1.0, shares.size + 1)
    log_rank = np.log(ranks)

    def score(alpha: float) -> tuple[float, float]:
        """The law's mean log rank minus the observed one, and how fast that falls with alpha."""
        p = zipf_probabilities(ranks, float(ranks.size), alpha)
        return float((p - shares) @ log_rank), float(p @ (log_rank - p @ log_rank) ** 2)

    low, high = 0.0, 500.0
    if score(low)[0] <= 1e-12:
        return 0.0
    if score(high)[0] >= 0:
        raise ValueError("counts has all its requests on one object, which no exponent fits")
    alpha, step = 1.0, 1.0
    while abs(step) > 1e-12:  # Newton's method, or bisection where that would leave the range
        excess, fall = score(alpha)
        low, high = (alpha, high) if excess > 0 else (low, alpha)
        step = excess / fall if fall > 0 else np.inf
        if abs(step) > (high - low) / 2:
            step = (low + high) / 2 - alpha
        alpha += step
    return alpha


def warn_of_unseen(counts: Floats) -> None:
    """Warn of a short sample. Objects seen once draw about as many requests as unseen ones will."""
    once = np.count_nonzero(counts == 1)
    if once >= _MANY_ONCE and not (counts % 1).any() and once > _SHARE_ONCE * counts.sum():
        _checks.warn(
            f"{once:,} objects were requested only once, so about {once / counts.sum():.0%} of "
            "further requests would be for objects not yet seen. Ranking by count then gets N and "
            "the skew wrong, and a cache sized by it is too small: give unseen=True",
            kind="unseen objects",
        )


def with_unseen(counts: Floats) -> tuple[int, float]:
    """The N and alpha that best explain how many objects were seen once, twice and so on."""
    if (counts % 1).any() or counts.max() > _checks.MAX_COUNT:
        raise ValueError("with unseen=True, counts must be whole numbers of requests, up to 1e15")
    counts = counts[counts > 0]
    if counts.max() == 1:
        raise ValueError("no object was requested twice, so no N fits: use a longer sample")
    if counts.min() > 2:  # no object came near to being missed, and ranks tell more than bins do
        return counts.size, alpha_by_rank(counts)
    likelihood = _log_likelihood(counts)

    def best_alpha(N: float) -> tuple[float, float]:
        return _maximise(lambda alpha: likelihood(N, alpha), 0.001, _LARGEST_ALPHA)

    def profile(log_N: float) -> float:
        return best_alpha(math.exp(log_N))[1] - _PULL * log_N

    log_N, _ = _maximise(profile, math.log(counts.size), math.log(_checks.MAX_COUNT / 10))
    N = round(math.exp(log_N))
    alpha, best = best_alpha(N)
    if best_alpha(10 * N)[1] > best - _AS_LIKELY:
        _checks.warn(
            f"these {counts.sum():,.0f} requests cannot settle N: ten times the fitted {N:,} "
            "objects would explain them about as well. Use a longer sample, or check that your "
            "result holds for a larger N too",
            kind="unsettled N",
        )
    return N, alpha


def _log_likelihood(counts: Floats) -> Callable[[float, float], float]:
    """The log-likelihood of N and alpha, if the number of objects in each bin of counts is Poisson.

    Of n requests, the object of rank i draws a Poisson number with mean n p_i. That reaches c if
    n p_i is above G, the time of the c-th event of a Poisson process, which has a gamma law. So the
    expected number of objects seen c times or more is the mean, over G, of those with n p_i > G.
    """
    n, fifth_largest = counts.sum(), np.sort(counts)[-5:][0]
    edges = [1, 2, 3, 4, 5, 6, 7, 8]
    while edges[-1] * 3 // 2 <= fifth_largest:  # the last bin has no upper end
        edges.append(edges[-1] * 3 // 2)
    observed, _ = np.histogram(counts, [*edges, np.inf])

    log_G = np.arange(-35, math.log(edges[-1]) + 3, 0.01)
    log_density = np.outer(edges, log_G) - np.exp(log_G)
    chances = np.exp(np.maximum(log_density - log_density.max(1, keepdims=True), -300))
    chances /= chances.sum(1, keepdims=True)  # a row for each edge c

    def likelihood(N: float, alpha: float) -> float:
        log_first = math.log(n / zipf_sum(float(round(N)), alpha))  # of n p_1
        rank = np.exp(np.clip((log_first - log_G) / alpha, -1, 40))  # at which n p_i falls to G
        at_least = chances @ np.clip(rank - 0.5, 0, N)
        expected = np.maximum(-np.diff(at_least, append=0), 1e-9)
        return float(observed @ np.log(expected) - expected.sum())

    return likelihood


def _maximise(function: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """Where a function is greatest, and its value there: a coarse grid, then ever finer steps."""
    grid, step = np.linspace(low, high, 11, retstep=True)
    best, x = max((function(x), x) for x in grid.tolist())
    for _ in range(13):
        step /= 2
        neighbours = [near for near in (x - step, x + step) if low <= near <= high]
        best, x = max((best, x), *((function(near), near) for near in neighbours))
    return float(x), best
