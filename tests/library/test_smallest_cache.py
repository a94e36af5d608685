"""`smallest_cache` against trying every capacity."""

import warnings

import numpy as np
import pytest

import rcwlib as rcw

SIZES = np.array([30, 1, 2, 90, 1, 3, 55, 2, 1, 4, 2, 7])
SIZED = rcw.Popularity(1 / np.arange(1, 13), SIZES)


def sized_trace():
    keys = SIZED.sample(3000, rng=1)
    return rcw.Trace(keys, sizes=SIZES[keys])


def hit_rates(workload, k, unit):
    """The prediction for each capacity that has one."""
    rates = {}
    for capacity in range(1, 13 if unit == "objects" else SIZES.sum() + 1):
        try:
            rates[capacity] = rcw.steady_state(rcw.LRU(capacity, k, unit=unit), workload).hit_rate
        except ValueError:
            continue
    return rates


@pytest.mark.parametrize("unit", ["objects", "bytes"])
@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("make", [lambda: SIZED, sized_trace])
def test_it_is_the_least_capacity_that_reaches_the_target(make, k, unit):
    warnings.simplefilter("ignore", rcw.RCWWarning)  # such small caches are rough
    workload = make()
    rates = hit_rates(workload, k, unit)
    if unit == "bytes" and k == 1:  # so bisection would not do
        assert (np.diff(list(rates.values())) < -0.01).any()
    for target in np.arange(0.05, 0.95, 0.04):
        least = min(capacity for capacity, rate in rates.items() if rate >= target)
        assert rcw.smallest_cache(target, workload, k, unit) == rcw.LRU(least, k, unit=unit)


def test_equal_objects_by_hand():
    """With N equally popular objects, C of them hit C / N."""
    assert rcw.smallest_cache(0.255, rcw.Zipf(100, 0)) == rcw.LRU(26)
    assert rcw.smallest_cache(1, rcw.Zipf(1000, 0.7)) == rcw.LRU(1000)
    assert rcw.smallest_cache(1, rcw.Popularity([3, 0, 1])) == rcw.LRU(2)
    assert rcw.smallest_cache(0.5, rcw.Zipf(1e15, 0)).capacity == pytest.approx(5e14)


@pytest.mark.parametrize("unit", ["objects", "bytes"])
def test_a_target_out_of_reach_gives_the_most_that_is_in_reach(unit):
    warnings.simplefilter("ignore", rcw.RCWWarning)
    trace = sized_trace()
    with pytest.raises(rcw.InfeasibleError, match="longer trace") as caught:
        rcw.smallest_cache(0.999, trace, unit=unit)
    most = caught.value.most_served
    assert most == pytest.approx(max(hit_rates(trace, 1, unit).values()))
    assert rcw.steady_state(rcw.smallest_cache(most, trace, unit=unit), trace).hit_rate >= most


@pytest.mark.parametrize("keys", ["a", "abcdef"])
def test_a_trace_with_no_repeat_reaches_nothing(keys):
    with pytest.raises(rcw.InfeasibleError, match="at most 0 of"):
        rcw.smallest_cache(0.1, rcw.Trace(list(keys)))


def test_a_rough_prediction_is_warned_of():
    with pytest.warns(rcw.RCWWarning, match="a few large objects"):
        rcw.smallest_cache(0.8, SIZED, unit="bytes")


@pytest.mark.parametrize("target", [0.2, 0.4, 0.55])
def test_the_cheapest_cache_that_is_always_on_is_the_smallest(target):
    zipf = rcw.Zipf(100_000, 0.8)
    plan = rcw.optimize(zipf, rcw.RateProfile.triangle(), target, 500, always_on=True)
    below, at = rcw.steady_state(rcw.LRU([plan.capacity - 1, plan.capacity]), zipf).hit_rate
    assert below < target <= at
    assert plan.cache == rcw.smallest_cache(target, zipf)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((40, SIZED), "target must be"),
        ((0.4, [1, 2]), "workload must be"),
        ((0.4, rcw.Zipf(10), 1, "bytes"), "needs the objects' sizes"),
        ((0.4, SIZED, 0), "k must be"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rcw.smallest_cache(*arguments)
