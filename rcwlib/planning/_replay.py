"""Run a plan or a schedule with a real cache on a trace, whose times are read in blocks."""

import math
from collections.abc import Iterator

import numpy as np

from .. import _checks
from .._runtime.threads import shielded
from .._time import calendar
from .._time.calendar import BLOCK
from .._time.clock import continue_clock
from .._time.coverage import coverage, runs
from .._units import DAY, HOUR
from ..caches import AnyCache
from ..kernels._jit import Floats, Integers
from ..kernels.practice.timetables import Timetable, period_start, shift_at
from ..simulation._engines import Engine
from ..simulation._jobs import run_each
from ..trace import Trace
from . import _trials
from ._plans import Plan, PlanOutcome
from ._schedules import Schedule

_SAMPLE = 500_000  # times are enough to tell which days a longer trace covers in full

Blocks = Iterator[tuple[Floats, Floats]]


def replay_plan(
    plan: Plan | Schedule,
    trace: Trace,
    *,
    cache: AnyCache | None = None,
    bookkeeping: str = "upstream",
) -> PlanOutcome:
    """Run a plan or a schedule on a trace.

    A plan's period is taken as one day, from midnight. A schedule of whole weeks starts on the
    Monday before the first request, and any other at the midnight before it. If the plan has a
    `zone`, the trace is moved into it as by `Trace.in_timezone`. If not, its hours are those of the
    trace's own clock.

    Parameters
    ----------
    plan : Plan or Schedule
    trace : Trace
        It needs times, unless the cache is always on or never.
    cache, bookkeeping
        As for `simulate_plan`. Here an offer's or a cache's `max_age` is honoured too.

    Returns
    -------
    PlanOutcome
        Every request counts in `served_fraction`. `daily` has the days, from midnight to midnight,
        that the trace covers in full, or if there is none the whole trace as one.

    Examples
    --------
    >>> trace = Trace(["a", "a", "a", "a"], times=[0, 7200, 7300, 50_000])
    >>> replay_plan(Plan(1, start=60, duration=120), trace).hits
    1
    """
    table = _trials.timetable(plan)
    _checks.instance("trace", trace, Trace)
    cache, bookkeeping = _trials.cache_to_run(plan, cache, bookkeeping)
    if _trials.is_switched(plan):
        _trials.warn_of_long_period(plan, "replayed as one day")
        calendar.warn_of_steps_back(trace._clock("replay_plan"))
    cover = coverage(_sample(_blocks(plan, trace), math.ceil(len(trace) / _SAMPLE)))
    origin = period_start(table.period, cover.times[0])
    counts, shifts, day = _stretches(_blocks(plan, trace), table, origin)

    def job(engine: Engine) -> Floats:
        return _trials.serve(engine, table, counts.tolist(), shifts, bookkeeping)

    (totals,) = run_each(cache, trace, job, len(trace))
    days, which = np.unique(day, return_inverse=True)
    whole, periods = cover.whole_days(days), (days - days[0]) * DAY // table.period
    return _trials.outcome(_trials.by_day(totals, which, days.size), whole, periods)


def _blocks(plan: Plan | Schedule, trace: Trace) -> Blocks:
    """Each block's times in the plan's zone, and the clock that says which cache is running."""
    state = None
    for start in range(0, len(trace), BLOCK):
        count = min(BLOCK, len(trace) - start)
        if trace.times is None:
            yield np.zeros(count), np.zeros(count)
            continue
        first = min(start, 1)  # the clock looks at one more time on either side
        around = np.array(trace._times_in(plan.zone, slice(start - first, start + count + 1)))
        times = clock = around[first : first + count]
        if _trials.is_switched(plan):
            state = np.full(2, times[0]) if state is None else state
            clock = shielded(continue_clock, around, first, first + count, state)
        yield times, clock


def _sample(blocks: Blocks, every: int) -> Floats:
    """One in `every` of the clock's times, and each hour's first, so that no quiet hour is lost."""
    kept = []
    for _, clock in blocks:
        hour = np.floor(clock / HOUR)
        keep = np.r_[True, hour[1:] != hour[:-1]]
        keep[::every] = keep[-1] = True
        kept.append(clock[keep])
    return np.concatenate(kept)


def _stretches(
    blocks: Blocks, table: Timetable, origin: float
) -> tuple[Integers, Integers, Floats]:
    """The trace cut where the shift or the day changes: each stretch's requests, shift and day."""
    counts, shifts, days = [], [], []
    for times, clock in blocks:
        shift, day = shift_at(table, times - origin, clock - origin), clock // DAY
        starts, ends = runs((shift[1:] != shift[:-1]) | (day[1:] != day[:-1]))
        counts.append(ends - starts)
        shifts.append(shift[starts])
        days.append(day[starts])
    return np.concatenate(counts), np.concatenate(shifts), np.concatenate(days)
