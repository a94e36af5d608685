"""What `simulate_plan` and `replay_plan` share: a real cache, switched on and off."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._time import calendar
from .._units import DAY, HOUR
from ..caches import LRU, RCW, AnyCache, Belady, BuiltIn, checked_policy, shape_of
from ..kernels._jit import Floats, Integers
from ..kernels.batch_means import BATCHES
from ..kernels.outcomes import BYTES, HIT_BYTES, HITS, REQUESTS
from ..kernels.practice.timetables import OFF, Timetable, starts_empty
from ..simulation._engines import Engine
from ..simulation._restarts import check_bookkeeping
from ._plans import Plan, PlanOutcome
from ._schedules import Schedule


def timetable(plan: Plan | Schedule) -> Timetable:
    """When a plan or a schedule is on. A plan's period is one day."""
    _checks.instance("plan", plan, Plan, Schedule)
    if isinstance(plan, Plan):
        start, length = np.array([[plan.start], [plan.duration]]) * DAY / plan.period
        return Timetable(DAY, start, length, plan.always_on)
    first, hours = np.reshape(plan.shifts, (-1, 2)).T * HOUR
    delay = 60 * plan.start_delay
    return Timetable(60.0 * plan.period, first + delay, hours - delay, plan.always_on)


def is_switched(plan: Plan | Schedule) -> bool:
    """Whether the cache is on at some times and off at others."""
    return not plan.always_on and (isinstance(plan, Plan) or bool(plan.shifts))


def warn_of_long_period(plan: Plan | Schedule, consequence: str) -> None:
    """Warn of a plan whose period looks like a week, or like several days."""
    days = calendar.likely_days(plan.period)
    if isinstance(plan, Plan) and days > 1:
        _checks.warn(
            f"the plan's period of {plan.period:g} looks like {days} days, but is {consequence}. "
            "For a week, use optimize_schedule",
            kind="period may be a week",
        )


def cache_to_run(
    plan: Plan | Schedule, cache: AnyCache | None, bookkeeping: str
) -> tuple[AnyCache, str]:
    """The plan's own cache or the user's, and the bookkeeping that it has."""
    check_bookkeeping(cache, bookkeeping)
    if cache is None:
        own = plan.cache if isinstance(plan, Plan) else plan._cache
        return own or LRU(1), bookkeeping  # with no offer it is never on
    if shape_of(cache):
        raise ValueError("cache must be a single cache, and not an array: try each in turn")
    if not isinstance(cache, BuiltIn):
        checked_policy(cache)
        if bookkeeping != "none" and is_switched(plan):
            raise ValueError('a policy of your own restarts with nothing: give bookkeeping="none"')
    if isinstance(cache, Belady) and is_switched(plan):
        raise ValueError("Belady's policy cannot be restarted, so its plan must be always on")
    return cache, bookkeeping if isinstance(cache, LRU | RCW) else "none"


def serve(
    engine: Engine, table: Timetable, counts: Any, shifts: Integers, bookkeeping: str
) -> Floats:
    """The totals of each stretch i, which has `counts[i]` requests and is in `shifts[i]` or OFF."""
    totals = np.tile(engine.no_totals(), (shifts.size, 1))
    fresh = starts_empty(table, shifts)
    for row, count, shift, restart in zip(totals, counts, shifts.tolist(), fresh, strict=True):
        if shift == OFF and bookkeeping == "none":
            row += engine.skip(count)
            continue
        if restart:
            engine.restart(bookkeeping)
        row += engine.run(count)
        if shift == OFF:  # the requests went upstream, and only the bookkeeping saw them
            row[HITS:BYTES] = 0  # hits, insertions and occupancy
            row[HIT_BYTES:] = 0  # a slice, as the column is there only with sizes
    return totals


def outcome(days: Floats, whole: NDArray[np.bool_], periods: Any) -> PlanOutcome:
    """The outcome from each day's totals, whether it is a whole day, and the period it is in."""
    whole = whole & (days[:, REQUESTS] > 0)
    total = days.sum(0)
    if total[REQUESTS] == 0:
        raise ValueError("no request arrived: raise the profile's rate, or days")
    served = total[HITS] / total[REQUESTS]
    daily = days[whole, HITS] / days[whole, REQUESTS] if whole.any() else np.array([served])
    totals = _in_batches(days, whole, periods)
    spread = float(daily.std(ddof=1)) if daily.size > 1 else 0.0
    in_bytes = {}
    if total.size > BYTES:  # only a workload with sizes has these columns
        in_bytes = {"bytes_requested": int(total[BYTES]), "bytes_hit": int(total[HIT_BYTES])}
    hits, requests = int(total[HITS]), int(total[REQUESTS])
    return PlanOutcome(served, spread, daily, hits, requests, totals, **in_bytes)


def _in_batches(days: Floats, whole: NDArray[np.bool_], periods: Any) -> Floats:
    """Add up the days' totals in runs of periods. A partial day joins the batch before it."""
    _, first_of_each = np.unique(periods[whole], return_index=True)
    first_whole_days = np.flatnonzero(whole)[first_of_each]
    period_starts = np.r_[0, first_whole_days[1:]]
    batches = np.array_split(period_starts, min(BATCHES, period_starts.size))
    return np.add.reduceat(days, [batch[0] for batch in batches])


def by_day(totals: Floats, day: Any, days: int) -> Floats:
    """Add up the stretches' totals by day. Stretch i lies in `day[i]`, from 0 to `days` - 1."""
    day = day.astype(np.int32)
    return np.stack([np.bincount(day, column, days) for column in totals.T], axis=-1)
