"""Times that cannot measure a `max_age`: too coarse, out of order, or rounded."""

import numpy as np
import pytest

import rcwlib as rcw

RNG = np.random.default_rng(1)
TIMES = 1.7e9 + np.cumsum(RNG.exponential(0.2, 20_000))  # five a second, for over an hour
KEYS = RNG.zipf(1.3, TIMES.size) % 2000
RARE, SERVER = RNG.random(TIMES.size), RNG.integers(2, size=TIMES.size)
each_function = pytest.mark.parametrize("function", [rcw.replay, rcw.steady_state])


@each_function
@pytest.mark.parametrize(("tick", "max_age"), [(60, 10), (60, 120), (1, 1), (0.5, 1), (1e9, 60)])
def test_a_coarse_clock_is_warned_of(function, tick, max_age):
    with pytest.warns(rcw.RCWWarning, match="too coarse"):
        function(rcw.LRU(100, max_age=max_age), rcw.Trace(KEYS, TIMES // tick * tick))


@pytest.mark.parametrize(
    ("times", "max_age"),
    [
        (TIMES // 1, 10),
        (TIMES // 60 * 60, 3600),
        (TIMES.round(3), 0.005),  # fine enough that requests seldom share a time
        (np.arange(TIMES.size), 2),  # exactly one a second
        (np.repeat(TIMES[::10], 10), 1),  # in bursts, on a fine clock
        (TIMES - 30 * (RARE < 0.05), 60),  # slow replies are logged late
        (TIMES + 86_400 * (np.arange(TIMES.size) == 500), 60),  # one stray time
    ],
)
def test_ordinary_times_raise_no_alarm(times, max_age):
    assert rcw.replay(rcw.LRU(100, max_age=max_age), rcw.Trace(KEYS, times)).hits > 0


@each_function
@pytest.mark.parametrize("fault", ["two servers' files", "rows an hour ahead"])
def test_disorder_that_is_long_beside_the_age_is_warned_of(function, fault):
    order = np.lexsort((SERVER, TIMES // 300))
    trace = rcw.Trace(KEYS[order], TIMES[order])
    if fault == "rows an hour ahead":
        trace = rcw.Trace(KEYS, TIMES + 3600 * (RARE < 0.001))
    with pytest.warns(rcw.RCWWarning, match="out of order.*sort=True"):
        function(rcw.LRU(100, max_age=60), trace)
    function(rcw.LRU(100, max_age=86_400), trace)


@each_function
@pytest.mark.parametrize("start", [0, 1.7e9, -5e8])
@pytest.mark.parametrize(("step", "max_age"), [(0.1, 0.3), (0.001, 0.003), (0.7, 2.1)])
def test_a_copy_of_exactly_the_age_is_stale_however_times_round(function, start, step, max_age):
    """Each fetch is followed by two hits. Ten microseconds more would allow a third."""
    trace = rcw.Trace(["a"] * 6000, start + step * np.arange(6000))
    for age, rate in ((max_age, 2 / 3), (max_age + 1e-5, 3 / 4)):
        assert function(rcw.RCW(1, max_age=age), trace).hit_rate == pytest.approx(rate, abs=1e-12)
