"""A Zipf law from a sample that misses most of its objects."""

import numpy as np
import pytest

import rcwlib as rcw


def counts_from(law, requests, seed=1):
    return np.random.default_rng(seed).multinomial(requests, law.probabilities)


@pytest.mark.slow
def test_a_cache_sized_from_10_000_requests_meets_its_target():
    """Over seeds the hit rate has a deviation of 0.006, so a median of five has about 0.0035."""
    law = rcw.Zipf(100_000, 0.8)
    fits = [rcw.Zipf.fit(counts_from(law, 10_000, seed), unseen=True) for seed in range(5)]
    rates = [rcw.steady_state(rcw.smallest_cache(0.4, fit), law).hit_rate for fit in fits]
    assert np.median(rates) == pytest.approx(0.4, abs=0.014)


@pytest.mark.parametrize(("N", "alpha"), [(100_000, 0.6), (30_000, 1.1), (100_000, 0)])
def test_a_long_sample_gives_the_law(N, alpha):
    fit = rcw.Zipf.fit(counts_from(rcw.Zipf(N, alpha), 200_000), unseen=True)
    assert fit.n_objects == pytest.approx(N, rel=0.04)
    assert fit.alpha == pytest.approx(alpha, abs=0.01 if alpha else 0.08)


def test_with_every_object_seen_often_it_is_the_fit_by_rank():
    assert rcw.Zipf.fit([300, 0, 600, 200], unseen=True) == rcw.Zipf.fit([300, 600, 200])


def test_a_steep_law_cannot_settle_its_number_of_objects():
    trace = rcw.Trace(rcw.Zipf(100_000, 1.6).sample(5000, rng=1))
    with pytest.warns(rcw.RCWWarning, match="cannot settle N"):
        fit = trace.fit_zipf(unseen=True)
    assert fit.alpha == pytest.approx(1.6, abs=0.1)
    assert trace.n_objects <= fit.n_objects < 1e8


@pytest.mark.parametrize("requests", [1000, 100_000])
def test_ranking_a_short_sample_is_warned_of(requests):
    with pytest.warns(rcw.RCWWarning, match="unseen=True"):
        rcw.Trace(rcw.Zipf(100_000, 0.8).sample(requests, rng=1)).fit_zipf()


def test_ranking_a_long_sample_or_a_toy_is_not():
    assert rcw.Zipf.fit(counts_from(rcw.Zipf(1000, 0.8), 20_000)).alpha == pytest.approx(0.8, 0.05)
    assert rcw.Trace(list("abacad")).fit_zipf().n_objects == 4


@pytest.mark.parametrize(("counts", "cause"), [([0.5, 0.3], "whole numbers"), ([1] * 9, "twice")])
def test_counts_that_tell_nothing_are_refused(counts, cause):
    with pytest.raises(ValueError, match=cause):
        rcw.Zipf.fit(counts, unseen=True)
