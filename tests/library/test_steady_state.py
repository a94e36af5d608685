"""The exact formulas against reference values, direct sums and Markov chains."""

import math

import numpy as np
import pytest
from scipy.special import digamma, zeta

import rcwlib as rcw

from . import plain_sums
from .support import close, rates


@pytest.mark.parametrize(
    ("alpha", "k", "L", "H", "I", "early"),
    [  # by direct sums, for N = 100,000 and C = 1,000
        (1, 1, 1735.4417, 0.50619000, 0.49381000, 0.42377783),
        (1, 2, 8770.9297, 0.58296655, 0.05673243, 0.52568599),
        (1, 4, 17798.3789, 0.60365139, 0.01405202, 0.56151851),
        (0.5, 1, 1014.1615, 0.02681126, 0.97318874, 0.01396379),
        (0.5, 2, 8541.7789, 0.05537126, 0.09656934, 0.03486897),
        (0.5, 4, 23489.9136, 0.07782200, 0.02097174, 0.05622227),
    ],
)
def test_reference_values(alpha, k, L, H, I, early):
    lru, pop = rcw.LRU(1000, k), rcw.Zipf(100_000, alpha)
    assert rcw.matching_rcw(lru, pop).lifetime == pytest.approx(L, abs=1e-4)
    assert rates(rcw.steady_state(lru, pop)) == pytest.approx([H, I, 1000], abs=1e-8)
    assert rcw.steady_state(lru, pop).insertion_fraction == close(I / (I + H), 1e-6)
    assert rcw.transient(lru, pop).hit_rate == pytest.approx(early, abs=1e-8)


@pytest.mark.parametrize(
    ("W", "steady", "early"),
    [
        (20, [0.2030469, 0.0248739, 3.9991832], [0.0930752, 0.1348455]),
        (200, [0.2875940, 0.1360783, 11.3730816], [0.1156301, 0.3080422]),
    ],
)
def test_reference_values_with_a_window(W, steady, early):
    cache, pop = rcw.RCW(50, 3, W), rcw.Zipf(200, 0.8)
    assert rates(rcw.steady_state(cache, pop)) == pytest.approx(steady, abs=1e-7)
    assert rates(rcw.transient(cache, pop, 20))[:2] == pytest.approx(early, abs=1e-7)


@pytest.mark.parametrize("k", [1, 2, 3, 5])
@pytest.mark.parametrize(("L", "W"), [(1, 1), (4, 4), (5, 2), (2, 7)])
def test_markov_chain(L, k, W):
    p = [0.1, 0.65, 0.25]
    result = rcw.steady_state(rcw.RCW(L, k, W), rcw.Popularity(p))
    assert rates(result) == close(plain_sums.chain_rates(p, L, k, W))


@pytest.mark.parametrize("alpha", [0, 0.3, 0.8, 1, 2, 5])
@pytest.mark.parametrize(
    ("k", "ratio"), [(1, 1), (2, 1), (8, 1), (50, 1), (2, 1e-4), (3, 1e4), (8, 0.01), (50, 1e-3)]
)
def test_direct_sums(alpha, k, ratio):
    N = 20_000
    p = plain_sums.zipf(N, alpha)
    # At L = 1 / p the cache's edge is at that object. At 20 / p[-1] nearly everything is cached.
    for L in [*(1 / p[[0, 270, 3000, -1]]), 20 / p[-1]]:
        W = max(L * ratio, 1)
        result = rcw.steady_state(rcw.RCW(L, k, W), rcw.Zipf(N, alpha))
        assert rates(result) == close(plain_sums.steady(p, L, k, W), 1e-8, abs=1e-280)


