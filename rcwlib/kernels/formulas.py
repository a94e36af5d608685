"""The exact results for an RCW cache under independent requests (chapters 3, 4 and 6).

The names are the book's: lifetime L, window W, capacity C, hit rate H, insertion rate I, occupancy
A, and for an object of popularity p, q = (1 - p)^L and a = 1 - (1 - p)^W. A sum over the objects is
`dot(weight, ...)`. If the weights are bytes and not numbers of objects, so are the results
(chapter 10).
"""

import math

import numpy as np

from ._jit import Floats, dot, portable
from .points import Points

Rates = tuple[float, float, float]  # H, I and A


@portable
def steady_state(points: Points, L: float, k: int, W: float) -> Rates:
    """H = sum of p c (1 - q), I = sum of p c q, and A = sum of c (1 - q) (chapter 3)."""
    cached, inserted = per_object(points, L, k, W)
    p = points.weight * points.p  # the share of requests at each point
    H = dot(p, cached)
    I = dot(p, inserted)
    A = dot(points.weight, cached)
    return H, I, A


@portable
def per_object(points: Points, L: float, k: int, W: float) -> tuple[Floats, Floats]:
    """An object's chance c (1 - q) of being cached, and c q that a request for it inserts it."""
    q = np.exp(-L * points.decay)
    one_minus_q = seen(points.decay, L)  # subtracting would lose the digits of a rare object
    c = one_minus_q ** (k - 1) if W == L else kept(points.decay, L, k, W)  # the usual case, quickly
    return c * one_minus_q, c * q


@portable
def seen(decay: Floats, requests: float) -> Floats:
    """The chance that an object is among a number of requests: 1 - (1 - p)^requests."""
    return -np.expm1(-requests * decay)


@portable
def kept(decay: Floats, L: float, k: int, W: float) -> Floats:
    """c: the chance that an object is cached just after a request for it (chapter 3).

    c = a^(k-1) / ((1 - q) a^(k-1) + q (1 + a + ... + a^(k-1))), which is (1 - q)^(k-1) if W = L.
    """
    if k == 1:
        return np.ones_like(decay)
    a = seen(decay, W)
    if W == L:
        return a ** (k - 1)
    # c = 1 / (1 + q (1/a + ... + 1/a^(k-1))), in logarithms because q and a^k both underflow.
    log_q, log_a = -L * decay, np.minimum(np.log(a), -1e-300)
    series = np.expm1((k - 1) * log_a) / np.expm1(log_a)
    return np.exp(-np.logaddexp(0.0, np.log(series) - (k - 1) * log_a + log_q))


@portable
def matching_lifetime(points: Points, C: float, k: int) -> float:
    """The L that solves A(L) = sum of (1 - q)^k = C: `eq-match` of chapter 4. Infinite if all fit.

    This is the chapter's bisection, sped up. Here a = 1 - q, and a point stands for many objects.
    """
    N = points.weight.sum()
    if C >= N * (1 - 1e-14):
        return math.inf
    # A request adds at most one object, which gives the lower end of a bracket round log L.
    # The upper end comes from A(L) >= N (1 - k q), with the q of the rarest object.
    low = math.log(C / dot(points.weight, points.p))
    high = max(low, math.log(math.log(k * N / (N - C))) - math.log(points.decay[-1]))
    weighted_decay = points.weight * points.decay
    log_L = min(low + math.log(4 * k - 2), high)  # a first guess: a larger k needs a longer L
    for _ in range(200):  # Newton's method on log A against log L, kept inside the bracket
        L = math.exp(log_L)
        a = seen(points.decay, L)
        c = a ** (k - 1)
        A = dot(points.weight, c * a)
        slope = k * L * dot(weighted_decay, c * (1 - a))  # L dA/dL
        if A < C:
            low = log_L
        else:
            high = log_L
        step = math.log(C / A) * A / slope if min(A, slope) > 1e-200 else math.inf
        if abs(step) < 1e-7:  # the error after this step is about its square
            return max(1.0, math.exp(log_L + step))
        if high - low < 1e-13:
            break
        log_L = log_L + step if low - 1e-9 < log_L + step < high + 1e-9 else (low + high) / 2
    return max(1.0, math.exp(log_L))


