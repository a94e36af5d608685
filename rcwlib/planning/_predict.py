"""What a given plan or schedule will serve, by analysis."""

import math

import numpy as np

from .. import _checks
from .._time import calendar
from ..analysis._windows import Model, make_model
from ..kernels._jit import Floats, Integers
from ..popularity import Popularity
from ..profile import RateProfile
from ..trace import Trace
from ._forecast import Forecast, Scorer
from ._hours import hours_of
from ._plans import Plan, PlanPrediction, check_profile
from ._schedules import Schedule, whole_hours

_NOTICEABLE = 0.02  # a change in a plan's served fraction, relative to that fraction


def predict_plan(
    plan: Plan | Schedule, workload: Popularity | Trace, profile: RateProfile
) -> PlanPrediction:
    """What a plan or a schedule will serve in one period, under any workload and profile.

    This is the analysis that `simulate_plan` and `replay_plan` test, with the formulas of
    `optimize` and `optimize_schedule`. Each shift starts empty, with its bookkeeping kept upstream,
    and its request count is taken at its mean. It need not fill. The cache is the plan's own LRU,
    also where the plan was made from measurements of another policy.

    Parameters
    ----------
    plan : Plan or Schedule
        From an optimiser, made by hand, or changed with `dataclasses.replace`.
    workload : Popularity or Trace
        A trace is predicted from its gaps, as in `optimize_schedule`. An offer with a `max_age`
        needs one.
    profile : RateProfile
        It need not be the one that was planned for, but it has the same period.

    Returns
    -------
    PlanPrediction
        Its `served_fraction` is the expected `hits` over all the period's `requests`. Where the
        workload has sizes, it also has `bytes_hit` and `bytes_requested`.

    Examples
    --------
    >>> from rcwlib import Zipf, optimize
    >>> day = RateProfile.triangle()
    >>> plan = optimize(Zipf(100_000, alpha=0.9), day, target=0.3, fixed_cost=500)
    >>> round(predict_plan(plan, Zipf(100_000, alpha=0.9), day).served_fraction, 2)
    0.3
    >>> round(predict_plan(plan, Zipf(100_000, alpha=0.8), day).served_fraction, 2)
    0.18
    """
    _checks.instance("plan", plan, Plan, Schedule)
    _checks.instance("workload", workload, Popularity, Trace)
    check_profile(plan, profile)
    _warn_of_utc(plan, workload, profile)
    cache = plan.cache if isinstance(plan, Plan) else plan._cache
    total, size = profile.total_requests, workload._mean_size
    hits = bytes_hit = 0.0
    if cache is not None and (isinstance(plan, Plan) or plan.shifts):
        hours = hours_of(workload, profile, _hours_in(plan), plan.zone or profile.zone)
        forecast = Forecast(cache, workload, make_model(workload, cache.k), hours)
        hits = min(_score(plan, profile, forecast.hits), total)
        if size is not None:
            bytes_hit = min(_score(plan, profile, forecast.bytes_hit), total * size)
        forecast.warn_of_doubts(plan.shifts if isinstance(plan, Schedule) else ())
    in_bytes = {} if size is None else {"bytes_hit": bytes_hit, "bytes_requested": total * size}
    return PlanPrediction(hits / total, hits, total, **in_bytes)


def warn_if_hours_matter(plan: Plan, trace: Trace, profile: RateProfile, model: Model) -> None:
    """Warn if a plan, which was made with one hit rate for all hours, falls in unusual ones."""
    hours = hours_of(trace, profile, _hours_in(plan), plan.zone)
    forecast = Forecast(plan.cache, trace, model, hours)
    if not forecast.is_hourly:
        return
    served = _score(plan, profile, forecast.hits) / profile.total_requests
    if abs(served / plan.served_fraction - 1) > _NOTICEABLE:
        _checks.warn(
            f"{forecast.hours_in_words()}. This plan takes one for all, and may serve about "
            f"{served:.3f} in place of {plan.served_fraction:.3f}. Use optimize_schedule, which "
            "gives each hour its own",
            kind="hours differ",
        )


def _warn_of_utc(plan: Plan | Schedule, workload: Popularity | Trace, profile: RateProfile) -> None:
    """Warn of a profile that may be in UTC, from this trace, while the plan is in local time."""
    if plan.zone in (None, "UTC") or profile.zone is not None or plan.always_on:
        return
    if isinstance(workload, Trace) and workload.zone is None and workload.times is not None:
        _checks.warn(
            f"the plan is in {plan.zone}, and the profile names no zone, so its hours are taken as "
            f"local ones. If it is this trace's, make it from trace.in_timezone({plan.zone!r})",
            kind="another zone",
        )


def _hours_in(plan: Plan | Schedule) -> int:
    if isinstance(plan, Schedule):
        return whole_hours(plan.period)
    return 24 * calendar.likely_days(plan.period)


def _score(plan: Plan | Schedule, profile: RateProfile, scorer: Scorer) -> float:
    """The hits, or the bytes hit, in one period."""
    if plan.always_on:
        return scorer.always_on
    seen, first_hours = _requests_seen(plan, profile)
    return float(scorer.after_restart(seen, first_hours)[:, -1].sum())


def _requests_seen(plan: Plan | Schedule, profile: RateProfile) -> tuple[Floats, Integers]:
    """`seen[shift, hours]`, the requests in a shift's first hours, and each shift's first hour."""
    hour = plan.period / _hours_in(plan)
    if isinstance(plan, Plan):
        first_hours = np.array([plan.start // hour], np.int64)
        spans = [(plan.start, plan.start + plan.duration)]
    else:
        first_hours = np.array([first for first, _ in plan.shifts], np.int64)
        spans = [(60.0 * first + plan.start_delay, 60.0 * (first + n)) for first, n in plan.shifts]
    most_hours = math.ceil((np.array(spans)[:, 1] / hour - first_hours).max())
    seen = np.zeros((len(spans), most_hours + 1))
    for i, (start, end) in enumerate(spans):
        edges = (first_hours[i] + np.arange(most_hours + 1, dtype=np.int64)) * hour
        times = np.clip(edges, start, max(start, end)).tolist()
        seen[i] = [profile._requests_by(time) for time in times]
    return np.maximum(seen - seen[:, :1], 0), first_hours
