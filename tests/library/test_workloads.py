"""Popularities and traces: making, sampling, fitting and folding them."""

from collections import Counter
from datetime import datetime, timedelta, timezone
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import rcwlib as rcw

from . import plain_sums
from .support import close


@pytest.mark.parametrize(
    "weights",
    [
        [1, 3],
        (0.25, 0.75),
        range(1, 4, 2),
        [5e307, 1.5e308],
        [5e-324, 1.5e-323],
        [10**30, 3 * 10**30],
        [Fraction(1, 3), 1],
        np.array([80, 240], np.uint8),
        Counter("abbb").values(),
        pd.Series([1, 3], index=["x", "y"], dtype=object),
    ],
)
def test_weights_come_in_many_forms(weights):
    assert rcw.Popularity(weights).probabilities == close([0.25, 0.75])


@pytest.mark.bounds
@pytest.mark.parametrize("weights", [[1, 1], [5, 0, 1, 0, 2], 1 / np.arange(1, 1001), [1] * 49])
def test_samples_follow_the_weights(weights):
    p = np.array(weights) / np.sum(weights)
    counts = np.bincount(rcw.Popularity(weights).sample(300_000, rng=1), minlength=p.size)
    assert not counts[p == 0].any()
    assert stats.chisquare(counts[p > 0], 300_000 * p[p > 0]).pvalue > 1e-4


def test_successive_requests_are_independent():
    keys = rcw.Zipf(6).sample(200_000, rng=1)
    p = plain_sums.zipf(6, 1)
    pairs = np.bincount(6 * keys[::2] + keys[1::2])
    assert stats.chisquare(pairs, 100_000 * np.outer(p, p).ravel()).pvalue > 1e-4


@pytest.mark.parametrize("alpha", [0, 0.3, 1, 4])
def test_the_fit_recovers_an_exact_law(alpha):
    fit = rcw.Zipf.fit(plain_sums.zipf(800, alpha)[::-1])
    assert (fit.n_objects, fit.alpha) == (800, pytest.approx(alpha, abs=1e-8))


def test_the_fit_maximises_the_likelihood():
    counts = np.array([40, 35, 9, 8, 8, 2, 1])
    best = optimize.minimize_scalar(lambda alpha: -counts @ np.log(plain_sums.zipf(7, alpha)))
    trace = rcw.Trace(np.repeat([3, 1, 4, 0, 5, 9, 2], counts))
    assert trace.fit_zipf().alpha == close(best.x, 1e-6)


@pytest.mark.bounds
@pytest.mark.parametrize(
    "keys",
    [
        ["007", "7", "007", "NA"],
        [(1, 2), (2, 1), (1, 2), ()],
        np.array([2**64 - 1, 0, 2**64 - 1, 5], np.uint64),
        np.array([9, 0, -3, 0, 9, 0, 4, 0])[::2],
        np.array(["z", "a", "z", "m"]),
        pd.Series(["z", "a", "z", "m"], index=[3, 2, 1, 0], dtype="category"),
    ],
)
def test_keys_come_in_many_forms(keys):
    for trace in (rcw.Trace(keys), rcw.Trace(iter(keys))):
        assert (trace.ids.tolist(), trace.counts().tolist()) == ([0, 1, 0, 2], [2, 1, 1])
        assert trace.keys[trace.ids].tolist() == list(keys)
        assert rcw.replay(rcw.LRU(2), trace).hits == 1


@pytest.mark.parametrize(
    "times",
    [
        [90_000, 90_060],
        np.array(["1970-01-02T01:00", "1970-01-02T01:01"], "datetime64[m]"),
        [datetime(1970, 1, 2, 10, m, tzinfo=timezone(timedelta(hours=9))) for m in (0, 1)],
        pd.Series(pd.to_datetime(["1970-01-01 20:00-05:00", "1970-01-01 20:01-05:00"])),
        pd.to_timedelta([1500, 1501], unit="min"),
    ],
)
def test_times_become_seconds_in_utc(times):
    assert rcw.Trace(["a", "b"], times).times.tolist() == [90_000, 90_060]


@pytest.mark.parametrize(("start", "hours"), [(0, 24), (0, 72), (15, 24), (7.5, 60), (22, 27)])
def test_folding_gives_the_same_day_wherever_the_trace_starts_and_ends(start, hours):
    counts = [600, 1200, 3600, 1800]  # evenly spaced within each quarter of the day
    day = np.concatenate([6 * (i + (np.arange(n) + 0.5) / n) for i, n in enumerate(counts)])
    times = np.concatenate([day + 24 * lap for lap in range(4)])
    times = times[(start <= times) & (times < start + hours)]
    trace = rcw.Trace(np.zeros(times.size, int), 86_400 * 20_000 + 3600 * times)
    profile = trace.rate_profile(slots=4, period=24)
    assert 6 * profile.rate([3, 9, 15, 21]) == close(counts, 0.002)


def test_a_short_trace_is_not_stretched_to_a_day():
    trace = rcw.Trace(range(120), 3600 * 10 + 60 * np.arange(120))
    with pytest.warns(UserWarning, match="covers 2.0 hours"):
        profile = trace.rate_profile()
    assert profile.rate([570, 630, 690, 750]).tolist() == [0, 1, 1, 0]


@pytest.mark.bounds
def test_generated_arrivals_follow_the_profile():
    day = rcw.RateProfile([0, 6, 6, 12, 24], [0, 0, 300, 0, 600])
    trace = rcw.generate_trace(rcw.Zipf(10), day, days=3, rng=1)
    counts = np.bincount((trace.times // 21_600).astype(int)).reshape(3, 4)
    expected = np.array([0, 900, 900, 2700])
    assert np.all(abs(counts - expected) <= 4 * np.sqrt(expected))
    assert (np.diff(trace.times) >= 0).all()


@pytest.mark.bounds
@pytest.mark.parametrize("locality", [0, 0.3, 1])
def test_with_a_reach_of_one_locality_is_the_chance_of_an_immediate_repeat(locality):
    day = rcw.RateProfile.triangle()
    ids = rcw.generate_trace(rcw.Zipf(1000, 0), day, locality=locality, reach=1, rng=1).ids
    chance = locality + (1 - locality) / 1000
    error = np.sqrt(chance * (1 - chance) / ids.size)
    assert np.mean(ids[1:] == ids[:-1]) == pytest.approx(chance, abs=4 * error)