@portable
def repeats(points: Points, requests: float) -> Floats:
    """Each object's expected requests after its first, among n: n p - (1 - (1 - p)^n)."""
    direct = requests * points.p - seen(points.decay, requests)
    # For a rare object those two terms cancel, so use their series.
    x, d = np.minimum(requests * points.decay, 1e-3), np.minimum(points.decay, 1e-3)
    series = x * ((x - d) / 2 - (x * x - d * d) / 6 + (x**3 - d**3) / 24)
    return np.maximum(np.where(x < 1e-3, series, direct), 0.0)


@portable
def transient(points: Points, L: float, k: int, W: float, R: float) -> Rates:
    """H, I and A averaged over the first R requests after a restart (chapter 6).

    With m = min(R, L) and F = sum of c (1 - (1 - p)^m), those requests score
    m (H + I) - F + (R - m) H hits and F + (R - m) I insertions. At R = L the hit rate is
    H + I - A / L.
    """
    H, I, A = steady_state(points, L, k, W)
    if math.isinf(R):
        return H, I, A
    m = min(R, L)  # the requests during which the cache is still filling
    c = points.weight * kept(points.decay, L, k, W)
    repeated = repeats(points, m)
    hits = dot(c, repeated) + (R - m) * H
    insertions = dot(c, seen(points.decay, m)) + (R - m) * I
    held = dot(c, repeated / points.p) + (R - m) * A
    return hits / R, insertions / R, held / R


@portable
def hit_probabilities(points: Points, L: float, k: int, W: float, requests: Floats) -> Floats:
    """The chance that request r after a restart is a hit (chapter 6).

    It is the sum of p c (1 - (1 - p)^(r - 1)) up to r = L + 1, and H from then on.
    """
    pc = points.weight * points.p * kept(points.decay, L, k, W)
    chances = np.empty(requests.size)
    for i in range(requests.size):
        chances[i] = dot(pc, seen(points.decay, min(requests[i] - 1, L)))
    return chances


@portable
def early_hits(points: Points, L: float, k: int, requests: Floats) -> Floats:
    """The hits of `transient`, with W = L, for each of many numbers of requests.

    They are smooth in log R, so a polynomial through Chebyshev nodes gives them to 1e-10 R.
    """
    m = np.minimum(np.maximum(requests, 1.0), L)
    c, top = points.weight * kept(points.decay, L, k, L), math.log(m.max())
    angles = (np.arange(16 + int(8 * top)) + 0.5) * (math.pi / (16 + int(8 * top)))
    x = np.log(m)
    above, below = np.zeros(m.size), np.zeros(m.size)
    for j in range(angles.size):  # the barycentric formula
        node = top * (1 + math.cos(angles[j])) / 2
        distance = x - node
        pull = (1 - 2 * (j % 2)) * math.sin(angles[j]) / np.where(distance == 0, 1e-100, distance)
        above += pull * (dot(c, repeats(points, math.exp(node))) / math.exp(node))
        below += pull
    filling = np.where(m > 1, np.maximum(m * above / np.where(m > 1, below, 1.0), 0.0), 0.0)
    return filling + np.maximum(requests - m, 0.0) * steady_state(points, L, k, L)[0]


@portable
def insertion_fraction(H: Floats | float, I: Floats | float) -> Floats:
    """I / (I + H), or 0 for a cache that neither hits nor inserts."""
    return I / np.maximum(H + I, 5e-324)


@portable
def start_up(points: Points, C: float, k: int) -> tuple[float, float, float]:
    """An LRU cache fills in L requests, loses A - L I hits meanwhile, then hits H (chapter 8)."""
    L = matching_lifetime(points, C, k)
    if math.isinf(L):  # nothing is ever evicted, so each object misses just once
        return matching_lifetime(points, C - 0.5, k), C, 1.0
    H, I, A = steady_state(points, L, k, L)
    return L, A - L * I, H


@portable
def largest_fillable(points: Points, k: int, requests: float) -> float:
    """The largest whole capacity that `requests` fill: A(requests), rounded down."""
    A = steady_state(points, requests, k, requests)[2]
    N = np.rint(points.weight.sum())
    return N if N - 0.5 < A else A // 1
