"""Weekly bills by replay: for no cache, for each offer always on, and for the best schedule."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from .._units import HOUR, HOURS_A_WEEK, MONDAY
from ..caches import LRU
from ..kernels.practice.schedules import hours_on
from ..planning._optimize_schedule import optimize_schedule
from ..planning._plans import InfeasibleError, PlanOutcome
from ..planning._replay import replay_plan
from ..planning._schedules import Offer, Schedule
from ..results import Simulated
from ..simulation._steady import replay
from ..trace import Trace
from .log import Log
from .settings import Settings
from .words import Warnings, collecting


@dataclass(frozen=True)
class Bill:
    """One way to run the site, and what a week of it costs."""

    offer: Offer | None
    schedule: Schedule | None  # None unless the cache is switched on and off
    hours: int  # of a week, in which the cache is on
    misses: float  # the price of a week's misses
    hit_rate: float
    byte_hit_rate: float | None

    @property
    def rent(self) -> float:
        return self.offer.price * self.hours if self.offer else 0.0

    @property
    def total(self) -> float:
        return self.rent + self.misses

    @property
    def replay_key(self) -> Hashable:
        """All that its replay depends on, which no price does."""
        plan = self.schedule
        return self.offer and self.offer.cache, plan and (plan.shifts, plan.start_delay)


class Bills:
    """The bills of one log under the reader's settings. Each offer must suit the log."""

    def __init__(self, log: Log, settings: Settings) -> None:
        self.log, self.settings = log, settings
        self.requests = len(log.billed)
        self.volume = _volume(log.billed)
        self.no_cache = self._bill(None, None, None)
        self.each_always_on = [self.always_on(offer) for offer in settings.offers]
        self.warnings: Warnings = {}
        self.plan = self._plan()

    def always_on(self, offer: Offer) -> Bill:
        return self._bill(offer, None, self.log.replayed(offer.cache, self.log.warmup))

    def with_room_for_all(self, k: int, max_age: float | None) -> Simulated:
        """The billed requests' replay in a cache that never evicts."""
        cache = LRU(self.log.trace.n_objects + 1, k, max_age=max_age)
        return self.log.replayed(cache, self.log.warmup)

    def weekly_price(self, misses: float, missed_bytes: float) -> float:
        """What some misses among the billed requests cost a week."""
        return self.settings.price_of(misses, missed_bytes) / self.log.billed_weeks

    def _bill(
        self, offer: Offer | None, plan: Schedule | None, result: Simulated | PlanOutcome | None
    ) -> Bill:
        hours = HOURS_A_WEEK if offer else 0
        if plan:
            hours = plan._hours_on * 7 // self.log.days_a_period
        hits, bytes_hit = _served(result)
        misses = self.weekly_price(self.requests - hits, max(self.volume - bytes_hit, 0.0))
        byte_hit_rate = bytes_hit / self.volume if self.volume else None
        return Bill(offer, plan, hours, misses, hits / self.requests, byte_hit_rate)

    def each_week_alone(self, bill: Bill) -> list[Bill]:
        """The same choice's bill for each of `log.weeks`, replayed from an empty cache."""
        weeks, bills = self.log.weeks, []
        served = self.log.remembered(
            ("by week", bill.replay_key),
            lambda: [_served(_replay(bill, week.trace)) for week in weeks],
        )
        for (_, trace, share), (hits, bytes_hit) in zip(weeks, served, strict=True):
            price = self.settings.price_of(len(trace) - hits, _volume(trace) - bytes_hit)
            bills.append(replace(bill, misses=price / share, hit_rate=hits / len(trace)))
        return bills

    def _plan(self) -> Schedule | None:
        """The best schedule, or None if no offer is predicted to reach the target."""
        log, profile = self.log, self.log.profile
        arguments = planning_arguments(log, self.settings)
        with collecting(self.warnings):
            try:
                return optimize_schedule(log.planned, profile, self.settings.offers, **arguments)
            except InfeasibleError:
                return None

    def scheduled(self) -> Bill | None:
        """The bill of the plan, if that switches a cache on and off."""
        plan = self.plan
        if plan is None or plan.offer is None or plan.always_on:
            return None

        def run() -> PlanOutcome:
            with collecting(self.log.warnings):
                return replay_plan(plan, self.log.billed)

        key = "scheduled", plan.offer.cache, plan.shifts, plan.start_delay
        return self._bill(plan.offer, plan, self.log.remembered(key, run))

    def fetching_whole_objects(self, bill: Bill) -> Bill:
        """The same cache's bill if a miss fetches all of its object, however little is sent."""
        if bill.offer is None or self.log.trace._sent is None:
            return bill
        key = "whole objects", bill.replay_key
        missed_bytes = self.log.remembered(key, lambda: _whole_bytes_missed(self.log, bill))
        misses = self.weekly_price(self.requests * (1 - bill.hit_rate), missed_bytes)
        return replace(bill, misses=misses)


def planning_arguments(log: Log, settings: Settings) -> dict[str, float]:
    """The goal and the delay, as `optimize_schedule` takes them."""
    arguments = {"price_per_miss": settings.per_miss}
    if settings.has_target:
        arguments = {"target": settings.target}
    elif log.has_sizes:
        arguments["price_per_gb"] = settings.per_gb
    return arguments | {"start_delay": settings.start_delay}


def _replay(bill: Bill, trace: Trace, warmup: int = 0) -> Simulated | PlanOutcome | None:
    """Replay a bill's cache once more. Its first replay gave any warnings."""
    with collecting({}):
        if bill.schedule:
            return replay_plan(bill.schedule, trace)
        return replay(bill.offer.cache, trace, warmup) if bill.offer else None


def _served(result: Simulated | PlanOutcome | None) -> tuple[float, float]:
    """The hits, and their bytes."""
    return (0, 0) if result is None else (result.hits, result.bytes_hit or 0)


def _whole_bytes_missed(log: Log, bill: Bill) -> int:
    """Replay with each reply as large as its object, in the hours in which the cache is on."""
    trace = log.billed if bill.schedule else log.trace
    assert trace.sizes is not None and trace.sent is not None
    sent = trace.sizes[trace.ids]
    if bill.schedule:
        sent = np.where(_is_on(bill.schedule, trace), sent, trace.sent)
    result = _replay(bill, Trace._from_ids(*trace._parts(sent=sent)), log.warmup)
    assert result is not None
    return result.bytes_requested - result.bytes_hit


def _volume(trace: Trace) -> float:
    return len(trace) * (trace._mean_size or 0.0)


def _is_on(plan: Schedule, trace: Trace) -> np.ndarray:
    on = hours_on(plan.shifts, round(plan.period / 60))
    hour = (trace._clock("a schedule") - MONDAY) // HOUR % on.size
    return on[hour.astype(np.intp)]
