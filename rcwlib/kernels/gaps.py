"""An RCW cache with W = L on a real sequence of requests, for every L at once (chapter 9)."""

from typing import NamedTuple

import numpy as np

from ._jit import Floats, Keys, kernel, portable


class Gaps(NamedTuple):
    """For each of n requests, distances in requests. The value n stands for "never"."""

    back: Keys  # to the previous request for the same object
    ahead: Keys  # to the next one, or to the last request of all
    to_keep: Keys  # the least L that leaves the object cached: the longest of its last k - 1 gaps
    to_hit: Keys  # the least L that makes this request a hit: the longest of its last k gaps


class Curves(NamedTuple):
    """Averages over the requests. Entry L is for lifetime L, from 0 to n - 1."""

    hit_rate: Floats
    insertion_rate: Floats
    occupancy: Floats
    lost: Floats  # hits that a restart costs


@kernel
def measure_gaps(keys: Keys, n_objects: int, k: int) -> Gaps:
    """The gaps around each request, for admission on the k-th request."""
    n = keys.size
    previous = np.full(n_objects, -1)
    back, ahead = np.full(n, n, np.uint32), np.empty(n, np.uint32)
    for i in range(n):
        ahead[i] = n - 1 - i
        before = previous[keys[i]]
        if before >= 0:
            back[i] = ahead[before] = i - before
        previous[keys[i]] = i

    # A request hits if the one before it left the object cached, and the gap is short enough.
    to_keep, to_hit = np.zeros(n, np.uint32), back.copy()
    for _ in range(min(k - 1, n)):
        to_keep, to_hit = to_hit, to_keep
        for i in range(n):
            to_hit[i] = n if back[i] == n else max(back[i], to_keep[i - back[i]])
    return Gaps(back, ahead, to_keep, to_hit)


@kernel
def tabulate(gaps: Gaps, weights: Floats | None = None, sent: Floats | None = None) -> Curves:
    """H, I and A for every lifetime, from histograms of the gaps.

    n H(L) counts the requests with to_hit <= L, and n (H + I) those with to_keep <= L. Over the
    latter, n A(L) sums min(ahead, L).

    With each request weighted by its object's size, all of them come out in bytes (chapter 10).
    Where replies differ from their objects, `sent` weighs the hits, and `weights` only the stays.
    """
    back, ahead, to_keep, to_hit = gaps
    n = back.size
    table = np.zeros((4, n + 1))
    hits, keeps, held, lost = table[0], table[1], table[2], table[3]
    for i in range(n):
        weight = 1.0 if weights is None else weights[i]
        if sent is not None:
            weight = sent[i]
        hits[to_hit[i]] += weight
        keeps[to_keep[i]] += weight
        lost[to_hit[i]] += weight * back[i]
    # A kept object stays min(ahead, L): first `to_keep` or less, then one more for each step of L.
    growing = np.zeros(n + 1)
    for i in range(n):
        weight = 1.0 if weights is None else weights[i]
        held[to_keep[i]] += weight * min(ahead[i], to_keep[i])
        if ahead[i] > to_keep[i]:
            growing[to_keep[i] + 1] += weight
            growing[ahead[i] + 1] -= weight
    for L in range(1, n):
        growing[L] += growing[L - 1]
        held[L] += held[L - 1] + growing[L]
        hits[L] += hits[L - 1]
        keeps[L] += keeps[L - 1]
        lost[L] += lost[L - 1]
    for L in range(n):
        hits[L], keeps[L] = hits[L] / n, (keeps[L] - hits[L]) / n
        held[L], lost[L] = held[L] / n, lost[L] / n
    return Curves(hits[:n], keeps[:n], held[:n], lost[:n])


@portable
def at_lifetime(curve: Floats, L: float) -> float:
    """Read a curve, along a straight line between whole lifetimes."""
    if curve.size - 1 <= L:
        return curve[-1]
    whole = int(L)
    return curve[whole] + (L - whole) * (curve[whole + 1] - curve[whole])


@portable
def gap_lifetime(curves: Curves, capacity: float) -> float:
    """The L at which the occupancy reaches a capacity that the trace can fill."""
    A = curves.occupancy
    L = int(np.searchsorted(A, capacity))
    return L - (A[L] - capacity) / (A[L] - A[L - 1])


@kernel
def mean_held(gaps: Gaps, L: int, weights: Floats | None) -> float:
    """A for one whole lifetime, without a table."""
    _, ahead, to_keep, _ = gaps
    held = 0.0
    for i in range(ahead.size):
        if to_keep[i] <= L:
            held += min(ahead[i], L) * (1.0 if weights is None else weights[i])
    return held / ahead.size


@kernel
def warm_up(gaps: Gaps, L: float, weights: Floats | None = None) -> Floats:
    """Entry r is the chance of a hit with r requests between it and a restart. The last is H.

    A hit survives the restart if its gap is at most r. A real L mixes the two whole ones round it.
    """
    back, _, _, to_hit = gaps
    L = min(L, back.size - 1.0)
    whole = int(L)
    curve = np.zeros(whole + 2)
    for i in range(back.size):
        if to_hit[i] <= whole + 1:
            share = 1.0 if to_hit[i] <= whole else L - whole
            curve[back[i]] += share * (1.0 if weights is None else weights[i])
    return np.cumsum(curve) / back.size


@portable
def early_hits(curve: Floats, requests: Floats) -> Floats:
    """The expected hits among the first `requests` after a restart, from the `warm_up` curve."""
    whole = np.minimum(requests, curve.size - 1.0).astype(np.int64)
    return (np.cumsum(curve) - curve)[whole] + (requests - whole) * curve[whole]
