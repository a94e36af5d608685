"""The analysis by the long route: a term for every object, and Markov chains solved outright."""

import itertools

import numpy as np
from scipy.optimize import brentq


def zipf(N, alpha):
    weights = np.arange(1.0, N + 1) ** -alpha
    return weights / weights.sum()


def cached_and_inserted(p, L, k, W=None):
    """Each object's two chances, from the mean lengths of its spells in and out of the cache.

    A spell inside lasts (1 - q) / (p q). One outside lasts E[k], where E[1] = 1 / p and
    E[j] = E[j - 1] / a + 1 / p. Logarithms keep q and the powers of a from underflowing.
    """
    log_q = L * np.log1p(-p)
    log_a = np.log(-np.expm1((L if W is None else W) * np.log1p(-p)))
    log_out = np.zeros(p.size)  # of p E[j]
    for _ in range(k - 1):
        log_out = np.logaddexp(log_out - log_a, 0)
    log_in = np.log(-np.expm1(log_q))
    log_cycle = np.logaddexp(log_in, log_q + log_out)  # both spells, times p q
    return np.exp(log_in - log_cycle), np.exp(log_q - log_cycle)


def steady(p, L, k, W=None):
    """H, I and A."""
    cached, inserted = cached_and_inserted(p, L, k, W)
    return p @ cached, p @ inserted, cached.sum()


def lifetime(p, capacity, k):
    """The L for which A is the capacity."""
    decay = np.log1p(-p)

    def excess(log_L):
        return ((-np.expm1(np.exp(log_L) * decay)) ** k).sum() - capacity

    return np.exp(brentq(excess, -1, 100, xtol=1e-14))


def object_chain(p, L, k, W):
    """The states of one object between requests, and their stationary probabilities.

    A state is (count, age): the count is k for a cached object, and the age is the gap that the
    next request would have. (0, 0) is an object that is neither cached nor a candidate.
    """
    limit = {count: L if count == k else W for count in range(1, k + 1)}
    states = [(0, 0)] + [(count, age) for count in limit for age in range(1, limit[count] + 1)]
    moves = np.zeros((len(states), len(states)))
    for i, (count, age) in enumerate(states):
        moves[i, states.index((min(count + 1, k), 1))] += p
        older = (count, age + 1) if count and age < limit[count] else (0, 0)
        moves[i, states.index(older)] += 1 - p
    return states, stationary(moves)


def stationary(moves):
    equations = moves.T - np.eye(len(moves))
    equations[0] = 1
    return np.linalg.solve(equations, np.eye(len(moves))[0])


def chain_rates(probabilities, L, k, W):
    """H, I and A from each object's Markov chain."""
    H = I = A = 0
    for p in probabilities:
        for (count, _), chance in zip(*object_chain(p, L, k, W), strict=True):
            A += chance * (count == k)
            H += p * chance * (count == k)
            I += p * chance * (count == k - 1)
    return H, I, A


def queue_hit_rate(p, capacity, move_on_hit):
    """The exact hit rate of a tiny LRU or FIFO cache, from the chain over its orderings."""
    states = list(itertools.permutations(range(len(p)), capacity))
    moves = np.zeros((len(states), len(states)))
    for (i, state), key in itertools.product(enumerate(states), range(len(p))):
        after = (key, *(other for other in state if other != key))[:capacity]
        moves[i, states.index(after if move_on_hit or key not in state else state)] += p[key]
    return stationary(moves) @ [sum(p[key] for key in state) for state in states]
