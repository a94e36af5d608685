"""Exact sums for independent requests."""

import math
from dataclasses import dataclass

from ..kernels import formulas
from ..kernels._jit import Floats
from ..kernels.points import Points
from ..kernels.search import StartUp
from ..popularity import Popularity
from ._model import Rates


@dataclass
class IndependentModel:
    """The `Model` of chapters 3, 4 and 6."""

    popularity: Popularity
    k: int

    def _points(self, L: float = 1, W: float = 1) -> Points:
        return self.popularity._points(self.k, 1.0 if W == L or math.isinf(L) else L / W)

    def lifetime(self, capacity: float) -> float:
        return formulas.matching_lifetime(self._points(), capacity, self.k)

    def check(self, L: float, W: float) -> None:
        """The sums hold for every cache."""

    def steady_state(self, L: float, W: float) -> Rates:
        return formulas.steady_state(self._points(L, W), L, self.k, W)

    def transient(self, L: float, W: float, requests: float) -> Rates:
        return formulas.transient(self._points(L, W), L, self.k, W, requests)

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        return formulas.hit_probabilities(self._points(L, W), L, self.k, W, requests)

    def capacities(self, requests: float) -> tuple[float, float]:
        return 1, formulas.largest_fillable(self._points(), self.k, requests)

    def start_up(self, capacity: float) -> StartUp:
        capacity = min(capacity, self.popularity._support)
        return formulas.start_up(self._points(), capacity, self.k)
