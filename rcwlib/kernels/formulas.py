"""The exact results for an RCW cache under independent requests (chapters 3, 4 and 6).

In the book's symbols: lifetime L, window W, q = (1 - p)^L and a = 1 - (1 - p)^W.
"""

import math

import numpy as np

from ._jit import Floats, dot, portable
from .points import Points


@portable
def seen(decay: Floats, requests: float) -> Floats:
    """The chance that an object is among a number of requests: 1 - (1 - p)^requests."""
    return -np.expm1(-requests * decay)


@portable
def kept(decay: Floats, L: float, k: int, W: float) -> Floats:
    """c: the chance that an object is cached just after a request for it."""
    if k == 1:
        return np.ones_like(decay)
    a = seen(decay, W)
    if W == L:
        return a ** (k - 1)
    # c = 1 / (1 + q (1/a + ... + 1/a^(k-1))), in logarithms because q and a^k both underflow.
    log_a = np.minimum(np.log(a), -1e-300)
    series = np.expm1((k - 1) * log_a) / np.expm1(log_a)
    log_odds = np.log(series) - (k - 1) * log_a - L * decay
    return np.exp(-np.logaddexp(0.0, log_odds))


@portable
def per_object(points: Points, L: float, k: int, W: float) -> tuple[Floats, Floats]:
    """Each object's chance of being cached, and the chance that a request for it inserts it."""
    recent = seen(points.decay, L)
    c = recent ** (k - 1) if W == L else kept(points.decay, L, k, W)  # the usual case, quickly
    return c * recent, c * np.exp(-L * points.decay)


@portable
def steady_state(points: Points, L: float, k: int, W: float) -> tuple[float, float, float]:
    """Hit rate H, insertion rate I and occupancy A."""
    cached, inserted = per_object(points, L, k, W)
    share = points.weight * points.p
    return dot(share, cached), dot(share, inserted), dot(points.weight, cached)


@portable
def matching_lifetime(points: Points, capacity: float, k: int) -> float:
    """The L at which an RCW cache with W = L holds `capacity` objects on average."""
    objects = points.weight.sum()
    if capacity >= objects * (1 - 1e-14):
        return math.inf
    # A(L) <= L gives the lower end, and A(L) >= N (1 - k q) for the rarest object the upper.
    low = math.log(capacity)
    high = math.log(math.log(k * objects / (objects - capacity))) - math.log(points.decay[-1])
    high = max(low, high)
    flow = points.weight * points.decay
    x = min(low + math.log(4 * k - 2), high)
    for _ in range(200):  # Newton's method on log A against log L, kept inside the bracket
        L = math.exp(x)
        a = seen(points.decay, L)
        c = a ** (k - 1)
        A = dot(points.weight, c * a)
        slope = k * L * dot(flow, c * (1 - a))
        if A < capacity:
            low = x
        else:
            high = x
        step = math.log(capacity / A) * A / slope if min(A, slope) > 1e-200 else math.inf
        if abs(step) < 1e-7:  # the error after this step is about its square
            return max(1.0, math.exp(x + step))
        if high - low < 1e-13:
            break
        x = x + step if low - 1e-9 < x + step < high + 1e-9 else (low + high) / 2
    return max(1.0, math.exp(x))


@portable
def repeats(points: Points, requests: float) -> Floats:
    """Each object's expected requests after its first, among so many: n p - (1 - (1 - p)^n)."""
    direct = requests * points.p - seen(points.decay, requests)
    # For a rare object those two terms cancel, so use their series.
    x, d = np.minimum(requests * points.decay, 1e-3), np.minimum(points.decay, 1e-3)
    series = x * ((x - d) / 2 - (x * x - d * d) / 6 + (x**3 - d**3) / 24)
    return np.maximum(np.where(x < 1e-3, series, direct), 0.0)


@portable
def transient(points: Points, L: float, k: int, W: float, R: float) -> tuple[float, float, float]:
    """H, I and A averaged over the first R requests after a restart."""
    H, I, A = steady_state(points, L, k, W)
    if math.isinf(R):
        return H, I, A
    m = min(R, L)
    keepers = points.weight * kept(points.decay, L, k, W)
    again = repeats(points, m)
    hits = dot(keepers, again) + (R - m) * H
    insertions = dot(keepers, seen(points.decay, m)) + (R - m) * I
    held = dot(keepers, again / points.p) + (R - m) * A
    return hits / R, insertions / R, held / R


@portable
def hit_probabilities(points: Points, L: float, k: int, W: float, requests: Floats) -> Floats:
    """The chance that each given request after a restart is a hit. The first is request 1."""
    share = points.weight * points.p * kept(points.decay, L, k, W)
    chances = np.empty(requests.size)
    for i in range(requests.size):
        chances[i] = dot(share, seen(points.decay, min(requests[i] - 1, L)))
    return chances


@portable
def insertion_fraction(H: Floats | float, I: Floats | float) -> Floats:
    """I / (I + H), or 0 for a cache that neither hits nor inserts."""
    return I / np.maximum(H + I, 5e-324)


@portable
def start_up(points: Points, capacity: float, k: int) -> tuple[float, float, float]:
    """What a planner needs of an LRU cache: requests to fill it, hits lost meanwhile, and H."""
    L = matching_lifetime(points, capacity, k)
    if math.isinf(L):  # nothing is ever evicted, so each object misses just once
        return matching_lifetime(points, capacity - 0.5, k), capacity, 1.0
    H, I, A = steady_state(points, L, k, L)
    return L, A - L * I, H


@portable
def largest_fillable(points: Points, k: int, requests: float) -> float:
    """The largest whole capacity that so many requests fill."""
    A = steady_state(points, requests, k, requests)[2]
    objects = np.rint(points.weight.sum())
    return objects if objects - 0.5 < A else A // 1
