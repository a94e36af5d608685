"""Expiry under independent requests: the formula against enumeration, and against simulation."""

import itertools

import numpy as np
import pytest

import rcwlib as rcw
from rcwlib.kernels._jit import kernel
from rcwlib.kernels.practice.renewal import fresh_hit_rate
from rcwlib.simulation import _steady

from . import plain_sums
from .support import assert_agrees, close, rates


def predicted(cache, pop):
    """H at one request a second, so that max_age is E."""
    return rcw.steady_state(cache, pop, rate=1).hit_rate


def enumerated(p, L, k, W, E):
    """One object's share of H, from the stationary law of all the states that it can be in.

    A state is the requests since its last request, its count as a candidate, and the requests since
    its fetch or None. It is seen just before a request.
    """
    far = max(L, W) + 1
    states = list(itertools.product(range(1, far + 1), range(k), [None, *range(1, E + 2)]))
    moves, hits = np.zeros((len(states), len(states))), np.zeros(len(states))
    for i, (gap, count, age) in enumerate(states):
        cached = age is not None and gap <= L
        older = min(age + 1, E + 1) if cached else None
        moves[i, states.index((min(gap + 1, far), count, older))] += 1 - p
        counted = count + 1 if gap <= W else 1
        if cached and age <= E:
            hits[i], asked = p, (1, 0, older)
        elif cached or counted >= k:
            asked = (1, 0, 1)
        else:
            asked = (1, counted, None)
        moves[i, states.index(asked)] += p
    return np.linalg.matrix_power(moves, 2**14)[0] @ hits


@pytest.mark.parametrize(("L", "k", "W"), [(1, 1, 1), (3, 1, 3), (2, 2, 2), (2, 3, 1), (2, 2, 3)])
@pytest.mark.parametrize("E", [0, 1, 2, 3, 4, 7, 14])
def test_against_every_state_of_a_tiny_cache(L, k, W, E):
    p = [0.6, 0.3, 0.1]
    expected = sum(enumerated(each, L, k, W, E) for each in p)
    assert predicted(rcw.RCW(L, k, W, max_age=E), rcw.Popularity(p)) == close(expected)


@pytest.mark.parametrize("L", [1, 2, 7, 50])
def test_against_the_recurrence_far_beyond_the_lifetime(L):
    p = np.array([0.9, 0.07, 0.02, 0.00999, 1e-5 - 1e-12, 1e-12])
    u = [np.ones(p.size), p]
    for n in range(2, 100 * L + 1):
        u.append(u[-1] - (p * (1 - p) ** L * u[n - L - 1] if n > L else 0))
    m = np.cumsum(u[1:], axis=0)
    for E in (L, L + 1, 5 * L, 12 * L, 12 * L + 1, 30 * L, 100 * L):
        expected = p @ (m[E - 1] / (1 + m[E - 1]))
        assert predicted(rcw.RCW(L, max_age=E), rcw.Popularity(p)) == close(expected, 1e-11)


@pytest.mark.parametrize(
    ("E", "first", "third"),
    [(20, 0.2253258, 0.1399263), (120, 0.4176245, 0.2274837), (1000, 0.4394540, 0.2441363)],
)
def test_reference_values_for_rcw(E, first, third):
    found = [predicted(rcw.RCW(50, k, max_age=E), rcw.Zipf(200, 0.8)) for k in (1, 3)]
    assert found == pytest.approx([first, third], abs=5e-8)


@pytest.mark.parametrize(
    ("k", "expected"), [(1, [0.4134, 0.5013, 0.5059]), (2, [0.4049, 0.5482, 0.5810])]
)
def test_reference_values_for_lru(k, expected):
    caches = [rcw.LRU(1000, k, max_age=age) for age in (20, 200, 2000)]
    found = [rcw.steady_state(cache, rcw.Zipf(100_000), rate=50).hit_rate for cache in caches]
    assert found == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("cache", [rcw.RCW(np.inf, max_age=7.5), rcw.LRU([20, 500], max_age=7.5)])
def test_a_copy_that_expires_before_it_is_evicted_does_not_feel_the_capacity(cache):
    p = plain_sums.zipf(200, 0.8)
    assert predicted(cache, rcw.Popularity(p)) == close(p @ (7.5 * p / (1 + 7.5 * p)))


@pytest.mark.parametrize("law", [rcw.Zipf(1), rcw.Zipf(5), rcw.Zipf(1e15, 0.5), rcw.Zipf(1e9, 3)])
@pytest.mark.parametrize("k", [1, 3])
def test_the_hit_rate_rises_with_the_age_to_that_without_expiry(law, k):
    for kind, sizes in ((rcw.LRU, [1, 3, 1e8]), (rcw.RCW, [1.5, 1e6, 1e200, np.inf])):
        ages = [0, 1e-9, 0.5, 2, 18, 18.1, 1e3, 1.2e7, 1e12, 1e30, 1e250, 1e308]
        curves = np.array([predicted(kind(sizes, k, max_age=age), law) for age in ages])
        assert (curves[0] == 0).all() and (np.diff(curves, axis=0) >= -1e-12).all()
        assert curves[-1] == close(rcw.steady_state(kind(sizes, k), law).hit_rate)


