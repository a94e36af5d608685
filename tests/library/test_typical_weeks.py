"""What a typical week keeps of several weeks, and which days it warns of."""

import numpy as np
import pytest

import rcwlib as rcw

from .support import close

MONDAY = 1_704_067_200  # 1 January 2024
OFFICE = np.outer([1, 1, 1, 1, 1, 0.3, 0.3], [10] * 7 + [80] * 11 + [30] * 6).ravel()


def from_series(counts):
    return rcw.RateProfile.from_series(counts, MONDAY + 3600 * np.arange(len(counts)))


def from_log(counts):
    """The same counts as requests, spread evenly within their hours."""
    hours = [hour + (np.arange(n) + 0.5) / n for hour, n in enumerate(counts.astype(int))]
    times = MONDAY + 3600 * np.concatenate(hours)
    return rcw.Trace(np.zeros(times.size, int), times).weekly_profile()


def hourly(profile):
    return 60 * profile.rate(np.arange(30, 10_080, 60))


def one_shape(counts):
    """For whole weeks: each weekday's mean volume times each hour's share of all requests."""
    means = counts.reshape(-1, 7, 24).mean(0)
    return np.outer(means.sum(1), means.sum(0) / means.sum()).ravel()


def with_two_peaks(usual):
    week = np.full(168, usual)
    week[[67, 68, 69, 132, 133, 134]] = 30 * usual  # Wednesday evening and Saturday at noon
    return week


@pytest.mark.parametrize(("fit", "weeks"), [(from_series, 12), (from_series, 2), (from_log, 3)])
def test_a_shape_that_repeats_is_kept(fit, weeks):
    week = with_two_peaks(100)
    assert hourly(fit(np.tile(week, weeks))) == close(week, 0.01)


def test_only_the_hours_of_the_peaks_are_rented():
    week = from_series(np.random.default_rng(1).poisson(np.tile(with_two_peaks(1000), 12)))
    offers = [rcw.Offer("x", rcw.LRU(1000), 1)]
    # An hour's hits save at most 0.2 in the quiet hours, and about 3 in the peaks.
    best = rcw.optimize_schedule(rcw.Zipf(10_000), week, offers, price_per_miss=2e-4)
    assert best.shifts == ((67, 3), (132, 3))


def test_a_peak_is_kept_while_the_site_grows():
    counts = np.outer([1, 2, 3, 4], with_two_peaks(100)).ravel()
    assert hourly(from_series(counts)) == close(with_two_peaks(250))


@pytest.mark.parametrize("visit", [1, 50])
@pytest.mark.parametrize("weeks", [1, 2, 4, 12])
def test_noise_is_smoothed_away_and_raises_no_alarm(weeks, visit):
    for seed in range(5):
        counts = visit * np.random.default_rng(seed).poisson(np.tile(OFFICE, weeks) / visit)
        assert hourly(from_series(counts)) == close(one_shape(counts))


def test_a_burst_that_comes_once_is_noise():
    counts = np.tile(OFFICE, 4)
    counts[67:70] += 500
    assert hourly(from_series(counts)) == close(one_shape(counts))


@pytest.mark.parametrize("fit", [from_series, from_log])
@pytest.mark.parametrize(("weeks", "day"), [(4, 10), (4, 28), (4, 6), (2, 3), (12, 17)])
def test_a_day_ten_times_as_busy_is_named(fit, weeks, day):
    counts = np.tile(OFFICE, weeks)
    counts[24 * (day - 1) : 24 * day] *= 10
    with pytest.warns(rcw.RCWWarning, match=f"2024-01-{day:02} stands out"):
        fit(counts)


def test_leaving_that_day_out_gives_the_ordinary_week():
    counts = np.tile(OFFICE, 4)
    counts[24 * 9 : 24 * 10] = np.nan
    with pytest.warns(rcw.RCWWarning, match="1 hole"):
        assert hourly(from_series(counts)) == close(OFFICE)


@pytest.mark.parametrize("weeks", [1, 2, 4])
def test_a_weekday_that_is_always_busy_is_not_odd(weeks):
    week = OFFICE * np.repeat([1, 1, 1, 1, 1, 40, 1], 24)
    assert hourly(from_series(np.tile(week, weeks))) == close(week)
