"""What the three ways of predicting have in common."""

from typing import Protocol

from ..kernels._jit import Floats
from ..kernels.search import StartUp

Rates = tuple[float, float, float]  # hit rate, insertion rate, occupancy


class Model(Protocol):
    """An RCW cache that admits on the k-th request, under one workload."""

    def lifetime(self, capacity: float) -> float:
        """The L whose mean occupancy is the capacity."""

    def check(self, L: float, W: float) -> None:
        """Refuse, or warn of, a cache that the model does not describe well."""

    def steady_state(self, L: float, W: float) -> Rates:
        """Long-run averages."""

    def transient(self, L: float, W: float, requests: float) -> Rates:
        """Averages over the first requests after a restart."""

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        """The chance of a hit for each given request after a restart."""

    def capacities(self, requests: float) -> tuple[float, float]:
        """The least and greatest capacity that the model covers and so many requests fill."""

    def start_up(self, capacity: float) -> StartUp:
        """Requests that fill an LRU cache, the hits lost meanwhile, and its hit rate once full."""
