"""What the two planning explorers share: a price, and the bounds' ideal caches."""

import math
from typing import NamedTuple

from ...kernels import bounds
from ...kernels._jit import portable
from ...kernels.capacity_search import StartUp, rent, requests_needed
from ...kernels.points import Points, zipf_sum
from ...kernels.rates import Segments, shortest_interval
from ._runs import zipf

N, MINUTES = 100_000.0, 1440.0


class Goal(NamedTuple):
    """The hits to score in a day, and the cost of being on."""

    day: Segments
    hits: float
    fixed_cost: float


@portable
def shift_price(goal: Goal, capacity: float, start_up: StartUp, always_on: bool) -> float:
    """The rent until a cache has met the goal. It is infinite if the day is too short."""
    requests = requests_needed(start_up, goal.hits)
    if requests > goal.day.before[-1]:
        return math.inf
    duration = goal.day.period if always_on else shortest_interval(goal.day, requests)[1]
    return rent(capacity, duration, goal.fixed_cost)


class Limits(NamedTuple):
    """What the bounds need to know of a Zipf law and a goal."""

    goal: Goal
    law: Points
    alpha: float
    total: float  # the law's normalising sum
    fewest: float  # requests that an unlimited cache needs
    budget: bounds.Budget


@portable
def make_limits(alpha: float, goal: Goal) -> Limits:
    """The limits on meeting a goal in one shift."""
    requests, law = goal.day.before[-1], zipf(N, alpha, 1)
    fewest = bounds.fewest_requests(law, goal.hits, requests)
    return Limits(goal, law, alpha, zipf_sum(N, alpha), fewest, bounds.make_budget(law, requests))


class IdealCaches(NamedTuple):
    """The search problem of the basic bound, or of the tighter one."""

    limits: Limits
    tight: bool

    @portable
    def start_up_of(self, capacity: float) -> StartUp:
        goal, _, alpha, total, fewest, budget = self.limits
        if self.tight:
            return fewest, 0.0, bounds.budget_hit_rate(budget, capacity, goal.hits)
        return fewest, 0.0, zipf_sum(capacity, alpha) / total

    @portable
    def price_of(self, capacity: float, start_up: StartUp) -> float:
        return shift_price(self.limits.goal, capacity, start_up, False)
