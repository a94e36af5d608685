"""Weekly bills by replay: for no cache, for each offer always on, and for the best schedule."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._units import HOUR, MONDAY
from ..caches import LRU
from ..planning._optimize_schedule import optimize_schedule
from ..planning._plans import InfeasibleError
from ..planning._replay import replay_plan
from ..planning._schedules import Offer, Schedule
from ..simulation._steady import replay
from ..trace import Trace
from .log import Log
from .settings import Settings
from .words import collecting

HOURS_A_WEEK = 168


class Served(NamedTuple):
    """Of the billed requests, how many were hits, and their bytes."""

    hits: float
    bytes_hit: float


@dataclass(frozen=True)
class Bill:
    """One way to run the site, and what a week of it costs."""

    offer: Offer | None
    schedule: Schedule | None  # None unless the cache is switched on and off
    hours: int  # on, in a week
    misses: float  # their price
    hit_rate: float
    byte_hit_rate: float | None

    @property
    def rent(self) -> float:
        return self.offer.price * self.hours if self.offer else 0.0

    @property
    def total(self) -> float:
        return self.rent + self.misses


class Bills:
    """The bills of one log under the reader's settings. Each offer must suit the log."""

    def __init__(self, log: Log, settings: Settings) -> None:
        self.log, self.settings = log, settings
        self.requests = len(log.billed)
        self.volume = log.remembered("volume", lambda: _volume(log.billed))
        self.no_cache = self._bill(None, None, Served(0, 0))
        self.each_always_on = [self.always_on(offer) for offer in settings.offers]
        self.warnings: list[str] = []
        self.plan = self._plan()

    def always_on(self, offer: Offer) -> Bill:
        return self._bill(offer, None, self.served(offer.cache))

    def served(self, cache: LRU) -> Served:
        """By a cache that has been on since the log began."""
        result = self.log.replayed(cache, self.log.warmup)
        return Served(result.hits, result.bytes_hit or 0)

    def with_room_for_all(self, k: int, max_age: float | None) -> Served:
        return self.served(LRU(self.log.trace.n_objects + 1, k, max_age=max_age))

    def weekly_price(self, misses: float, missed_bytes: float) -> float:
        """Of so many of the billed requests."""
        return self.settings.price_of(misses, missed_bytes) / self.log.billed_weeks

    def _bill(self, offer: Offer | None, schedule: Schedule | None, served: Served) -> Bill:
        hours = HOURS_A_WEEK if offer else 0
        if schedule:
            hours = schedule._hours_on * 7 // self.log.days_a_period
        missed_bytes = max(self.volume - served.bytes_hit, 0.0)
        misses = self.weekly_price(self.requests - served.hits, missed_bytes)
        byte_hit_rate = served.bytes_hit / self.volume if self.volume else None
        return Bill(offer, schedule, hours, misses, served.hits / self.requests, byte_hit_rate)

    def _plan(self) -> Schedule | None:
        """None if no offer is predicted to reach the target."""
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

        def run() -> Served:
            with collecting(self.log.warnings):
                outcome = replay_plan(plan, self.log.billed)
            return Served(outcome.hits, outcome.bytes_hit or 0)

        key = "scheduled", plan.offer.cache, plan.shifts, plan.start_delay
        return self._bill(plan.offer, plan, self.log.remembered(key, run))

    def fetching_whole_objects(self, bill: Bill) -> Bill:
        """The same cache's bill if a miss fetches all of its object, however little is sent."""
        if bill.offer is None or self.log.trace._sent is None:
            return bill
        cache, plan = bill.offer.cache, bill.schedule
        key = "whole objects", cache, plan and (plan.shifts, plan.start_delay)
        missed_bytes = self.log.remembered(key, lambda: _whole_bytes_missed(self.log, cache, plan))
        misses = self.weekly_price(self.requests * (1 - bill.hit_rate), missed_bytes)
        return replace(bill, misses=misses)


def planning_arguments(log: Log, settings: Settings) -> dict[str, float]:
    """The goal and the delay, as `optimize_schedule` takes them."""
    if settings.has_target:
        arguments = {"target": settings.target}
    elif log.has_sizes:
        arguments = {"price_per_miss": settings.per_miss, "price_per_gb": settings.per_gb}
    else:
        arguments = {"price_per_miss": settings.per_miss}
    return arguments | {"start_delay": settings.start_delay}


def hours_on(plan: Schedule) -> list[bool]:
    """For each hour of the period."""
    on = [False] * round(plan.period / 60)
    for first, hours in plan.shifts:
        for hour in range(first, first + hours):
            on[hour % len(on)] = True
    return on


def _whole_bytes_missed(log: Log, cache: LRU, plan: Schedule | None) -> int:
    """Replay with each reply as large as its object, in the hours in which the cache is on."""
    trace = log.trace if plan is None else log.billed
    assert trace.sizes is not None and trace.sent is not None
    sent = trace.sizes[trace.ids]
    if plan is not None:
        sent = np.where(_is_on(plan, trace), sent, trace.sent)
    fetched = Trace._from_ids(*trace._parts(sent=sent))
    with collecting([]):  # the first replay gave the same warnings
        result = replay(cache, fetched, log.warmup) if plan is None else replay_plan(plan, fetched)
    return result.bytes_requested - result.bytes_hit


def _volume(trace: Trace) -> float:
    return 0.0 if trace.sent is None else float(trace.sent.sum(dtype=np.float64))


def _is_on(plan: Schedule, trace: Trace) -> np.ndarray:
    on = np.array(hours_on(plan))
    hour = (trace._clock("a schedule") - MONDAY) // HOUR % on.size
    return on[hour.astype(np.intp)]