def test_a_zipf_law_is_summed_as_its_listed_objects_are():
    law = rcw.Zipf(20_000, 0.9)
    for age in (100, 10_000, 1e6):
        lru = rcw.LRU([100, 5000], 2, max_age=age)
        assert predicted(lru, law) == close(predicted(lru, rcw.Popularity(law.probabilities)))


@pytest.mark.slow
def test_the_formula_compiles_for_an_explorer():
    points = rcw.Zipf(200, 0.8)._points()
    compiled = kernel(fresh_hit_rate)
    for L, E in ((50.0, 20.0), (50.5, 120.5), (50.0, 1000.0), (np.inf, 20.0)):
        assert compiled(points, L, 3, L, E) == close(fresh_hit_rate(points, L, 3, L, E))


@pytest.mark.parametrize("max_age", [0.02, 5, 300])
def test_simulation_of_an_unlimited_cache_meets_its_exact_value(max_age):
    # Under Poisson arrivals a fetch is followed by p rate max_age hits on average, however few.
    p = plain_sums.zipf(50, 0.8)
    H = p @ (1 - 1 / (1 + p * 20 * max_age))
    result = rcw.simulate(rcw.LRU(50, max_age=max_age), rcw.Popularity(p), 400_000, rate=20, rng=1)
    assert_agrees(result, [H, 1 - H, 50])


@pytest.mark.parametrize("k", [1, 2])
def test_simulation_agrees_with_the_formula(k):
    sizes = np.random.default_rng(1).integers(100, 1000, 2000)
    pop = rcw.Popularity(plain_sums.zipf(2000, 0.9), sizes)
    for cache in (
        rcw.RCW([100, 1000], k, window=300, max_age=10),
        rcw.LRU([100, 1000], k, max_age=10),
        rcw.LRU([5e4, 5e5], k, unit="bytes", max_age=40),
    ):
        formula = rcw.steady_state(cache, pop, rate=50)
        measured = rcw.simulate(cache, pop, 300_000, rate=50, rng=1)
        for field in ("hit_rate", "insertion_rate", "byte_hit_rate"):
            error = np.abs(getattr(formula, field) - getattr(measured, field))
            assert (error < 0.001 + 4.5 * measured.standard_error(field)).all()  # the model's too


def test_an_age_longer_than_the_run_still_costs_its_share():
    # Each of 10,000 objects misses once in 500,000 + 10,000 requests. A short run from empty would
    # end before any copy expired.
    lru, pop = rcw.LRU(10_000, max_age=500_000), rcw.Zipf(10_000, 0)
    misses = rcw.simulate(lru, pop, 100_000, rate=1, rng=1).insertions
    expected = 100_000 / 51
    assert misses == pytest.approx(expected, abs=4 * np.sqrt(expected))


def test_an_age_too_long_to_wait_for_is_named(monkeypatch):
    monkeypatch.setattr(_steady, "_LONGEST_WARMUP", 10_000)
    with pytest.warns(rcw.RCWWarning, match="not settled"):
        rcw.simulate(rcw.LRU(100, max_age=1e5), rcw.Zipf(1000), 1000, rate=1, rng=1)
    rcw.simulate(rcw.LRU(100, max_age=1e9), rcw.Zipf(1000), 1000, rate=1, rng=1)  # costs nothing


def test_expiry_changes_neither_the_requests_nor_what_is_held():
    law, given = rcw.Zipf(1000), {"requests": 20_000, "warmup": 500, "rng": 1}
    plain = rcw.simulate(rcw.LRU([10, 100], 2), law, **given)
    assert rcw.simulate(rcw.LRU([10, 100], 2), law, rate=3, **given) == plain
    lru = rcw.LRU([10, 100], 2, max_age=30)
    expiring = rcw.simulate(lru, law, rate=3, **given)
    assert rates(expiring)[2].tolist() == rates(plain)[2].tolist()
    assert (expiring.hits + expiring.insertions == plain.hits + plain.insertions).all()
    assert rcw.simulate(lru, law, rate=3, threads=1, **given) == expiring
    assert rcw.simulate(rcw.LRU(100, 2, max_age=30), law, rate=3, **given).hits == expiring.hits[1]


@pytest.mark.parametrize("call", [rcw.steady_state, rcw.simulate])
@pytest.mark.parametrize("rate", [0, -1, np.inf, np.nan, "5", [1, 2]])
def test_bad_rates(call, rate):
    with pytest.raises((TypeError, ValueError), match="rate must be"):
        call(rcw.LRU(5, max_age=1), rcw.Zipf(10), rate=rate)
