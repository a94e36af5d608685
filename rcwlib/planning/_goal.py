"""A target on a day, and the price of meeting it."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .. import _checks
from ..kernels import capacity_search
from ..kernels.capacity_search import StartUp
from ..profile import RateProfile
from . import _costs
from ._costs import Cost

_MOST_DROPS = 200  # in a user's cost function; each starts a search of its own


class Goal:
    """A share of a day's requests to serve, and what it costs to run a cache."""

    def __init__(
        self,
        profile: RateProfile,
        target: float,
        fixed_cost: float | None,
        cost: Cost | None,
        always_on: bool = False,
    ) -> None:
        _checks.instance("profile", profile, RateProfile)
        self.profile, self.total = profile, profile.total_requests
        self.target = _checks.positive("target", target, 1)
        self.hits = self.target * self.total
        self.always_on = _checks.flag("always_on", always_on)
        if fixed_cost is None and cost is None:
            raise TypeError(
                "give either fixed_cost or a cost function. fixed_cost is b in "
                "cost = duration * (capacity + b), and may be 0"
            )
        if fixed_cost is not None and cost is not None:
            raise TypeError("give either fixed_cost or a cost function, and not both")
        if cost is not None and not callable(cost):
            raise TypeError(f"cost must be a function of capacity and duration, not {cost!r}")
        self.cost = cost
        self._fixed_cost = _checks.price("fixed_cost", fixed_cost)

    def rent(self, capacity: float, duration: float) -> float:
        """The cost of running a capacity for a duration."""
        if self.cost is None:
            return capacity_search.rent(capacity, duration, self._fixed_cost)
        return _checks.real("the result of cost", self.cost(int(capacity), duration))

    def interval(self, requests: float) -> tuple[float, float]:
        """The start and duration of the shortest shift that sees `requests` requests."""
        return (0.0, self.profile.period) if self.always_on else self.profile._shortest(requests)

    def longer_is_cheaper(self, capacity: float) -> str | None:
        """An example, near this capacity, of a user's cost that falls with the duration, if any."""
        if self.cost is None or self.always_on:
            return None
        nearby = [max(round(capacity * factor), 1) for factor in (1, 0.1, 0.5, 0.8)]
        return _costs.cheaper_when_longer(self.cost, nearby, self.profile.period)


class Problem(NamedTuple):
    """A goal, and the caches that may meet it: predicted, measured, or a bound's ideal ones."""

    goal: Goal
    restarted: Callable[[float], StartUp]  # of each capacity; usually `IndependentModel.start_up`

    def start_up_of(self, capacity: float) -> StartUp:
        """The cache of one capacity. One that is always on has no start to pay for."""
        fill, lost, hit_rate = self.restarted(capacity)
        return (0.0, 0.0, hit_rate) if self.goal.always_on else (fill, lost, hit_rate)

    def price_of(self, capacity: float, start_up: StartUp) -> float:
        """The rent until a cache has met the goal. It is infinite if the day is too short."""
        requests = capacity_search.requests_needed(start_up, self.goal.hits)
        if requests > self.goal.total:
            return math.inf
        return self.goal.rent(capacity, self.goal.interval(requests)[1])

    def requests(self, capacity: float) -> float:
        """The requests that a cache sees in its shift."""
        if self.goal.always_on:
            return self.goal.total
        return capacity_search.requests_needed(self.start_up_of(capacity), self.goal.hits)

    def served(self, capacity: float, requests: float) -> float:
        """(R H - lost) / total: the share of the day that a cache serves in R requests."""
        fill, lost, hit_rate = self.start_up_of(capacity)
        return min((requests * hit_rate - lost) / self.goal.total, 1.0) if fill <= requests else 0.0

    def cheapest_of(self, capacities: Iterable[float]) -> tuple[float, float]:
        """The best of some capacities and its cost, trying each."""
        cost, capacity = min((self.price_of(C, self.start_up_of(C)), C) for C in capacities)
        return capacity, cost

    def cheapest(
        self, smallest: float, largest: float, tolerance: float, advice: str
    ) -> tuple[float, float]:
        """The best whole capacity in a range, and its cost.

        Branch and bound needs a cost that rises with the capacity. So the range is cut wherever a
        user's cost is seen to drop: at many durations roughly, and at the best plan's closely.
        """
        own_cost, period = self.goal.cost, self.goal.profile.period
        if own_cost is None:
            return capacity_search.cheapest(self, float(smallest), float(largest), tolerance)
        low, high = int(smallest), int(largest)
        durations = [period] if self.goal.always_on else np.linspace(0, period, 13)[1:].tolist()
        drops = set().union(*(_costs.drops(own_cost, low, high, T, fine=False) for T in durations))
        while len(drops) <= _MOST_DROPS:
            found = (
                capacity_search.cheapest(self, float(start), end - 1.0, tolerance)
                for start, end in pairwise([low, *sorted(drops), high + 1])
            )
            capacity, cost = min(found, key=lambda capacity_and_cost: capacity_and_cost[1])
            if math.isinf(cost):
                return capacity, cost
            _, duration = self.goal.interval(self.requests(capacity))
            if not (more := _costs.drops(own_cost, low, high, duration, fine=True) - drops):
                return capacity, cost
            drops |= more
        if high - low > _costs.EVERY_UP_TO:
            raise ValueError(
                f"cost falls as capacity grows in over {_MOST_DROPS} places, first at "
                f"{min(drops):,}, and there are too many capacities to try each: {advice}"
            )
        return self.cheapest_of(range(low, high + 1))
