"""A target on a day, and the price of meeting it."""

import math
from collections.abc import Callable, Iterable

from .. import _checks
from ..kernels import search
from ..kernels.search import StartUp
from ..profile import RateProfile

Cost = Callable[[int, float], float]
Describe = Callable[[float], StartUp]

_PROBED = 10**5  # a user's cost function is tried on this many capacities


class Goal:
    """The problem that plans and bounds both solve."""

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
        if (fixed_cost is None) == (cost is None):
            raise TypeError("give either fixed_cost or a cost function, and not both")
        if cost is not None and not callable(cost):
            raise TypeError(f"cost must be a function of capacity and duration, not {cost!r}")
        self._cost = cost
        self._fixed = (
            0.0 if fixed_cost is None else _checks.real("fixed_cost", fixed_cost, 0, 1e100)
        )

    def _rent(self, capacity: float, duration: float) -> float:
        if self._cost is None:
            return search.rent(capacity, duration, self._fixed)
        return _checks.real("the result of cost", self._cost(int(capacity), duration))

    def interval(self, requests: float) -> tuple[float, float]:
        """When to be on in order to see so many requests."""
        return (0.0, self.profile.period) if self.always_on else self.profile._shortest(requests)

    def price(self, capacity: float, requests: float) -> float:
        """The cost of seeing so many requests, which is infinite if the day has too few."""
        if requests > self.total:
            return math.inf
        return self._rent(capacity, self.interval(requests)[1])

    def requests(self, start_up: StartUp) -> float:
        """The requests that a cache must see."""
        fill, lost, _ = start_up
        # A measured cache may meet the target while it fills, and never hit afterwards.
        return fill if -lost >= self.hits else search.requests_needed(*start_up, self.hits)

    def served(self, start_up: StartUp, requests: float) -> float:
        """The share of the day that a cache serves if it sees so many requests."""
        fill, lost, hit_rate = start_up
        return min((requests * hit_rate - lost) / self.total, 1.0) if fill <= requests else 0.0

    def cheapest_of(self, describe: Describe, capacities: Iterable[float]) -> tuple[float, float]:
        """The best of some capacities and its cost, trying each."""
        cost, capacity = min((self.price(C, self.requests(describe(C))), C) for C in capacities)
        return capacity, cost

    def cheapest(
        self, describe: Describe, smallest: float, largest: float, tolerance: float
    ) -> tuple[float, float]:
        """The best whole capacity in a range, and its cost."""
        if self._cost is not None and not self._rises(int(smallest), int(largest)):
            if largest - smallest > _PROBED:
                raise ValueError("cost falls as capacity grows, so give the capacities to try")
            return self.cheapest_of(describe, range(int(smallest), int(largest) + 1))
        return search.cheapest(
            lambda _, capacity: describe(capacity),
            None,
            lambda _, capacity, requests: self.price(capacity, requests),
            None,
            float(smallest),
            float(largest),
            self.hits,
            tolerance,
        )

    def _rises(self, smallest: int, largest: int) -> bool:
        """Whether the user's cost never falls with capacity, which branch and bound relies on."""
        capacities = range(smallest, min(largest, smallest + _PROBED) + 1)
        costs = [self._rent(capacity, self.profile.period / 2) for capacity in capacities]
        return costs == sorted(costs)
