"""A cache that has just been restarted."""

import itertools
import math

import numpy as np
import pytest

import rcwlib as rcw

from . import plain_sums
from .plain_policies import PlainLRU, PlainRCW, Restartable, run
from .support import assert_agrees, close, rates


@pytest.mark.parametrize(("L", "k"), [(3, 1), (2, 2), (1, 3)])
def test_against_every_possible_sequence(L, k):
    # With W = L the books depend only on the last k L requests, so the average can be exact.
    p, after = [0.7, 0.3], 5
    hits, insertions, held = np.zeros((3, after))
    for keys in itertools.product(range(2), repeat=k * L + after):
        chance = math.prod(p[key] for key in keys)
        cache = Restartable(PlainRCW(L, k), "upstream")
        run(cache, keys[:-after])
        cache.restart()
        letters, sizes = run(cache, keys[-after:])
        hits += chance * (np.array(list(letters)) == "h")
        insertions += chance * (np.array(list(letters)) == "i")
        held += chance * np.array(sizes)
    cache, pop, R = rcw.RCW(L, k), rcw.Popularity(p), np.arange(1, after + 1)
    assert rcw.warmup_curve(cache, pop, R) == close(hits, abs=1e-15)
    means = np.cumsum([hits, insertions, held], axis=1) / R
    assert rates(rcw.transient(cache, pop, R)) == close(means, abs=1e-15)


@pytest.mark.parametrize("W", [20, 50, 200])
def test_warm_up_curve_against_simulated_rcw(W):
    cache, pop, periods = rcw.RCW(50, 3, W), rcw.Zipf(200, 0.8), 3000
    result = rcw.simulate_transient(cache, pop, periods, requests=120, rng=W)
    curve = rcw.warmup_curve(cache, pop, np.arange(1, 121))
    assert np.all(abs(result.hit_curve - curve) <= 4.5 * np.sqrt(curve * (1 - curve) / periods))
    assert_agrees(result, rates(rcw.transient(cache, pop, 120)))


@pytest.mark.parametrize("requests", [None, 10])
def test_means_against_simulated_rcw(requests):
    cache, pop = rcw.RCW([20, 60], 2), rcw.Zipf(200, 0.8)
    result = rcw.simulate_transient(cache, pop, 1500, requests, rng=1)
    assert result.period_length.tolist() == [requests or 20, requests or 60]
    assert_agrees(result, rates(rcw.transient(cache, pop, requests)))


@pytest.mark.parametrize(("k", "W"), [(1, 300), (2, 300), (4, 30), (4, 3000)])
def test_the_first_l_requests_hit_at_h_plus_i_minus_a_over_l(k, W):
    H, I, A = plain_sums.steady(plain_sums.zipf(5000, 0.9), 300, k, W)
    cache, pop = rcw.RCW(300, k, W), rcw.Zipf(5000, 0.9)
    early = rcw.transient(cache, pop)
    assert early.requests == 300
    assert rates(early)[:2] == close([H + I - A / 300, A / 300], 1e-8)
    assert rates(rcw.transient(cache, pop, 1e15)) == close([H, I, A], 1e-8)
    assert rcw.warmup_curve(cache, pop, [1, 301, 1e9]) == close([0, H, H], 1e-8)


def test_rare_repeats_keep_their_digits():
    # Among N equally popular objects, request r hits with a chance of almost exactly (r - 1) / N.
    result = rcw.transient(rcw.RCW(11), rcw.Zipf(1e14, 0))
    assert rates(result) == close([5e-14, 1, 5])


@pytest.mark.parametrize("bookkeeping", ["upstream", "counts", "none"])
def test_restarted_lru_against_the_plain_policy(bookkeeping):
    pop = rcw.Zipf(30)
    keys = pop.sample(100 + 40 * 25, rng=1)
    plain, periods = Restartable(PlainLRU(4, 3), bookkeeping), []
    run(plain, keys[:100])
    for period in keys[100:].reshape(40, 25):
        plain.restart()
        periods.append(list(run(plain, period)[0]))
    result = rcw.simulate_transient(
        rcw.LRU(4, 3), pop, 40, 25, bookkeeping=bookkeeping, warmup=100, rng=1
    )
    assert result.hit_curve == close((np.array(periods) == "h").mean(0))
    assert result.insertions == (np.array(periods) == "i").sum()


@pytest.mark.parametrize("bookkeeping", ["upstream", "counts", "none"])
def test_filling_an_lru_cache_is_collecting_coupons(bookkeeping):
    N, C, periods = 20, 15, 900
    held = np.arange(C)
    waits = N / (N - held)  # the mean of the geometric wait for each new object
    result = rcw.simulate_transient(
        rcw.LRU(C), rcw.Zipf(N, 0), periods, bookkeeping=bookkeeping, rng=1
    )
    assert result.insertions == C * periods
    assert_agrees(result, np.array([waits.sum() - C, C, waits @ held]) / waits.sum())


@pytest.mark.parametrize("k", [1, 2, 4])
def test_a_filling_lru_cache_is_close_to_the_analysis(k):
    cache, pop = rcw.LRU(1000, k), rcw.Zipf(100_000)
    result = rcw.simulate_transient(cache, pop, 100, rng=1)
    margin = 0.002 + 4.5 * result.standard_error()  # the model's error, and the run's
    assert result.hit_rate == pytest.approx(rcw.transient(cache, pop).hit_rate, abs=margin)


def test_without_bookkeeping_a_hit_needs_k_earlier_requests():
    # Request r hits if its object is among the r - 1 before it at least twice.
    p, earlier, periods = plain_sums.zipf(20, 1)[:, None], np.arange(15), 3000
    twice = 1 - (1 - p) ** earlier - earlier * p * (1 - p) ** (earlier - 1.0)
    curve = (p * twice).sum(0).round(12)
    result = rcw.simulate_transient(
        rcw.RCW(15, k=2), rcw.Zipf(20), periods, bookkeeping="none", rng=1
    )
    assert np.all(abs(result.hit_curve - curve) <= 4.5 * np.sqrt(curve * (1 - curve) / periods))
