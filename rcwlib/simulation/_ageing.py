"""The ages of a simulated cache's copies, on a trace's clock or on that of random arrivals."""

from typing import NamedTuple

import numpy as np

from .._expiry import Expiry
from ..kernels._jit import Floats, Keys
from ..kernels.outcomes import Served
from ..kernels.practice.expiry import expire


class PoissonExpiry(NamedTuple):
    """Expiry under Poisson arrivals. The unit of time is the mean gap between two requests."""

    seed: int
    max_age: float


class Ages:
    """When each of one cache's copies was fetched."""

    def __init__(self, n_objects: int, expiry: Expiry | PoissonExpiry) -> None:
        self.expiry, self.fetched = expiry, np.zeros(n_objects)
        self._now = 0.0  # the time of the last Poisson arrival

    def expire(self, served: Served, keys: Keys, first: int) -> None:
        """Turn hits on stale copies into insertions, in the block that starts at a position."""
        times = self._times(first, keys.size)
        expire(served.outcomes, keys, times, self.expiry.max_age, self.fetched)

    def scatter(self, seed: int) -> None:
        """Give each copy a random age at which it is still fresh."""
        shares = np.random.default_rng(seed).random(self.fetched.size)
        self.fetched = self._now - self.expiry.max_age * shares

    def _times(self, first: int, count: int) -> Floats:
        if isinstance(self.expiry, Expiry):
            return self.expiry.times[first : first + count]
        # Seeded by the position, so that all the caches of an array see the same gaps.
        gaps = np.random.default_rng([self.expiry.seed, first]).standard_exponential(count)
        times = self._now + np.cumsum(gaps)
        self._now = times[-1]
        return times
