"""Made-up logs."""

from typing import Any

import numpy as np

from . import _checks
from ._runtime.threads import shielded
from ._time import calendar
from ._units import DAY, MONDAY
from .kernels import rates, sampling
from .popularity import Popularity
from .profile import RateProfile
from .trace import Trace


def generate_trace(
    popularity: Popularity,
    profile: RateProfile,
    *,
    days: int = 1,
    period_days: float | None = None,
    locality: float = 0.0,
    reach: float = 100,
    rng: Any = None,
) -> Trace:
    """Make up a log with Poisson arrivals and as much locality as you like.

    Parameters
    ----------
    popularity : Popularity
        Where new requests are drawn from. The keys are its object numbers, and keep its sizes.
    profile : RateProfile
        The request rate. The log is in its time zone, if it has one.
    days : int
        The length of the log.
    period_days : float, optional
        How many days the profile's period stands for. With whole weeks, the log starts on a Monday.
        None means 7 for a profile that prints as a week, as those from `Trace.weekly_profile` and
        `RateProfile.from_series` do. For any other it means 1, with a warning if the period looks
        like several days.
    locality : float
        The chance, from 0 to 1, that a request repeats a recent one instead of being drawn anew.
    reach : float
        How many requests back the repeated one lies, on average. The distance is geometric.
    rng : optional
        Anything that `numpy.random.default_rng` accepts.

    Examples
    --------
    >>> from rcwlib import Zipf
    >>> trace = generate_trace(Zipf(1000), RateProfile.triangle(), locality=0.3, rng=1)
    >>> abs(len(trace) - 14_400) < 500
    True
    """
    _checks.instance("popularity", popularity, Popularity)
    _checks.instance("profile", profile, RateProfile)
    days = _checks.whole("days", days, 1, 10**5)
    period_days = _days_in(profile, period_days)
    volume = profile.requests_between(0, days / period_days * profile.period)
    locality, reach = _checks.real("locality", locality, 0, 1), _checks.real("reach", reach, 1, 1e9)
    _checks.memory(64 * volume, f"a trace of {volume:,.0f} requests")
    generator = _checks.generator(rng)
    arrivals = shielded(sampling.poisson_arrivals, volume, _checks.seed(generator))
    if arrivals.size == 0:
        raise ValueError("no request arrived: raise the profile's rate, or days")
    keys = popularity.sample(arrivals.size, generator)
    sampling.add_locality(keys.view(np.uint32), locality, reach, _checks.seed(generator))
    times = shielded(rates.times_of, profile._segments, arrivals)
    times *= period_days * DAY / profile.period
    if period_days % 7 == 0:
        times += MONDAY
    sizes = None if popularity.sizes is None else popularity.sizes[keys]
    if profile.zone is None:
        return Trace(keys, times, sizes)
    return Trace(keys, calendar.utc_of(profile.zone, times), sizes).in_timezone(profile.zone)


def _days_in(profile: RateProfile, period_days: float | None) -> float:
    """How many days the profile's period stands for."""
    if period_days is not None:
        return _checks.positive("period_days", period_days, 10**5)
    likely = calendar.likely_days(profile.period)
    if likely != 1 and profile._days == 1:
        _checks.warn(
            f"the profile's period of {profile.period:g} is taken as one day, though it looks like "
            f"{likely} days. Say which you mean, with period_days={likely} or period_days=1",
            kind="period may be a week",
        )
    return profile._days