@pytest.mark.parametrize("alpha", [0, 0.5, 1, 2, 5])
@pytest.mark.parametrize("k", [1, 2, 50])
def test_lru_against_direct_sums_up_to_a_nearly_full_cache(alpha, k):
    N = 10_000
    p, pop = plain_sums.zipf(N, alpha), rcw.Zipf(N, alpha)
    for C in (4, 260, N // 2, N - 10, N - 1):
        L = plain_sums.lifetime(p, C, k)
        assert rcw.matching_rcw(rcw.LRU(C, k), pop).lifetime == close(L, 1e-8)
        assert rates(rcw.steady_state(rcw.LRU(C, k), pop)) == close(
            plain_sums.steady(p, L, k), 1e-8
        )


@pytest.mark.parametrize("N", [2, 511, 512, 513, 514, 700, 1_000_000])
def test_direct_sums_for_few_and_many_objects(N):
    expected = plain_sums.steady(plain_sums.zipf(N, 0.9), N, 1)
    assert rates(rcw.steady_state(rcw.RCW(N), rcw.Zipf(N, 0.9))) == close(expected, 1e-8)


def test_a_trillion_objects_against_zeta_functions():
    N = 10**12
    harmonic = digamma(N + 1) + np.euler_gamma
    # With L = 1 the hit rate is the sum of p^2.
    squares = (zeta(2) - zeta(2, N + 1)) / harmonic**2
    assert rcw.steady_state(rcw.RCW(1), rcw.Zipf(N)).hit_rate == close(squares)
    top = (digamma(10**9 + 1) + np.euler_gamma) / harmonic
    assert rcw.best_fixed_hit_rate(10**9, rcw.Zipf(N)) == close(top)


@pytest.mark.parametrize("k", [1, 2, 7])
def test_equally_popular_objects_hit_in_proportion_to_capacity(k):
    C = np.array([1, 1e6, 5e11])
    assert rcw.steady_state(rcw.LRU(C, k), rcw.Zipf(1e12, 0)).hit_rate == close(C / 1e12)


def test_counts_in_any_order_with_ties_and_zeros():
    counts = np.random.default_rng(1).integers(0, 9, 300)
    p, cache = counts[counts > 0] / counts.sum(), rcw.RCW(80.5, 3, 200)
    pop = rcw.Popularity(counts)
    assert rates(rcw.steady_state(cache, pop)) == close(plain_sums.steady(p, 80.5, 3, 200))
    each = rcw.per_object(cache, pop)
    cached, inserted = plain_sums.cached_and_inserted(p, 80.5, 3, 200)
    assert each.cached[counts > 0] == close(cached)
    assert each.inserted[counts > 0] == close(inserted)
    assert not each.cached[counts == 0].any()


def test_per_object_for_chosen_objects_and_several_caches():
    p = plain_sums.zipf(5000, 0.7)[[4999, 0, 17]]
    each = rcw.per_object(rcw.RCW([10, 900], k=2), rcw.Zipf(5000, 0.7), [4999, 0, 17])
    assert each.popularity == close(p)
    assert each.cached == close([(1 - (1 - p) ** L) ** 2 for L in (10, 900)])


def test_arrays_keep_their_shape():
    result = rcw.steady_state(rcw.RCW([[5], [90]], 2, [3, 30, 300]), rcw.Zipf(100))
    p = plain_sums.zipf(100, 1)
    expected = [[plain_sums.steady(p, L, 2, W)[0] for W in (3, 30, 300)] for L in (5, 90)]
    assert result.hit_rate == close(expected)
    assert type(rcw.steady_state(rcw.LRU(5), rcw.Zipf(100)).hit_rate) is float


@pytest.mark.parametrize("as_weights", [False, True])
def test_best_fixed_content(as_weights):
    p = plain_sums.zipf(3000, 0.8)
    pop = rcw.Popularity(p[::-1]) if as_weights else rcw.Zipf(3000, 0.8)
    capacities = [0, 1, 600, 2999, 3000, 10**6]
    assert rcw.best_fixed_hit_rate(capacities, pop) == close([p[:C].sum() for C in capacities])


def test_a_cache_that_holds_everything_never_evicts():
    pop = rcw.Popularity([3, 0, 1, 1])
    assert rcw.matching_rcw(rcw.LRU([3, 50], 2), pop).lifetime.tolist() == [math.inf] * 2
    assert rates(rcw.steady_state(rcw.LRU(50, 2), pop)) == close([1, 0, 3])
