"""The best offer of a price list, and the hours in which to run it (chapter 11)."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _checks
from .._runtime.threads import shielded
from .._units import MINUTES_A_DAY
from ..analysis._windows import make_model
from ..kernels._jit import Floats
from ..kernels.practice import schedules
from ..kernels.practice.offers import (
    LEAST_BILL,
    NO_CACHE,
    Choice,
    Scores,
    bill,
    no_cache,
    savings,
    try_always_on,
    try_offer,
)
from ..popularity import Popularity
from ..profile import RateProfile
from ..trace import Trace
from ._forecast import Forecast, Scorer
from ._hours import hours_of
from ._plans import infeasible
from ._schedules import Offer, Schedule, whole_hours

_MOST_HOURS = 336  # the work grows with the fourth power of the period
_NEAR_MISS = 0.1  # of the requests: a rough prediction that is this close may be why a target fails


def optimize_schedule(
    workload: Popularity | Trace,
    profile: RateProfile,
    offers: Iterable[Offer],
    target: float | None = None,
    *,
    price_per_miss: float | None = None,
    price_per_gb: float | None = None,
    start_delay: float = 0,
) -> Schedule:
    """The offer and the whole hours that serve a target for the least rent, or give the least bill.

    There may be any number of shifts. Each starts empty, with its bookkeeping kept upstream, and
    need not fill. Always on and no cache at all are among the answers. The search is exact for the
    predicted hits, with each shift's request count taken at its mean.

    Parameters
    ----------
    workload : Popularity or Trace
        An offer that a trace is too short to fill is predicted as a cache that never evicts, with a
        warning if that may have decided the choice. Where a trace's hours differ widely in their
        hit rates, as under a nightly crawler, each hour gets its own. That is a heuristic.
    profile : RateProfile
        In minutes, with a period of whole hours and at most two weeks.
    offers : iterable of Offer
        One of them serves throughout. A cache with a `max_age` needs a trace with times, and each
        hour then gets the hit rate that it has at the trace's own request rate.
    target : float, optional
        The share of all requests to serve from the cache, from 0 to 1.
    price_per_miss, price_per_gb : float, optional
        In place of a target: what is paid for each request, or each 1e9 bytes, that the cache does
        not serve. Give one or both.
    start_delay : float
        The minutes of each shift that are paid for but serve nothing.

    Returns
    -------
    Schedule

    Raises
    ------
    InfeasibleError
        If no offer can serve the target.

    Examples
    --------
    >>> from rcwlib import LRU, Zipf
    >>> day = RateProfile.from_counts([10] * 8 + [3500] * 2 + [10] * 10 + [3500] * 2 + [10] * 2)
    >>> offers = [Offer("small", LRU(400), price=0.02), Offer("large", LRU(4000), price=0.1)]
    >>> print(optimize_schedule(Zipf(100_000), day, offers, target=0.35))
    small, on for 4 of 24 hours: serves 40.6%, rent 0.08, bill 0.08
      08:00 to 10:00
      20:00 to 22:00
    """
    _checks.instance("workload", workload, Popularity, Trace)
    _checks.instance("profile", profile, RateProfile)
    offers = _listed(offers)
    delay = _checks.real("start_delay", start_delay, 0, 1e9)
    priced = price_per_miss is not None or price_per_gb is not None
    if target is None and not priced:
        raise TypeError("give either a target or a price on misses: price_per_miss or price_per_gb")
    if target is not None and priced:
        raise TypeError("give either a target or a price on misses, and not both")
    per_miss = _checks.price("price_per_miss", price_per_miss)
    per_byte = _checks.price("price_per_gb", price_per_gb) / 1e9
    size, total = workload._mean_size, profile.total_requests
    if price_per_gb is not None and size is None:
        raise ValueError(f"price_per_gb needs the objects' sizes, and {workload!r} has none")
    goal = LEAST_BILL if target is None else _checks.real("target", target, 0, 1) * total
    requests = _shift_requests(profile, delay)

    models = {k: make_model(workload, k) for k in {offer.cache.k for offer in offers}}
    hours = hours_of(workload, profile, len(requests), profile.zone)
    offers.sort(key=lambda offer: offer.price)
    best, tried = no_cache(goal), []
    for i, offer in enumerate(offers):
        forecast = Forecast(offer.cache, workload, models[offer.cache.k], hours)
        hits = hit_bytes = _scores(forecast.hits, requests)
        if per_byte:
            hit_bytes = _scores(forecast.bytes_hit, requests)
        saved = savings(hits, per_miss, hit_bytes, per_byte)
        best = shielded(try_offer, best, i, offer.price, hits, saved, goal)
        tried.append(forecast)

    underrated = [
        offer
        for i, offer in enumerate(offers)
        if i != best.offer and _might_win(tried[i], offer, best, goal, per_miss, per_byte)
    ]
    if underrated:
        _checks.warn(
            f"the trace is too short to fill {', '.join(repr(o.name) for o in underrated)}, or "
            "barely fills it. The trace's first requests then count as misses in every period, so "
            "the predicted hit rate is only a floor, and always on it may beat this answer. "
            "Use a longer trace",
            kind="short trace",
        )
    if best.offer == NO_CACHE and goal > 0:
        most = max(tried, key=lambda forecast: forecast.hits.always_on)
        if not most.is_trace_too_short and most.hits.always_on > goal - _NEAR_MISS * total:
            most.warn_of_doubts(())
        roomy = replace(most.cache, capacity=_checks.MAX_COUNT)
        unlimited = Forecast(roomy, workload, models[roomy.k], hours)
        advice = _advice(unlimited, goal, total, trace_is_short=bool(underrated))
        subject = "the best offer, always on,"
        raise infeasible(target or 0, most.hits.always_on / total, subject, advice)
    chosen = None if best.offer == NO_CACHE else offers[best.offer]
    if chosen:
        tried[best.offer].warn_of_doubts(best.shifts, bytes_too=per_byte > 0)
    cost = bill(best, total * (per_miss + per_byte * (size or 0)))
    served = min(max(best.hits / total, target or 0), 1)
    shifts = tuple(best.shifts)
    return Schedule(
        chosen, shifts, best.rent, cost, served, profile.period, delay, zone=profile.zone
    )


def _might_win(
    forecast: Forecast, offer: Offer, best: Choice, goal: float, per_miss: float, per_byte: float
) -> bool:
    """Whether an offer that lost could be the best, always on, if the trace were longer."""
    if not forecast.is_trace_too_short:
        return False
    no_shifts = np.zeros((forecast.hits.by_hour.size, 0))
    hits = hit_bytes = Scores(no_shifts, forecast.optimistic_score(in_bytes=False))
    if per_byte:
        hit_bytes = Scores(no_shifts, forecast.optimistic_score(in_bytes=True))
    saved = savings(hits, per_miss, hit_bytes, per_byte)
    return try_always_on(best, best.offer + 1, offer.price, hits, saved, goal) is not best


def _advice(unlimited: Forecast, goal: float, total: float, trace_is_short: bool) -> str:
    """What might bring a goal within reach, given the best offer with room for everything."""
    if trace_is_short:
        return "Lower the target, or use a longer trace"
    if unlimited.hits.always_on >= goal:
        return "Lower the target, or add a larger offer"
    remedies = ["lower the target"]
    if unlimited.cache.k > 1:
        remedies.append("try a smaller k")
    if unlimited.cache.max_age is not None:
        remedies.append("allow a longer max_age")
    if unlimited.is_trace_too_short:
        remedies.append("use a longer trace")
    most = unlimited.hits.always_on / total
    return f"With room for everything it would serve {most:.4g}, so {', or '.join(remedies)}"


def _listed(offers: Any) -> list[Offer]:
    """The user's offer or offers, checked, as a new list."""
    if not isinstance(offers, Iterable | Offer):
        raise TypeError(f"offers must be a list of Offer, not {type(offers).__name__}")
    listed: list[Offer] = [offers] if isinstance(offers, Offer) else list(offers)
    for offer in listed:
        _checks.instance("each of offers", offer, Offer)
    if not listed:
        raise ValueError("offers must not be empty")
    return listed


