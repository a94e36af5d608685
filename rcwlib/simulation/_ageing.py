"""The ages of a simulated cache's copies, on a trace's clock or on that of random arrivals."""

from abc import ABC, abstractmethod

import numpy as np

from ..kernels._jit import Floats, Keys
from ..kernels.outcomes import Served
from ..kernels.practice.expiry import expire


class Ages(ABC):
    """When each of one cache's copies was fetched."""

    def __init__(self, n_objects: int, max_age: float) -> None:
        self.max_age = max_age
        self.fetched = np.zeros(n_objects)

    def expire(self, served: Served, keys: Keys, first: int) -> None:
        """Turn hits on stale copies into insertions, in the block that starts at a position."""
        expire(served.outcomes, keys, self.times(first, keys.size), self.max_age, self.fetched)

    @abstractmethod
    def times(self, first: int, count: int) -> Floats:
        """When so many requests from a position on arrive."""


class RecordedAges(Ages):
    """Ages in seconds, by a trace's clock."""

    def __init__(self, n_objects: int, max_age: float, clock: Floats) -> None:
        super().__init__(n_objects, max_age)
        self._clock = clock

    def times(self, first: int, count: int) -> Floats:
        return self._clock[first : first + count]


class PoissonAges(Ages):
    """Ages under Poisson arrivals. The unit of time is the mean gap between two requests."""

    def __init__(self, n_objects: int, max_age: float, seed: int) -> None:
        super().__init__(n_objects, max_age)
        self._seed, self._now = seed, 0.0

    def times(self, first: int, count: int) -> Floats:
        # Seeded by the position, so that all the caches of an array see the same gaps.
        gaps = np.random.default_rng([self._seed, first]).standard_exponential(count)
        times = self._now + np.cumsum(gaps)
        self._now = times[-1]
        return times

    def scatter(self) -> None:
        """Give each copy a random age at which it is still fresh."""
        shares = np.random.default_rng(self._seed).random(self.fetched.size)
        self.fetched = self._now - self.max_age * shares
