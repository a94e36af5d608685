"""Carlsson and Eager's approximations for Zipf exponents 1 and 0.5, with W = L (chapter 5).

Every entry of the paper's Table 2 is a binomial combination of two sums, so only the two sums are
written out. Their leading terms cancel in those combinations, and are left out from the start.
"""

import math

import numpy as np

from ._jit import portable

GAMMA = np.euler_gamma
LN2, LN3 = math.log(2), math.log(3)


@portable
def repeats(N: float, alpha: float, t: float) -> float:
    """The first sum, as the repeats among t requests: sum (1 - p)^t - (N - t)."""
    if t == 0:
        return 0.0
    if alpha == 1:
        x = t / (math.log(N) + GAMMA)
        return t - x * (math.log(N / x) + 1 - GAMMA + x / (2 * N))
    return t * t / (4 * N) * (math.log(2 * N / t) + t / (6 * N) + 1.5 - GAMMA)


@portable
def repeat_chance(N: float, alpha: float, t: float) -> float:
    """The second sum, as the chance of repeating one of t requests: 1 - sum p (1 - p)^t."""
    if alpha == 1:
        omega = math.log(N) + GAMMA
        return (math.log(t / omega) + 2 * GAMMA - t / (N * omega)) / omega
    return t / (2 * N) * (math.log(2 * N / t) + t / (4 * N) + 1 - GAMMA)


@portable
def signed_binomial(k: int, j: int) -> float:
    """The coefficient of q^j in (1 - q)^k."""
    value = 1.0
    for i in range(j):
        value = -value * (k - i) / (i + 1)
    return value


@portable
def hit_rate(N: float, alpha: float, L: float, k: int) -> float:
    """H = sum p (1 - q)^k."""
    H = 1.0 if k == 0 else 0.0
    for j in range(1, k + 1):
        H -= signed_binomial(k, j) * repeat_chance(N, alpha, j * L)
    return H


@portable
def filled(N: float, alpha: float, L: float, k: int, m: float) -> float:
    """Objects held m <= L requests after a restart. At m = L this is A = sum (1 - q)^k."""
    objects = m if k == 1 else 0.0
    for j in range(k):
        difference = repeats(N, alpha, j * L) - repeats(N, alpha, j * L + m)
        objects += signed_binomial(k - 1, j) * difference
    return objects


@portable
def steady_state(N: float, alpha: float, L: float, k: int) -> tuple[float, float, float]:
    """Hit rate, insertion rate and occupancy."""
    H = hit_rate(N, alpha, L, k)
    return H, hit_rate(N, alpha, L, k - 1) - H, filled(N, alpha, L, k, L)


@portable
def log_sum(k: int, power: int) -> float:
    """The constant sum over j of (-1)^j binomial(k, j) j^power ln j."""
    total = 0.0
    for j in range(2, k + 1):
        total += signed_binomial(k, j) * j**power * math.log(j)
    return total


@portable
def lifetime(N: float, alpha: float, C: float, k: int) -> float:
    """The L at which A(L) is about C, for each alpha and k. Here f = C / N."""
    f = C / N
    root = math.sqrt(f)
    if alpha == 1:
        omega = math.log(N) + GAMMA
        if k == 1:
            u = GAMMA - math.log(f)
            return C * omega * (u - 1) / (u * (u - 2 * GAMMA + math.log(u)))
        if k == 2:
            return C * omega * (1 + f / (4 * LN2**2)) / (2 * LN2)
        return C * omega / log_sum(k, 1)
    if k == 1:
        square = (1 + f / 4) ** 2 - f * (math.log(2 / f) + 1.5 - GAMMA)
        return 2 * C / (1 - f / 4 + math.sqrt(square))
    if k == 2:
        square = (3 + root / 2) ** 2 - 8 * (math.log(2 * root) - root / 2 + 0.5 + GAMMA)
        return 4 * root * N / (1 - root / 2 + math.sqrt(square))
    if k == 3:
        grown = 1 + 2 * root
        square = (root - 1) ** 2 - grown * (grown - 9 * LN3 + 12 * LN2)
        return 2 * root * grown * N / (3 * root + math.sqrt(square))
    return 2 * root * N / math.sqrt(-log_sum(k, 2))  # the paper omits this square root


@portable
def unlimited_hits(law: tuple[float, float], requests: float) -> float:
    """An upper limit on the hits of an unlimited cache, for requests below `unlimited_range`."""
    N, alpha = law
    hits = 1 + repeats(N + 1, alpha, requests)
    if alpha == 1:  # an upper limit must drop the series' last, negative term
        hits += (requests / (math.log(N + 1) + GAMMA)) ** 2 / (2 * (N + 1))
    return hits


@portable
def unlimited_range(N: float, alpha: float) -> float:
    """The number of requests up to which `unlimited_hits` is proved."""
    return (N + 1) * (math.log(N + 1) + GAMMA if alpha == 1 else 2.0)


@portable
def top_share(N: float, alpha: float, C: float) -> float:
    """The share of the C most popular objects: (ln C + γ) / (ln N + γ), or the root of C / N."""
    return (math.log(C) + GAMMA) / (math.log(N) + GAMMA) if alpha == 1 else math.sqrt(C / N)


@portable
def top_share_limit(N: float, alpha: float, C: float) -> float:
    """An upper limit on `top_share`, where that is only an approximation."""
    if alpha == 1:
        return top_share(N, alpha, C + 1)
    return (math.sqrt(C + 0.5) - math.sqrt(0.5)) / (math.sqrt(N + 1) - 1)


@portable
def capacity_range(N: float, alpha: float, k: int) -> tuple[float, float]:
    """The capacities for which the forms are offered. Beyond them the errors grow quickly."""
    share = 0.5 if k == 1 else 0.3
    if alpha == 0.5:
        share = 0.68 if k == 1 else 0.1 if k == 3 else 0.2
    return max(10.0, np.ceil(2 * math.log10(N) - 1e-9)), np.floor(share * N + 1e-6)


@portable
def shortest_transient(N: float, alpha: float, k: int) -> float:
    """A further limit on L for the transient hit rate, which would soon turn negative below it."""
    return 3 * (math.log(N) + GAMMA) if alpha == 1 and k == 1 else 0.0
