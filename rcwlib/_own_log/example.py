"""The made-up log that the page opens with."""

import numpy as np

import rcwlib as rcw

DESCRIPTION = (
    "Three weeks of a made-up site for course videos and slides, which is busy in working hours "
    "and again in the evening."
)


def example(seed: int) -> rcw.Trace:
    """Three weeks of a made-up site for course videos and slides."""
    rng = np.random.default_rng(seed)
    weekdays = [1, 1.05, 1, 0.95, 0.85, 0.04, 0.06]
    until_noon = [2, 1, 1, 1, 1, 2, 4, 15, 60, 95, 100, 90]
    from_noon = [55, 70, 85, 75, 45, 14, 12, 42, 62, 50, 12, 4]
    hours = until_noon + from_noon
    week = rcw.RateProfile.from_counts(10 * np.outer(weekdays, hours).ravel(), period=10_080)
    sizes = np.ceil(rng.lognormal(np.log(12e6), 0.7, 10_000))
    files = rcw.Popularity(rcw.Zipf(10_000, alpha=1.1).probabilities, sizes=sizes)
    return rcw.generate_trace(files, week, days=21, period_days=7, locality=0.15, rng=rng)
