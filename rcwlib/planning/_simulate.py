"""Run a plan or a schedule with a real cache on simulated days."""

import math
from typing import Any

import numpy as np

from .. import _checks
from .._units import DAY
from ..caches import LRU, RCW, AnyCache
from ..kernels._jit import Floats
from ..kernels.practice.timetables import OFF, Timetable, shift_at
from ..popularity import Popularity
from ..profile import RateProfile
from ..simulation._jobs import poisson_count, run_each
from ..simulation._restarts import turn_over
from ..simulation._steady import UNSETTLED, settle
from ._plans import Plan, PlanOutcome, check_profile, refuse_expiry_without_times
from ._schedules import Schedule
from ._trials import by_day, cache_to_run, outcome, serve, timetable, warn_of_long_period


def _plan_stretches(plan: Plan, profile: RateProfile, days: int) -> tuple[Any, Any, Any]:
    """Each stretch's mean requests, its shift and its day. Day -1 primes the bookkeeping."""
    # Independent requests do not care when they arrive, only how many fall in each part.
    on = total = profile.total_requests
    if not plan.always_on:
        on = profile.requests_between(plan.start, plan.start + plan.duration)
    means = np.tile([total - on, on], days + 1)  # each day is off, and then on
    day = np.repeat(np.arange(-1, days, dtype=np.int64), 2)
    shifts = day.copy()
    shifts[::2] = OFF
    return means, shifts, day


def _schedule_stretches(table: Timetable, profile: RateProfile, end: float) -> tuple[Any, Any, Any]:
    """`_plan_stretches` for a schedule, cut at each switch and midnight, for `end` seconds."""
    laps = np.arange(-2, end / table.period + 1)[:, np.newaxis] * table.period
    switches = laps + np.r_[table.starts, table.starts + np.maximum(table.lengths, 0)]
    edges = np.union1d(switches, np.r_[-table.period, np.arange(0.0, end, DAY), end])
    edges = edges[(edges >= -table.period) & (edges <= end)]
    middles = (edges[:-1] + edges[1:]) / 2
    means = np.diff([profile._requests_by(edge / 60) for edge in edges.tolist()])
    return means, shift_at(table, middles, middles), (middles // DAY).astype(np.int64)


def simulate_plan(
    plan: Plan | Schedule,
    popularity: Popularity,
    profile: RateProfile,
    days: int = 100,
    *,
    cache: AnyCache | None = None,
    bookkeeping: str = "upstream",
    rng: Any = None,
) -> PlanOutcome:
    """Run a plan or a schedule for many days of Poisson arrivals. Each shift starts empty.

    One more period comes first, to prime the bookkeeping, and is not counted. A cache that is
    always on also runs first until it has settled.

    Parameters
    ----------
    plan : Plan or Schedule
    popularity : Popularity
    profile : RateProfile
        It need not be the one that was planned for, but it has the same period.
    days : int
        A plan's period counts as a day, with a warning if it looks like several. For a schedule
        they are rounded up to whole periods. An interval needs two periods or more.
    cache : RCW, LRU, FIFO, SIEVE or Policy, optional
        One cache to run in the plan's hours, in place of its own LRU, such as the one that
        `plan_from_measurements` was given measurements of. A `Policy` that is restarted needs
        ``bookkeeping="none"``, and one that is always on has only the first period to settle in.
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
    table = timetable(plan)
    _checks.instance("popularity", popularity, Popularity)
    check_profile(plan, profile)
    days = _checks.whole("days", days, 1, 10**7)
    cache, bookkeeping = cache_to_run(plan, cache, bookkeeping)
    refuse_expiry_without_times(cache, popularity)
    warn_of_long_period(plan, f"simulated as one day, so this runs {days:,} such periods")
    _checks.memory(500 * days * (table.starts.size + 1), f"simulating {days:,} days")
    end = math.ceil(days * DAY / table.period) * table.period
    if isinstance(plan, Plan):
        means, shifts, day = _plan_stretches(plan, profile, days)
    else:
        means, shifts, day = _schedule_stretches(table, profile, end)
    generator = _checks.generator(rng)
    arrivals = _checks.seed(generator)

    def job(engine: Any) -> tuple[Floats, bool]:
        settled = True
        if isinstance(plan, Plan) and isinstance(cache, LRU):  # a plan fills it in each period
            if plan.always_on:
                turn_over(engine, "upstream")
        elif plan.always_on or (isinstance(cache, LRU | RCW) and cache.k > 1):
            settled = settle(engine, engine.no_totals())
        counts = (poisson_count(mean, arrivals, i) for i, mean in enumerate(means))
        return serve(engine, table, counts, shifts, bookkeeping), settled

    ((totals, settled),) = run_each(cache, popularity, job, round(means.sum()), rng=generator)
    if not settled:
        _checks.warn(UNSETTLED, kind="not settled")
    daily = by_day(totals[day >= 0], day[day >= 0], day[-1] + 1)
    numbers = np.arange(len(daily), dtype=np.int64)
    return outcome(daily, (numbers + 1) * DAY <= end, numbers * DAY // table.period)
