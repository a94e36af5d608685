"""Rate profiles, and their busiest intervals against brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcwlib as rcw

from .plain_planning import SlicedDay
from .support import close, examples


@pytest.mark.parametrize("share", [1e-6, 0.3, 0.75, 1])
def test_the_triangles_busiest_interval_is_centred_on_noon(share):
    # The two ends that are left out form a similar triangle, with (1 - D / T)^2 of the area.
    start, duration = rcw.RateProfile.triangle(20, 1440).busiest_interval(share * 14_400)
    assert duration == close(1440 * (1 - np.sqrt(1 - share)), abs=1e-9)
    assert start + duration / 2 == close(720, 1e-6)


@pytest.mark.parametrize(
    ("h", "rates", "mean"),
    [  # at 0, 1/8, 1/4, 3/8 and 1/2 of the day
        (-1, [20, 20, 20, 20, 20], 20),
        (-0.5, [2, 11, 20, 20, 20], 15.5),
        (0, [2, 6.5, 11, 15.5, 20], 11),
        (0.5, [2, 2, 2, 11, 20], 6.5),
    ],
)
def test_valley_or_plateau(h, rates, mean):
    day, times = rcw.RateProfile.valley_or_plateau(h, peak=20, period=24), 3 * np.arange(5)
    assert day.rate(times) == close(rates)
    assert day.rate(-times) == close(rates)
    assert day.total_requests == close(24 * mean)
    assert day.scaled_to(48 * mean).rate(times + 240) == close(2 * np.array(rates))


@pytest.mark.parametrize(
    ("requests", "interval"),
    [
        (120, (18, 6)),  # the last slot, exactly
        (150, (18, 9)),  # and half of the first, after midnight
        (180, (18, 12)),  # all requests, without the idle half of the day
    ],
)
def test_idle_hours_and_midnight(requests, interval):
    day = rcw.RateProfile.from_counts([60, 0, 0, 120], period=24)
    assert day.busiest_interval(requests) == pytest.approx(interval)


@st.composite
def days(draw):
    """Corners on whole hours, with jumps, ramps and idle stretches."""
    times = [0, *sorted(draw(st.lists(st.integers(0, 24), max_size=9))), 24]
    rate = st.just(0) | st.integers(1, 30)
    return times, draw(st.lists(rate, min_size=len(times), max_size=len(times)))


with_requests = days().filter(lambda day: SlicedDay(*day).total > 0)


@pytest.mark.bounds
@examples(200)
@given(with_requests, st.integers(1, 40))
def test_busiest_interval_against_brute_force(corners, fortieths):
    day, sliced = rcw.RateProfile(*corners), SlicedDay(*corners)
    start, duration = day.busiest_interval(day.total_requests * (fortieths / 40))
    requests = sliced.total * (fortieths / 40)
    assert 0 <= start < 24
    assert sliced.between(start, start + duration) == pytest.approx(requests, abs=1e-3)
    assert duration == pytest.approx(sliced.shortest(requests), abs=1e-3)


@examples(100)
@given(with_requests, st.integers(0, 96), st.integers(0, 96))
def test_requests_between(corners, start, length):
    expected = SlicedDay(*corners).between(start / 4, (start + length) / 4)
    for laps in (0, -48):
        between = rcw.RateProfile(*corners).requests_between(
            laps + start / 4, laps + (start + length) / 4
        )
        assert between == pytest.approx(expected, abs=1e-8)
