"""Predictions from a trace's gaps, against running the cache on that trace."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcwlib as rcw
from rcwlib.kernels import gaps, phases
from rcwlib.kernels.outcomes import HIT, INSERT, MISS

from . import plain_sums
from .plain_policies import PlainByteLRU, PlainRCW, Restartable, run
from .support import close, examples, rates

# At least five times the longest lifetime, below which the model warns.
sequences = st.lists(st.integers(0, 4), min_size=30, max_size=45)
lifetimes, ks = st.integers(1, 6), st.integers(1, 4)


@pytest.fixture(scope="module")
def bursty():
    day = rcw.RateProfile.triangle(30)
    return rcw.generate_trace(rcw.Zipf(20_000, 0.8), day, days=5, locality=0.4, rng=1)


@pytest.mark.bounds
@examples(100)
@given(sequences, lifetimes, ks | st.just(1000))
def test_steady_state_is_exact_for_an_rcw_cache(keys, L, k):
    letters, sizes = run(PlainRCW(L, k), keys)
    expected = np.array([letters.count("h"), letters.count("i"), sum(sizes)]) / len(keys)
    assert rates(rcw.steady_state(rcw.RCW(L, k), rcw.Trace(keys))) == close(expected)


@pytest.mark.bounds
@examples(40)
@given(sequences, lifetimes, ks, st.integers(1, 9))
def test_transient_is_the_mean_of_restarts_at_every_position(keys, L, k, R):
    # Restarts begin before the trace does, so that each request is the r-th exactly once.
    totals = np.zeros((3, R))
    for restart in range(1 - R, len(keys)):
        cache, first = Restartable(PlainRCW(L, k), "upstream"), max(restart, 0)
        run(cache, keys[:first])
        cache.restart()
        steps = zip(*run(cache, keys[first : restart + R]), strict=True)
        for r, (outcome, size) in enumerate(steps, first - restart):
            totals[:, r] += outcome == "h", outcome == "i", size
    cache, trace = rcw.RCW(L, k), rcw.Trace(keys)
    assert rcw.warmup_curve(cache, trace, np.arange(1, R + 1)) == close(totals[0] / len(keys))
    assert rates(rcw.transient(cache, trace, R)) == close(totals.mean(1) / len(keys), abs=1e-15)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_against_replay(bursty, k):
    rcws, lrus = rcw.RCW([1, 70, 5000], k), rcw.LRU([30, 100, 300], k)
    assert rates(rcw.steady_state(rcws, bursty)) == close(rates(rcw.replay(rcws, bursty)))
    predicted = rcw.steady_state(lrus, bursty)
    assert predicted.occupancy == close(lrus.capacity)
    assert predicted.hit_rate == pytest.approx(rcw.replay(lrus, bursty).hit_rate, abs=0.01)


def test_a_real_lifetime_lies_between_its_whole_neighbours(bursty):
    for results in (
        rcw.steady_state(rcw.RCW([70, 70.25, 71], 2), bursty),
        rcw.transient(rcw.RCW([70, 70.25, 71], 2), bursty, 200),
    ):
        below, between, above = rates(results).T
        assert between == close(0.75 * below + 0.25 * above)


def test_shuffling_leaves_what_the_independent_model_sees(bursty):
    lru, counts = rcw.LRU(100), bursty.counts()
    p = counts / counts.sum()
    independent = plain_sums.steady(p, plain_sums.lifetime(p, 100, 1), 1)[0]
    assert rcw.steady_state(lru, bursty.popularity()).hit_rate == close(independent)
    error = np.sqrt(independent / len(bursty))
    assert rcw.steady_state(lru, bursty.shuffled(1)).hit_rate == pytest.approx(
        independent, abs=4 * error
    )
    assert rcw.steady_state(lru, bursty).hit_rate > independent + 0.2


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("target", [0.1, 0.35])
def test_a_plan_from_a_trace_serves_its_target_on_that_trace(bursty, k, target):
    plan = rcw.optimize(bursty, bursty.rate_profile(), target, 500, k)
    assert rcw.replay_plan(plan, bursty).served_fraction == pytest.approx(target, abs=0.01)
    every = rcw.optimize(bursty, bursty.rate_profile(), target, 500, k, capacities=range(1, 1000))
    assert plan.cost == close(every.cost, 1e-4)


def test_limits():
    trace = rcw.Trace(list("abcde") * 20)
    with pytest.warns(UserWarning, match="20% of the trace") as caught:
        rcw.steady_state(rcw.RCW(21), trace)
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match=r"capacity of 5.* 4\.8 objects.* at most 4,"):
        rcw.steady_state(rcw.LRU(5), trace)
    with pytest.raises(ValueError, match=r"capacity of 1.* 0\.9 objects.* Use a longer"):
        rcw.steady_state(rcw.LRU(1), rcw.Trace(["a"] * 100))
    with pytest.raises(ValueError, match="window equal to lifetime"):
        rcw.steady_state(rcw.RCW(5, 2, 6), trace)


@pytest.mark.parametrize(("capacity", "k"), [(1000, 1), (3000, 1), (30, 2)])
def test_phases_that_one_lifetime_does_not_suit(capacity, k):
    rng = np.random.default_rng(1)
    trace = rcw.Trace(np.concatenate([rng.integers(0, n, 20_000) for n in [5000, 50] * 5]))
    lru, day = rcw.LRU(capacity, k), rcw.RateProfile.triangle(200)
    with pytest.warns(UserWarning, match="one lifetime does not suit.* lower"):
        predicted = rcw.steady_state(lru, trace).hit_rate
    assert predicted - rcw.replay(lru, trace).hit_rate > 0.03  # so the alarm is a true one
    with pytest.warns(UserWarning, match="one lifetime"):
        rcw.optimize(trace, day, 0.1, 500, k, capacities=[capacity])
    rcw.steady_state(rcw.RCW(2000), trace)  # exact, so there is nothing to say


def test_a_capacity_that_the_trace_cannot_fill_is_passed_over(bursty):
    problem = bursty, rcw.RateProfile.triangle(30), 0.3, 500
    listed = rcw.optimize(*problem, capacities=[100, 300, 1000, 100_000])
    assert listed == rcw.optimize(*problem, capacities=[100, 300, 1000])
    with pytest.raises(ValueError, match="matches a capacity of 100,000"):
        rcw.optimize(*problem, capacities=[100_000, 200_000])


@pytest.mark.parametrize("length", [30_000, 120_000])
@pytest.mark.parametrize("loops", [(50, 150), (50, 150, 50)])
def test_phases_are_blamed_even_where_the_lifetime_is_long(length, loops):
    keys = [1000 * i + np.arange(length) % objects for i, objects in enumerate(loops)]
    trace, lru = rcw.Trace(np.concatenate(keys)), rcw.LRU(110 if len(loops) == 2 else 130)
    with pytest.warns(rcw.RCWWarning) as caught:
        predicted = rcw.steady_state(lru, trace)
    assert ["one lifetime does not suit" in str(each.message) for each in caught] == [True]
    assert predicted.hit_rate > 0.99 and rcw.replay(lru, trace).hit_rate < 0.7


@pytest.mark.parametrize(("k", "capacity"), [(1, 650), (2, 330)])
def test_a_steady_trace_that_is_too_short_is_not_blamed_for_phases(k, capacity):
    keys, lru = rcw.Zipf(1000, 0).sample(60_000, rng=1), rcw.LRU(capacity, k)
    with pytest.warns(rcw.RCWWarning) as caught:
        predicted = rcw.steady_state(lru, rcw.Trace(keys[:3000]))
    assert ["a longer trace" in str(each.message) for each in caught] == [True]
    assert predicted.hit_rate > rcw.replay(lru, keys[:3000]).hit_rate + 0.03
    followed = rcw.steady_state(lru, rcw.Trace(keys))
    assert followed.hit_rate == pytest.approx(rcw.replay(lru, keys).hit_rate, abs=0.01)


@pytest.mark.parametrize("unit", ["objects", "bytes"])
def test_a_refusal_names_the_largest_capacity_that_works(unit):
    warnings.simplefilter("ignore", rcw.RCWWarning)  # so near the limit, the lifetime is long
    keys = np.r_[np.arange(900) % 30, 30 + np.arange(100) % 10]
    sizes = np.where(keys == 39, 3000, 10)  # a cache of the mean occupancy could not take this one
    trace = rcw.Trace(keys, sizes=sizes)
    with pytest.raises(ValueError, match="mean occupancy stays lower") as caught:
        rcw.steady_state(rcw.LRU([10, 3200], unit=unit), trace)
    largest = int(str(caught.value).split("at most ")[1].split(",")[0])
    assert rcw.steady_state(rcw.LRU(largest, unit=unit), trace).occupancy == close(largest)
    with pytest.raises(ValueError, match="no lifetime matches"):
        rcw.steady_state(rcw.LRU(largest + 1, unit=unit), trace)


@pytest.mark.bounds
@examples(100)
@given(sequences, st.lists(st.integers(1, 6), min_size=5, max_size=5), st.integers(1, 14), ks)
def test_the_lifetime_that_follows_the_trace_is_that_of_lru(keys, sizes, capacity, k):
    back = gaps.measure_gaps(np.array(keys, np.uint32), 5, 1).back
    weights = np.array([sizes[key] if sizes[key] <= capacity else 0 for key in keys], float)
    outcomes = np.empty(len(keys), np.uint8)
    phases.serve_with_moving_lifetime(back, k, float(capacity), weights, outcomes)
    letters = "".join({MISS: "m", INSERT: "i", HIT: "h"}[outcome] for outcome in outcomes)
    assert letters == run(PlainByteLRU(capacity, k, sizes), keys)[0]


def test_an_error_in_bytes_alone_is_named():
    # Half of the bytes are in ten laps of a loop. LRU misses all, and one lifetime only the first.
    keys = np.r_[np.arange(60_000) % 50, 100 + np.arange(1200) % 120, np.arange(60_000) % 50]
    trace, lru = rcw.Trace(keys, sizes=np.where(keys < 100, 1, 100)), rcw.LRU(60)
    with pytest.warns(rcw.RCWWarning, match="byte hit rate may be about 0.45 lower"):
        predicted = rcw.steady_state(lru, trace)
    replayed = rcw.replay(lru, trace)
    assert predicted.hit_rate == pytest.approx(replayed.hit_rate, abs=0.01)
    assert predicted.byte_hit_rate == pytest.approx(replayed.byte_hit_rate + 0.45, abs=0.01)
