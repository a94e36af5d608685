"""Run a plan with a real LRU cache, on simulated days or on a trace."""

from typing import Any

import numpy as np

from .. import _checks
from ..kernels import sampling
from ..kernels._jit import Floats
from ..kernels.batches import BATCHES, HITS, REQUESTS
from ..popularity import Popularity
from ..profile import RateProfile
from ..simulation._engines import BOOKKEEPING
from ..simulation._runner import Runner, run_each
from ..trace import _DAY, Trace
from ._plans import Plan, PlanOutcome


def _outcome(days: Floats) -> PlanOutcome:
    """The outcome from each day's totals."""
    days = days[days[:, REQUESTS] > 0]
    if days.size == 0:
        raise ValueError("no request arrived: raise the profile's rate, or days")
    daily = days[:, HITS] / days[:, REQUESTS]
    batches = [batch.sum(0) for batch in np.array_split(days, min(BATCHES, len(days)))]
    hits, requests = int(days[:, HITS].sum()), int(days[:, REQUESTS].sum())
    spread = float(daily.std(ddof=1)) if daily.size > 1 else 0.0
    return PlanOutcome(hits / requests, spread, daily, hits, requests, np.array(batches))


def simulate_plan(
    plan: Plan,
    popularity: Popularity,
    profile: RateProfile,
    days: int = 100,
    *,
    bookkeeping: str = "upstream",
    rng: Any = None,
) -> PlanOutcome:
    """Run a plan for many days of Poisson arrivals, starting the cache empty on each.

    One more day comes first, to prime the bookkeeping, and is not counted. A plan that is always
    on also runs first until its cache has settled.

    Parameters
    ----------
    plan : Plan
    popularity : Popularity
    profile : RateProfile
        It need not be the one that was planned for, but it has the same period.
    days : int
    bookkeeping : {"upstream", "counts", "none"}
        What survives while the cache is off. See `simulate_transient`.
    rng : optional
        Anything that `numpy.random.default_rng` accepts.

    Returns
    -------
    PlanOutcome

    Examples
    --------
    >>> from rcwlib import Zipf, optimize
    >>> pop, day = Zipf(100_000), RateProfile.triangle()
    >>> plan = optimize(pop, day, target=0.4, fixed_cost=500, k=2)
    >>> round(simulate_plan(plan, pop, day, days=100, rng=1).served_fraction, 2)
    0.4
    """
    _checks.instance("plan", plan, Plan)
    _checks.instance("popularity", popularity, Popularity)
    _checks.instance("profile", profile, RateProfile)
    days = _checks.whole("days", days, 1, 10**7)
    _checks.choice("bookkeeping", bookkeeping, BOOKKEEPING)
    if plan.period != profile.period:
        raise ValueError(f"the plan's period is {plan.period:g}, the profile's {profile.period:g}")
    total = profile.total_requests
    on = total
    if not plan.always_on:
        on = profile.requests_between(plan.start, plan.start + plan.duration)
    generator = _checks.generator(rng)
    arrivals = _checks.seed(generator)

    def job(runner: Runner) -> Floats:
        totals = np.zeros((days + 1, 4))
        if plan.always_on:
            runner.turn_over("upstream")
        # Independent requests do not care when they arrive, only how many fall in each part.
        for day in range(days + 1):
            missed = sampling.poisson_count(total - on, arrivals, 2 * day)
            if not plan.always_on:
                runner.pass_by(missed, bookkeeping)
                runner.engine.restart(bookkeeping)
            totals[day] = runner.run(sampling.poisson_count(on, arrivals, 2 * day + 1))
            totals[day, REQUESTS] += missed
        return totals[1:]

    (totals,), _ = run_each(plan.cache, popularity, job, round(total * (days + 1)), generator)
    return _outcome(totals)


def replay_plan(plan: Plan, trace: Trace, *, bookkeeping: str = "upstream") -> PlanOutcome:
    """Run a plan on a trace. The plan's period is taken as one day, from midnight.

    Parameters
    ----------
    plan : Plan
    trace : Trace
        It needs times, unless the plan is always on.
    bookkeeping : {"upstream", "counts", "none"}
        What survives while the cache is off. See `simulate_transient`.

    Returns
    -------
    PlanOutcome
        Its days run from one start of the cache to the next, so the first and last may be partial.

    Examples
    --------
    >>> trace = Trace(["a", "a", "a", "a"], times=[0, 7200, 7300, 50_000])
    >>> plan = Plan(1, start=60, duration=120, cost=0, served_fraction=0,
    ...             k=1, always_on=False, period=1440)
    >>> replay_plan(plan, trace).hits
    1
    """
    _checks.instance("plan", plan, Plan)
    _checks.instance("trace", trace, Trace)
    _checks.choice("bookkeeping", bookkeeping, BOOKKEEPING)
    timeless = plan.always_on and trace.times is None
    clock = np.zeros(len(trace)) if timeless else trace._clock("replay_plan")
    # In seconds, so that a request at the very start or end falls on the same side every day.
    day, phase = np.divmod(clock - plan.start * _DAY / plan.period, _DAY)
    on = (phase < plan.duration * _DAY / plan.period) | plan.always_on
    # A time that steps backwards does not bring back a cache that has been replaced.
    day = np.maximum.accumulate(day)
    new_day = np.diff(day, prepend=-np.inf) > 0
    starts = np.flatnonzero(new_day | np.diff(on, prepend=False))

    def job(runner: Runner) -> Floats:
        days: list[Floats] = []
        for start, length in zip(starts, np.diff(starts, append=len(trace)).tolist(), strict=True):
            if new_day[start]:
                days.append(np.zeros(4))
                if not plan.always_on:
                    runner.engine.restart(bookkeeping)
            if on[start]:
                days[-1] += runner.run(length)
            else:
                days[-1][REQUESTS] += length
                runner.pass_by(length, bookkeeping)
        return np.array(days)

    (totals,), _ = run_each(plan.cache, trace, job, len(trace))
    return _outcome(totals)