def _shift_requests(profile: RateProfile, delay: float) -> Floats:
    """The requests that each possible shift serves, as `[first hour, hours]`."""
    hours = whole_hours(profile.period)
    if hours > _MOST_HOURS:
        raise ValueError(
            f"a schedule's period is at most {_MOST_HOURS} hours, and it is given in minutes: "
            f"{profile.period:g} is {hours:,} hours"
        )
    slots = np.unique(profile._times).size - 1
    if profile.period % MINUTES_A_DAY and slots >= profile.period:
        _checks.warn(
            f"a schedule's period is in minutes, so these {slots:,} slots are planned as {hours} "
            f"hour(s). If the period is {profile.period:g} hours, give {60 * profile.period:g}",
            kind="period in minutes",
        )
    by_hour = [profile._requests_by(60 * hour) for hour in range(hours)] + [profile.total_requests]
    by_ready = [profile._requests_by(60 * hour + delay) for hour in range(hours)]
    return schedules.shift_requests(np.array(by_hour), np.array(by_ready))


def _scores(scorer: Scorer, requests: Floats) -> Scores:
    """The hits of each shift, and those of a period that is always on."""
    first_hours = np.arange(len(requests), dtype=np.int64)
    return Scores(scorer.after_restart(requests, first_hours), scorer.always_on)
