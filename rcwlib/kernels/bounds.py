"""Upper limits on the hits of any cache that starts empty and fetches on demand (chapter 7)."""

import math
from typing import NamedTuple

import numpy as np

from ._jit import Floats, Integers, dot, portable
from .capacity_search import first_reaching
from .formulas import repeats, seen
from .points import Points


@portable
def unlimited_hits(points: Points, requests: float) -> float:
    """R - sum of (1 - (1 - p)^R): a cache that keeps everything misses only first requests."""
    return dot(points.weight, repeats(points, requests))


@portable
def _hits_around(points: Points, requests: float) -> float:
    """The mean of `unlimited_hits` at R - 1 and R + 1.

    The hits are convex in R, so no mix of the two whole counts next to R scores more than this.
    """
    return (unlimited_hits(points, requests - 1) + unlimited_hits(points, requests + 1)) / 2


@portable
def fewest_requests(points: Points, goal: float, total: float) -> float:
    """The requests that even an unlimited cache needs for `goal` hits."""
    return first_reaching(_hits_around, points, goal, 1.0, max(total, 1.0))


class Budget(NamedTuple):
    """What the most popular objects can hold and hit, for blocks of requests after a restart."""

    edges: Floats  # block b has the requests that follow edges[b] to edges[b + 1] - 1 others
    held: Floats  # [b, j]: expected objects seen so far, among the first j groups of points
    hit: Floats  # [b, j]: the hit probability with just those cached
    best: Floats  # [j]: the highest popularity in the group after the first j
    slack: Floats  # [b]: hits by which a real lifetime over edges[b] can overstate whole requests


@portable
def _spread(last: int, ratio: float) -> Integers:
    """0, 1, 2, ..., then steps that grow by `ratio`, up to `last`."""
    values = [0]
    while values[-1] < last:
        values.append(min(max(values[-1] + 1, int(values[-1] * ratio)), last))
    return np.array(values)


@portable
def make_budget(points: Points, total: float) -> Budget:
    """Tabulate the tighter bound for up to `total` requests, in blocks that grow by 2%.

    The limit on the hit probability is concave in the request number. So its value in the middle
    of a block is at least its mean over the block, and the table errs on the safe side.
    """
    edges = _spread(math.ceil(total), 1.02).astype(np.float64)
    groups = _spread(points.p.size, 1.003)[1:] - 1  # a long list of points is thinned
    order = np.argsort(-points.p, kind="mergesort")
    p, decay, weight = points.p[order], points.decay[order], points.weight[order]
    held = np.zeros((edges.size - 1, groups.size + 1))
    hit, slack = np.zeros(held.shape), np.zeros(edges.size - 1)
    for b in range(edges.size - 1):
        objects = weight * seen(decay, (edges[b] + edges[b + 1] - 1) / 2)
        slack[b] = dot(weight - objects, p * p) / 8  # a chord's greatest rise above the curve
        held_row, hit_row = held[b, 1:], hit[b, 1:]
        held_row += np.cumsum(objects)[groups]
        hit_row += np.cumsum(objects * p)[groups]
    best = p[np.concatenate((np.zeros(1, np.int64), groups[:-1] + 1))]
    return Budget(edges, held, hit, best, slack)


@portable
def budget_hits(budget: Budget, capacity: float) -> Floats:
    """The most hits that a cache of this capacity can expect by each of the budget's edges.

    Object i is cached before request r with a chance of at most 1 - (1 - p_i)^(r - 1). These
    chances sum to at most C, and spending that budget on the most popular first hits the most.
    """
    edges, held, hit, best, _ = budget
    hits = np.zeros(edges.size)
    j = held.shape[1] - 1
    for b in range(edges.size - 1):
        while held[b, j - 1] >= capacity:  # later blocks spend the capacity on fewer objects
            j -= 1
        chance = hit[b, j]
        if held[b, j] > capacity:
            chance = min(chance, hit[b, j - 1] + (capacity - held[b, j - 1]) * best[j - 1])
        hits[b + 1] = hits[b] + chance * (edges[b + 1] - edges[b])
    return hits


@portable
def budget_hit_rate(budget: Budget, capacity: float, goal: float) -> float:
    """The best mean hit rate on the way to `goal` hits, or 0 if the requests run out first."""
    shortest = np.searchsorted(budget.edges[:-1], capacity - 1, side="right") - 1  # L is at least C
    hits = budget_hits(budget, capacity) + budget.slack[shortest]
    if hits[0] >= goal:
        return 1.0
    if hits[-1] < goal:
        return 0.0
    b = int(np.searchsorted(hits, goal))
    share = (goal - hits[b - 1]) / (hits[b] - hits[b - 1])
    return goal / (budget.edges[b - 1] + share * (budget.edges[b] - budget.edges[b - 1]))
